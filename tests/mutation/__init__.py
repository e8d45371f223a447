"""How many small changes to two correct solutions a default run notices: ``make mutation``."""
