"""The methods by name, with the options that each takes, for the surfaces that are not Python."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from .. import _options
from .._community import Community
from .._methods.batch.tasks import Question
from .._methods.detect import detect, explore
from .._methods.improve import improve
from .._methods.pagerank import pagerank
from .._reading.budget import Allowance, Progress
from .._reading.graph import Graph
from .._reading.reader import Backend

FUNCTIONS: dict[str, Callable[..., Community | list[Community]]] = {
    "detect": detect,
    "explore": explore,
    "improve": improve,
    "pagerank": pagerank,
}
BATCH = "detectMany"


def options_of(operation: str, may_write: bool) -> list[_options.Option]:
    """Those of a method or of BATCH, with those of the graph."""
    declared = [*_options.GRAPH, *_options.METHODS["detect" if operation == BATCH else operation]]
    if may_write:
        declared += [_options.WRITE_LABEL, _options.MIN_STRENGTH]
    if may_write and operation == BATCH:
        declared += [_options.WRITE_PROPERTY, _options.MERGE]
    return declared


def question_of(options: Mapping[str, Any], explain: bool = False, allowance: Allowance | None = None) -> Question:
    """What a batch asks, given options of every kind."""
    declared = _options.METHODS["detect"]
    return Question(_options.check(declared, _options.pick(declared, options)), explain, allowance)


def run_method(
    method: str, backend: Backend, nodes: Any, options: Mapping[str, Any], progress: Progress | None = None
) -> list[Community]:
    """Run a method with those of `options` that are its own."""
    own = _options.pick(_options.METHODS[method], options)
    found = FUNCTIONS[method](Graph(backend), nodes, progress=progress, **own)
    return found if isinstance(found, list) else [found]
