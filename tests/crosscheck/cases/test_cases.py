import io
import math
import re
from itertools import product

import pytest

from crosscheck import stress
from crosscheck.campaign.options import Options
from crosscheck.cases import plans
from crosscheck.cases.orders import LISTINGS
from crosscheck.cases.recipe import Recipe
from crosscheck.cases.schedule import DEFAULT_RUN, Schedule, compact_run
from crosscheck.cases.shapes import SHAPES
from crosscheck.cases.statement import validate
from crosscheck.cases.values import VALUES
from fast_solver import InputError, solve
from fast_solver.problem.files.contest.plain import contest_text

VALID = "1\n\n3 3\n1 2 1\n2 3 2\n1 3 3\n"


def validated(text):
    return validate(io.BytesIO(text.encode()), "f")


@pytest.mark.parametrize("shape", SHAPES)
def test_every_family_keeps_to_the_statement(shape):
    for seed, (values, n) in enumerate(product(VALUES, [3, 4, 5, 6, 7, 12, 65])):
        case = Recipe(shape, values, n, n + 1 + seed % (3 * n), True, "shuffled", seed).build()
        assert validated(contest_text([case.instance])) == 1


@pytest.mark.long
def test_a_whole_default_run_keeps_to_the_statement():
    schedule = Schedule(5)
    for batch in range(len(DEFAULT_RUN)):
        cases = [case.instance for case in schedule.build(batch, 30)]
        assert len(cases) == schedule.size_of(batch) <= 30
        distinct = list(set(cases))
        assert validated(contest_text(distinct)) == len(distinct)


@pytest.mark.parametrize("rules", [None, lambda model: model.max_load(2)])
@pytest.mark.parametrize(("low", "high"), [(3, 3), (5, 40)])
def test_ladders_and_cases_under_rules_keep_to_the_statement_and_the_sizes(rules, low, high):
    series = Options(rules=rules, seed=1, min_items=low, max_items=high).series(True)
    for batch in 0, 1, 29:
        cases = [case.instance for case in series.build(batch, 12)]
        assert validated(contest_text(cases)) == 12
        assert all(low <= len(case.items) <= high for case in cases)


def default_recipes(schedule):
    return [recipe for batch in range(len(DEFAULT_RUN)) for recipe in schedule.recipes(batch)]


@pytest.mark.parametrize("listing", LISTINGS)
@pytest.mark.parametrize("m", [3, 4, 7, 40])
def test_a_listing_changes_only_the_order(listing, m):
    recipe = Recipe("ring", "uniform", m, m, True, "up", 1)
    listed = recipe._replace(listing=listing).build().instance
    assert sorted(listed.pairs) == sorted(recipe.build().instance.pairs)


@pytest.mark.parametrize(("low", "high"), [(3, 3), (3, 5), (9, 11), (100, 100), (10_000, 10_000)])
def test_planned_cases_keep_to_the_sizes_asked_for(low, high):
    recipes = default_recipes(Schedule(1, low, high))
    assert all(low <= recipe.n <= high for recipe in recipes)
    assert all(recipe.n <= recipe.m <= 50_000 for recipe in recipes)
    if high <= 11:
        for recipe in set(recipes):
            assert validated(contest_text([recipe.build().instance])) == 1


def test_small_cases_come_first():
    assert max(recipe.n for recipe in default_recipes(Schedule(1))[:600]) == 8


def test_every_octave_of_items_meets_every_octave_of_density():
    def cell(n, m):
        return int(math.log2(n)), int(math.log2(m / n))

    def most_pairs(n):
        return min(50_000, math.comb(n, 2))

    # An octave counts as possible if a quarter of it is.
    possible = {
        cell(n, m)
        for n in range(16, 10_001)
        for m in (n << k for k in range(8))
        if 1.25 * m <= most_pairs(n)
    }
    assert possible - {cell(recipe.n, recipe.m) for recipe in default_recipes(Schedule(1))} == set()


@pytest.mark.parametrize(("n", "m"), [(4, 4), (9, 9), (9, 29), (100, 128), (100, 4000)])
def test_a_medley_has_the_size_asked_for_and_needs_its_last_line(n, m):
    instance = Recipe("medley", "distinct", n, m, True, "up", m, "best first").build().instance
    a, b, _ = instance.pairs[-1]
    assert len(instance.pairs) == m
    assert solve(instance).backup[b] == a


@pytest.mark.parametrize("total", [0, -1, 300_000, -999_999_999])
def test_a_ring_has_the_total_planned(total):
    (plan,) = (plan for plan in plans.sentinels() if plan.total == total)
    assert solve(plan._replace(seed=1).build().instance).quality == total


def test_the_longest_file_is_as_long_as_one_with_a_feasible_case_can_be():
    cases = Schedule(1).build(len(DEFAULT_RUN) - 1, 30)
    # A line has 18 bytes, or 19 for the 9,000 pairs of item 10,000 with an item of four digits.
    longest = len("30\n") + 30 * (len("\n10000 50000\n") + 50_000 * 18 + 9000)
    assert len(contest_text([case.instance for case in cases])) == longest - 2 * 9 - 90
    assert solve(cases[-1].instance).feasible


@pytest.mark.parametrize("seed", [1, 77])
def test_a_sign_and_a_value_that_matter_are_cut_by_every_usual_block(seed):
    batch = [kind.name for kind in DEFAULT_RUN].index("in-order")
    cases = [case.instance for case in Schedule(seed).build(batch, 30)]
    text = contest_text(cases)
    assert all(solve(case).feasible and max(v for *_, v in case.pairs) < 0 for case in set(cases))
    sizes = [2**k for k in range(9, 25)] + [10**k for k in range(3, 8)]
    for size in [*sizes, 3 << 20, *range(2 * 10**6, 6 * 10**6, 10**6)]:
        ends = [text[end - 7 : end] + "|" + text[end] for end in range(size, len(text), size)]
        assert any("-|" in end for end in ends), size
        if 2 * size < len(text):  # a larger block has only one end
            assert any(re.search(r"-\d+\|\d", end) for end in ends), size


def test_a_compact_run_is_part_of_a_default_run(monkeypatch):
    monkeypatch.setattr(Recipe, "build", lambda recipe, style: recipe)
    batches = [Schedule(1).recipes(batch) for batch in range(len(DEFAULT_RUN))]
    files = dict(compact_run(1))
    assert 30 < len(files) < 50
    for recipes in files.values():
        assert any(batch[: len(recipes)] == recipes for batch in batches)


def test_the_exhaustive_mode_covers_every_graph_and_assignment():
    seen = []

    def solver(instance):
        seen.append(instance)
        return solve(instance).quality

    report = stress(solver, seed=1, exhaustive=4, values=[0, 1])
    # With three pairs or more: the triangle, and on four items 3 + 2 + 1 + 1 graphs.
    assert report.status == "passed"
    assert report.graphs == {"total": 8, "complete": 8, "sampled": 0}
    assert len(seen) == report.cases == 8 + 3 * 8 + 2 * 16 + 32 + 64


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1\n\n", "31\n\n", "line 1: T is 31"),
        ("\n\n", "\n", "line 2, case 1: expected a blank line"),
        ("3 3\n", "10001 3\n", "N is 10001"),
        ("3 3\n", "3 2\n", "M is 2"),
        ("1 2 1", "2 1 1", "line 4, case 1: a must be less than b"),
        ("1 2 1", "1 2 100001", "v is 100001"),
        ("1 2 1", "1 2 +1", "plain integers"),
        ("1 2 1", "1 2 -0", "plain integers"),
        ("1 2 1", "1 2 1 ", "single spaces"),
        ("1 2 1", "1 2 1\r", "carriage return"),
        ("2 3 2", "1 2 2", "repeated from line 4"),
        ("1 3 3\n", "1 3 3", "no line end"),
        ("1 3 3\n", "1 3 3\n\n", "goes on"),
    ],
)
def test_validate(old, new, message):
    assert validated(VALID) == 1
    with pytest.raises(InputError, match=message):
        validated(VALID.replace(old, new, 1))
