"""The process that answers the plugin's calls, one at a time, until its pipe closes."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Sequence
from itertools import chain
from typing import Any

from .. import _options
from .._calls import many, spelling
from .._calls.captions import Captions
from .._calls.dispatch import BATCH, question_of, run_method
from .._calls.refresh import refresh
from .._community import Community, NodeRef, listing_order, member_refs, origin_of, sort_order
from .._errors import DID_YOU_MEAN, OUT_OF_MEMORY, SimpleLocalError, listening, listing, warn
from .._methods.batch.tasks import Outcome
from .._methods.cases import ranked
from .._neo4j.backend import Neo4jBackend
from .._neo4j.definition import Definition
from .._neo4j.session import database
from .._neo4j.write.labelling import Labelling
from .._neo4j.write.plan import Written
from .._overlap import Group
from .._reading.budget import Allowance
from .._reading.evidence import evidence
from .._reading.paths import Route, routes
from .._reading.reasons import NEAR
from .._reading.subgraph_reader import read_subgraph
from .._version import __version__
from . import procedures
from .channel import Broken, Channel, as_name, with_temporals

Row = dict[str, Any]

BATCH_ADVICE = "collect the seeds and call simplelocal.detectMany.write once, not a write for each row"
# A query that runs out of memory ends the caller's transaction, so nothing can be read again in smaller pieces. They
# are small from the start, which costs little where there is no round trip.
NODES_PER_QUERY = 500


def main() -> None:
    outgoing = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not get into the pipe.
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C at a server's console is for the server.
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    database.limit_pieces(NODES_PER_QUERY)
    try:
        serve(Channel(sys.stdin.buffer, outgoing))
    except Broken as broken:
        sys.exit(str(broken) or 0)


def _end_with_parent(parent: int) -> None:
    """A solver that is busy would not notice its pipe closing."""
    while os.getppid() == parent:
        time.sleep(0.25)
    os._exit(1)


def serve(channel: Channel) -> None:
    channel.send("ready", __version__)
    while True:
        _, method, *arguments = channel.receive("call")
        try:
            with listening(quiet=True) as heard:
                rows = _answer(channel, method, *arguments)
            warnings = spelling.notes(heard)
            if method != "history":  # The element ids in its warnings may be those of other nodes by now.
                rows, warnings = _with_captions(channel, rows, warnings)
        except Exception as error:
            reason = spelling.reason(error)
            channel.send("error", reason, _is_spent([reason]))
        else:
            channel.send("result", rows, warnings, _is_spent([*warnings, *(row.get("error") or "" for row in rows)]))


def _is_spent(messages: list[str]) -> bool:
    """A solver that has run out of memory, be it for one seed of many, may not have got it all back."""
    (out_of_memory,) = spelling.notes([OUT_OF_MEMORY])
    return any(out_of_memory in message for message in messages)


def _with_captions(channel: Channel, rows: list[Row], of_call: list[str]) -> tuple[list[Row], list[str]]:
    """The rows and the call's warnings, with a caption for each node that a warning names."""
    of_rows = (row.get("warnings", ()) for row in rows)
    captions = Captions(Neo4jBackend(channel, Definition()), chain(of_call, *of_rows))
    rows = [row | {"warnings": captions.added_to(row["warnings"])} if row.get("warnings") else row for row in rows]
    return rows, captions.added_to(of_call)


def _answer(channel: Channel, method: str, mode: str, nodes: list[Any], config: dict[str, Any]) -> list[Row]:
    if method == "version":
        return [{"version": __version__}]
    if method == "options":
        return procedures.option_rows()
    if method in ("clear", "history", "refresh"):
        return _of_label(channel, method, config["label"])
    options = procedures.checked_options(method, mode, {key: _given(key, value) for key, value in config.items()})
    backend, nodes = Neo4jBackend(channel, Definition.of(options)), list(map(as_name, nodes))
    if method == BATCH:
        return _detect_many(backend, mode, nodes, options)
    if None in nodes:
        nodes = _without_nulls(nodes, options)
    rows = []
    for community in run_method(method, backend, nodes, options):
        if mode == "explain":
            return _reasons(backend, community, options.get("properties"))
        order = listing_order(community)
        row = spelling.stats(community) | {"scores": [community.scores[i] for i in order]}
        if mode == "stream":
            members = _element_ids(member_refs(community))
            row["nodes"] = [members[i] for i in order]
        if mode == "write":
            written = backend.writer.write(
                Labelling.of(community, backend.definition, options, batch_advice=BATCH_ADVICE)
            )
            assert written is not None
            row |= spelling.written(written) | _moves(written)
        rows.append(row)
    return rows


def _without_nulls(nodes: list[Any], options: dict[str, Any]) -> list[Any]:
    present = [node for node in nodes if node is not None]
    if not (present and options.get("skip_missing")):
        remedy = " To go on with the other nodes, set `skip_missing`." if present else ""
        raise SimpleLocalError(f"The list of nodes holds null. Did an OPTIONAL MATCH find nothing?{remedy}")
    warn(f"{len(nodes) - len(present):,} of the {len(nodes):,} given nodes are null, so the run goes on without them.")
    return present


def _of_label(channel: Channel, method: str, label: Any) -> list[Row]:
    writer = Neo4jBackend(channel, Definition()).writer
    if method == "clear":
        return [spelling.cleared(writer.clear(label))]
    if method == "history":
        with listening(quiet=True) as heard:
            changes = writer.history(label)
        for message in heard:
            if DID_YOU_MEAN in message:  # There is no row that could carry it.
                raise SimpleLocalError(message)
            warn(message)
        return list(map(spelling.change, changes))
    written = refresh(channel, label, Allowance())  # It has no limits, and keeps the runs in this thread.
    row = spelling.change(written.change) | _moves(written)
    del row["warnings"]  # It gets the call's, which have these too.
    return [row]


def _moves(written: Written) -> Row:
    if written.gone:
        warn(f"These left too, and are not yielded since they have gone or changed their key: {listing(written.gone)}.")
    return {"joined": written.joined_ids, "left": written.left_ids, "moved": written.moved_ids}


def _detect_many(backend: Neo4jBackend, mode: str, seeds: list[Any], options: dict[str, Any]) -> list[Row]:
    outcomes = many.detect_each(backend, seeds, question_of(options))
    if mode == "stream":
        return list(map(_seeds_row, outcomes))
    if mode == "cases":
        many.warn_of(seeds, outcomes, "detectMany.stream")
        many.refuse_if_all_failed(outcomes, "there are no cases")  # No rows would say that every alert is innocent.
        cases = ranked(many.communities(outcomes), options.get("merge") or _options.CASE_MERGE)
        return [vars(case) | _nodes_of_case(group) for case, group in cases]
    labelling = many.labelling(backend.definition, seeds, outcomes, options)
    many.warn_of(seeds, outcomes, "detectMany.stream")
    written = backend.writer.write(labelling)
    assert written is not None
    return [spelling.batch_written(written) | _moves(written) | {"failedCount": many.failed_count(outcomes)}]


def _seeds_row(outcome: Outcome) -> Row:
    if not isinstance(found := outcome.result, Community):
        return many.row(outcome) | {"seeds": []}
    return many.row(outcome) | {"seeds": origin_of(found).seed_element_ids, "nodes": _element_ids(member_refs(found))}


def _nodes_of_case(group: Group) -> Row:
    seeds = {id for community in group.communities for id in origin_of(community).seed_element_ids}
    members = [group.members[i] for i in sort_order([ref.name for ref in group.members])]
    return {"seeds": sorted(seeds), "nodes": _element_ids(members)}


def _element_ids(nodes: Sequence[NodeRef]) -> list[str | None]:
    """The plugin yields nodes, whatever results name them by."""
    return [node.element_id for node in nodes]


def _given(key: str, value: Any) -> Any:
    """A value of the caller's `config`."""
    if key.lower() == "parameters" and isinstance(value, dict):
        return {name: with_temporals(item) for name, item in value.items()}
    if key.lower() in ("keep", "exclude"):
        return list(map(as_name, value)) if isinstance(value, list) else as_name(value)
    return value


def _reasons(backend: Neo4jBackend, community: Community, properties: Sequence[str] | None) -> list[Row]:
    """A path is given as the element ids of its nodes and of its relationships. The plugin reads the properties."""
    subgraph = read_subgraph(backend, community, measured=NEAR, with_ids=True)
    found, rows = routes(subgraph), []
    for number, node in enumerate(subgraph.nodes):
        route = found.get(number, Route((), ()))
        row = {
            "node": node.element_id,
            "labels": node.labels,
            "role": node.role,
            "degree": node.degree,
            "shareInside": node.share,
            "ties": node.ties,
            "nodes": [subgraph.nodes[step].element_id for step in route.nodes],
            "relationships": [subgraph.edges.element_ids[edge] for edge in route.edges],
            "stopReason": community.stop_reason,
            "verdict": community.verdict,
            "strength": community.strength,
            "shared": [thing.element_id for thing in node.shared],
            "evidence": evidence(subgraph, node),
            "score": node.score,
            "properties": properties or (),
        }
        rows.append(row)
    return rows
