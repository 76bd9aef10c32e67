"""The file reader, as its tests call it."""

import json
import re
import warnings

import neo4j_simplelocal as sl
from neo4j_simplelocal import _options
from neo4j_simplelocal._files.edges import read_edges


def read_all(path, **options):
    """The edges and the lone nodes. A warning is an error, as everywhere in these tests."""
    return list(read_edges(path, _options.check((*_options.FILE, _options.TYPE_COLUMN), options)))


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
    offers = re.findall(r"With `(.*)` it begins", str(question))
    return [{name: json.loads(value) for name, value in re.findall(_options.SETTING, offer)} for offer in offers]
