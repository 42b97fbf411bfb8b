"""Products with a usage matrix, stored by rows. A row may list an edge more than once."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .jit import kernel, summing_kernel


class Rows(NamedTuple):
    """Row i uses amounts[j] of edges[j], for j from starts[i] to starts[i + 1]."""

    starts: Ints
    edges: Ints
    amounts: Floats


@summing_kernel
def row_length(rows: Rows, row: int, density: Floats) -> float:
    """One object's length under a density."""
    total = 0.0
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        total += rows.amounts[np.uint64(entry)] * density[np.uint32(rows.edges[np.uint64(entry)])]
    return total


@kernel
def add_row(rows: Rows, row: int, times: float, slope: Floats, density: Floats) -> None:
    """Add a multiple of one row, scaled edge by edge by `slope`, to a density."""
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        edge = np.uint32(rows.edges[np.uint64(entry)])
        density[edge] += times * rows.amounts[np.uint64(entry)] * slope[edge]


@kernel
def clear_row(rows: Rows, row: int, density: Floats) -> None:
    """Zero a density on the edges of one row."""
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        density[rows.edges[entry]] = 0.0


@kernel
def row_lengths(rows: Rows, density: Floats) -> Floats:
    """N rho."""
    lengths = np.empty(len(rows.starts) - 1)
    for row in range(len(lengths)):
        lengths[row] = row_length(rows, row, density)
    return lengths


@kernel
def combine_rows(rows: Rows, weights: Floats, n_edges: int) -> Floats:
    """N^T weights."""
    usage = np.zeros(n_edges)
    for row in range(len(weights)):
        if weights[row] != 0:
            for entry in range(rows.starts[row], rows.starts[row + 1]):
                usage[rows.edges[entry]] += weights[row] * rows.amounts[entry]
    return usage


@kernel
def fingerprints(rows: Rows) -> Ints:
    """A 64-bit hash of each row that ignores the order of its entries."""
    bits = rows.amounts.view(np.uint64)
    hashes = np.zeros(len(rows.starts) - 1, np.uint64)
    for row in range(len(hashes)):
        for entry in range(rows.starts[row], rows.starts[row + 1]):
            mixed = bits[entry] + np.uint64(rows.edges[entry]) * np.uint64(0x9E3779B97F4A7C15)
            for _ in range(2):
                mixed = (mixed ^ (mixed >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
            hashes[row] += mixed ^ (mixed >> np.uint64(29))
    return hashes
