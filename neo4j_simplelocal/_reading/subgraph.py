"""A community's nodes, the relationships among them and its boundary, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from .._flow.jit import Array
    from .reader import Relationships

UNTYPED = ""  # the type of a relationship in memory
NO_THING = -1


class Thing(NamedTuple):
    labels: tuple[str, ...]
    caption: str
    name: Any
    element_id: str | None
    is_value: bool  # of one of `via_properties`, with its name for an element id


class Node(NamedTuple):
    name: Any  # distinct: a node whose key another has too goes by its element id
    role: str  # seed, member, connector or near
    labels: tuple[str, ...]
    caption: str  # its key, or else its title
    mention: str  # the same, with its element id if another of the rows would be taken for it
    title: str  # what Neo4j Browser would write on it
    element_id: str | None
    has_key: bool
    stored_count: int
    degree: float | None  # None for an outsider that was not read
    ties: dict[str, float]  # its weight into the set by type, with loops twice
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
    ways: list[str]  # if they were asked for: of each pair's heaviest relationship, as in `Relationships`


class TypedEdges(NamedTuple):
    """The same pairs, with an entry for each type of their relationships."""

    pairs: Array  # positions in `Edges`
    types: list[str]
    weights: Array
    counts: Array


class Standing(NamedTuple):
    """The figures of a `Node`, before it has a name."""

    degree: float | None
    ties: dict[str, float]


class Facts(NamedTuple):
    """The links of the nodes that have a row, as arrays in order of `owners`. `links` takes out those of one node."""

    owners: Array
    others: Array
    things: Array  # by the region's numbers, or NO_THING
    entries: Array  # positions in `stored`
    are_own: Array  # whether that relationship was read for the owner, and not for the other
    stored: Relationships


class Asked(NamedTuple):
    """What is to be read of a set, beside its relationships."""

    measured: int  # how many of the boundary's nodes get a row
    with_ids: bool
    properties: tuple[str, ...]


class Neighbourhood(NamedTuple):
    """What is read of a set."""

    boundary: Array  # by the region's numbers, most strongly tied first
    standings: list[Standing]  # of the set's nodes, and of as many of the boundary's as were asked for
    edges: Edges
    typed_edges: TypedEdges
    facts: Facts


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
    facts: Facts
    things: dict[int, Thing]  # of those
    property_names: tuple[str, ...]  # that were asked for

    @property
    def members(self) -> list[Node]:
        return self.nodes[: self.member_count]

    @property
    def connectors(self) -> list[Node]:
        return self.nodes[self.member_count : self.size]

    @property
    def seeds(self) -> list[int]:
        return [number for number, node in enumerate(self.nodes) if node.role == "seed"]
