"""The usual names of an edge table's columns, shared by data frames and files."""

import re
from collections.abc import Sequence

_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("id1", "id2"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("fromnodeid", "tonodeid"),
    ("fromnode", "tonode"),
    ("fromid", "toid"),
    ("sourceid", "targetid"),
    ("sourcenode", "targetnode"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("tail", "head"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("ego", "alter"),
    ("vertex1", "vertex2"),
    ("person1", "person2"),
    ("i", "j"),
    ("u", "v"),
)


def plain_name(name: object) -> str:
    """A column's name without letter case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", str(name).casefold())


def end_columns(names: Sequence[object]) -> tuple[int, int] | None:
    """The places of the two columns that name an edge's ends, if they have usual names."""
    plain = [plain_name(name) for name in names]
    for tail, head in _END_NAMES:
        if tail in plain and head in plain:
            return plain.index(tail), plain.index(head)
    return None
