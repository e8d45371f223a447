"""What ``proven`` rests on. Nothing here imports a solver, the search, or a guess at a number.

Read it in this order:

linear    variables and rows in exact numbers
question  what makes a set of arcs a backup function
stated    the one rule by which a user's floats become exact
check     what a proof is, and the bound that it shows
verdict   from a checked proof to a ``Solution``
"""
