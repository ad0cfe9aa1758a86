"""The review of a log, as one HTML file: each encounter, the advice, and what the ships then did."""

from advisor.export.review.review import Review

__all__ = ["Review"]
