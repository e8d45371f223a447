"""``from_matrix`` on matrices as numerical libraries give them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial import distance

from fast_solver import InputError, Instance, solve
from fast_solver.problem.instance import columns_of

POINTS = np.random.default_rng(0).normal(size=(40, 9))
PATH = nx.to_numpy_array(nx.path_graph(5))


def by_dot_products(points):
    """Distances as scikit-learn computes them."""
    squares = (points**2).sum(axis=1)
    return np.sqrt(np.abs(-2 * points @ points.T + squares[:, None] + squares[None, :]))


@pytest.mark.parametrize("wrap", [np.asarray, pd.DataFrame, sparse.csr_array])
@pytest.mark.parametrize("kind", [np.float64, np.float32])
@pytest.mark.parametrize("make", [lambda x: np.corrcoef(x, dtype=x.dtype), by_dot_products])
def test_cells_that_differ_by_rounding_are_one_value(make, kind, wrap):
    matrix = make(POINTS.astype(kind))
    assert (matrix != matrix.T).any()
    values = [value for *_, value in Instance.from_matrix(wrap(matrix)).pairs]
    assert values == matrix[np.triu_indices(40, 1)].tolist()


def test_so_they_are_in_nested_lists():
    matrix = np.corrcoef(POINTS)
    assert Instance.from_matrix(matrix.tolist()) == Instance.from_matrix(matrix)


@pytest.mark.parametrize(
    ("one", "other", "kind"),
    [
        (1, 1 + 1e-9, np.float64),
        (1, 1 + 1e-4, np.float32),
        (1e13, 1e13 + 1, np.float64),
        (10**17, 10**17 + 1, np.int64),
    ],
)
def test_a_real_difference_is_refused(one, other, kind):
    matrix = np.array([[0, one, 1], [other, 0, 1], [1, 1, 0]], kind)
    with pytest.raises(InputError, match=r"row 1, column 0: .* at row 0, column 1: .* merge="):
        Instance.from_matrix(matrix)


def test_one_huge_cell_hides_no_difference_among_the_rest():
    matrix = np.ones((5, 5)) / 1000
    matrix[0, 1] = matrix[1, 0] = 1e15
    matrix[2, 3] = 0.002
    with pytest.raises(InputError, match="row 3, column 2"):
        Instance.from_matrix(matrix)


def test_condensed_distances():
    condensed = distance.pdist(POINTS)
    expected = Instance.from_matrix(distance.squareform(condensed))
    assert Instance.from_matrix(condensed) == expected
    assert Instance.from_matrix([7, 0, 4], "abc", missing=0).pairs == [("a", "b", 7), ("b", "c", 4)]
    with pytest.raises(InputError, match="or condensed"):
        Instance.from_matrix(condensed[1:])


@pytest.mark.parametrize("wrap", [np.asarray, np.ndarray.tolist, pd.DataFrame, distance.squareform])
def test_zeros_are_remembered_until_missing_says_what_they_are(wrap):
    about_zeros = columns_of(Instance.from_matrix(wrap(PATH))).about_zeros
    assert about_zeros == "pass missing=0 if 0 means no pair, or missing=math.nan if it is a value"
    settled = Instance.from_matrix(wrap(PATH), missing=np.nan)
    assert (columns_of(settled).about_zeros, solve(settled).quality) == ("", 4)
    assert not columns_of(Instance.from_matrix(wrap(1 - np.eye(4)))).about_zeros


def test_a_stored_zero_of_a_sparse_matrix_is_a_value():
    matrix = sparse.coo_array(([0, 5], ([0, 1], [1, 2])), shape=(3, 3))
    assert not columns_of(Instance.from_matrix(matrix)).about_zeros


@pytest.mark.parametrize("wrap", [np.asarray, np.ndarray.tolist, pd.DataFrame, np.triu])
def test_missing_names_what_is_no_pair(wrap):
    assert Instance.from_matrix(wrap(PATH), missing=0) == Instance.from_networkx(nx.path_graph(5))


def test_a_matrix_that_needs_missing_says_so():
    distances = np.where(PATH == 0, np.inf, PATH)
    with pytest.raises(InputError, match=r"row 0, column 2: .* pass missing=inf"):
        Instance.from_matrix(distances)
    assert len(Instance.from_matrix(distances, missing=np.inf).pairs) == 4
    with pytest.raises(InputError, match="pass missing=0"):
        Instance.from_matrix(np.triu(PATH))
    with pytest.raises(InputError, match="missing must be a number"):
        Instance.from_matrix(PATH, missing="0")


@given(st.lists(st.sampled_from([np.nan, 1.5, 2.0]), min_size=16, max_size=16), st.booleans())
def test_the_quick_way_and_the_general_rules_agree(cells, symmetric):
    matrix = np.reshape(cells, (4, 4))
    if symmetric:
        matrix = np.where(np.tri(4, dtype=bool), matrix.T, matrix)

    def outcome(matrix):
        try:
            return list(Instance.from_matrix(matrix).pairs)
        except InputError as error:
            return str(error)

    assert outcome(matrix) == outcome(matrix.astype(object))
