"""Resistances and determinants from the factor that `elimination` makes."""

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.jit import is_raised, kernel


@kernel
def factor_resistances(
    starts: Ints, later: Ints, shares: Floats, grounding: Floats, pivots: Floats, stop: Ints
) -> Floats:
    """The effective resistance across each entry of the factor, then from each node to ground.

    Nodes are put back last to first, as in Takahashi's equations (1973). Working with resistances,
    not with the inverse matrix, avoids differences of large numbers.
    """
    n_nodes = len(pivots)
    resistance = np.zeros(len(later) + n_nodes)
    to_ground = resistance[len(later) :]
    entry_of = np.full(n_nodes, -1, np.int64)
    for node in range(n_nodes - 1, -1, -1):
        if is_raised(stop):
            break
        first, end, grounded = starts[node], starts[node + 1], grounding[node] / pivots[node]
        for entry in range(first, end):
            entry_of[later[entry]] = entry
        # First the mean resistance from each neighbour to a neighbour chosen by share.
        for entry in range(first, end):
            other = later[entry]
            resistance[entry] += grounded * to_ground[other]
            to_ground[node] += shares[entry] * to_ground[other]
            for between in range(starts[other], starts[other + 1]):
                partner = entry_of[later[between]]
                if first <= partner < end:
                    resistance[entry] += shares[partner] * resistance[between]
                    resistance[partner] += shares[entry] * resistance[between]
        mean = grounded * to_ground[node]
        for entry in range(first, end):
            mean += shares[entry] * resistance[entry]
        for entry in range(first, end):
            resistance[entry] += 1 / pivots[node] - mean / 2
        to_ground[node] += 1 / pivots[node] - mean / 2
    return resistance


@kernel
def determinant_modulo(starts: Ints, later: Ints, counts: Ints, prime: int, stop: Ints) -> int:
    """The determinant modulo a prime below 2^31, or -1 if the prime divides an early pivot.

    `counts` holds the number of edges at each entry, then from each node to ground.
    """
    values = counts % prime
    grounding = values[len(later) :]
    determinant = 1
    for node in range(len(grounding)):
        first, end = starts[node], starts[node + 1]
        pivot = (grounding[node] + values[first:end].sum()) % prime
        if is_raised(stop) or (pivot == 0 and first < end):
            return -1
        determinant = determinant * pivot % prime
        inverse, factor, remainder, divisor = 0, 1, prime, pivot
        while divisor:
            quotient = remainder // divisor
            inverse, factor = factor, inverse - quotient * factor
            remainder, divisor = divisor, remainder - quotient * divisor
        for entry in range(first, end):
            other, share = later[entry], values[entry] * inverse % prime
            grounding[other] = (grounding[other] + share * grounding[node]) % prime
            between = starts[other]
            for partner in range(entry + 1, end):
                while later[between] != later[partner]:
                    between += 1
                values[between] = (values[between] + share * values[partner]) % prime
    return determinant
