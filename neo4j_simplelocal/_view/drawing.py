"""The part of a community that a browser can draw with ease, as a neo4j-viz page."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import breadth_first_order

from .._errors import optional
from ..graphs._subgraph import Subgraph
from .charts import BOUNDARY, MEMBER, SEED

MOST_MEMBERS, MOST_BOUNDARY, MOST_RELATIONSHIPS = 400, 60, 2500


class Drawing(NamedTuple):
    html: str
    members: int
    boundary: int
    all_relationships: bool


def draw(subgraph: Subgraph, seeds: list[int]) -> Drawing:
    """The members nearest the seeds, and the boundary nodes most strongly tied to the community."""
    viz, size = optional("neo4j_viz", "viz"), len(subgraph.names)
    tails, heads, weights = subgraph.tails, subgraph.heads, subgraph.weights
    members = _nearest(subgraph, seeds)[:MOST_MEMBERS]
    touched = np.unique(heads[np.isin(tails, members) & (heads >= size) & (heads < len(subgraph.captions))])
    among = np.flatnonzero(np.isin(tails, members) & np.isin(heads, np.concatenate([members, touched])))
    shuffled = np.random.default_rng(0).permutation(among)  # so that equal weights are thinned evenly
    shown = shuffled[np.argsort(-weights[shuffled], kind="stable")][:MOST_RELATIONSHIPS]
    looks = {"seed": (SEED, 46), "member": (MEMBER, 36), "boundary": (BOUNDARY, 22)}
    shares, is_seed, nodes = subgraph.shares, set(seeds), []
    for node in [*members, *touched.tolist()]:
        role = "seed" if node in is_seed else "member" if node < size else "boundary"
        facts = {"name": subgraph.captions[node], "role": role} | (
            {"share inside": shares[node]} if node < size else {}
        )
        colour, radius = looks[role]
        caption = subgraph.captions[node]
        nodes.append(viz.Node(id=node, caption=caption, caption_size=2, color=colour, size=radius, properties=facts))
    relationships = [
        viz.Relationship(
            source=tail, target=head, color="#7b8794" if head < size else "#d9dde2", properties={"weight": weight}
        )
        for tail, head, weight in zip(
            tails[shown].tolist(), heads[shown].tolist(), weights[shown].tolist(), strict=True
        )
    ]
    page = viz.VisualizationGraph(nodes, relationships).render(height="560px", theme="light")
    return Drawing(page.data, len(members), len(touched), len(shown) == len(among))


def _nearest(subgraph: Subgraph, seeds: list[int]) -> list[int]:
    size, inside = len(subgraph.names), subgraph.heads < len(subgraph.names)
    starts = seeds or [0]  # joined to one more node, from which the search sets out
    ends = np.append(subgraph.tails[inside], starts), np.append(subgraph.heads[inside], [size] * len(starts))
    links = sp.csr_array((np.ones(len(ends[0])), ends), shape=(size + 1, size + 1))
    reached = breadth_first_order(links, size, directed=False, return_predecessors=False)[1:].tolist()
    return list(dict.fromkeys([*reached, *range(size)]))
