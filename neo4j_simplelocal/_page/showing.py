"""Reading what a page or a notebook shows of a community."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from .._community import Community, NodeRef, Origin, origin_of, refs_of
from .._errors import SimpleLocalError
from .._neo4j.backend import Neo4jBackend
from .._neo4j.session.bolt import Bolt
from .._options import METHODS, FileGraphOptions
from .._reading.reader import Backend
from .._reading.reasons import NEAR
from .._reading.subgraph import Subgraph
from .._reading.subgraph_reader import meter_for, read_subgraph
from .._spelling import COMMAND
from . import calls, card, page
from .cypher_call import cypher_call
from .record import record
from .scene import Scene


def notebook_html(community: Community) -> str:
    backend = origin_of(community).graph
    if backend is None:
        return card.card_without_graph(community, "This community has left the process that has its graph.")
    try:
        with _even_if_closed(backend) as open_backend:
            return card.card(community, read_subgraph(open_backend, community, measured=NEAR))
    except SimpleLocalError as error:
        return card.card_without_graph(community, str(error))


@contextmanager
def _even_if_closed(backend: Backend) -> Iterator[Backend]:
    """A notebook shows a result after its cell has run, when a `with` block has closed the graph."""
    if isinstance(backend, Neo4jBackend) and isinstance(backend.database, Bolt):
        with backend.database.even_if_closed() as database:
            yield backend if database is backend.database else Neo4jBackend(database, backend.definition)
    else:
        yield backend


def full_page(
    backend: Backend,
    communities: Sequence[Community],
    chosen_subgraph: Subgraph | None = None,
    flags: Mapping[str, Any] | None = None,
    properties: Sequence[str] | None = None,
    max_reads: int | None = None,
    timeout: float | None = None,
) -> str:
    """A command that has read the chosen community's subgraph hands it over, with the `flags` to repeat."""

    def subgraph(community: Community) -> Subgraph:
        if community.chosen and chosen_subgraph is not None:
            return chosen_subgraph
        meter = meter_for(community, max_reads, timeout)
        return read_subgraph(backend, community, NEAR, meter=meter, properties=properties)

    scene = Scene([(community, subgraph(community)) for community in communities], page.LIMITS)
    return page.page(scene, _steering(backend, scene, flags), _context(backend, scene, flags))


def _context(backend: Backend, scene: Scene, flags: Mapping[str, Any] | None) -> page.Context:
    warnings = scene.scales[scene.chosen].community.warnings
    if flags is not None:
        warnings = tuple(COMMAND.word_all(warnings))
    if isinstance(backend, Neo4jBackend) and isinstance(backend.database, Bolt):
        whereabouts, options = backend.database.whereabouts(), backend.definition.settings()
    elif flags is not None:
        whereabouts, options = f"the file {flags['file']}", FileGraphOptions.among(flags).changed_settings()
    else:
        whereabouts, options = "a graph in memory", {}
    return page.Context(warnings, record(scene, whereabouts, options), backend.stored_relationships())


def _steering(backend: Backend, scene: Scene, flags: Mapping[str, Any] | None) -> page.Steering:
    origin = origin_of(scene.scales[scene.chosen].community)
    if not origin.seeds:
        return page.Steering()
    settings = dict(origin.settings)
    nodes, marks = [NodeRef(node.name, node.element_id) for node in scene.nodes], []
    for option, element_ids in ("keep", origin.keep_element_ids), ("exclude", origin.exclude_element_ids):
        for ref in refs_of(settings.get(option, ()), element_ids):
            number = scene.number(ref.name, ref.element_id)
            if number is None:
                number = len(nodes)
                nodes.append(ref)
            marks.append((number, option))
    other_names = [str(ref.name) for ref in nodes[len(scene.nodes) :]]
    run = _next_run(backend, origin, nodes)
    return page.Steering(_calls(backend, run, flags), other_names, marks, settings.get("size"))


def _next_run(backend: Backend, origin: Origin, nodes: list[NodeRef]) -> calls.NextRun:
    changed = METHODS[origin.method].among(dict(origin.settings)).changed_settings()
    options = {name: value for name, value in changed.items() if name not in ("size", "keep", "exclude")}
    refs = refs_of(origin.seeds, origin.seed_element_ids) + nodes
    refs = [replace(ref, name=name) for ref, name in zip(refs, backend.sure_names(refs), strict=True)]
    return calls.NextRun(origin.method, options, refs[: len(origin.seeds)], refs[len(origin.seeds) :])


def _calls(backend: Backend, run: calls.NextRun, flags: Mapping[str, Any] | None) -> list[calls.Call]:
    found = []
    with suppress(calls.Unspellable):
        found.append(calls.shell(run, _flags_of(backend) if flags is None else flags))
    if isinstance(backend, Neo4jBackend):
        with suppress(calls.Unspellable):
            found.append(cypher_call(run, backend.definition))
    if flags is None:
        found.append(calls.python(run))
    return found


def _flags_of(backend: Backend) -> dict[str, Any]:
    """The options that give a command this graph."""
    if not isinstance(backend, Neo4jBackend):
        raise calls.Unspellable
    database = {"database": backend.database.name} if backend.database.name else {}
    return backend.definition.changed_settings() | database
