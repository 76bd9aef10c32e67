"""Which nodes are worth a run of `detect`, told from a few rows around each.

A node's *circle* is itself and the neighbours that it is closely tied to, without those that lie mostly elsewhere. Any
connected set of k nodes has k − 1 ties inside, and chance gives it hardly more. So a circle is *promising* if it has a

    surplus = (its weight inside − (k − 1) × the mean weight of the ties that leave it) × 2 / its volume

as heavy ties and triangles give it, or if it *keeps* half of its volume inside, as a star or a chain does. A node with
a promising circle is a *peak* unless another in that circle has one that keeps more. Only peaks get a run, so a group
takes a few runs and not one for each member. None of this depends on which nodes are screened together.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._community import sort_order
from .._flow.jit import Array
from .._flow.selection import TIE
from .ranking import HUB
from .run import Run

CLOSE = 0.3  # of the weight of the node's heaviest tie
FIT = 0.5  # of the greatest share of its weight that a close neighbour has among the others
SURPLUS = 0.05
KEPT = 0.5
FEWEST_ON_AN_ISLAND = 4  # members. Fewer are never clear, unless they share things.
HUB_WITH_VIA = 10_000  # neighbours. Each common thing makes up to 200.


class Circles(NamedTuple):
    """Of some nodes, in their order."""

    members: Any  # a sparse matrix of 0 and 1, whose columns are the region's nodes
    kept: Array  # the share of its volume; 0 unless it is promising

    def pairs(self) -> tuple[Array, Array]:
        """The place of a circle, and a node in it."""
        places, nodes = self.members.nonzero()
        return places, nodes.astype(np.int64)

    def signs(self) -> Array:
        """Equal for circles of the same nodes."""
        signs: Array = self.members @ np.random.default_rng(0).integers(2**31, size=self.members.shape[1])
        return signs


def seeds_among(run: Run, nodes: Array) -> Array:
    """A member for each peak among these nodes."""
    nodes = _held(run, nodes)
    own = _circles(run, nodes)
    promising = np.flatnonzero(own.kept)
    nodes, own = nodes[promising], Circles(own.members[promising], own.kept[promising])
    places, rivals = own.pairs()
    everyone, rivals = np.unique(rivals, return_inverse=True)  # Each node is in its own circle.
    around, ranks, selves = _circles(run, everyone), _ranks(run, everyone), np.searchsorted(everyone, nodes)[places]
    signs = around.signs()
    is_earlier_twin = (signs[rivals] == signs[selves]) & (ranks[rivals] < ranks[selves])
    is_beaten = (around.kept[rivals] > around.kept[selves] * (1 + TIE)) | is_earlier_twin
    is_peak = np.bincount(places, is_beaten, len(nodes)) == 0

    # The peak itself, or for a connector the member whose own circle is best.
    order = np.lexsort((ranks[rivals], -around.kept[rivals].round(8), rivals != selves, places))
    order = order[is_peak[places[order]] & run.reader.are_members(everyone[rivals[order]])]
    firsts = order[np.unique(places[order], return_index=True)[1]]
    return np.unique(everyone[rivals[firsts]])


def _held(run: Run, nodes: Array) -> Array:
    """Those that are neither excluded nor hubs."""
    most = HUB_WITH_VIA if run.options.goes_by_things else HUB
    nodes = np.setdiff1d(nodes, run.excluded)
    run.reader.stored_counts(nodes)  # With these, far more rows fit into a query.
    return run.reader.hold_if_few_neighbours(nodes, most)


def _circles(run: Run, nodes: Array) -> Circles:
    """Of these held nodes."""
    import scipy.sparse as sp

    region, count = run.region, len(nodes)
    places, heads, weights = region.rows_of(nodes)
    heaviest = np.zeros(count)
    np.maximum.at(heaviest, places, weights)
    is_close = weights >= CLOSE * heaviest[places] * (1 - TIE)
    held = _held(run, heads[is_close])
    is_close &= np.isin(heads, held)
    places, heads, held, size = places[is_close], heads[is_close], np.union1d(held, nodes), len(region.nodes)
    tails, far_ends, weights = region.rows_of(held)
    graph, degrees = sp.csr_array((weights, (held[tails], far_ends)), (size, size)), region.nodes["degree"]

    def with_selves(places: Array, heads: Array) -> Any:
        entries = np.append(places, np.arange(count)), np.append(heads, nodes)
        return sp.csr_array((np.ones(len(entries[0]), np.int64), entries), (count, size))

    close = with_selves(places, heads)
    among = (close @ graph).multiply(close).tocoo()
    places, heads, ties = (column[among.col != nodes[among.row]] for column in (among.row, among.col, among.data))
    fits, best = ties / degrees[heads], np.zeros(count)
    np.maximum.at(best, places, fits)
    fit = fits >= FIT * best[places] * (1 - TIE)
    members = with_selves(places[fit], heads[fit])

    sizes, volumes, tied = members.sum(axis=1), members @ degrees, graph.sign()
    inside, inner_entries = ((members @ matrix).multiply(members).sum(axis=1) for matrix in (graph, tied))
    leaving_entries = members @ tied.sum(axis=1) - inner_entries
    usual = np.where(leaving_entries, (volumes - inside) / np.maximum(leaving_entries, 1), 0.0)
    has_surplus = inside - 2 * (sizes - 1) * usual > SURPLUS * volumes * (1 + TIE)
    is_cut_off = (sizes > 2) & (inside > KEPT * volumes * (1 - TIE))
    fewest = np.where((leaving_entries > 0) | run.options.goes_by_things, 1, FEWEST_ON_AN_ISLAND)
    has_members = members @ run.reader.are_members(np.arange(size)) >= fewest
    is_promising = (has_surplus | is_cut_off) & has_members & (sizes > 1)
    return Circles(members, np.divide(inside, volumes, out=np.zeros(count), where=is_promising))


def _ranks(run: Run, nodes: Array) -> Array:
    """The place of each in the order of their names. Two nodes of a database can have one name."""
    by_id = np.argsort(np.array(run.reader.element_ids(nodes) or nodes))
    return np.argsort(by_id[sort_order(run.reader.names(nodes[by_id]))])
