"""Reading a community's subgraph afresh from its graph."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._community import Community, NodeRef, member_refs, origin_of
from .._errors import SimpleLocalError
from .._flow.jit import Array
from .._view.subgraph import Subgraph
from .budget import Meter, Stop
from .reader import Backend, Reader

if TYPE_CHECKING:
    import networkx as nx


def read_subgraph(backend: Backend, community: Community, captioned_boundary: int | None = None) -> Subgraph:
    """Captions are read only with `captioned_boundary`: those of the members and of that many boundary nodes."""
    if not isinstance(community, Community):
        raise SimpleLocalError(f"This needs a Community, not {type(community).__name__}.")
    refs = member_refs(community)
    size = len(refs)
    with backend.reading(Meter()) as reader:
        members = _read_members(reader, refs)
        entries, tails = reader.region.row_entries(members)
        view = reader.region.view
        heads, weights, degrees = view.heads[entries], view.weights[entries], view.nodes["degree"][members]
        ties = np.bincount(heads, weights, len(reader.region.nodes))
        ties[members] = 0
        boundary = np.argsort(-ties, kind="stable")[: np.count_nonzero(ties)]
        nodes = np.concatenate([members, boundary])
        captions = [] if captioned_boundary is None else reader.captions(nodes[: size + captioned_boundary])
        element_ids = reader.element_ids(members)

    number = np.zeros(len(ties), np.int64)
    number[nodes] = np.arange(len(nodes))
    heads = number[heads]
    loops = (degrees - np.bincount(tails, weights, size)) / 2  # Rows leave them out.
    looped = np.flatnonzero(loops > 1e-9 * degrees)
    once = tails < heads
    return Subgraph(
        names=_distinct([ref.name for ref in refs], element_ids),
        captions=captions,
        seeds=_seeds(community, refs),
        degrees=degrees,
        inside=degrees - np.bincount(tails, weights * (heads >= size), size),
        boundary_size=len(boundary),
        tails=np.concatenate([tails[once], looped]),
        heads=np.concatenate([heads[once], looped]),
        weights=np.concatenate([weights[once], loops[looped]]),
    )


def _read_members(reader: Reader, refs: Sequence[NodeRef]) -> Array:
    try:
        members = reader.find(refs)
        if len(np.unique(members)) < len(members):
            raise SimpleLocalError("Two members share a name, and this graph has one node for both. Use their own.")
        reader.read_rows(members)
    except Stop:
        raise SimpleLocalError("The graph changed while the community was read. Try again.") from None
    return members


def _distinct(names: list[Any], element_ids: list[str]) -> list[Any]:
    counts = Counter(names)
    return [name if counts[name] == 1 else element_ids[i] for i, name in enumerate(names)]


def _seeds(community: Community, refs: Sequence[NodeRef]) -> list[int]:
    origin = origin_of(community)
    if origin.seed_element_ids:
        ids = set(origin.seed_element_ids)
        return [i for i, ref in enumerate(refs) if ref.element_id in ids]
    names = set(origin.seeds)
    return [i for i, ref in enumerate(refs) if ref.name in names]


def as_networkx(subgraph: Subgraph) -> nx.Graph[Any]:
    import networkx as nx

    graph: nx.Graph[Any] = nx.Graph()
    names = subgraph.names
    for name, degree, share in zip(names, subgraph.degrees.tolist(), subgraph.shares, strict=True):
        graph.add_node(name, degree=degree, share_inside=share)
    edges = zip(subgraph.tails.tolist(), subgraph.heads.tolist(), subgraph.weights.tolist(), strict=True)
    for tail, head, weight in edges:
        if head < len(names):
            graph.add_edge(names[tail], names[head], weight=weight)
    return graph
