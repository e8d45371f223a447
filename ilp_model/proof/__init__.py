"""The checker. Nothing here imports a solver, the search, or a guess at a number.

Read it in this order:

linear     variables and rows in exact numbers
question   what makes a set of arcs a backup function
floats     how a float is read, and by how much a function may miss a row that has a long one
stated     the user's model in exact numbers
objective  whole costs, held to the objective that was given, and the way back from them
check      what a proof is, and the bound that it shows
checked    from a claim that passes the check to a ``Solution``
decide     run a search, and have its claim checked

``without`` leaves rules out by name, and ``wording`` names them.
"""
