"""The evolutionary operators. Each takes a sketch and gives another, which `tidying.adjust` then makes sailable."""
