"""Electric circuits solved in exact arithmetic."""

from fractions import Fraction

import numpy as np


def exact_flow(graph, first, second):
    """The effective resistance and the unit flow between two node sets, in fractions."""
    from flint import fmpq, fmpq_mat

    weights = [fmpq(*weight.as_integer_ratio()) for weight in graph.weights.tolist()]
    edges = list(zip(graph.tails.tolist(), graph.heads.tolist(), weights, strict=True))
    system, levels = fmpq_mat(graph.n_nodes, graph.n_nodes), fmpq_mat(graph.n_nodes, 1)
    fixed = {graph.nodes.find(node): int(node in second) for node in first + second}
    for tail, head, weight in edges:
        for node, other in ((tail, head), (head, tail)):
            if node not in fixed:
                system[node, node] += weight
                system[node, other] -= weight
    for node, level in fixed.items():
        system[node, node], levels[node, 0] = 1, level
    potential = system.solve(levels).entries()
    drops = [(weight, abs(potential[head] - potential[tail])) for tail, head, weight in edges]
    modulus = sum(weight * drop**2 for weight, drop in drops)
    flow = [float(weight * drop / modulus) for weight, drop in drops]
    return Fraction(int(modulus.p), int(modulus.q)), np.array(flow)
