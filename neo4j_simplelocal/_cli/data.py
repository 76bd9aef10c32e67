"""The command that loads graph files into a database."""

from __future__ import annotations

import dataclasses
import shlex
from typing import TYPE_CHECKING, Any

import click

from .._errors import SimpleLocalError
from .._names import printable
from .._notices import Notice
from .._options import DEFAULT_KEY, DEFAULT_LABEL, DEFAULT_TYPE, LoadOptions
from .._staged import Key
from . import flags as flag
from .connect import connected
from .output import print_json, say

if TYPE_CHECKING:
    from .._files.loads.inputs import Input
    from .._files.loads.staging import Stage

ONLY_WITH_NODES = ("key_column", "label_column", "array_delimiter", "quote")
ONLY_WITHOUT_NODES = ("weight_column", "default_weight", "key_attribute", "layout", "two_mode")


class _TakingNodes(click.Command):
    """Each word after --nodes is a file of nodes, up to the next flag, so that the shell can list them."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words: list[str] = []
        for word in args:
            follows_a_file = words[-2:-1] == ["--nodes"] and "--" not in words
            words += ["--nodes", word] if follows_a_file and not word.startswith("-") else [word]
        return super().parse_args(ctx, words)


@click.command(cls=_TakingNodes)
@click.argument("files", nargs=-1, metavar="RELATIONSHIPS...")
@click.option("--nodes", multiple=True, metavar="FILE...", help="Tables of nodes, with their labels and properties.")
@flag.declared(LoadOptions.declared())
@flag.as_json
@flag.connection
def load(files: tuple[str, ...], nodes: tuple[str, ...], as_json: bool, **flags: Any) -> None:
    """Load a graph from files, plain or packed. All are checked first, and a second run adds only what is missing.

    With --nodes, they are tables in CSV, xlsx or Parquet, with neo4j-admin's headers or plain ones. Labels, types and
    properties are kept. Person=people.csv gives a file its label or type, and header.csv,rows.csv its header.

    Without it, each is a table of edges, a matrix, GraphML, GML, GEXF, Pajek or JSON. An edge becomes one relationship
    between bare nodes, with any weight as its property `weight`.

    Past some tens of millions of rows, use the bulk importer, which replaces the whole store:
    simplelocal sandbox admin -- database import full --help
    """
    from .._files.loads.inputs import inputs_of
    from .._files.loads.property_graph import stage_graph
    from .._files.loads.staging import new_stage
    from .._neo4j.names import without_colon
    from .._neo4j.write import loading

    if not files and len(nodes) > 1:  # load --nodes nodes.csv edges.csv
        files, nodes = nodes[-1:], nodes[:-1]
    if not files:
        raise click.UsageError(
            "Give a file of relationships, as in: load edges.csv, or load edges.csv --nodes nodes.csv"
        )
    if sum(path == "-" for input in inputs_of([*files, *nodes]) for path in input.paths) > 1:
        raise click.UsageError("Standard input can be only one of the files.")
    _refuse_unused(flags, bool(nodes))
    names = {name: flags[name] and without_colon(flags[name]) for name in ("node_label", "relationship_type")}
    options = LoadOptions.among(flags | names)
    replaced = [without_colon(name) for name in options.replace or ()]
    inputs = [input._replace(name=input.name and without_colon(input.name)) for input in inputs_of(files)]
    with connected(flags) as database, new_stage() as stage:
        if nodes:
            stage_graph(stage, inputs_of(nodes), inputs, options)
        else:
            _stage_edges(stage, inputs, options)
        loaded = loading.load(database, stage, replaced, are_keys_guessed=bool(nodes) and not options.key_type)
    if as_json:
        print_json(dataclasses.asdict(loaded))
        return
    there = loaded.rows - loaded.relationships_created
    click.echo(
        f"Loaded {loaded.nodes:,} nodes and {loaded.rows:,} relationships"
        + (f", of which {there:,} were there already" if there else "")
    )
    if nodes:
        _say_keys(stage)
    if weight := loading.weight_property(stage):
        say(f"To use the weights, give --relationship-weight-property {weight}")


def _refuse_unused(flags: dict[str, Any], has_nodes: bool) -> None:
    """An option that cannot be followed must not seem to have been."""
    for name in ONLY_WITHOUT_NODES if has_nodes else ONLY_WITH_NODES:
        if flags[name] is not None:
            reason = (
                "means nothing beside --nodes, which keeps each column as a property" if has_nodes else "needs --nodes"
            )
            raise SimpleLocalError(Notice("option_unused", option=name, reason=reason))


def _stage_edges(stage: Stage, inputs: list[Input], options: LoadOptions) -> None:
    from .._files.edges import read_edges
    from .._files.loads.bare import BareGraph
    from .._files.loads.nodes import KEY_BYTES

    key = Key(options.node_label or DEFAULT_LABEL, options.key_property or DEFAULT_KEY)
    default_type = options.relationship_type or DEFAULT_TYPE
    graph = BareGraph(stage, key, default_type)
    for name, paths in inputs:
        for path in paths:
            typed = dataclasses.replace(options, relationship_type=name or default_type)
            graph.add(read_edges(path, typed, KEY_BYTES), name)
    graph.finish()
    if options.key_type is None:
        graph.warn_of_lookalikes()


def _say_keys(stage: Stage) -> None:
    names = dict.fromkeys(shape.key.property for shape in stage.shapes)
    flags = " or ".join(f"--key-property {shlex.quote(name)}" for name in names)
    say(printable(f"To name nodes by their keys, give {flags}"))
