"""The commands that find a community."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from .._community import Community
from .._errors import SimpleLocalError, warn
from .._fields import as_json
from .._notices import Notice
from .._options import METHODS, ExplainOptions, GraphOptions, WriteOptions
from . import each, files, labels, output
from . import flags as flag
from .connect import in_database, opened_graph
from .seeds import named_nodes

if TYPE_CHECKING:
    from .._reading.reader import Backend
    from .._reading.subgraph import Subgraph

HELP = {
    "detect": "Find the community around one node or a few.",
    "explore": "List the good communities around nodes, from small to large.",
    "improve": "Find the provably best cut near a reference set.",
    "pagerank": "Rank nodes by personalised PageRank with --limit, or find its best sweep cut.",
    "related": "Rank the nodes most likely to belong with a few examples. C1=0.9 gives one a weight.",
}
NAMING = 'NODES are element ids, or values of --key-property: 42 finds the key 42 or the key "42".'


def _command(method: str) -> click.Command:
    @click.argument("nodes", nargs=-1)
    @click.option("--seeds-file", type=flag.PATH, help="Take more nodes from this list, table or export of Browser's.")
    @click.option("--seeds-label", metavar="NAME", help="Take every node that has this label.")
    @flag.declared(METHODS[method].declared(), GraphOptions.declared(), WriteOptions.declared(without=["merge"]))
    @flag.as_json
    @files.html
    @click.option("--csv", type=flag.PATH, help="List the nodes in this file, with why each is in the set.")
    @files.new_files
    @flag.declared(ExplainOptions.declared())
    @flag.connection
    @flag.graph_file
    def run(**flags: Any) -> int:
        each.check_flags(flags)
        with files.with_outputs(flags) as flags, opened_graph(flags) as backend:
            nodes = named_nodes(backend, flags)
            return each.run(backend, nodes, flags) if flags.get("each") else _single(method, backend, nodes, flags)

    command = each.with_flags(run) if method == "detect" else run
    return click.command(method, cls=flag.TakingNumbers, help=f"{HELP[method]}\n\n{NAMING}")(command)


def _single(method: str, backend: Backend, nodes: list[Any], flags: dict[str, Any]) -> int:
    from .._calls.dispatch import Request
    from .._page import text
    from . import summary
    from .hints import Trials

    request = Request.of(method, flags)
    with output.progress() as progress:
        found = request.run(backend, nodes, progress)
    chosen = next(community for community in found if community.chosen)
    subgraph = _subgraph(backend, chosen, flags)
    by_kind = subgraph and _without_our_labels(backend, subgraph, flags)
    if subgraph is not None:
        _save(backend, found, subgraph, flags)
    moves = _write(backend, chosen, request.write) if request.write.name else {}

    explained = subgraph if flags["explain"] else None
    if flags["as_json"]:
        objects = [_as_json(one, explained) | moves if one.chosen else _as_json(one, None) for one in found]
        output.print_json(objects if method == "explore" else objects[0])
    else:
        click.echo(
            f"{text.verdict(chosen)}\n{output.table(found)}"
            if method == "explore"
            else summary.describe(chosen, by_kind)
        )
        if explained is not None:
            click.echo(f"\n{summary.explanation(explained)}")
    if by_kind is not None and not flags["file"]:  # Hints go by labels and types, which a file's graph lacks.
        Trials(method, in_database(backend), nodes, flags, chosen).say_hints(by_kind)
    return 0


def _write(backend: Backend, community: Community, how: WriteOptions) -> dict[str, Any]:
    """Returns who joined, left and moved."""
    change = labels.write_found(backend, community, how).change
    return {"joined": change.joined, "left": change.left, "moved": change.moved}


def _subgraph(backend: Backend, community: Community, flags: dict[str, Any]) -> Subgraph | None:
    """One read serves the summary, the hints, the page and the CSV. If only the first two need it, it may fail."""
    from .._reading.reasons import NEAR
    from .._reading.subgraph_reader import read_subgraph

    needs_outsiders = flags["html"] or flags["explain"] or not flags["file"]  # A database's hints go by them too.
    try:
        return read_subgraph(backend, community, NEAR if needs_outsiders else 0, properties=flags["properties"])
    except SimpleLocalError as error:
        if flags["html"] or flags["csv"] or flags["explain"]:
            raise
        warn(Notice("summary_left_out", error=error))
        return None


def _without_our_labels(backend: Backend, subgraph: Subgraph, flags: dict[str, Any]) -> Subgraph:
    from .._page.makeup import without_labels

    return subgraph if flags["file"] else without_labels(subgraph, in_database(backend).writer.labels())


def _as_json(community: Community, explained: Subgraph | None) -> dict[str, Any]:
    from .._reading.reasons import reasons

    if explained is None:
        return output.fields_of(community)
    return output.fields_of(community) | {"explanation": list(map(as_json, reasons(explained)))}


def _save(backend: Backend, found: list[Community], subgraph: Subgraph, flags: dict[str, Any]) -> None:
    from .._page import sheet
    from .._page.page import page
    from .._page.setting import Setting
    from .._reading.reasons import reasons

    if (path := flags["html"]) is not None:
        path.write_text(page(Setting(backend, flags["properties"], files.to_repeat(flags)), found, subgraph), "utf-8")
        output.say(f"Drew the community in {path}")
    if (path := flags["csv"]) is not None:
        sheet.write_reasons(path, (row for row in reasons(subgraph) if flags["explain"] or row.role != "near"))
        output.say(f"Listed the members in {path}")


COMMANDS = [_command(method) for method in HELP]
