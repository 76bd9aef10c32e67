"""The command line. Results go to standard output, and all else to standard error.

Nothing here imports NumPy, numba or the driver until a command runs, so that `--help` is quick.
"""

from __future__ import annotations

import io
import logging
import os
import sys
import warnings
from collections.abc import Sequence

import click

from .._errors import SimpleLocalError, SimpleLocalWarning
from .._notices import Notice
from .._spelling import COMMAND
from .._version import __version__
from . import data, demo, discover, labels, methods, servers
from .output import say


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="simplelocal")
def cli() -> None:
    """Find the community around given nodes in a Neo4j graph, reading only that neighbourhood.

    The connection comes from --env-file, else from NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE,
    else it is the default sandbox.
    """


for command in (
    *methods.COMMANDS,
    discover.discover,
    labels.history,
    labels.refresh,
    labels.clear,
    data.load,
    servers.worker,
    servers.plugin,
    servers.sandbox,
    demo.demo,
):
    cli.add_command(command)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if isinstance(record.args, tuple):
            said = (part.notice if isinstance(part, SimpleLocalError) else part for part in record.args)
            say(record.msg % tuple(COMMAND.word(part) if isinstance(part, Notice) else part for part in said))


def _notice_of(warning: Warning | str) -> object:
    return warning.args[0] if isinstance(warning, SimpleLocalWarning) else warning


def main(arguments: Sequence[str] | None = None) -> int:
    """The one place where errors become exit statuses: 1 for a failure, 2 for wrong usage, 130 for Ctrl-C."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    log, notes = logging.getLogger("neo4j_simplelocal"), _Notes()
    log.setLevel(logging.INFO)
    log.addHandler(notes)
    logging.getLogger("neo4j").setLevel(logging.CRITICAL)  # The driver logs each failure, which is reported anyway.
    try:
        with warnings.catch_warnings(action="default", category=SimpleLocalWarning):
            warnings.showwarning = lambda message, *_, **__: log.warning("Warning: %s", _notice_of(message))
            return int(cli.main(arguments, "simplelocal", standalone_mode=False, windows_expand_args=False) or 0)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort:
        log.error("Interrupted.")
        return 130
    except SimpleLocalError as error:
        log.error("Error: %s", error)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        log.error("Error: %s%s.", error.strerror or error, f": {error.filename}" if error.filename else "")
    finally:
        log.removeHandler(notes)
    return 1
