"""The command that loads a graph file into a database."""

from __future__ import annotations

import dataclasses
from pathlib import Path
from typing import Any

import click

from .. import _options
from . import flags as flag
from .connect import connected
from .output import print_json, say

FILE_OPTIONS = (_options.TYPE_COLUMN, *_options.FILE)


@click.command()
@click.argument("file", type=flag.PATH)
@click.option("--node-label", default="Node", show_default=True, metavar="NAME", help="The nodes' label.")
@click.option("--relationship-type", default="LINK", show_default=True, metavar="NAME", help="The relationships' type.")
@click.option("--key-property", default="id", show_default=True, metavar="NAME", help="The property for a node's key.")
@flag.declared(FILE_OPTIONS)
@flag.as_json
@flag.connection
def load(file: Path, as_json: bool, **flags: Any) -> None:
    """Load a graph file: a table of edges, a matrix, GraphML, GML, GEXF, Pajek or JSON, plain or packed.

    Each edge becomes one relationship, with any weight as its property `weight`. With --type-column it keeps its own
    type. The whole file is checked first, and running the command again adds only what is missing. Past some tens of
    millions of rows, use the bulk importer:
    simplelocal sandbox admin -- database import full --help
    """
    from .._files.edges import read_edges
    from .._files.staging import staged
    from .._neo4j.names import without_colon
    from .._neo4j.write import loading

    names = [field.name for field in dataclasses.fields(loading.Target)]
    label, kind, key = (_options.name(flags[name], _options.flag(name)) for name in names)
    target = loading.Target(without_colon(label), without_colon(kind), key)
    options = _options.check(FILE_OPTIONS, _options.pick(FILE_OPTIONS, flags))
    edges = read_edges(file, options, loading.KEY_BYTES)
    with connected(flags) as database, staged(edges) as stage:
        if options["key_type"] is None:
            stage.warn_of_lookalikes()
        loaded = loading.load(database, stage, target)
    if as_json:
        print_json(dataclasses.asdict(loaded))
        return
    there = loaded.rows - loaded.relationships_created
    click.echo(
        f"Loaded {loaded.nodes:,} nodes and {loaded.rows:,} relationships"
        + (f", of which {there:,} were there already" if there else "")
    )
    if loaded.weighted:
        say("To use the weights, give --relationship-weight-property weight")
