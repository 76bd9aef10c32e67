"""The process that answers the plugin's calls, one at a time, until its pipe closes."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from .._calls.procedures import PROCEDURES, Procedure
from .._calls.spelling import PROCEDURE
from .._errors import explanation, listening
from .._neo4j.backend import Neo4jBackend
from .._neo4j.definition import Definition
from .._neo4j.lookup.queries import ELEMENT_ID
from .._neo4j.session import database
from .._notices import Notice, Surface
from .._version import __version__
from .channel import Broken, Channel
from .rows import Row, rows_of

BY_NAME = {(procedure.method, procedure.mode): procedure for procedure in PROCEDURES}
# A query that runs out of memory ends the caller's transaction, so nothing can be read again in smaller pieces. They
# are small from the start, which costs little where there is no round trip.
NODES_PER_QUERY = 500


def main() -> None:
    outgoing = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not get into the pipe.
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C at a server's console is for the server.
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    database.limit_pieces(NODES_PER_QUERY)
    try:
        serve(Channel(sys.stdin.buffer, outgoing))
    except Broken as broken:
        sys.exit(str(broken) or 0)


def _end_with_parent(parent: int) -> None:
    """A solver that is busy would not notice its pipe closing."""
    while os.getppid() == parent:
        time.sleep(0.25)
    os._exit(1)


def serve(channel: Channel) -> None:
    channel.send("ready", __version__)
    while True:
        _, method, mode, nodes, config = channel.receive("call")
        try:
            procedure = BY_NAME[method, mode]
            with listening(quiet=True) as heard:
                rows = rows_of(channel, procedure, nodes, config)
            of_rows = (message for row in rows for message in (*row.get("warnings", ()), row.get("error")))
            notices = [*heard, *(message for message in of_rows if isinstance(message, Notice))]
            surface = _with_captions(channel, notices)
            answer = ["result", _worded(procedure, rows, surface), surface.word_all(heard)]
        except Exception as error:
            notices = [explanation(error)]
            answer = ["error", PROCEDURE.word(notices[0])]
        # A solver that has run out of memory, be it for one seed of many, may not have got it all back.
        channel.send(*answer, any(notice.has("solver_out_of_memory") for notice in notices))


def _worded(procedure: Procedure, rows: list[Row], surface: Surface) -> list[Row]:
    """With only the procedure's columns."""
    columns = {"each", *(column.name for column in procedure.columns)}
    worded = [{name: value for name, value in row.items() if name in columns} for row in rows]
    for row in worded:
        if "warnings" in row:
            row["warnings"] = surface.word_all(row["warnings"])
        if row.get("error"):
            row["error"] = surface.word(row["error"])
    return worded


def _with_captions(channel: Channel, notices: Iterable[Notice]) -> Surface:
    """An element id tells a person nothing, so this wording gives the caption of each node that the notices name."""
    quoted: set[str] = set()

    def note(name: Any) -> str:
        quoted.add(repr(name).strip("'"))
        return ""

    replace(PROCEDURE, quoted=note).word_all(list(notices))
    nodes = Neo4jBackend(channel, Definition()).described(sorted(filter(ELEMENT_ID.fullmatch, quoted)))
    captions = {repr(id): f"{node.caption!r} ({id})" for id, node in nodes.items() if node.caption != id}
    return replace(PROCEDURE, quoted=lambda name: captions.get(repr(name), repr(name)))
