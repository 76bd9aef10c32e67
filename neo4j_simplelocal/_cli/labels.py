"""The commands on a label that has been written, and what a write prints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

from .._community import Cases, Change, Community
from .._errors import SimpleLocalError, Unavailable, listening, warn
from .._names import printable
from .._notices import Notice
from .._options import WriteOptions
from .._spelling import COMMAND
from .._values import as_json_text
from . import flags as flag
from .connect import connected, in_database
from .output import names, print_json, say

if TYPE_CHECKING:
    from .._neo4j.session.database import Database
    from .._neo4j.write.labelling import Labelling
    from .._neo4j.write.plan import Written
    from .._neo4j.write.writer import Writer
    from .._reading.reader import Backend


@click.command()
@click.argument("label")
@flag.as_json
@flag.connection
def history(label: str, as_json: bool, **flags: Any) -> None:
    """List who asked what under a label, and who joined and left; the newest first."""
    with connected(flags) as database:
        changes = _writer(database).history(label)
    if as_json:
        print_json(list(map(_as_json, changes)))
    elif changes:
        click.echo("\n\n".join("\n".join(_in_full(change)) for change in changes))
    if changes and (dropped := (changes[-1].number or 1) - 1):
        say(f"The {dropped:,} oldest changes are no longer kept")


@click.command()
@click.argument("labels", nargs=-1)
@click.option("--all", "every", is_flag=True, help="Refresh every label that has a question.")
@flag.as_json
@flag.connection
def refresh(labels: tuple[str, ...], every: bool, as_json: bool, **flags: Any) -> None:
    """Ask a label's question again, write the answer, and say who joined and left."""
    from .._calls import refresh as refreshing

    if every == bool(labels):
        raise click.UsageError("Give a label or --all, and not both.")
    with connected(flags) as database:
        if len(labels) != 1:
            _refresh_several(database, labels or refreshing.names(database), every, as_json)
            return
        written = refreshing.refresh(database, labels[0])
    if as_json:
        print_json(_as_json(written.change))
    else:
        click.echo(_refreshed(written.change))
    if failed := written.change.failed:
        raise SimpleLocalError(Notice("refresh_seeds_failed", count=len(failed), total=len(written.change.seeds)))


def _refresh_several(database: Database, labels: Sequence[str], passes_over: bool, as_json: bool) -> None:
    """A label that fails stops no other. With `passes_over`, one that has no question is no failure."""
    from .._calls import refresh as refreshing

    rows: list[dict[str, Any]] = []
    failed = 0
    for label in labels:
        try:
            with listening(quiet=True) as heard:
                written = refreshing.refresh(database, label)
        except Unavailable:
            raise
        except SimpleLocalError as error:
            failed += not (passes_over and isinstance(error, refreshing.NoQuestion))
            rows.append({"label": label, "error": COMMAND.word(error.notice)})
            heard.append(error.notice)
        else:
            failed += written.failure is not None
            rows.append(_as_json(written.change))
            if not as_json:
                click.echo(_refreshed(written.change))
        for message in heard:
            warn(Notice("of_label", label=label, notice=message))
    if as_json:
        print_json(rows)
    if not labels:
        say("SimpleLocal has written no label here")
    if failed:
        raise SimpleLocalError(Notice("labels_failed", count=failed, total=len(labels)))


@click.command()
@click.argument("label")
@flag.as_json
@flag.connection
def clear(label: str, as_json: bool, **flags: Any) -> None:
    """Take a label, or a property written alone, off the nodes that SimpleLocal put it on."""
    from .._calls.spelling import cleared

    with connected(flags) as database:
        removed = cleared(_writer(database).clear(label))
    if as_json:
        print_json({"label": label} | removed)
    else:
        labels, properties = removed["node_labels_removed"], removed["node_properties_removed"]
        kind = "property" if properties > labels else "label"
        click.echo(f"Took the {kind} {printable(label)} off {max(labels, properties):,} nodes")


def write(writer: Writer, labelling: Labelling) -> Written:
    """Write, and say what that did."""
    written = writer.write(labelling)
    assert written is not None
    change = written.change
    done = "Labelled {:,} nodes {}" if not labelling.only_property else "Gave {:,} nodes the property {}"
    say("\n".join([done.format(change.node_count, change.label), *_moves(change)]))
    return written


def write_found(backend: Backend, found: Community | Cases, how: WriteOptions) -> Written:
    """The same for one result, or for the cases of a scan."""
    from .._neo4j.write.labelling import Labelling

    database = in_database(backend)
    return write(database.writer, Labelling.of(found, database.definition, how))


def _writer(database: Database) -> Writer:
    from .._neo4j.backend import Neo4jBackend
    from .._neo4j.definition import Definition

    return Neo4jBackend(database, Definition()).writer


def _as_json(change: Change) -> dict[str, Any]:
    return vars(change) | {"warnings": COMMAND.word_all(change.warnings)}


def _refreshed(change: Change) -> str:
    return "\n".join([f"{printable(change.label)} has {change.node_count:,} members", *_moves(change)])


def _in_full(change: Change) -> Iterator[str]:
    when, who = f"{change.written_at:%Y-%m-%d %H:%M:%S} UTC", f" by {printable(change.user)}" if change.user else ""
    yield f"Change {change.number}, {when}: {change.operation}{who}; {change.node_count:,} members after it"
    if change.operation != "clear":
        settings = (f"{name}={as_json_text(value)}" for name, value in change.settings.items())
        yield printable(f"Asked: {change.method or 'several methods'} with {', '.join(settings)}")
    if change.seeds:
        yield _listed("Seeds", change.seeds, change)
    yield from _moves(change)
    for message in change.warnings:
        yield printable(f"Warning: {COMMAND.word(message)}")


def _moves(change: Change) -> list[str]:
    moves = {"Joined": change.joined, "Left": change.left, "Moved": change.moved, "Failed seeds": change.failed}
    return [_listed(heading, nodes, change) for heading, nodes in moves.items() if nodes] or ["Nobody joined or left"]


def _listed(heading: str, nodes: Sequence[Any], change: Change) -> str:
    captions = change.captions
    return names(heading, [f"{captions[node]} ({node})" if node in captions else node for node in nodes])
