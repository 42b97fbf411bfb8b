"""Passes over the edges that serve many pairs at once.

Potentials have a row for each node and a column for each solve. A pair's potential is one column
less another, and the column after the last stands for 0. They come in *layers*, to be added up:
kept apart, these hold a drop of 1e-15 across a strong edge beside a potential of 1.
"""

import sys
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Ints
from ...support.jit import heavy_kernel, is_raised

ROUNDING = 4 * sys.float_info.epsilon
_EDGES_AT_ONCE = 256  # their drops stay in the cache while every pair reads them


class Stripe(NamedTuple):
    """Some edges, with the potentials of a run of nodes that has all their ends."""

    tails: Ints
    heads: Ints
    weights: Floats
    scale: float  # of the weights
    layers: Floats
    first_node: int


@heavy_kernel(summing=True)
def measure(
    stripe: Stripe,
    reach: Floats,
    pairs: Ints,
    energies: Floats,
    leaving: Floats,
    sizes: Floats,
    stop: Ints,
) -> None:
    """Add to each pair's energy, and to the current that leaves each node in each column.

    `sizes` gains what rounding acts on in each column: the flows times the reach of their ends,
    and the energy that the layers would have if they never cancelled.
    """
    k = stripe.layers.shape[2]
    drops, gross = np.zeros((k + 1, _EDGES_AT_ONCE)), np.empty(_EDGES_AT_ONCE)
    ends, weights = np.empty((2, _EDGES_AT_ONCE), np.uint32), np.empty(_EDGES_AT_ONCE)
    far = np.empty(_EDGES_AT_ONCE)
    for start in range(0, len(stripe.tails), _EDGES_AT_ONCE):
        if is_raised(stop):
            return
        count = _take_edges(stripe, start, ends, weights)
        for edge in range(count):
            far[edge] = reach[ends[0, edge]] + reach[ends[1, edge]]
        for column in range(k):
            _take_drops(stripe.layers, ends, count, column, drops, gross)
            traffic = energy = 0.0
            for edge in range(count):
                traffic += weights[edge] * abs(drops[column, edge]) * far[edge]
                energy += weights[edge] * gross[edge] * gross[edge]
            sizes[0, column] += traffic
            sizes[1, column] += energy
            for edge in range(count):
                flow = weights[edge] * drops[column, edge]
                leaving[column, ends[0, edge]] -= flow
                leaving[column, ends[1, edge]] += flow
        for pair in range(len(pairs)):
            first, second, energy = np.uint64(pairs[pair, 0]), np.uint64(pairs[pair, 1]), 0.0
            for edge in range(count):
                drop = drops[first, edge] - drops[second, edge]
                energy += weights[edge] * drop * drop
            energies[pair] += energy


@heavy_kernel(summing=True)
def add_up(
    stripe: Stripe, pairs: Ints, factors: Floats, usage: Floats, shares: Floats, stop: Ints
) -> None:
    """Sum the sizes of the pairs' flows, and their energies, each times its row of two factors."""
    k = stripe.layers.shape[2]
    drops, gross = np.zeros((k + 1, _EDGES_AT_ONCE)), np.empty(_EDGES_AT_ONCE)
    ends, weights = np.empty((2, _EDGES_AT_ONCE), np.uint32), np.empty(_EDGES_AT_ONCE)
    sizes, squares = np.empty(_EDGES_AT_ONCE), np.empty(_EDGES_AT_ONCE)
    for start in range(0, len(stripe.tails), _EDGES_AT_ONCE):
        if is_raised(stop):
            return
        count = _take_edges(stripe, start, ends, weights)
        for column in range(k):
            _take_drops(stripe.layers, ends, count, column, drops, gross)
        for edge in range(count):
            sizes[edge] = squares[edge] = 0.0
        for pair in range(len(pairs)):
            first, second = np.uint64(pairs[pair, 0]), np.uint64(pairs[pair, 1])
            for_size, for_square = factors[pair, 0], factors[pair, 1]
            for edge in range(count):
                drop = abs(drops[first, edge] - drops[second, edge])
                sizes[edge] += for_size * drop
                squares[edge] += for_square * drop * drop
        for edge in range(count):
            usage[start + edge] = weights[edge] * sizes[edge]
            shares[start + edge] = weights[edge] * squares[edge]


@heavy_kernel
def _take_edges(stripe: Stripe, start: int, ends: Ints, weights: Floats) -> int:
    count = min(len(stripe.tails) - start, _EDGES_AT_ONCE)
    for edge in range(count):
        ends[0, edge] = stripe.tails[start + edge] - stripe.first_node
        ends[1, edge] = stripe.heads[start + edge] - stripe.first_node
        weights[edge] = stripe.weights[start + edge] * stripe.scale
    return count


@heavy_kernel
def _take_drops(
    layers: Floats, ends: Ints, count: int, column: int, drops: Floats, gross: Floats
) -> None:
    """Its sums are not reordered, since a layer must be differenced before it is added."""
    own = np.uint64(column)
    for edge in range(count):
        drop = layers[0, ends[1, edge], own] - layers[0, ends[0, edge], own]
        drops[own, edge] = gross[edge] = drop
    for layer in range(1, len(layers)):
        for edge in range(count):
            drop = layers[layer, ends[1, edge], own] - layers[layer, ends[0, edge], own]
            drops[own, edge] += drop
            gross[edge] = abs(gross[edge]) + abs(drop)
