"""From a bare machine to a labelled community."""

from __future__ import annotations

import shlex
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import click

from .._community import as_json, origin_of
from . import flags as flag
from . import output, servers

LABEL = "Circle"


@click.command()
@servers.home
@servers.version
@flag.as_json
def demo(home: Path | None, neo4j_version: str | None, **flags: bool) -> None:
    """Start the sandbox, load a sample graph, and find and label a community in it."""
    from .._sandbox.warming import warming_cache

    sandbox = servers.sandbox_at(home)
    with ExitStack() as cleanup:
        with warming_cache():
            from .._neo4j.bolt import Bolt
            from . import demo_graph

            sandbox.start(neo4j_version)
            database = cleanup.enter_context(closing(Bolt.connect(sandbox.login())))
            demo_graph.ensure_loaded(database)
        from .._methods.by_name import run_method
        from .._neo4j.backend import Neo4jBackend
        from .._neo4j.definition import Definition
        from .._neo4j.labelling import Labelling

        seed, backend = demo_graph.SEED, Neo4jBackend(database, Definition.of(demo_graph.GRAPH))
        (community,) = run_method("detect", backend, [seed], {})
        (improved,) = run_method("improve", backend, [seed], {"hops": 1})
        backend.writer.write(Labelling.of(community, LABEL))
        stored = backend.stored_relationships()
    state = sandbox.status()
    if flags["as_json"]:
        output.print_json(as_json(community) | {"relationships_stored": stored, "label": LABEL, "sandbox": state})
        return
    ((size, before),) = origin_of(improved).profile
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
