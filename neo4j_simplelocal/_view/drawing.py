"""The part of a community that a browser can draw with ease, as a neo4j-viz page."""

from __future__ import annotations

import inspect
import uuid
from typing import Any, NamedTuple

import numpy as np

from .._errors import optional
from .charts import BOUNDARY, CONNECTOR, MEMBER, SEED
from .subgraph import Subgraph

MOST_MEMBERS, MOST_BOUNDARY, MOST_RELATIONSHIPS = 400, 60, 2500
LOOKS = {"seed": (SEED, 46), "member": (MEMBER, 36), "connector": (CONNECTOR, 26), "boundary": (BOUNDARY, 22)}


class Drawing(NamedTuple):
    html: str
    members: int
    boundary: int
    all_relationships: bool


def draw(subgraph: Subgraph) -> Drawing:
    """The members nearest the seeds, and the boundary nodes most strongly tied to the community."""
    viz, size = optional("neo4j_viz", "viz"), subgraph.size
    tails, heads, weights, _ = subgraph.edges
    members = _nearest_first(subgraph)[:MOST_MEMBERS]
    from_members = np.isin(tails, members)
    boundary = np.unique(heads[from_members & (heads >= size) & (heads < len(subgraph.nodes))]).tolist()
    among = np.flatnonzero(from_members & np.isin(heads, members + boundary))
    shuffled = np.random.default_rng(0).permutation(among)  # so that equal weights are thinned evenly
    shown = shuffled[np.argsort(-weights[shuffled], kind="stable")][:MOST_RELATIONSHIPS]

    relationships = []
    for tail, head, weight in zip(tails[shown].tolist(), heads[shown].tolist(), weights[shown].tolist(), strict=True):
        colour = "#7b8794" if head < size else "#d9dde2"
        relationships.append(viz.Relationship(source=tail, target=head, color=colour, properties={"weight": weight}))
    # Some versions of neo4j-viz put names into a script unescaped, so each < goes through under another spelling.
    bracket = uuid.uuid4().hex
    picture = viz.VisualizationGraph(_nodes(viz, subgraph, members + boundary, bracket), relationships)
    html = _render(picture).replace(bracket, "\\u003c")
    return Drawing(html, len(members), len(boundary), all_relationships=len(shown) == len(among))


def _render(picture: Any) -> str:
    """With those of the settings that this version has. The tooltip of the older ones would show names as markup."""
    wanted = {"height": "560px", "theme": "light", "show_hover_tooltip": False}
    known = inspect.signature(picture.render).parameters
    return str(picture.render(**{name: value for name, value in wanted.items() if name in known}).data)


def _nodes(viz: Any, subgraph: Subgraph, numbers: list[int], bracket: str) -> list[Any]:
    nodes = []
    for number in numbers:
        node = subgraph.nodes[number]
        caption = node.caption.replace("<", bracket)
        facts: dict[str, Any] = {"name": caption, "role": "boundary"}
        if number < subgraph.size:
            facts |= {"role": node.role, "share inside": node.share}
        if node.labels:
            facts["labels"] = ", ".join(node.labels).replace("<", bracket)
        colour, size = LOOKS[facts["role"]]
        nodes.append(viz.Node(id=number, caption=caption, caption_size=2, color=colour, size=size, properties=facts))
    return nodes


def _nearest_first(subgraph: Subgraph) -> list[int]:
    """The members by their distance from the seeds."""
    import scipy.sparse as sp
    from scipy.sparse.csgraph import breadth_first_order

    size, edges = subgraph.size, subgraph.edges
    inside = edges.heads < size
    starts = subgraph.seeds or [0]  # joined to one more node, from which the search sets out
    tails = np.append(edges.tails[inside], starts)
    heads = np.append(edges.heads[inside], [size] * len(starts))
    links = sp.csr_array((np.ones(len(tails)), (tails, heads)), shape=(size + 1, size + 1))
    reached = breadth_first_order(links, size, directed=False, return_predecessors=False)[1:].tolist()
    return list(dict.fromkeys([*reached, *range(size)]))
