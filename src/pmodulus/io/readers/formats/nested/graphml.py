"""GraphML: <key> declares attributes and their defaults, <data> gives them to nodes and edges."""
# NetworkX's reader leaves a key's default weight off the edges.

from ...faults import Fault
from ...options import Options
from ...records.draft import Draft
from ...records.gathering import Records, label_among
from ...source import Content
from .xml_walk import has_root, walk

_DIRECTED = {"true": True, "1": True, "false": False, "0": False}


def recognised(content: Content) -> bool:
    return has_root(content, "graphml")


def parse(content: Content, options: Options) -> Draft:
    """Read the one graph of the file; graphs nested in its nodes are flattened into it."""
    reader = _Reader()
    walk(content.data, reader.start, reader.end)
    if not reader.n_graphs:
        raise Fault("there is no <graph> element.")
    made_up = reader.is_drawn or reader.records.has_made_up_ids
    return reader.records.draft(options, use_labels=made_up, aliases=True)


class _Reader:
    def __init__(self) -> None:
        self.records = Records("GraphML")
        self.n_graphs = 0
        self.is_drawn = False  # by yEd, which makes up the ids
        self._names: dict[str, str] = {}  # of the attributes, by the id of their key
        self._key: dict[str, str] = {}
        self._data_name = ""
        self._directed: list[bool] = []  # for each open <graph>
        # The XML attributes, the data and the line of each open node or edge.
        self._open: list[tuple[dict[str, str], dict[str, str], int]] = []

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if tag == "data":
            key = attributes.get("key", "")
            self._data_name = self._names.get(key, key)
        elif tag == "edge" or tag == "node":
            given = {"weight": attributes["weight"]} if "weight" in attributes else {}
            self._open.append((attributes, given, line))
        elif tag == "key":
            self._key, key = attributes, attributes.get("id", "")
            self._names[key] = attributes.get("attr.name", key).strip()
        elif tag == "graph":
            self._start_graph(attributes.get("edgedefault", "").strip().lower() == "directed", line)
        elif tag == "geometry" and self._open:  # yEd's drawing
            self._open[-1][0].update({axis: attributes.get(axis, "") for axis in "xy"})
        elif tag == "hyperedge":
            raise Fault("a hyperedge is not an edge of a graph.", line)

    def end(self, tag: str, text: str) -> None:
        if tag == "data":
            if text and self._open:
                self._open[-1][1][self._data_name] = text
        elif tag == "edge":
            attributes, given, line = self._open.pop()
            usual = bool(self._directed) and self._directed[-1]
            directed = _DIRECTED.get(attributes.get("directed", "").lower(), usual)
            source, target = attributes.get("source"), attributes.get("target")
            self.records.add_edge(source, target, given, line, directed)
        elif tag == "node":
            attributes, given, line = self._open.pop()
            label = label_among(given, "name", "label", "shared name")
            place = (attributes["x"], attributes.get("y")) if "x" in attributes else None
            self.records.add_node(attributes.get("id"), label, given, line, place)
        elif tag in ("nodelabel", "edgelabel") and text and self._open:
            self.is_drawn = True
            self._open[-1][1].setdefault("label", text)
        elif tag == "default" and self._key and text:
            name, owner = self._names[self._key.get("id", "")], self._key.get("for", "all")
            if owner in ("edge", "all"):
                self.records.of_edges.defaults[name] = text
            if owner in ("node", "all"):
                self.records.of_nodes.defaults[name] = text
        elif tag == "graph":
            self._directed.pop()

    def _start_graph(self, directed: bool, line: int) -> None:
        if not self._directed:
            self.n_graphs += 1
            self.records.directed = directed
        if self.n_graphs > 1:
            raise Fault("a second graph starts here. Put each in a file of its own.", line)
        self._directed.append(directed)
