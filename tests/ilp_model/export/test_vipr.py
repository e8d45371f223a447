"""Certificates, held to the format's specification and to brute force."""

import re
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from ilp_model import Model
from tests.constrained.judge import beyond_doubt
from tests.constrained.kinds import KINDS, of_kind
from tests.constrained.models import generate
from tests.ilp_model.export.vipr_rules import Certificate


def certificate_of(model):
    model.write("proof.vipr")
    return Certificate(Path("proof.vipr").read_text(encoding="utf-8"))


def test_seeded_models():
    kinds = [of_kind(kind, 1) for kind in KINDS]
    for seed, case in enumerate([*map(generate, [*range(80), 284]), *kinds]):
        optimum, claim = case.optimum(), certificate_of(beyond_doubt(case)).claim
        expected = (
            None if optimum is None else pytest.approx(float(case.worth(optimum)), 1e-4, 1e-4)
        )
        assert claim == expected, seed


def test_a_large_tree(budgeted, no_cuts):
    assert certificate_of(budgeted).claim == budgeted.solve().quality
    assert Path("proof.vipr").read_text().count("uns") > 10
    budgeted.max_load(1)
    assert certificate_of(budgeted).claim is None


def test_the_constraints_are_the_models_own_in_the_users_units(four):
    four.problem += 0.25 * four.x[3, 2] + 1e6 * four.x[0, 1] <= 0.2, "budget"
    four.min_cycle_length(4)
    certificate = certificate_of(four)
    assert certificate.claim == four.solve().quality
    assert certificate.objective[certificate.variables.index("x_0_1")] == 9
    (budget,) = (row for row in certificate.stated if row.right == Fraction(1, 5))
    assert sorted(budget.left.values()) == [Fraction(1, 4), 10**6]


def test_a_roomy_row_keeps_its_name_and_has_the_given_one_in_a_comment(four):
    four.problem += 0.5**24 * four.x[3, 2] <= 0.5**27, "risk.2027"
    four.problem += (1001.30 - 1000.10) * four.x[3, 1] <= 1.1, "marge_née"
    certificate = certificate_of(four)
    assert certificate.claim == certificate.bound == 25
    text = Path("proof.vipr").read_text(encoding="utf-8")
    limit, coefficient = re.search(r"\nrisk\.2027 L (\S+) 1 7 (\S+)", text).groups()
    assert 1 / 8 < Fraction(limit) / Fraction(coefficient) < 1 / 8 + 1e-5
    given = Fraction("1.1999999999999318")
    assert f"% marge_née has room added. As given: L 11/10 1 9 {given}\n" in text


@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(2), nx.path_graph(3)])
@pytest.mark.parametrize("partial", [False, True])
def test_cases_with_next_to_nothing(graph, partial):
    model = Model(graph, partial=partial)
    assert certificate_of(model).claim == model.solve().quality


def test_the_command_writes_a_certificate_for_each_case(run, sample):
    assert run("ilp-model", sample, "--write-model", "p.vipr") == (0, "6\nimpossible\n19\n", "")
    files = [Path(name).read_text() for name in ["p.vipr", "p-2.vipr", "p-3.vipr"]]
    assert [Certificate(text).claim for text in files] == [6, None, 19]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("range 30 30", "range 26 26"),
        ("pair_0_1 L 1", "pair_0_1 L 2"),
        (r"G (\d+) 10 ", r"G 1\1 10 "),
    ],
)
def test_the_specifications_checker_can_fail(four, old, new):
    four.write("proof.vipr")
    text, changes = re.subn(old, new, Path("proof.vipr").read_text())
    assert changes
    with pytest.raises(AssertionError):
        Certificate(text)
