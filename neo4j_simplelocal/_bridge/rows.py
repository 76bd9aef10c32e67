"""What each procedure does, as rows for its columns. The plugin yields nodes, so these have element ids for them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

from .._calls import kinds, many, spelling
from .._calls.dispatch import Request
from .._calls.procedures import BATCH, Procedure
from .._calls.refresh import refresh
from .._community import (
    Case,
    Community,
    NodeRef,
    as_community,
    listing_order,
    member_refs,
    origin_of,
    scan_of,
    seed_refs,
)
from .._errors import SimpleLocalError, listening, warn
from .._fields import as_json, stats
from .._methods.batch.tasks import Outcome
from .._methods.cases import ranked
from .._neo4j.backend import Neo4jBackend
from .._neo4j.definition import Definition
from .._neo4j.write.labelling import Labelling
from .._neo4j.write.plan import Written
from .._notices import Notice
from .._options import CASE_MERGE, DiscoverOptions, RelatedOptions
from .._reading.budget import Allowance
from .._reading.links import Fact, facts_of, shared_in
from .._reading.paths import Route, routes
from .._reading.reasons import NEAR, reason_of
from .._reading.subgraph import Subgraph, Thing
from .._reading.subgraph_reader import read_subgraph
from .._version import __version__
from .channel import Channel, as_name
from .config import given_options, option_rows

Row = dict[str, Any]


def rows_of(channel: Channel, procedure: Procedure, nodes: list[Any], config: dict[str, Any]) -> list[Row]:
    if procedure.argument is None and not procedure.mode:
        return option_rows() if procedure.method == "options" else [{"version": __version__}]
    if procedure.argument == "label":
        return _of_label(channel, procedure.method, config["label"])
    given, nodes = given_options(procedure, config), list(map(as_name, nodes))
    backend, request = Neo4jBackend(channel, Definition.among(given)), Request.of(procedure.method, given)
    if procedure.writes and request.write.name is None:
        raise SimpleLocalError(Notice("write_mode_needs_name"))
    if procedure.method == BATCH:
        return _of_batch(backend, procedure.mode, nodes, request)
    if isinstance(request.options, DiscoverOptions):
        cases = many.scan(backend, request.options, Allowance())  # It has no limits, and keeps the runs in this thread.
        if procedure.writes:
            return [_write(backend, Labelling.of(cases, backend.definition, request.write))]
        return list(map(_of_case, cases))
    if isinstance(options := request.options, RelatedOptions) and len(options.seed_weights or ()) == len(nodes):
        weights = tuple(compress(options.seed_weights or (), (node is not None for node in nodes)))
        request = replace(request, options=replace(options, seed_weights=weights))
    found = request.run(backend, _without_nulls(nodes, request.options.skip_missing))
    kinds.warn_if_mixed(backend, [community for community in found if community.chosen], request.options)
    if procedure.mode == "explain":
        return _reasons(backend, found[0], request.explanation.properties)
    return [_of_community(backend, procedure, community, request) for community in found]


def _of_community(backend: Neo4jBackend, procedure: Procedure, community: Community, request: Request) -> Row:
    order, members = listing_order(community), _element_ids(member_refs(community))
    nodes, scores = [members[i] for i in order], [community.scores[i] for i in order]
    if procedure.mode == "stream" and procedure.method != "explore":
        return stats(community) | {"each": {"node": nodes, "score": scores}}
    row = stats(community) | {"nodes": nodes, "scores": scores}
    if procedure.writes:
        row |= _write(backend, Labelling.of(community, backend.definition, request.write))
    return row


def _without_nulls(nodes: list[Any], skip_missing: bool) -> list[Any]:
    present = [node for node in nodes if node is not None]
    if len(present) < len(nodes):
        if not (present and skip_missing):
            raise SimpleLocalError(Notice("null_node", remedy=Notice("skip_missing_advice") if present else ""))
        warn(Notice("nulls_skipped", count=len(nodes) - len(present), total=len(nodes)))
    return present


def _of_label(channel: Channel, method: str, label: Any) -> list[Row]:
    writer = Neo4jBackend(channel, Definition()).writer
    if method == "clear":
        return [spelling.cleared(writer.clear(label))]
    if method == "history":
        with listening() as heard:
            changes = writer.history(label)
        for notice in heard:
            if notice.code == "no_history" and notice.values["meant"]:  # There is no row that could carry it.
                raise SimpleLocalError(notice)
        return list(map(spelling.change, changes))
    written = refresh(channel, label, Allowance())  # It has no limits, and keeps the runs in this thread.
    row = spelling.change(written.change) | _moves(written)
    del row["warnings"]  # It gets the call's, which have these too.
    return [row]


def _write(backend: Neo4jBackend, labelling: Labelling) -> Row:
    written = backend.writer.write(labelling)
    assert written is not None
    return spelling.written(written, is_batch=True) | _moves(written)


def _moves(written: Written) -> Row:
    if written.gone:
        warn(Notice("left_and_gone", names=written.gone))
    return {"joined": written.joined_ids, "left": written.left_ids, "moved": written.moved_ids}


def _of_batch(backend: Neo4jBackend, mode: str, seeds: list[Any], request: Request) -> list[Row]:
    outcomes = many.detect_each(backend, seeds, request.for_each_seed())
    with listening() as of_all:
        kinds.warn_if_mixed(backend, many.communities(outcomes), request.options)
    if mode == "stream":
        return [_of_seed(position, outcome, of_all) for position, outcome in enumerate(outcomes)]
    many.warn_of(seeds, outcomes)
    many.refuse_if_all_failed(outcomes, request)
    if mode == "cases":
        cases = ranked(many.communities(outcomes), request.write.merge or CASE_MERGE, request.write.min_strength)
        return list(map(_of_case, cases))
    labelling = many.labelling(backend.definition, seeds, outcomes, request)
    return [_write(backend, labelling) | {"failed_count": many.failed_count(outcomes)}]


def _of_seed(position: int, outcome: Outcome, of_all: Sequence[Notice]) -> Row:
    row = many.row(outcome) | {"warnings": [*outcome.warnings, *of_all]}
    if not isinstance(found := outcome.result, Community):
        return row | {"seed": {"Given": position}}
    return row | {"seed": {"Node": origin_of(found).seed_element_ids[0]}, "nodes": _element_ids(member_refs(found))}


def _of_case(case: Case) -> Row:
    whole = as_community(case)
    members = member_refs(whole)
    seeds = seed_refs(whole) if scan_of(case) is None else [ref for ref in members if ref.name in case.seeds]
    return as_json(case) | {"seeds": sorted(map(str, _element_ids(seeds))), "nodes": _element_ids(members)}


def _element_ids(nodes: Sequence[NodeRef]) -> list[str | None]:
    return [node.element_id for node in nodes]


def _reasons(backend: Neo4jBackend, community: Community, properties: Sequence[str] | None) -> list[Row]:
    """The plugin reads the properties again, so that they keep their types. A value is no node, and gets no row."""
    subgraph = read_subgraph(backend, community, measured=NEAR, with_ids=True, properties=properties)
    found, figures, rows = routes(subgraph), stats(community), []
    values = {thing.element_id for thing in subgraph.things.values() if thing.is_value}
    for number, node in enumerate(subgraph.nodes):
        if node.element_id in values:
            continue
        facts, route = facts_of(subgraph, number), found.get(number)
        stored = {
            "node": node.element_id,
            "path": route and _path(subgraph, route),
            "shared": list(map(_thing, shared_in(node, facts))),
            "properties": properties or (),
            "links": [_link(subgraph, fact) for fact in facts],
        }
        rows.append(figures | vars(reason_of(subgraph, number, facts, route)) | stored)
    return rows


def _path(subgraph: Subgraph, route: Route) -> list[Any] | None:
    """The element ids of its first node and of its relationships. None if it leads through a value."""
    relationships: list[str] = []
    for start, edge in zip(route.nodes, route.edges, strict=False):
        way = subgraph.edges.ways[edge].split() if subgraph.edges.ways else []
        if not way:
            return None
        relationships += way if subgraph.edges.tails[edge] == start else reversed(way)
    return [subgraph.nodes[route.nodes[0]].element_id, relationships]


def _thing(thing: Thing | None) -> Any:
    return thing and (thing.name if thing.is_value else {"Node": thing.element_id})


def _link(subgraph: Subgraph, fact: Fact) -> list[Any]:
    """As `Row.link` takes it."""
    other = subgraph.nodes[fact.other].element_id
    return [other, _thing(fact.thing), fact.type, fact.outgoing, fact.element_id, list(fact.properties)]
