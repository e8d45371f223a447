"""The compiled scanner and greedy: ``native`` is the extension module, or None without it."""

import os

if os.environ.get("FAST_SOLVER_KERNEL") == "0":
    native = None
else:
    try:
        from fast_solver.kernel import _native

        native = _native
    except ImportError:
        native = None
