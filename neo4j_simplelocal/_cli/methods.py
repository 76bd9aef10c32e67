"""The commands that find a community."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .. import _operations, _options
from .._community import Community, as_json
from .._errors import SimpleLocalError, optional
from . import each, output
from . import flags as flag
from .connect import graph_of

if TYPE_CHECKING:
    from ..graphs._reader import Graph

HELP = {
    "detect": "Find the community around one node or a few.",
    "explore": "List the good communities around nodes, from small to large.",
    "improve": "Find the provably best cut near a reference set.",
    "pagerank": "Find the best sweep cut of personalised PageRank, as a baseline.",
}
NAMING = 'NODES are element ids, or values of --key-property: 42 finds the key 42 or the key "42".'


def _command(method: str) -> click.Command:
    @click.argument("nodes", nargs=-1)
    @click.option("--seeds-file", type=flag.PATH, help="Take more nodes from this list: one on each line.")
    @click.option("--seeds-label", metavar="NAME", help="Take every node that has this label.")
    @flag.declared(_options.METHODS[method], _options.GRAPH, [_options.WRITE_LABEL])
    @flag.as_json
    @click.option("--html", type=flag.PATH, help="Draw the result in this page.")
    @click.option("--csv", type=flag.PATH, help="List the members in this file, with their share of weight inside.")
    @flag.connection
    @click.option("--file", type=flag.PATH, help="Read the graph from this edge list, with no server.")
    @flag.declared([option for option in _options.FILE if option not in _options.GRAPH])
    def run(**flags: Any) -> int:
        each.check_flags(flags)
        _check_outputs(flags)
        with graph_of(flags) as graph:
            nodes = _nodes(graph, flags)
            return each.run(graph, nodes, flags) if flags.get("each") else _single(method, graph, nodes, flags)

    return click.command(method, help=f"{HELP[method]}\n\n{NAMING}")(
        each.with_flags(run) if method == "detect" else run
    )


def _single(method: str, graph: Graph, nodes: list[Any], flags: dict[str, Any]) -> int:
    with output.progress() as progress:
        found = _operations.run(method, graph, nodes, flags, progress)
    chosen = next(community for community in found if community.chosen)
    _save(graph, chosen, flags["html"], flags["csv"])
    if flags["write_label"] is not None:
        each.write(graph, [chosen], flags)
    if flags["as_json"]:
        output.print_json(list(map(as_json, found)) if method == "explore" else as_json(chosen))
    else:
        click.echo(output.table(found) if method == "explore" else output.describe(chosen))
    return 0


def _check_outputs(flags: dict[str, Any]) -> None:
    """Before the work, so that none is wasted."""
    inputs = {flags[name].resolve() for name in ("file", "seeds_file", "env_file") if flags[name]}
    for path in filter(None, map(flags.get, ("html", "csv", "output"))):
        if not path.parent.is_dir() or path.is_dir():
            raise SimpleLocalError(f"Cannot write {path}. Name a file in a folder that exists.")
        if path.resolve() in inputs:
            raise SimpleLocalError(f"{path} is named twice, and would be overwritten. Choose another name.")
        inputs.add(path.resolve())
    if flags["html"]:
        optional("neo4j_viz", "viz")


def _nodes(graph: Any, flags: dict[str, Any]) -> list[Any]:
    nodes: list[Any] = list(map(_options.Typed, flags["nodes"]))
    if flags["seeds_file"] is not None:
        from .._files.seeds import read_seeds

        nodes += read_seeds(flags["seeds_file"], flags["key_property"], flags["encoding"])
    if flags["seeds_label"] is not None:
        if flags["file"] is not None:
            raise SimpleLocalError("--seeds-label needs a database, and --file uses none. Give --seeds-file.")
        nodes += graph._labelled(_options.name(flags["seeds_label"], "--seeds-label"))
    return list(dict.fromkeys(nodes))


def _save(graph: Graph, community: Community, html: Path | None, csv: Path | None) -> None:
    if html is not None:
        from .._view.page import page

        html.write_text(page(community, graph), "utf-8", "xmlcharrefreplace")
        output.say(f"Drew the community in {html}")
    if csv is not None:
        from .._view.sheet import write_members
        from ..graphs._subgraph import Subgraph

        write_members(csv, community, Subgraph.read(graph, community))
        output.say(f"Listed the members in {csv}")


COMMANDS = [_command(method) for method in HELP]
