"""What a notebook shows for a community."""

from __future__ import annotations

from .._community import Community, origin_of
from .._errors import SimpleLocalError
from .._view import drawing, page
from .subgraph import read_subgraph


def notebook_html(community: Community) -> str:
    """The page in a frame; or its figures alone, where the graph is out of reach or neo4j-viz is missing."""
    backend = origin_of(community).graph
    if backend is None:
        return page.framed_figures(community, "This community has left the process that has its graph.")
    try:
        subgraph = read_subgraph(backend, community, drawing.MOST_BOUNDARY)
        return page.framed_page(community, subgraph, backend.stored_relationships())
    except SimpleLocalError as error:
        return page.framed_figures(community, str(error))
