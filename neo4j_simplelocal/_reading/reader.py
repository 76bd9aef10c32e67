"""What the methods ask of any graph: a backend that lasts, and a reader for each run."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from threading import Event
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._community import NodeRef, refs_of
from .._errors import SimpleLocalError
from .._flow.jit import Array
from .._flow.region import Region
from .._notices import Notice
from .budget import Allowance, Meter, Stop
from .pages import Page, Scope
from .ties import Links, Shares, Ties

Result = TypeVar("Result")


class Description(NamedTuple):
    name: Any
    labels: tuple[str, ...]
    caption: str  # what to call it in a message or a table
    title: str  # what Neo4j Browser would write on it
    stored_count: int  # of its relationships, with those that a filter rejects


class Relationships(NamedTuple):
    """Those of some nodes, as stored: a neighbour may repeat, and a loop appears once."""

    tails: Array  # positions among the nodes that were asked about
    heads: Array  # the region's numbers
    weights: Array
    # Each list is empty where it does not apply, as in memory, or was not asked for.
    types: Sequence[str] = ()
    outgoing: Sequence[bool] = ()
    element_ids: Sequence[str] = ()
    properties: Sequence[Sequence[Any]] = ()  # the values of those that were asked for, or None
    ways: Sequence[str] = ()  # with `through`: the element ids on the whole way from the member, with spaces between

    def take(self, positions: Array) -> Relationships:
        lists: list[Any] = [[items[i] for i in positions.tolist()] if items else () for items in self[3:]]
        return Relationships(self.tails[positions], self.heads[positions], self.weights[positions], *lists)


class Reader(ABC):
    """Fills a region. Nodes are the region's numbers, except in `find` and `names`. Any read may raise `Stop`."""

    key_property: str | None = None

    def __init__(self, region: Region, meter: Meter) -> None:
        self.region, self.meter = region, meter

    @property
    def single(self) -> bool:
        """Whether each pair of nodes counts once, at its greatest weight."""
        return bool(self.region.tally["single"])

    @property
    def volume_assumed(self) -> bool:
        """Whether `total_volume` has had to give a lower bound for the true figure."""
        return False

    def select_members(self, labels: Sequence[str]) -> None:
        """Say, before anything is found or read, which labels `are_members` goes by."""
        raise SimpleLocalError(Notice("option_needs_store", option="member_labels", needs="labels"))

    def are_members(self, nodes: Array) -> Array:
        """For each of these held nodes, whether it has one of the selected labels."""
        are_members: Array = ~self.region.view.nodes["connector"][nodes]
        return are_members

    def settle_members(self, seeds: Array, kept: Array, excluded: Array) -> None:  # noqa: B027 (only `via` has to)
        """Before any row is read: take the members' labels from the seeds, and refuse nodes that are no members."""

    @property
    def member_labels(self) -> tuple[str, ...]:
        """With `via`, those that were given or taken from the seeds."""
        return ()

    def shared_things(self, members: Array) -> Array:
        """With `via`, the things that count and that at least two of these held members share."""
        return np.empty(0, np.int64)

    def shares(self, members: Array) -> Shares:
        """With `via`, what ties these held members."""
        raise NotImplementedError

    def links(self, members: Array, stored: Relationships) -> Links:
        """With `via`, those that the relationships of these members make."""
        raise NotImplementedError

    @abstractmethod
    def find(self, names: Sequence[Any], outsiders: bool = False) -> Array:
        """The nodes with these names, in the same order. A name may be a `NodeRef`.

        Only `outsiders`, whose rows are never asked for, may be nodes that the graph's options leave out.
        """

    @abstractmethod
    def names(self, nodes: Array) -> list[Any]:
        """The names of nodes that were found or are held. Two nodes of a database can have one name."""

    @abstractmethod
    def element_ids(self, nodes: Array) -> list[str]:
        """The database's ids of these nodes. A graph in memory has none, and gives an empty list."""

    def refs(self, nodes: Array) -> list[NodeRef]:
        """By which another reader finds the same nodes."""
        return refs_of(self.names(nodes), self.element_ids(nodes), self.key_property)

    def unique_keys(self, nodes: Array) -> list[Any]:
        """Where nodes go by element id and the database has constraints: each one's key by those, or else its id."""
        return []

    @abstractmethod
    def describe(self, nodes: Array) -> list[Description]:
        """Of any nodes of the region."""

    def properties(self, nodes: Array, names: Sequence[str]) -> list[dict[str, Any]]:
        """These stored properties of any nodes of the region; None for one that a node lacks."""
        raise SimpleLocalError(Notice("properties_in_memory"))

    @abstractmethod
    def relationships(self, nodes: Array, with_ids: bool = False, properties: Sequence[str] = ()) -> Relationships:
        """All that count, of any nodes of the region. They are not held, and it is for the caller to count them."""

    @abstractmethod
    def stored_counts(self, nodes: Array) -> Array:
        """How many relationships it takes to read the row of each of these nodes."""

    @abstractmethod
    def known_degrees(self, nodes: Array) -> list[float | None]:
        """Each degree that can be had without reading the node's relationships."""

    @abstractmethod
    def isolating_options(self, nodes: Array) -> list[list[str]]:
        """For each of these held nodes of degree 0, the options that have left out its relationships."""

    @abstractmethod
    def read_rows(self, nodes: Array) -> None:
        """Read the whole rows of those of these nodes that are not yet held."""

    @abstractmethod
    def tighten_degrees(self, nodes: Array) -> None:
        """Learn more of each of these unheld nodes: its row, or at least a better bound on its degree."""

    def hold_if_few_neighbours(self, nodes: Array, most: int) -> Array:
        """Those of these nodes that have at most so many neighbours, which it holds. It reads little of the rest."""
        self._read_unless_many_neighbours(nodes, most)
        known = self.region.view.nodes[nodes]
        few: Array = nodes[known["held"] & (known["last"] - known["first"] <= most)]
        return few

    @abstractmethod
    def _read_unless_many_neighbours(self, nodes: Array, most: int) -> None:
        """Read of each node until it is held, or is known to have more neighbours than this."""

    def size_up(self, nodes: Array) -> None:  # noqa: B027 (a graph in memory knows every degree)
        """Learn the degrees of these nodes, at once. Of a hub's, a bound will do."""

    @abstractmethod
    def total_volume(self, volume_cap: float = math.inf) -> float:
        """The lesser of vol(V) and `volume_cap`, reading no more than it takes to tell."""

    def update_meter(self) -> None:  # noqa: B027 (kernels take rows only from a graph in memory)
        """Count the rows that kernels took by themselves."""

    def warn_of_unused_options(self) -> None:  # noqa: B027 (a graph in memory is checked whole when it is made)
        """Say so if an option found nothing to apply to, such as a weight that no relationship had."""

    def take_filter_faults(self) -> list[Notice]:
        """What was seen to be wrong with the graph's filters, and has not been taken before."""
        return []

    def over_budget(self, nodes: Array, sizes: Array) -> Stop:
        """The stop for rows of these sizes, which the budget has no room for."""
        size = int(sizes.max())
        if size <= self.meter.max_reads / 10:
            return Stop("max_reads")
        (hub,) = self.describe(np.array([nodes[sizes.argmax()]]))
        return Stop("max_reads", Notice("hub", caption=hub.caption, size=size))


Reading = Callable[[Meter, Ties | None], AbstractContextManager[Reader]]  # opens the reader of one run


class Sharing(ABC):
    """How the runs of one batch share their reads within a process. Threads may share one."""

    @abstractmethod
    def run_all(self, runs: Sequence[Callable[[Reading], Result]]) -> list[Result]:
        """What each run returns. A run may be ended and called again."""


class NoSharing(Sharing):
    def __init__(self, reading: Reading) -> None:
        self._reading = reading

    def run_all(self, runs: Sequence[Callable[[Reading], Result]]) -> list[Result]:
        return [run(self._reading) for run in runs]


class Backend(ABC):
    """Where a graph is kept. Threads may share one, and it remembers nothing of the graph's content."""

    runs_in_step = 1  # how many runs it is worth giving to `Sharing.run_all` at once

    @abstractmethod
    def reading(self, meter: Meter, ties: Ties | None = None) -> AbstractContextManager[Reader]:
        """A reader for one run: of the graph that `ties` makes, or else of the stored one."""

    def sharing(self, allowance: Allowance | None, abandoned: Event) -> Sharing:
        """For one batch, with nothing read yet. Once `abandoned` is set, its runs wait for no server."""
        return NoSharing(self.reading)

    @abstractmethod
    def has_node(self, name: Any) -> bool:
        """Whether a node has this name. Where there is an index, it alone is asked."""

    @abstractmethod
    def stored_relationships(self) -> int | None:
        """How many relationships the whole store has, unless counting them could be a scan."""

    @abstractmethod
    def numbers(self, scope: Scope) -> range:
        """One that holds those of the scope's nodes. It refuses a scope that the graph does not have."""

    @abstractmethod
    def page(self, scope: Scope, numbers: range) -> Page:
        """The scope's nodes that have these numbers."""

    def gone(self, nodes: Sequence[NodeRef]) -> set[NodeRef]:
        """Those of the members of some results that have since been deleted, or have changed their keys."""
        return set()

    def described(self, element_ids: Sequence[str]) -> dict[str, Description]:
        """Those of these nodes that are there."""
        return {}

    def kinds(self) -> list[str]:
        """The labels that the graph's nodes may have, without those of communities."""
        return []

    def settings(self) -> dict[str, Any] | None:
        """The options with which the same graph can be read again; None if it is only in memory."""
        return None

    def sure_names(self, nodes: Sequence[NodeRef]) -> list[Any]:
        """For each node, a name that leads to it and no other when a user gives it."""
        return [node.name for node in nodes]
