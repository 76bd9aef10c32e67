"""The command that loads graph files into a database."""

from __future__ import annotations

import dataclasses
import gc
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from .._errors import SimpleLocalError
from .._names import printable
from .._notices import Notice
from .._options import LoadOptions
from .._staged.stage import Stage, new_stage
from . import flags as flag
from .connect import connected
from .output import print_json, say

ONLY_WITH_NODES = ("key_column", "label_column", "array_delimiter", "quote", "skip_missing", "columns")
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
@click.argument("files", nargs=-1, metavar="[RELATIONSHIPS]...")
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
    from .._files.loads.inference import other_readings
    from .._files.loads.staging import stage_edges, stage_graph
    from .._neo4j.load import loading
    from .._neo4j.load.batches import Rules
    from .._neo4j.names import without_colon
    from .load_arguments import inputs_of

    if not (files or nodes):
        raise click.UsageError("Give a file, as in: load edges.csv, or load edges.csv --nodes nodes.csv")
    if sum(path == "-" for input in inputs_of([*files, *nodes]) for path in input.paths) > 1:
        raise click.UsageError("Standard input can be only one of the files.")
    _refuse_unused(flags, bool(nodes))
    names = {name: flags[name] and without_colon(flags[name]) for name in ("node_label", "relationship_type")}
    options = LoadOptions.among(flags | names)
    replaced = [without_colon(name) for name in options.replace or ()]
    inputs = [input._replace(name=input.name and without_colon(input.name)) for input in inputs_of(files)]
    with connected(flags) as database, new_stage() as stage, _collecting_seldom():
        if nodes:
            stage_graph(stage, inputs_of(nodes), inputs, options)
        else:
            stage_edges(stage, inputs, options)
        rules = Rules(options.update, replaced, options.key_type is not None, other_readings)
        loaded = loading.load(database, stage, rules)
    if stage.skipped:
        say(f"Left out {stage.skipped:,} of the rows, whose end is none of the nodes")
    if as_json:
        print_json(dataclasses.asdict(loaded) | ({"skipped": stage.skipped} if options.skip_missing else {}))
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


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Otherwise each batch sets off collections that go through all the libraries, for a quarter of a load's time."""
    thresholds = gc.get_threshold()
    gc.freeze()
    gc.set_threshold(30_000, 1, 1)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        gc.unfreeze()


def _refuse_unused(flags: dict[str, Any], has_nodes: bool) -> None:
    """An option that cannot be followed must not seem to have been."""
    for name in ONLY_WITHOUT_NODES if has_nodes else ONLY_WITH_NODES:
        if flags[name] is not None:
            reason = (
                "means nothing beside --nodes, which keeps each column as a property" if has_nodes else "needs --nodes"
            )
            raise SimpleLocalError(Notice("option_unused", option=name, reason=reason))


def _say_keys(stage: Stage) -> None:
    names = dict.fromkeys(shape.key.property for shape in stage.shapes)
    flags = " or ".join(f"--key-property {shlex.quote(name)}" for name in names)
    say(printable(f"To name nodes by their keys, give {flags}"))
