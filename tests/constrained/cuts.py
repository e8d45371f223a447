"""Cuts forced on. Small models are mostly solved by a few of the first family, or by none."""

from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

from ilp_model.proof.check import Derived, bounds_of, follows
from ilp_model.search import root
from ilp_model.search.cuts import FAMILIES, gomory, mir
from ilp_model.search.cuts.view import View
from ilp_model.search.task import Cut
from tests.constrained.faults import Fault

CHOICES = FAMILIES, [mir.separate], [gomory.separate]


@contextmanager
def forced_cuts(seed: int) -> Iterator[list[Derived]]:
    """Keep every cut however weak, for all rounds, and list them. The root would drop a false cut
    in silence, so here that is a fault."""
    made: list[Derived] = []

    def strictly(view: View) -> Iterator[Cut | None]:
        for family in CHOICES[seed % len(CHOICES)]:
            for cut in family(view):
                if isinstance(cut, Derived):
                    if not follows(cut, view.rows, view.variables, bounds_of(view.variables)):
                        raise Fault(f"{family.__module__} made a cut that does not follow")
                    made.append(cut)
                yield cut

    with (
        patch.multiple(root, FAMILIES=[strictly], MOST_ROUNDS=15, LEAST_GAIN=-1, LEAST_CLOSED=-1),
        patch.multiple(root, LEAST_EFFICACY=0, LEAST_VIOLATION=1e-5),
        patch.object(mir, "LEAST_EFFICACY", 0),
    ):
        yield made
