"""Alerts about one ship: breaches of Rule 10, casualties, and positions in doubt."""
