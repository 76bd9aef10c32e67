"""From a bare machine to a labelled community."""

from __future__ import annotations

import shlex
import sys
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import click

from .._sandbox.warming import warming_cache
from . import flags as flag
from . import output, servers

GRAPHS = "The characters of Les Misérables in a crowd, or a bank with fraud rings."


@click.command()
@click.option("--graph", type=click.Choice(["novel", "bank"]), default="novel", show_default=True, help=GRAPHS)
@servers.home
@servers.version
@flag.as_json
def demo(graph: str, home: Path | None, neo4j_version: str | None, **flags: Any) -> None:
    """Start the sandbox, load a sample graph, and find and label a community in it."""
    with ExitStack() as cleanup:
        with warming_cache():
            from .._demo import bank, novel
            from .._neo4j.session.bolt import Bolt

            sandbox = servers.sandbox_at(home)
            sandbox.start(neo4j_version)
            database = cleanup.enter_context(closing(Bolt.connect(sandbox.login())))
            (bank if graph == "bank" else novel).ensure_loaded(database)
        from . import tours

        tour = tours.of_bank(database) if graph == "bank" else tours.of_novel(database)
    state = sandbox.status()
    if flags["as_json"]:
        setting = {"relationships_stored": tour.stored, "label": tour.label, "sandbox": state}
        output.print_json(output.fields_of(tour.community) | setting)
        return
    program = sys.argv[0] if Path(sys.argv[0]).stem == "simplelocal" else "simplelocal"
    click.echo(f"""{tour.text}

Browser: {state["browser"]}
Login:   in {state["env_file"]}
Try:     {tour.query}
Stop:    {shlex.join([program, "sandbox", "stop", *(["--home", str(home)] if home else [])])}""")
