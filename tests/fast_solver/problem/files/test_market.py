import io
import math
import random
import subprocess
import sys
import warnings

import pandas  # noqa: F401  (the reader uses it only once it is imported)
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from fast_solver import InputError, read
from fast_solver.problem.files.graphs import market
from fast_solver.problem.instance import columns_of

COORDINATE = "%%MatrixMarket matrix coordinate real general\n"
ARRAY = "%%MatrixMarket matrix array real symmetric\n"


def pairs(text, **hints):
    (instance,) = read(io.BytesIO(text.encode()), **hints)
    return instance.pairs


@pytest.fixture(params=["pandas", "numpy"])
def _either_parser(request, monkeypatch):
    if request.param == "numpy":
        monkeypatch.setattr(market, "has_fast_pandas", lambda: False)


@pytest.fixture(params=["in bulk", "by line"])
def _either_way(request, monkeypatch):
    if request.param == "by line":
        monkeypatch.setattr(market, "in_bulk", lambda *_: None)


@pytest.mark.usefixtures("_either_way")
class TestEitherWay:
    def test_mirrored_cells_that_differ_by_rounding_are_one_value(self):
        assert pairs(COORDINATE + "2 2 2\n1 2 0.3\n2 1 0.30000000000000004\n") == [(1, 2, 0.3)]

    def test_a_clash_names_both_lines(self):
        with pytest.raises(InputError, match=r"line 7: .* 0.4, but 0.3 at line 5.*--merge"):
            pairs(COORDINATE + "%\n2 2 3\n1 1 5\n1 2 0.3\n\n2 1 0.4\n")

    @pytest.mark.parametrize("cell", ["0", "-1", "inf", "-Infinity", "NaN"])
    def test_missing(self, cell):
        text = COORDINATE + f"3 3 2\n1 2 {cell}\n1 3 4\n"
        assert pairs(text, missing=float(cell)) == [(1, 3, 4)]

    def test_infinity_names_the_option(self):
        with pytest.raises(InputError, match=r"line 3: .*--missing=-inf"):
            pairs(COORDINATE + "3 3 1\n1 2 -Inf\n")

    def test_a_zero_in_an_array_may_be_no_pair(self):
        text = ARRAY + "3 3\n0\n2\n0\n0.0\n3\n0\n"
        assert "--missing 0" in columns_of(next(read(io.StringIO(text)))).about_zeros
        assert not columns_of(next(read(io.StringIO(COORDINATE + "2 2 1\n1 2 0\n")))).about_zeros
        assert pairs(text, missing=0) == [(2, 1, 2), (3, 2, 3)]
        assert len(pairs(text, missing=math.nan)) == 3

    @pytest.mark.parametrize(
        "text",
        [
            "real general\n3 3 4\n1 2 0.5\n3 2 1\n1 2 2\n2 1 2.5\n",
            "integer symmetric\n3 3 4\n2 1 4\n3 1 1\n2 1 4\n1 3 2\n",
            "pattern general\n3 3 3\n2 3\n1 2\n2 3\n",
        ],
    )
    @pytest.mark.filterwarnings("ignore:The default value for `spmatrix`")  # SciPy's own
    def test_repeated_entries_are_added_as_in_scipy(self, text):
        text = f"%%MatrixMarket matrix coordinate {text}"
        matrix = scipy.io.mmread(io.StringIO(text)).toarray()
        for merge in None, "max":
            found = pairs(text, merge=merge, directed=False)
            assert len(found) == 2
            assert all(matrix[a - 1, b - 1] == value for a, b, value in found)

    def test_nan_in_an_array_is_no_pair(self):
        assert pairs(ARRAY + "3 3\n1\n2\nnan\n1\n3\n1\n") == [(2, 1, 2), (3, 2, 3)]

    def test_large_integers_stay_exact(self):
        text = COORDINATE + f"3 3 2\n1 2 {2**53 + 1}\n1 3 0.5\n"
        assert pairs(text) == [(1, 2, 2**53 + 1), (1, 3, 0.5)]

    def test_the_diagonal_does_not_turn_integers_into_floats(self):
        assert repr(pairs(COORDINATE + "2 2 2\n1 1 1.0\n1 2 3\n")) == "[(1, 2, 3)]"

    def test_a_plus_sign_does_not_make_an_integer_a_float(self):
        assert repr(pairs(COORDINATE + "% 0.5 + x\n2 2 1\n1 2 +5\n")) == "[(1, 2, 5)]"

    def test_the_mirror_of_the_least_integer_does_not_overflow(self):
        text = COORDINATE.replace("general", "skew-symmetric") + f"2 2 1\n2 1 {-(2**63)}\n"
        assert pairs(text, merge="max") == [(2, 1, 2**63)]


def outcome(text, in_bulk, **hints):
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        if not in_bulk:
            patch.setattr(market, "in_bulk", lambda *_: None)
        try:
            return repr(pairs(text, **hints)), [str(warning.message) for warning in warned]
        except InputError as error:
            return str(error)


NUMBERS = [
    st.integers(-3, 3).map(str),
    st.integers(-(2**64), 2**64).map(str),
    st.floats(-1e15, 1e15).map(repr),
    st.from_regex(r"[-+]?[0-9]{0,12}\.[0-9]{1,25}([eE]-?[0-3]?[0-9]{1,2})?", fullmatch=True),
]
SLIPS = st.text("0123456789+-.eE \t\n", max_size=4) | st.sampled_from(["nan", "1,5", "%", "1.0"])


@st.composite
def files(draw):
    kind = draw(st.sampled_from(["coordinate real", "coordinate pattern", "array real"]))
    symmetry, stored = draw(
        st.sampled_from([("general", 9), ("symmetric", 6), ("skew-symmetric", 3)])
    )
    values, ends = draw(st.sampled_from([*NUMBERS, st.one_of(NUMBERS)])), st.sampled_from("123")
    row = {"coordinate real": (ends, ends, values), "coordinate pattern": (ends, ends)}
    rows = [[draw(cell) for cell in row.get(kind, [values])] for _ in range(stored)]
    if draw(st.booleans()):
        slipped = draw(st.sampled_from(rows))
        slipped[draw(st.integers(0, len(slipped) - 1))] = draw(SLIPS)
    gap, end = draw(st.sampled_from([" ", "\t", "  "])), draw(st.sampled_from(["\n", " \r\n "]))
    size = "3 3" if kind == "array real" else f"3 3 {stored}"
    return f"%%MatrixMarket matrix {kind} {symmetry}\n{size}\n" + end.join(map(gap.join, rows))


@pytest.mark.usefixtures("_either_parser")
@settings(max_examples=300)
@given(files(), st.sampled_from(["max", "sum", None]), st.sampled_from([None, 0]))
def test_both_paths_agree(text, merge, missing):
    hints = {"merge": merge, "missing": missing}
    assert outcome(text, True, **hints) == outcome(text, False, **hints)


@pytest.mark.parametrize(
    "row",
    [
        "0 1 1",
        "1 4 1",
        "4294967297 2 1",
        "1.0 2 1",
        "1e0 2 1",
        "1 2",
        "1 2 3 4",
        "1 2 1e",
        "1 2 1-2",
        '1 2 "3"',
        "",
    ],
)
@pytest.mark.usefixtures("_either_parser")
def test_the_bulk_path_lets_no_fault_through(row):
    assert "line " in outcome(COORDINATE + f"3 3 2\n1 3 1\n{row}\n", True)


@pytest.mark.usefixtures("_either_parser")
def test_a_large_file_is_parsed_in_bulk_and_keeps_every_bit(monkeypatch):
    monkeypatch.delattr(market, "by_line")
    rng = random.Random(1)
    listed = [(i, i + 1, rng.random() * 10.0 ** rng.randint(-320, 15)) for i in range(1, 40_000)]
    body = "".join(f"{a} {b} {value!r}\n" for a, b, value in listed)
    assert pairs(COORDINATE + "40000 40000 39999\n" + body) == listed


def test_it_does_not_import_pandas(tmp_path):
    (tmp_path / "m.mtx").write_text(COORDINATE + "2 2 1\n1 2 3\n")
    code = "import sys, fast_solver; list(fast_solver.read('m.mtx')); exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
