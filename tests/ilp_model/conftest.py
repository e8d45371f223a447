import os

import pytest

from fast_solver import InputError, Instance
from ilp_model import Model, backends
from ilp_model.search.propose import Search


@pytest.fixture(params=backends.BACKENDS)
def backend(request):
    try:
        backends.find(request.param)
    except InputError as missing:
        if os.environ.get("EVERY_BACKEND"):  # .ci/run installs them all
            raise
        pytest.skip(str(missing))
    return request.param


@pytest.fixture
def four():
    """The best quality is 30, and 26 if 2 may not be the backup of 3."""
    pairs = [(0, 1, 9), (1, 2, 8), (0, 2, 7), (2, 3, 6), (1, 3, 2), (0, 3, 1)]
    return Model(Instance.from_pairs(pairs, items=range(4)))


@pytest.fixture
def tamper(monkeypatch):
    """``tamper(change)`` puts ``change(outcome, solve_again, search, branching)`` in place of what
    a back end says. ``solve_again(costs)`` is the truth about other costs."""
    real = Search.run

    def tamper(change):
        def run(search, program, costs, on_progress=None):
            def solve_again(costs):
                return real(search, program, costs, on_progress and (lambda _: None))

            return change(solve_again(costs), solve_again, search, on_progress is not None)

        monkeypatch.setattr(Search, "run", run)

    return tamper
