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
_DATE_OR_TIME = re.compile(
    r"(\d{1,4}([-/])\d\d?\2\d{1,4}|\d\d?\.\d\d?\.\d{4})([ T].*)?|\d\d?(:\d\d){1,2}"
)
_NODE = re.compile(r"(node|vertex|osm)?id|(node)?name|node|vertex|label|key")
_TIME = re.compile(r"t|ts|when|(contact|event|start|unix|date)?(time|date|timestamp)(s|utc)?")
_LENGTH = re.compile(
    r"(edge|link|road|shape)?(len|leng|length|dist|distance)(m|km|mi|ft)?"
    r"|cost|km|miles|metres|meters"
)


def plain_name(name: object) -> str:
    """A column's name without letter case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", str(name).casefold())


def unnamed(place: int) -> str:
    """What a column without a heading is called, by its place from 0."""
    return f"column {place + 1}"


def is_unnamed(name: object) -> bool:
    """Whether this is what `unnamed` gives."""
    return re.fullmatch(r"column \d+", str(name)) is not None


def end_columns(names: Sequence[object]) -> tuple[int, int] | None:
    """The places of the two columns that name an edge's ends, if they have usual names."""
    plain = [plain_name(name) for name in names]
    pairs = [(plain.index(a), plain.index(b)) for a, b in _END_NAMES if a in plain and b in plain]
    if len(pairs) > 1 and plain[pairs[0][0]] == "from":
        return min(pairs)  # after id1,id2 the words from,to mean a period
    return next(iter(pairs), None)


def names_a_node(name: object) -> bool:
    """Whether a column of this name is likely to say which node each row describes."""
    return _NODE.fullmatch(plain_name(name)) is not None


def names_a_time(name: object) -> bool:
    """Whether a column of this name is likely to say when each row happened."""
    return _TIME.fullmatch(plain_name(name)) is not None


def names_a_length(name: object) -> bool:
    """Whether a column of this name is likely to hold the edges' lengths."""
    return _LENGTH.fullmatch(plain_name(name)) is not None


def holds_a_period(names: Sequence[object], ends: tuple[int, int], first_cell: object) -> bool:
    """Whether the columns from and to hold dates or times, and others could hold the nodes."""
    named_so = plain_name(names[ends[0]]) == "from"
    return named_so and len(names) > 3 and _DATE_OR_TIME.fullmatch(str(first_cell)) is not None
