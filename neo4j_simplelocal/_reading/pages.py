"""A whole graph a page at a time, for `discover`. Its nodes go by numbers, and a page is a range of those."""

from __future__ import annotations

from typing import Any, NamedTuple

from .._notices import Notice

PAGE = 2048  # numbers


class Scope(NamedTuple):
    """Which nodes of a graph a scan goes through."""

    labels: tuple[str, ...] = ()  # They have one of these, if there are any,
    other_than: tuple[str, ...] = ()  # and none of these.
    seed_filter: str | None = None


class Page(NamedTuple):
    nodes: list[Any]  # as a reader finds them
    faults: list[Notice]  # of the filters, which may be why a node is not among them
