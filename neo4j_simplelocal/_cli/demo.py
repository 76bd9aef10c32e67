"""From a bare machine to a labelled community."""

from __future__ import annotations

import shlex
import sys
from pathlib import Path

import click

from .._community import as_json
from . import flags as flag
from . import output, servers

LABEL = "Circle"


@click.command()
@servers.home
@servers.version
@flag.as_json
def demo(home: Path | None, neo4j_version: str | None, **flags: bool) -> None:
    """Start the sandbox, load a sample graph, and find and label a community in it."""
    from .. import Neo4jGraph, _demo, detect, improve

    sandbox, seed = servers.sandbox_at(home), _demo.SEED
    sandbox.start(neo4j_version)
    with Neo4jGraph._from_login(sandbox.login(), _demo.GRAPH) as graph:
        _demo.ensure_loaded(graph._database)
        output.say("Finding the community. The very first run also compiles the solver, which takes half a minute.")
        community = detect(graph, [seed])
        improved = improve(graph, [seed], hops=1)
        graph.write(community, LABEL)
        stored = graph._stored_relationships()
    state = sandbox.status()
    if flags["as_json"]:
        output.print_json(as_json(community) | {"relationships_stored": stored, "label": LABEL, "sandbox": state})
        return
    ((size, before),) = improved._origin.profile
    read = community.work.relationships_read
    reads = f"Read {read:,} of the {stored:,} relationships stored ({read / stored:.1%})"
    program = sys.argv[0] if Path(sys.argv[0]).stem == "simplelocal" else "simplelocal"
    click.echo(f"""detect: the community around {seed}, in Les Misérables and a generated crowd
{output.names("Members", community.nodes)}
Conductance {output.figure(community.conductance)}. {reads}.
Wrote the label :{LABEL}.

improve: the best cut near {seed} and his neighbours
Conductance {output.figure(before)} before ({size} nodes), {output.figure(improved.conductance)} after \
({len(improved.nodes)} nodes), proved optimal.

Browser: {state["browser"]}
Login:   in {state["env_file"]}
Try:     MATCH (p:Person {{name: 'Fantine'}}) CALL simplelocal.detect.stream([p]) YIELD node RETURN node
Stop:    {shlex.join([program, "sandbox", "stop", *(["--home", str(home)] if home else [])])}""")
