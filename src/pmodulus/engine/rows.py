"""Products with a usage matrix, stored by rows. A row may list an edge more than once."""

from typing import NamedTuple

import numpy as np

from ..support.arrays import Flags, Floats, Ints
from ..support.jit import kernel, large_array, summing_kernel


class UsageRows(NamedTuple):
    """Row i uses amounts[j] of edges[j], for j from starts[i] to starts[i + 1]."""

    starts: Ints
    edges: Ints
    amounts: Floats


@summing_kernel
def row_length(rows: UsageRows, row: int, density: Floats) -> float:
    """One object's length under a density."""
    total = 0.0
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        total += rows.amounts[np.uint64(entry)] * density[np.uint32(rows.edges[np.uint64(entry)])]
    return total


@kernel
def add_row(rows: UsageRows, row: int, times: float, slope: Floats, density: Floats) -> None:
    """Add a multiple of one row, scaled edge by edge by `slope`, to a density."""
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        edge = np.uint32(rows.edges[np.uint64(entry)])
        density[edge] += times * rows.amounts[np.uint64(entry)] * slope[edge]


@kernel
def clear_row(rows: UsageRows, row: int, density: Floats) -> None:
    """Zero a density on the edges of one row."""
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        density[rows.edges[entry]] = 0.0


@kernel
def row_lengths(rows: UsageRows, density: Floats) -> Floats:
    """N rho."""
    lengths = np.empty(len(rows.starts) - 1)
    for row in range(len(lengths)):
        lengths[row] = row_length(rows, row, density)
    return lengths


@kernel
def combine_rows(rows: UsageRows, weights: Floats, n_edges: int) -> Floats:
    """N^T weights."""
    usage = large_array(n_edges, np.float64, 0.0)
    for row in range(len(weights)):
        if weights[row] != 0:
            for entry in range(rows.starts[row], rows.starts[row + 1]):
                usage[rows.edges[entry]] += weights[row] * rows.amounts[entry]
    return usage


def fingerprints(rows: UsageRows) -> Ints:
    """A 64-bit hash of each row that ignores the order of its entries."""
    return _hash_rows(rows, rows.amounts.view(np.uint64))  # Numba is slow to compile a view


@kernel
def _hash_rows(rows: UsageRows, bits: Ints) -> Ints:
    hashes = np.zeros(len(rows.starts) - 1, np.uint64)
    for row in range(len(hashes)):
        for entry in range(rows.starts[row], rows.starts[row + 1]):
            mixed = bits[entry] + np.uint64(rows.edges[entry]) * np.uint64(0x9E3779B97F4A7C15)
            for _ in range(2):
                mixed = (mixed ^ (mixed >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
            hashes[row] += mixed ^ (mixed >> np.uint64(29))
    return hashes


@kernel
def first_occurrences(hashes: Ints) -> Flags:
    """Which hashes differ from all earlier ones."""
    size = 2 * len(hashes) + 1
    table, is_first = np.full(size, -1, np.int32), np.empty(len(hashes), np.bool_)
    for index in range(len(hashes)):
        slot = np.int64(hashes[index] % np.uint64(size))
        while table[slot] >= 0 and hashes[table[slot]] != hashes[index]:
            slot = (slot + 1) % size
        is_first[index] = table[slot] < 0
        table[slot] = index
    return is_first


@kernel
def entangled_rows(rows: UsageRows, n_edges: int) -> Ints:
    """The rows left after peeling off those that alone use some edge. No edge may be repeated."""
    users, sum_of_users = np.zeros(n_edges, np.int64), np.zeros(n_edges, np.int64)
    remaining = np.ones(len(rows.starts) - 1, np.bool_)
    for row in range(len(remaining)):
        for edge in rows.edges[rows.starts[row] : rows.starts[row + 1]]:
            users[edge] += 1
            sum_of_users[edge] += row
    stack, size = np.empty(n_edges, np.int64), 0
    for edge in range(n_edges):
        if users[edge] == 1:
            stack[size] = edge
            size += 1
    while size:
        size -= 1
        if users[stack[size]] == 0:
            continue
        row = sum_of_users[stack[size]]
        remaining[row] = False
        for edge in rows.edges[rows.starts[row] : rows.starts[row + 1]]:
            users[edge] -= 1
            sum_of_users[edge] -= row
            if users[edge] == 1:
                stack[size] = edge
                size += 1
    return np.flatnonzero(remaining)
