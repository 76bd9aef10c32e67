"""The methods by name, with the options that each takes, for the surfaces that are not Python."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from .. import _options
from .._community import Community
from .._methods.batch.tasks import Question
from .._methods.detect import communities
from .._methods.improve import best_cut
from .._methods.pagerank import best_sweep
from .._methods.run import carrying_warnings
from .._reading.budget import Allowance, Progress
from .._reading.reader import Backend

FUNCTIONS: dict[str, Callable[..., list[Community]]] = {
    "detect": partial(communities, "detect"),
    "explore": partial(communities, "explore"),
    "improve": best_cut,
    "pagerank": best_sweep,
}
BATCH = "detectMany"


def options_of(operation: str, may_write: bool) -> list[_options.Option]:
    """Those of a method or of BATCH, with those of the graph."""
    declared = [*_options.GRAPH, *_options.METHODS["detect" if operation == BATCH else operation]]
    if may_write:
        declared += [option for option in _options.WRITE if option != _options.MERGE or operation == BATCH]
    return declared


def question_of(options: Mapping[str, Any], explain: bool = False, allowance: Allowance | None = None) -> Question:
    """What a batch asks, given options of every kind."""
    return Question(_own_options("detect", options), explain, allowance, options.get("properties"))


@carrying_warnings
def run_method(
    method: str,
    backend: Backend,
    nodes: Any,
    options: Mapping[str, Any],
    progress: Progress | None = None,
    allowance: Allowance | None = None,
) -> list[Community]:
    """Run a method, given options of every kind."""
    return FUNCTIONS[method](backend, nodes, _own_options(method, options), progress, allowance=allowance)


def _own_options(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    declared = _options.METHODS[method]
    return _options.check(declared, _options.pick(declared, options))
