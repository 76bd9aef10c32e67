"""A community's nodes, the relationships among them and its boundary, as plain data."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from .._flow.jit import Array

UNTYPED = ""  # the type of a relationship in memory


class Thing(NamedTuple):
    labels: tuple[str, ...]
    caption: str
    name: Any
    element_id: str | None


class Node(NamedTuple):
    name: Any  # distinct: a node whose key another has too goes by its element id
    role: str  # seed, member, connector or near
    labels: tuple[str, ...]
    caption: str  # its key, or else its title
    title: str  # what Neo4j Browser would write on it
    element_id: str | None
    has_key: bool
    stored_count: int
    degree: float | None  # None for an outsider that was not read
    ties: dict[str, float]  # its weight into the set by type, with loops twice
    counts: dict[str, int]  # its relationships into the set by type; with `via`, a member's direct ones
    shared: tuple[Thing, ...]  # with `via`, the things that it shares with members
    sharers: tuple[int, ...]  # and the numbers of those members
    score: float | None  # a member's
    properties: dict[str, Any]  # those that were asked for

    @property
    def inside(self) -> float:
        return float(sum(self.ties.values()))

    @property
    def share(self) -> float | None:
        """The share of its weight that goes into the set."""
        return min(1.0, self.inside / self.degree) if self.degree else None


class Edges(NamedTuple):
    """Each pair of the set's nodes once, and each pair that leaves it, with the tail in the set."""

    tails: Array
    heads: Array
    weights: Array
    element_ids: list[str]  # of each pair's heaviest relationship, if they were asked for


class TypedEdges(NamedTuple):
    """The same pairs, with an entry for each type of their relationships."""

    pairs: Array  # positions in `Edges`
    types: list[str]
    weights: Array
    counts: Array


@dataclass(frozen=True)
class Standing:
    """The figures of a `Node`, before it has a name."""

    degree: float | None
    ties: dict[str, float] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    things: set[int] = field(default_factory=set)  # by the region's numbers
    sharers: set[int] = field(default_factory=set)


class Neighbourhood(NamedTuple):
    """What is read of a set."""

    boundary: Array  # by the region's numbers, most strongly tied first
    standings: list[Standing]  # of the set's nodes, and of as many of the boundary's as were asked for
    edges: Edges
    typed_edges: TypedEdges


@dataclass(frozen=True)
class Subgraph:
    """Nodes are numbered from 0: the members, the connectors, and then the boundary, most strongly tied first."""

    nodes: list[Node]  # the set, and as much of the boundary as was asked for
    member_count: int
    size: int  # of the set
    boundary_size: int
    edges: Edges
    typed_edges: TypedEdges
    via: bool  # whether members are tied through things

    @property
    def members(self) -> list[Node]:
        return self.nodes[: self.member_count]

    @property
    def connectors(self) -> list[Node]:
        return self.nodes[self.member_count : self.size]

    @property
    def seeds(self) -> list[int]:
        return [number for number, node in enumerate(self.nodes) if node.role == "seed"]
