"""The file reader, as its tests call it."""

import warnings

import neo4j_simplelocal as sl
from neo4j_simplelocal._files.edges import read_edges
from neo4j_simplelocal._files.text import Source
from neo4j_simplelocal._options import LoadOptions


def read_all(path, **options):
    """The edges and the lone nodes. A warning is an error, as everywhere in these tests."""
    return list(read_edges(Source(path, options.get("encoding")), LoadOptions.of(options)))


def edges_of(path, **options):
    """Each edge's ends and weight, whatever is warned of."""
    with warnings.catch_warnings(action="ignore", category=sl.SimpleLocalWarning):
        return [edge[:3] for edge in read_all(path, **options) if edge.target is not None]


def spelled(edges):
    """As in `a>b:2 b>c:3`."""
    joined = [edge[:3] for edge in edges if edge[1] is not None]
    return " ".join(f"{tail}>{head}" + ("" if weight is None else f":{weight:g}") for tail, head, weight in joined)


def answers(question):
    """The options of each reading that an error offers."""
    return [part.values["settings"] for part in question.notice.parts() if part.code == "one_reading"]
