"""The methods by name, for the surfaces that are not Python."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from .. import _options
from .._community import Community
from .._reading.budget import Progress
from .._reading.graph import Graph
from .._reading.reader import Backend
from .detect import detect, explore
from .improve import improve
from .pagerank import pagerank

FUNCTIONS: dict[str, Callable[..., Community | list[Community]]] = {
    "detect": detect,
    "explore": explore,
    "improve": improve,
    "pagerank": pagerank,
}


def run_method(
    method: str, backend: Backend, nodes: Any, options: Mapping[str, Any], progress: Progress | None = None
) -> list[Community]:
    """Run a method with those of `options` that are its own."""
    own = _options.pick(_options.METHODS[method], options)
    found = FUNCTIONS[method](Graph(backend), nodes, progress=progress, **own)
    return found if isinstance(found, list) else [found]
