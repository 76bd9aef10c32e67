"""Reading what a notebook shows of a result."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain

from .._community import Cases, Community, Scales, as_community, origin_of
from .._errors import SimpleLocalError
from .._neo4j.backend import Neo4jBackend
from .._neo4j.session.bolt import Bolt
from .._reading.reader import Backend
from .._reading.reasons import NEAR
from .._reading.subgraph_reader import read_subgraph
from . import card, list_cards, listing
from .names import Names


def notebook_html(result: Community | Cases | Scales) -> str:
    if isinstance(result, Cases):
        return _of_cases(listing.Listing(result))
    if isinstance(result, Scales):
        return list_cards.of_scales(result, "".join(_of_community(one, "scales") for one in result if one.chosen))
    return _of_community(result, "community")


def _of_community(community: Community, called: str) -> str:
    backend = origin_of(community).graph
    if backend is None:
        return card.card_without_graph(community, "This community has left the process that has its graph.")
    try:
        with _even_if_closed(backend) as open_backend:
            return card.card(community, read_subgraph(open_backend, community, measured=NEAR), called)
    except SimpleLocalError as error:
        return card.card_without_graph(community, str(error))


def _of_cases(found: listing.Listing) -> str:
    """Without the graph, nodes go by the names that the cases have."""
    names, shown = Names(), found.cases[: list_cards.MOST_CASES]
    if shown and (backend := origin_of(as_community(shown[0])).graph) is not None:
        with suppress(SimpleLocalError), _even_if_closed(backend) as open_backend:
            names.look_up(open_backend, chain(*map(listing.nodes_of, shown)))
    return list_cards.of_cases(found, names)


@contextmanager
def _even_if_closed(backend: Backend) -> Iterator[Backend]:
    """A notebook shows a result after its cell has run, when a `with` block has closed the graph."""
    if isinstance(backend, Neo4jBackend) and isinstance(backend.database, Bolt):
        with backend.database.even_if_closed() as database:
            yield backend if database is backend.database else Neo4jBackend(database, backend.definition)
    else:
        yield backend
