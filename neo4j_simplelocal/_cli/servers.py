"""The commands that run or equip a server."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .. import _spelling
from .._errors import SimpleLocalError
from .._notices import Notice
from .._options import Budgets
from .._sandbox.folder import VERSIONS
from .._sandbox.installation import Installation
from .._sandbox.warming import warming_cache
from .._worker.policy import Policy
from . import flags as flag
from .connect import connected
from .output import print_json, say

if TYPE_CHECKING:
    from .._sandbox.server import Sandbox

SECONDS = click.FloatRange(0.01, 86_400)
home = click.option(
    "--home", type=flag.PATH, help="The sandbox's folder; else SIMPLELOCAL_HOME, else your data folder."
)
version = click.option("--neo4j-version", metavar="V", help=f"{' or '.join(VERSIONS)}; the first by default.")


def sandbox_at(folder: Path | None) -> Sandbox:
    from .._sandbox.server import Sandbox

    return Sandbox(folder)


@click.group()
def sandbox() -> None:
    """Run a real Neo4j in a folder of its own, on loopback."""


@sandbox.command()
@home
@version
@click.option("--memory", metavar="SIZE", help="Heap and page cache together, such as 4g; 2g at first.")
@flag.as_json
def start(home: Path | None, neo4j_version: str | None, memory: str | None, as_json: bool) -> None:
    """Start the server, downloading it if need be, and return once it answers."""
    server = sandbox_at(home)
    with warming_cache():
        server.start(neo4j_version, memory)
    _show(server.status(), as_json)


@sandbox.command()
@home
def stop(home: Path | None) -> None:
    """Stop the server. Its data stays."""
    click.echo("Stopped the sandbox" if sandbox_at(home).stop() else "The sandbox was not running")


@sandbox.command()
@home
@flag.as_json
def status(home: Path | None, as_json: bool) -> None:
    """Say whether the server runs, and where."""
    _show(sandbox_at(home).status(), as_json)


@sandbox.command()
@home
@version
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
def admin(home: Path | None, neo4j_version: str | None, arguments: tuple[str, ...]) -> int:
    """Run neo4j-admin with the arguments after --. Stop the server before an import."""
    return sandbox_at(home).admin(arguments, neo4j_version)


def _show(state: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print_json(state)
    elif state["running"]:
        click.echo(f"Neo4j {state['neo4j_version']} is running in {state['home']}")
        click.echo(f"Bolt:    {state['uri']}\nBrowser: {state['browser']}\nLogin:   {state['env_file']}")
    else:
        click.echo(
            f"The sandbox in {state['home']} is stopped" if state["env_file"] else f"No sandbox in {state['home']}"
        )


@click.group()
def plugin() -> None:
    """Put the Cypher procedures in a server, or take them out."""


@plugin.command()
@click.argument("neo4j_home", type=click.Path(exists=True, file_okay=False, path_type=Path))
def install(neo4j_home: Path) -> None:
    """Compile the plugin against the server in NEO4J_HOME and install it. No JDK is needed."""
    from .._sandbox import plugin

    with _server_folders(neo4j_home) as (folder, find_jars):
        jars = find_jars()
        with warming_cache():
            plugin.install(folder, jars)
    click.echo(f"Installed {folder / plugin.JAR}, with its settings in {plugin.SETTINGS} beside it")
    say(
        "Next: restart Neo4j, and run CALL simplelocal.version()\n"
        "The server's user must be able to run the Python named in the settings. If that user is not you, "
        "its first call compiles the solver again.\n"
        "If neo4j.conf sets dbms.security.procedures.allowlist, add simplelocal.* to it."
    )


@plugin.command()
@click.argument("neo4j_home", type=click.Path(exists=True, file_okay=False, path_type=Path))
def uninstall(neo4j_home: Path) -> None:
    """Remove the plugin and its settings."""
    from .._sandbox import plugin

    with _server_folders(neo4j_home) as (folder, _):
        removed = plugin.uninstall(folder)
    click.echo("Removed the plugin. Restart Neo4j to finish." if removed else "The plugin was not installed")


@contextmanager
def _server_folders(home: Path) -> Iterator[tuple[Path, Callable[[], list[Path]]]]:
    """The server's folder for plugins, and the function that finds its jars."""
    try:
        if (home / "sandbox.json").is_file():
            yield home / "plugins", sandbox_at(home).jars
        else:
            installation = Installation.at(home)
            yield installation.plugins, installation.jars
    except PermissionError as error:
        raise SimpleLocalError(Notice("no_access", filename=error.filename)) from None


def _limit(name: str, type: click.ParamType[Any], help: str) -> Callable[[flag.Command], flag.Command]:
    return click.option(_spelling.flag(name), type=type, default=getattr(Policy, name), show_default=True, help=help)


@click.command()
@click.option("--allow-label", multiple=True, metavar="PATTERN", help="Write only labels like this, such as 'Case*'.")
@click.option(
    "--ignore-property", multiple=True, metavar="PATTERN", help="Pass over a job's properties that are named like this."
)
@flag.declared(Budgets.declared())
@_limit("lease", SECONDS, "Seconds until a lost job is run again.")
@_limit("write_timeout", SECONDS, "Seconds that the write of a label may take, in place of the server's own limit.")
@_limit("attempts", click.IntRange(1), "How often a job may be lost or held up before it fails.")
@_limit("poll", SECONDS, "Seconds between looks at an empty queue.")
@click.option("--refresh-every", type=SECONDS, help="Refresh every label, with this many seconds between rounds.")
@click.option("--once", is_flag=True, help="End when the queue is empty, and any first round of refreshes is done.")
@flag.connection
def worker(allow_label: tuple[str, ...], ignore_property: tuple[str, ...], once: bool, **flags: Any) -> None:
    """Run the jobs that are queued as (:SimpleLocalJob) nodes.

    The worker acts with its own rights for whoever can create such a node. --allow-label limits what they can write,
    and --max-reads and --timeout cap each job and each refresh.
    """
    with suppress(KeyboardInterrupt):
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        from .._neo4j.names import without_colon
        from .._worker.worker import Worker

        limits = {name: value for name, value in flags.items() if hasattr(Policy, name) and value is not None}
        policy = Policy(labels=tuple(map(without_colon, allow_label)), ignored=ignore_property, **limits)
        with connected(flags) as database:
            Worker(database, policy).serve(once)
    say("The worker has ended")
