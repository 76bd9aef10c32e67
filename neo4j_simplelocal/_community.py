"""What a run returns."""

from __future__ import annotations

import dataclasses
import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Work:
    """What a run cost."""

    queries: int = 0
    rounds: int = 0
    relationships_read: int = 0
    reads_by_round: tuple[int, ...] = ()
    expanded_volume: float = 0.0
    volume_bound: float | None = None
    database_seconds: float = 0.0
    solver_seconds: float = 0.0


@dataclass(frozen=True)
class Origin:
    """How a community was found: for the run record, for the checks of a write, and for pictures. Private."""

    method: str = ""
    settings: tuple[tuple[str, Any], ...] = ()
    seeds: tuple[Any, ...] = ()
    isolated: tuple[Any, ...] = ()  # members without a relationship
    profile: tuple[tuple[int, float], ...] = ()  # size and conductance of the sets that were considered
    graph: Any = field(default=None, compare=False)  # for a notebook to draw from; not pickled

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"graph": None}

    def __deepcopy__(self, memo: object) -> Origin:
        return self


@dataclass(frozen=True)
class Community:
    """A set of nodes, how good a cut it is, and what it cost to find. A figure that is undefined is None."""

    nodes: tuple[Any, ...]
    dropped: tuple[Any, ...]
    cut: float
    volume: float
    conductance: float | None
    relative_conductance: float | None
    components: int
    optimal: bool
    stop_reason: str
    chosen: bool
    work: Work

    # Not a field, so that it stays out of comparisons, `asdict` and JSON.
    _origin = Origin()

    def _repr_html_(self) -> str:
        from ._view.page import notebook_html

        return notebook_html(self)


def with_origin(community: Community, origin: Origin) -> Community:
    object.__setattr__(community, "_origin", origin)
    return community


def in_order(nodes: Iterable[Any]) -> tuple[Any, ...]:
    """Sorted, also where the names are of several types."""
    nodes = list(nodes)
    try:
        return tuple(sorted(nodes))
    except TypeError:
        kinds: dict[str, list[Any]] = {}
        for node in nodes:
            kinds.setdefault("" if isinstance(node, int | float) else type(node).__name__, []).append(node)
        return tuple(
            node
            for kind in sorted(kinds)
            for node in (sorted(kinds[kind]) if kind in ("", "str") else sorted(kinds[kind], key=repr))
        )


def community_id(nodes: Iterable[Any]) -> str:
    """Short text that depends on the members alone. It is stored, so the recipe must never change."""
    return hashlib.sha256("\n".join(sorted(map(ascii, nodes))).encode()).hexdigest()[:12]


def as_json(community: Community) -> dict[str, Any]:
    fields = {entry.name: getattr(community, entry.name) for entry in dataclasses.fields(community)}
    return fields | {"work": dataclasses.asdict(community.work)}
