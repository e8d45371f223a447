"""Which PuLP this is. Only this package may ask."""

import pulp

PULP_4 = hasattr(pulp.LpVariable, "id")
