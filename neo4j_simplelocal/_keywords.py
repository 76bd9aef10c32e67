"""The options as Python's public functions take them, for editors and type checkers. `_options` has their meanings."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

Names = str | Iterable[str] | None
Nodes = Any  # one node, or any collection of them
Column = str | int | None


class MatrixKeywords(TypedDict, total=False):
    max_degree: int | None


class AnyGraphKeywords(MatrixKeywords, total=False):
    default_weight: float | None
    aggregation: str


class GraphKeywords(AnyGraphKeywords, total=False):
    node_labels: Names
    relationship_types: Names
    relationship_weight_property: str | None
    key_property: str | None
    total_volume: float | None
    node_filter: str | None
    relationship_filter: str | None
    parameters: Mapping[str, Any] | None
    type_weights: Mapping[str, float] | None


class FileKeywords(AnyGraphKeywords, total=False):
    source_column: Column
    target_column: Column
    weight_column: Column
    key_type: str | None
    key_attribute: str | None
    layout: str | None
    two_mode: str | bool | None
    header: str | bool | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None


class RunKeywords(TypedDict, total=False):
    member_labels: Names
    via: Names | bool
    through: Names
    via_properties: Names
    min_ties: int | None
    max_reads: int
    timeout: float | None


class MethodKeywords(RunKeywords, total=False):
    skip_missing: bool


class SteeredKeywords(MethodKeywords, total=False):
    keep: Nodes
    exclude: Nodes


class DetectKeywords(SteeredKeywords, total=False):
    size: int | None


class ImproveKeywords(SteeredKeywords, total=False):
    delta: float | None
    epsilon: float | None
    penalty: float
    update: str
    hops: int


class PageRankKeywords(MethodKeywords, total=False):
    damping: float | None
    tolerance: float
    limit: int | None


class RelatedKeywords(MethodKeywords, total=False):
    limit: int
    seed_weights: Iterable[float] | None
    exclude: Nodes


class DiscoverKeywords(RunKeywords, total=False):
    seed_filter: str | None
    limit: int | None
    exclude: Nodes


class CaseKeywords(TypedDict, total=False):
    merge: float | None
    min_strength: float | None


class WriteKeywords(CaseKeywords, total=False):
    write_property: str | None
