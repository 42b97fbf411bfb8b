import io

import pytest

import pmodulus as pm
from pmodulus.io.readers import read_with_notes


class Reading:
    """What came of reading some content, in forms that are easy to compare."""

    def __init__(self, content, name="net", **options):
        file = io.BytesIO(content.encode() if isinstance(content, str) else content)
        file.name = name
        found = read_with_notes(file, **options)
        self.graph, self.doubts = found.graph, found.doubts
        self.summary = f"{name} ({found.kind}): {'; '.join(found.facts + found.doubts)}"
        self.nodes = list(self.graph.nodes)
        self.edges = list(self.graph.edges)
        self.weights = self.graph.weights.tolist()
        self.triples = [(*e, w) for e, w in zip(self.edges, self.weights, strict=True)]
        self.directed, self.weighted = self.graph.directed, self.graph.weighted


@pytest.fixture
def read():
    return Reading


@pytest.fixture
def refusal():
    """The message with which this content is refused."""

    def message(content, name="net", **options):
        with pytest.raises(pm.InputError) as caught:
            Reading(content, name, **options)
        assert type(caught.value).__module__ == "pmodulus.support.errors"
        assert str(caught.value).startswith(name)
        return str(caught.value)

    return message
