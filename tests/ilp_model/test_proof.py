"""The checker accepts the search's proofs, and none that was tampered with."""

from fractions import Fraction

import pytest

from ilp_model import Undecided
from ilp_model.clock import Clock
from ilp_model.model import reading_of
from ilp_model.proof.check import Rejected, check
from ilp_model.proof.tree import Leaf, Proof, Split
from ilp_model.search.decide import settled
from ilp_model.search.tree import Tree


class Proven:
    def __init__(self, model):
        reading = reading_of(model, Clock())
        self.question = reading.question
        ((self.program, self.proof),) = settled(reading, Clock()).stages
        self.steps = list(self.proof.steps)

    def check(self, program=None, **changes):
        check(self.question, program or self.program, self.proof._replace(**changes), Clock())

    def check_with(self, position, step):
        self.check(steps=[*self.steps[:position], step, *self.steps[position + 1 :]])

    def positions(self, kind):
        return [k for k, step in enumerate(self.steps) if isinstance(step, kind)]


@pytest.fixture
def tree(budgeted):
    proven = Proven(budgeted)
    assert len(proven.positions(Split)) > 3
    proven.check()
    return proven


def test_a_changed_multiplier_is_rejected(tree):
    budget = len(tree.program.rows) - 1
    priced = [k for k in tree.positions(Leaf) if tree.steps[k].weight]
    for k in priced[:10]:
        weight, multipliers = tree.steps[k]
        with pytest.raises(Rejected, match="leaves room"):
            tree.check_with(k, Leaf(weight, multipliers | {budget: -1000 * weight}))


@pytest.mark.parametrize("y", [1, -0.5, Fraction(-1, 2)])
def test_a_multiplier_of_the_wrong_sign_or_type_is_rejected(tree, y):
    k, budget = tree.positions(Leaf)[0], len(tree.program.rows) - 1
    with pytest.raises(Rejected, match="not whole, or has the wrong sign"):
        tree.check_with(k, Leaf(tree.steps[k].weight, tree.steps[k].multipliers | {budget: y}))


@pytest.mark.parametrize("weight", [0, -1, 1.0])
def test_a_leaf_that_says_nothing_is_rejected(tree, weight):
    with pytest.raises(Rejected, match="leaves room"):
        tree.check(steps=[Leaf(weight, {})])


def test_a_missing_branch_is_rejected(tree):
    for steps in tree.steps[:-1], []:
        with pytest.raises(Rejected, match="a branch is missing"):
            tree.check(steps=steps)
    with pytest.raises(Rejected, match="left over"):
        tree.check(steps=[*tree.steps, tree.steps[-1]])


def test_a_split_must_be_on_a_whole_sum(tree):
    spare = len(tree.program.variables) - 1
    splits = [([spare], [1], 1), ([0], [0.5], 0), ([0], [1], 0.5), ([0], [0], 0), ([-2], [1], 0)]
    for split in splits:
        with pytest.raises(Rejected, match="need not be whole"):
            tree.check_with(0, Split(*split))


def test_a_changed_row_is_rejected(tree):
    *rows, budget = tree.program.rows
    for change, words in (2, "leaves room"), (0.5, "breaks a rule"):
        changed = budget._replace(limit=int(budget.limit * change))
        with pytest.raises(Rejected, match=words):
            tree.check(tree.program._replace(rows=[*rows, changed]))


def test_a_proof_does_not_carry_over_to_a_worse_function_or_to_impossible(four):
    proven = Proven(four)
    four.forbid(3, 2)
    for point in Proven(four).proof.point, None:
        with pytest.raises(Rejected, match="leaves room"):
            proven.check(point=point)


def test_a_cut_must_be_for_a_cycle_that_is_forbidden(four):
    four.min_cycle_length(4)
    proven = Proven(four)
    assert proven.proof.cycles
    for items in range(4), []:
        with pytest.raises(Rejected, match="a cycle that is allowed"):
            proven.check(cycles=[*proven.proof.cycles, frozenset(items)])


def test_a_point_with_a_short_cycle_is_rejected(four):
    free = Proven(four).proof
    four.min_cycle_length(4)
    with pytest.raises(Rejected, match="breaks a rule"):
        Proven(four).check(**free._asdict())


def test_the_search_is_not_trusted(four, monkeypatch):
    monkeypatch.setattr(Tree, "grow", lambda _, known, __: (known, Proof(None, (), [Leaf(0, {})])))
    with pytest.raises(Undecided, match="the proof failed its check"):
        four.solve(branch=True)
