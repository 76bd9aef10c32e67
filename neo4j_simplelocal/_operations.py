"""The methods by name, and their options and results in Cypher's spelling, for the surfaces that are not Python."""

from __future__ import annotations

import dataclasses
import importlib
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from . import _options
from ._community import Community, Work
from ._errors import SimpleLocalError, SimpleLocalWarning, explanation
from ._options import Option, camel

if TYPE_CHECKING:
    from .graphs._reader import Graph, Progress

_SINGLE_VALUED = [
    (owner, field.name)
    for owner in (Community, Work)
    for field in dataclasses.fields(owner)
    if field.name not in ("nodes", "dropped", "work", "reads_by_round")
]
STATS = ("nodeCount", *(camel(name) for _, name in _SINGLE_VALUED))


def run(
    method: str, graph: Graph, nodes: Any, options: Mapping[str, Any], progress: Progress | None = None
) -> list[Community]:
    """Run a method with those of `options` that are its own."""
    function = getattr(importlib.import_module(__package__), method)
    found = function(graph, nodes, progress=progress, **pick(_options.METHODS[method], options))
    return found if isinstance(found, list) else [found]


def pick(options: Iterable[Option], values: Mapping[str, Any]) -> dict[str, Any]:
    return {option.name: values[option.name] for option in options if option.name in values}


def from_config(options: Iterable[Option], config: Mapping[str, Any]) -> dict[str, Any]:
    """Checked options from camelCase keys, whose case does not matter."""
    known = {camel(option.name).lower(): option for option in options}
    given: dict[str, Any] = {}
    for key, value in config.items():
        if key.lower() not in known:
            raise _options.unknown(key, (camel(option.name) for option in known.values()))
        option = known[key.lower()]
        if option.name in given:
            raise SimpleLocalError(f"`{option.name}` is given twice. Keep one.")
        given[option.name] = option.check(value)
    return given


def reason(error: Exception) -> str:
    """Why a call failed, in Cypher's spelling."""
    message = explanation(error)
    return _options.respell(message, camel) if isinstance(error, SimpleLocalError) else message


def listening() -> warnings.catch_warnings[list[warnings.WarningMessage]]:
    return warnings.catch_warnings(record=True, action="always", category=SimpleLocalWarning)


def notes(caught: Iterable[warnings.WarningMessage]) -> list[str]:
    """This package's distinct warnings, in Cypher's spelling."""
    ours = (str(note.message) for note in caught if note.category is SimpleLocalWarning)
    return [_options.respell(message, camel) for message in dict.fromkeys(ours)]


def stats(community: Community) -> dict[str, Any]:
    values = (getattr(community.work if owner is Work else community, name) for owner, name in _SINGLE_VALUED)
    return dict(zip(STATS, (len(community.nodes), *values), strict=True))
