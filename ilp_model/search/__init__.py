"""Branch and cut that writes down a proof. None of it is trusted: ``proof/`` checks the result.

``claim`` searches the rows with ``room`` added, and if ``mending`` finds that its point needs that
room, those as given. Each search takes the ``costs`` through the stages of ``optimum``, and stops
as soon as the bound meets the best function so far, the *incumbent*. Each stage takes what is
``BestSoFar`` and returns more.

relax             The back end solves the LP relaxation. Without rules, its duals are the proof.
small_tree        Cuts from ``cuts/`` tighten that relaxation at the ``root``, round after round.
                  Then branch and bound gets a small effort, which is enough for most models.
guess_and_prove   HiGHS guesses an incumbent. More cuts follow, and a tree if its bound keeps pace.
ask_the_back_end  It branches, and may ``propose`` an incumbent that nothing has proven optimal.
ask_highs_too     The word of CBC or GLPK needs a second.
large_tree        Branch and bound again with more effort, now that the incumbent prunes it.

The tree bounds one ``region`` at a time, as a ``node``. ``relaxation`` solves its LP in HiGHS,
and ``floats`` makes the duals whole. Where those are too coarse, ``simplex`` finds exact ones.
``fixing`` then fixes the variables that cannot move, and ``branching`` picks a split.
``effort`` counts the work, ``tighten`` rewrites rows for the back ends, and ``tours`` finds
an early incumbent where a function must be one cycle.
"""
