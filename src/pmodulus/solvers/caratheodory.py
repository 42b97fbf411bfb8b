"""Carathéodory's reduction: the same usage from linearly independent objects."""

from typing import Any

import numpy as np
from scipy.linalg import blas, lapack, solve_triangular
from scipy.sparse import block_array, diags_array
from scipy.sparse.csgraph import connected_components

from ..arrays import Floats, Ints, require_memory
from .pmf import USE_SAMPLE

_DEPENDENT = 1e-11  # the squared distance from a unit row to the span of the others
_LEAST_PIVOT = 1e-8


def independent_weights(matrix: Any, weights: Floats) -> Floats:
    """Weights, zero or more, with the same N^T weights and whose positive rows are independent."""
    entangled = _rows_without_private_edge(matrix)
    weights = weights.copy()
    if not len(entangled):
        return weights
    rows = matrix[entangled]
    group = connected_components(block_array([[None, rows], [rows.T, None]]), directed=False)[1]
    group = group[: len(entangled)]
    largest = int(np.bincount(group).max())
    require_memory(32.0 * largest**2, f"making {largest:,} objects independent", USE_SAMPLE)
    by_group = np.argsort(group, kind="stable")
    for members in np.split(entangled[by_group], np.flatnonzero(np.diff(group[by_group])) + 1):
        weights[members] = _reduce_densely(matrix[members], weights[members])
    return weights


def _rows_without_private_edge(matrix: Any) -> Ints:
    """Peel off rows that alone use some edge: no linear relation can involve them."""
    pattern = (matrix != 0).astype(np.int32)
    columns = pattern.tocsc()
    users = np.diff(columns.indptr)
    remaining = np.ones(matrix.shape[0], dtype=bool)
    private = np.flatnonzero(users == 1)
    while len(private):
        peeled = np.unique(columns[:, private].indices)
        peeled = peeled[remaining[peeled]]
        remaining[peeled] = False
        freed = pattern[peeled].indices
        np.subtract.at(users, freed, 1)
        private = freed[users[freed] == 1]
    return np.flatnonzero(remaining)


def _reduce_densely(rows: Any, weights: Floats) -> Floats:
    norms = np.sqrt((rows * rows).sum(axis=1))
    unit = diags_array(1 / norms) @ rows
    factor, order, rank, _ = lapack.dpstrf((unit @ unit.T).toarray(), tol=_DEPENDENT)
    basis, others = order[:rank] - 1, order[rank:] - 1
    # Column j writes the row others[j] as a combination of the basis rows.
    tableau = np.asfortranarray(solve_triangular(factor[:rank, :rank], factor[:rank, rank:]))
    weights = weights * norms
    for column, row in enumerate(others):
        combination = tableau[:, column].copy()
        falling = np.flatnonzero(combination < -_LEAST_PIVOT)
        limits = weights[basis[falling]] / -combination[falling]
        moved = min(weights[row], limits.min(initial=np.inf))
        weights[basis] = np.maximum(weights[basis] + moved * combination, 0)
        weights[row] -= moved
        if weights[row] > 0:
            leaving = falling[limits.argmin()]
            weights[basis[leaving]], basis[leaving] = 0, row
            rest = tableau[:, column + 1 :]
            if rest.size:
                entering = rest[leaving] / combination[leaving]
                blas.dger(-1.0, combination, entering, a=rest, overwrite_a=True)
                rest[leaving] = entering
    return weights / norms
