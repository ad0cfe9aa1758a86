"""The paper's evolutionary operators, under its names for them.

Each takes a genome and gives a new one, which `tidying.adjusting` then makes sailable. `choice` picks the one to use.
"""
