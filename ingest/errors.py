"""The errors that a user can put right."""


class IngestError(ValueError):
    """A log or a source that cannot be used. The message names it, the place and the cause."""


class DamageError(IngestError):
    """A file is damaged or cut short. What came before the damage is sound."""
