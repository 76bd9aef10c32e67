"""Which reader a run gets."""

from __future__ import annotations

from ..._reading.ties import Ties
from .derived import RepeatedReader
from .reader import Neo4jReader
from .source import Source
from .via import ViaReader


def reader_of(source: Source, ties: Ties | None) -> Neo4jReader:
    if ties is None:
        return Neo4jReader(source)
    return ViaReader(source, ties) if ties.has_things else RepeatedReader(source, ties)
