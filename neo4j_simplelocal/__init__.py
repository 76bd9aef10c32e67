"""Find the community around given nodes in a Neo4j graph of any size, reading only that neighbourhood.

The names in `__all__` are the whole public interface. They load on first use, so that the command line can answer
without importing numba.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from . import _community
from ._community import Case, Change, Community, Link, Reason, Work
from ._errors import SimpleLocalError, SimpleLocalWarning
from ._version import __version__ as __version__

if TYPE_CHECKING:
    from ._memory_graph import MemoryGraph
    from ._methods.cases import cases
    from ._methods.detect import detect, explore
    from ._methods.discover import discover
    from ._methods.improve import improve
    from ._methods.many import detect_many
    from ._methods.pagerank import pagerank
    from ._methods.related import related
    from ._neo4j_graph import Neo4jGraph

__all__ = [
    "Case",
    "Change",
    "Community",
    "Link",
    "MemoryGraph",
    "Neo4jGraph",
    "Reason",
    "SimpleLocalError",
    "SimpleLocalWarning",
    "Work",
    "cases",
    "detect",
    "detect_many",
    "discover",
    "explore",
    "improve",
    "pagerank",
    "related",
]

_HOMES = {
    "MemoryGraph": "_memory_graph",
    "Neo4jGraph": "_neo4j_graph",
    "cases": "_methods.cases",
    "detect": "_methods.detect",
    "detect_many": "_methods.many",
    "discover": "_methods.discover",
    "explore": "_methods.detect",
    "improve": "_methods.improve",
    "pagerank": "_methods.pagerank",
    "related": "_methods.related",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return __all__


def _notebook_html(result: Community | _community.Cases | _community.Scales) -> str:
    from ._page.notebook import notebook_html

    return notebook_html(result)


_community.draw_with(_notebook_html)
