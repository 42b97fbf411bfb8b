"""All effective resistances of a graph, and the via moduli that follow from them at p = 2."""

from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.jit import is_raised, kernel, summing_kernel


class ResistanceTable(NamedTuple):
    """A square block for each component: R(a, b) is `values[row[a] + column[b]]`."""

    values: Floats
    row: Ints
    column: Ints
    size: Ints  # of each node's component


@summing_kernel
def fill_resistances(
    starts: Ints,
    later: Ints,
    shares: Floats,
    grounding: Floats,
    pivots: Floats,
    table: ResistanceTable,
    stop: Ints,
) -> None:
    """Put the eliminated nodes back, last to first, each with its resistance to all later ones.

    The table goes by turn here. Within a block, columns rise with the turn, and the grounded node
    is last. Sums of resistances lose no digits, as differences of the inverse matrix would.
    """
    values = table.values
    for node in range(len(pivots) - 1, -1, -1):
        if is_raised(stop):
            break
        size, column = table.size[node], table.column[node]
        block = table.row[node] - column * size
        own = values[table.row[node] + column + 1 : table.row[node] + size]
        grounded = grounding[node] / pivots[node]
        for entry in range(starts[node], starts[node + 1] + 1):
            if entry < starts[node + 1]:
                share, first = shares[entry], table.row[later[entry]]
            else:
                share, first = grounded, block + (size - 1) * size
            theirs = values[first + column + 1 : first + size]
            for other in range(np.uint64(len(own))):
                own[other] += share * theirs[other]
        mean = grounded * own[-1]
        for entry in range(starts[node], starts[node + 1]):
            mean += shares[entry] * values[table.row[node] + table.column[later[entry]]]
        for offset in range(len(own)):
            own[offset] += 1 / pivots[node] - mean / 2
            values[block + (column + 1 + offset) * size + column] = own[offset]


@summing_kernel
def sum_via_ratios(table: ResistanceTable, middles: Ints, stop: Ints) -> Floats:
    """For nodes v of one component, the sum over its pairs of Mod(s, t; v) / Mod(s, t).

    That ratio is R(s, t) / (2 R(s, v) + 2 R(t, v) - R(s, t)).
    """
    size, values = table.size[middles[0]], table.values
    block = table.row[middles[0]] - table.column[middles[0]] * size
    sums = np.zeros(len(middles))
    for source in range(size):
        if is_raised(stop):
            break
        direct = values[block + source * size : block + source * size + source]
        for index in range(len(middles)):
            via = values[table.row[middles[index]] : table.row[middles[index]] + size]
            total, first_leg = 0.0, via[source]
            for target in range(np.uint64(source)):
                total += direct[target] / (2 * (first_leg + via[target]) - direct[target])
            sums[index] += total
    return sums


@kernel
def least_pair_resistance(
    between: Floats, to_middle: Floats, accuracy: float, most_steps: int, stop: Ints
) -> tuple[float, float]:
    """1 / Mod_2(A, A; v) from above, and a proven bound on the excess, given the resistances.

    It is the least of 2 x.to_middle - x.between.x / 2 over the mixtures x of pairs of ends, that
    is, over 0 <= x <= 1 with sum 2. Each step moves weight between the two ends that gain most,
    as in Platt's sequential minimal optimisation (1998).
    """
    size = len(to_middle)
    mixture, slope = np.zeros(size), np.empty(size)
    for end in range(size):
        slope[end] = 2 * to_middle[end] - between[0, end] - between[1, end]
    mixture[0] = mixture[1] = 1.0
    for step in range(most_steps + 1):
        value = pull = 0.0
        least = second = np.inf
        taker = -1
        for end in range(size):
            value += mixture[end] * (to_middle[end] + slope[end] / 2)
            pull += mixture[end] * slope[end]
            second = min(second, max(least, slope[end]))
            least = min(least, slope[end])
            if mixture[end] < 1 and (taker < 0 or slope[end] < slope[taker]):
                taker = end
        excess = pull - least - second
        if excess <= accuracy * value or taker < 0 or step == most_steps or is_raised(stop):
            break
        giver, best = -1, 0.0
        for end in range(size):
            gain = slope[end] - slope[taker]
            if mixture[end] > 0 and gain > 0 and gain * gain > best * between[taker, end]:
                giver, best = end, gain * gain / between[taker, end]
        if giver < 0 or not between[taker, giver] > 0:
            break
        ideal = (slope[giver] - slope[taker]) / (2 * between[taker, giver])
        moved = min(ideal, mixture[giver], 1 - mixture[taker])
        mixture[taker] = 1.0 if moved == 1 - mixture[taker] else mixture[taker] + moved
        mixture[giver] -= moved
        for end in range(size):
            slope[end] += moved * (between[giver, end] - between[taker, end])
    return value, excess
