"""Names and numbers as a reader would say them."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..graphs.columns import beside, is_missing
from ..graphs.graph import Graph, node_columns
from ..graphs.labels import NodeLabels
from ..io.names import writable
from ..support.words import counted

_MOST_STEPS_SPELT_OUT = 40


def family_text(family: Any, nodes: NodeLabels) -> str:
    """A family as a noun phrase."""

    def end(given: Any) -> str:
        if given in nodes or not isinstance(given, Iterable):
            return writable(given)
        members = list(given)
        if len(members) > 3:
            return counted(len(members), "node")
        return f"{{{', '.join(map(writable, members))}}}"

    return writable(family._words(end))


def objects_name(family: Any) -> str:
    """What a family's objects are called, such as "paths"."""
    return str(family._objects_name)


def modulus_name(p: float) -> str:
    """Such as 2-modulus."""
    return "∞-modulus" if p == math.inf else f"{p:g}-modulus"


def object_text(member: Any, nodes: NodeLabels) -> str:
    """An object as `Subfamily.objects` has it, cut short if it is long."""

    def step(item: Any) -> str:
        is_edge = isinstance(item, tuple) and len(item) == 2 and item not in nodes
        return " – ".join(map(writable, item)) if is_edge else writable(item)

    if isinstance(member, tuple) and any(isinstance(part, list) for part in member):
        return " + ".join(object_text(part, nodes) for part in member)
    if not isinstance(member, list):
        return writable(member)[:300]
    if len(member) <= _MOST_STEPS_SPELT_OUT:
        return ", ".join(map(step, member))
    return ", ".join([*map(step, member[: _MOST_STEPS_SPELT_OUT - 1]), "…", step(member[-1])])


def short(label: object, most: int = 24) -> str:
    """A label on one short line."""
    text = " ".join(writable(label).split())
    return text if len(text) <= most else f"{text[: most - 1]}…"


def edge_text(graph: Graph, edge: int) -> str:
    """An edge by its ends."""
    return (" → " if graph.directed else " – ").join(short(end, 40) for end in graph.edges[edge])


def listed(items: list[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def percent(share: float) -> str:
    """To three digits."""
    return f"{100 * share:.3g}%" if abs(share) < 9.99 else f"{share:,.0%}"


def sentence_case(text: str) -> str:
    """With a capital first, and the rest as it is."""
    return text[:1].upper() + text[1:]


def node_columns_of(graph: Graph, nodes: Iterable[Any], ours: Iterable[str]) -> dict[str, Any]:
    """The user's columns for these nodes, named so that they can follow ours."""
    columns = beside(dict.fromkeys(ours), node_columns(graph))
    rows = np.fromiter(map(graph.nodes.require, nodes if columns else ()), dtype=np.int64)
    return {name: column[rows] for name, column in columns.items()}


def cell_text(value: Any) -> str:
    """A value of the user's, short; blank if it is missing."""
    return "" if is_missing(value) else short(value, 30)
