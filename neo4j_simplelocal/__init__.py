"""Find the community around given nodes in a Neo4j graph of any size, reading only that neighbourhood.

The names in `__all__` are the whole public interface. They load on first use, so that the command line can answer
without importing numba.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from ._community import Community, Work
from ._errors import SimpleLocalError, SimpleLocalWarning
from ._version import __version__ as __version__

if TYPE_CHECKING:
    from .graphs._memory import MemoryGraph
    from .graphs._neo4j import Neo4jGraph
    from .methods._detect import detect, explore
    from .methods._improve import improve
    from .methods._many import detect_many
    from .methods._pagerank import pagerank

__all__ = [
    "Community",
    "MemoryGraph",
    "Neo4jGraph",
    "SimpleLocalError",
    "SimpleLocalWarning",
    "Work",
    "detect",
    "detect_many",
    "explore",
    "improve",
    "pagerank",
]

_HOMES = {
    "MemoryGraph": "graphs._memory",
    "Neo4jGraph": "graphs._neo4j",
    "detect": "methods._detect",
    "detect_many": "methods._many",
    "explore": "methods._detect",
    "improve": "methods._improve",
    "pagerank": "methods._pagerank",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return __all__
