"""Eliminate a Laplacian's nodes of low degree, by the series, parallel and star-mesh rules.

Sweeps in node order keep to the cache, which a strict order by degree does not. Every joined pair
of nodes gets a *slot* for its conductance, and the slots that each elimination reads and adds to
are recorded, so that later weights need no search. The last node is the ground.
"""

import numpy as np

from ..graphs.adjacency import Adjacency
from ..support.arrays import Floats, Ints
from ..support.jit import heavy_kernel, is_raised, large_array

_FIRST, _LENGTH, _ROOM = 0, 1, 2
_LONGEST_KEPT_CLEAN, _SPARE_ROOM = 24, 3


@heavy_kernel
def plan_reduction(
    adjacency: Adjacency, n_edges: int, most_degree: int, stop: Ints
) -> tuple[Ints, Ints, Ints, Ints, Ints, Ints, int]:
    """Each edge's slot; the eliminated nodes, where their stars start, the stars' ends and slots;
    the slots of the stars' meshes; each remaining pair with its slot; and the number of slots.

    Slot 0 is for edges that are not listed.
    """
    ground = len(adjacency.starts) - 2
    # A node's list holds neighbours and slots. In a long one, eliminated nodes stay for a while.
    pool = large_array((4 * len(adjacency.edges) + 4 * most_degree * ground + 64, 2), np.int32)
    lists, degree = large_array((ground + 1, 3), np.int64), large_array(ground + 1, np.int32)
    slots, seen_at = large_array(n_edges, np.int32, 0), large_array(ground + 1, np.int64, -1)
    pool_end, n_slots = 0, 1
    for node in range(ground):
        first = pool_end
        for arc in range(adjacency.starts[node], adjacency.starts[node + 1]):
            other, edge = adjacency.neighbours[arc], adjacency.edges[arc]
            if seen_at[other] < first and other != node:
                seen_at[other], pool[pool_end, 0] = pool_end, other
                pool[pool_end, 1] = n_slots if other > node else slots[edge]
                n_slots += other > node
                pool_end += 1
            if other > node:
                slots[edge] = pool[seen_at[other], 1]
        lists[node, _FIRST] = first
        lists[node, _LENGTH] = degree[node] = pool_end - first
        pool_end += _SPARE_ROOM * (degree[node] > 2)
        lists[node, _ROOM] = pool_end - first
    lists[ground, _LENGTH], degree[ground] = (
        len(pool) + _LONGEST_KEPT_CLEAN,
        2**30,
    )  # so that it is never read or taken
    order, starts = large_array(ground, np.int32), large_array(ground + 1, np.int64, 0)
    stars = large_array((most_degree * ground, 2), np.int32)
    meshes = large_array(most_degree * most_degree // 2 * ground, np.int32)
    count = n_meshes = 0
    for limit in range(2, most_degree + 1):
        for start in range(0 if is_raised(stop) else ground):
            pivot = start
            while pivot >= 0 and 0 <= degree[pivot] <= (limit if pivot == start else 2):
                begin = end = starts[count]
                needed, first = 0, lists[pivot, _FIRST]
                for at in range(first, first + lists[pivot, _LENGTH]):
                    other = pool[at, 0]
                    if degree[other] >= 0:
                        stars[end, 0], stars[end, 1] = other, pool[at, 1]
                        needed += 4 * (degree[other] + limit) if other < ground else 0
                        end += 1
                if pool_end + needed > len(pool):
                    break
                order[count], starts[count + 1], degree[pivot] = pivot, end, -1
                count += 1
                for one in range(begin, end):
                    node = stars[one, 0]
                    degree[node] -= 1
                    if lists[node, _LENGTH] <= _LONGEST_KEPT_CLEAN:
                        at = lists[node, _FIRST]
                        lists[node, _LENGTH] -= 1
                        last = at + lists[node, _LENGTH]
                        while pool[at, 0] != pivot:
                            at += 1
                        pool[at, 0], pool[at, 1] = pool[last, 0], pool[last, 1]
                for one in range(begin, end):
                    for two in range(one + 1, end):
                        node, other = stars[one, 0], stars[two, 0]
                        if lists[other, _LENGTH] < lists[node, _LENGTH]:
                            node, other = other, node
                        slot, first = n_slots, lists[node, _FIRST]
                        for at in range(first, first + lists[node, _LENGTH]):
                            if pool[at, 0] == other:
                                slot = pool[at, 1]
                        meshes[n_meshes] = slot
                        n_meshes += 1
                        if slot < n_slots:
                            continue
                        n_slots += 1
                        for _ in range(1 + (other < ground)):
                            if lists[node, _LENGTH] == lists[node, _ROOM]:
                                pool_end = _make_room(pool, pool_end, lists, degree, node)
                            at = lists[node, _FIRST] + lists[node, _LENGTH]
                            pool[at, 0], pool[at, 1] = other, slot
                            lists[node, _LENGTH] += 1
                            degree[node] += 1
                            node, other = other, node
                # A chain or a dangling tree is followed back past the sweep.
                pivot = -1
                for one in range(begin, end):
                    if stars[one, 0] < start and degree[stars[one, 0]] <= 2:
                        pivot = stars[one, 0] + 0
    left, n_left = large_array((n_slots, 3), np.int32), 0
    for node in range(ground):
        first = lists[node, _FIRST]
        for at in range(first, first + lists[node, _LENGTH] * (degree[node] >= 0)):
            if pool[at, 0] > node and degree[pool[at, 0]] >= 0:
                left[n_left, 0], left[n_left, 1], left[n_left, 2] = node, pool[at, 0], pool[at, 1]
                n_left += 1
    return (
        slots,
        order[:count],
        starts[: count + 1],
        stars[: starts[count]],
        meshes[:n_meshes],
        left[:n_left],
        n_slots,
    )


@heavy_kernel
def _make_room(pool: Ints, pool_end: int, lists: Ints, degree: Ints, node: int) -> int:
    """Drop a list's eliminated nodes, and move it if that frees too little. Returns `pool_end`."""
    first, length = lists[node, _FIRST], lists[node, _LENGTH]
    if degree[node] >= length - length // 8:
        lists[node, _FIRST], lists[node, _ROOM] = pool_end, 2 * degree[node] + 4
        pool_end += lists[node, _ROOM]
    to = lists[node, _FIRST]
    for at in range(first, first + length):
        if degree[pool[at, 0]] >= 0:
            pool[to, 0], pool[to, 1] = pool[at, 0], pool[at, 1]
            to += 1
    lists[node, _LENGTH] = to - lists[node, _FIRST]
    return pool_end


@heavy_kernel
def reduce(
    starts: Ints, stars: Ints, meshes: Ints, values: Floats, shares: Floats, pivots: Floats
) -> None:
    """Follow the plan for the conductances in `values`, and fill in the shares and the pivots."""
    mesh = np.uint64(0)
    for turn in range(len(pivots)):
        begin, end, pivot = np.uint64(starts[turn]), np.uint64(starts[turn + 1]), 0.0
        for one in range(begin, end):
            shares[one] = values[np.uint32(stars[one, 1])]
            pivot += shares[one]
        pivots[turn] = pivot
        for one in range(begin, end):
            shares[one] = share = shares[one] / pivot
            for two in range(one + np.uint64(1), end):
                values[np.uint32(meshes[mesh])] += share * shares[two]
                mesh += np.uint64(1)


@heavy_kernel
def pass_stars(
    order: Ints,
    starts: Ints,
    stars: Ints,
    shares: Floats,
    pivots: Floats,
    state: Floats,
    forward: bool,
) -> None:
    """Hand the eliminated nodes' currents on; or, backward, turn them into potentials."""
    for turn in range(len(order) if forward else 0):
        current = state[np.uint32(order[turn])]
        if current != 0:
            for one in range(np.uint64(starts[turn]), np.uint64(starts[turn + 1])):
                state[np.uint32(stars[one, 0])] += shares[one] * current
    for turn in range(-1 if forward else len(order) - 1, -1, -1):
        potential = state[np.uint32(order[turn])] / pivots[turn]
        for one in range(np.uint64(starts[turn]), np.uint64(starts[turn + 1])):
            potential += shares[one] * state[np.uint32(stars[one, 0])]
        state[np.uint32(order[turn])] = potential


@heavy_kernel
def add_up(slots: Ints, weights: Floats, values: Floats) -> None:
    """Set each slot to the sum of its edges' weights. NumPy would first widen every index."""
    values[:] = 0.0
    for edge in range(len(slots)):
        values[np.uint32(slots[edge])] += weights[edge]
