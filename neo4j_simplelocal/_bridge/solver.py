"""The process that answers the plugin's calls, one at a time, until its pipe closes."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from typing import Any

from .. import _operations, _options
from .._errors import SimpleLocalError
from .._version import __version__
from ..graphs._neo4j import Neo4jGraph
from .channel import Broken, Channel

# Procedures take and yield nodes, so they have no use for a key.
GRAPH = tuple(option for option in _options.GRAPH if option.name != "key_property")


def main() -> None:
    outgoing = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not get into the pipe.
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C at a server's console is for the server.
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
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
        _, *call = channel.receive("call")
        with _operations.listening() as caught:
            try:
                rows = _answer(channel, *call)
            except Exception as error:
                channel.send("error", _operations.reason(error))
            else:
                channel.send("result", rows, _operations.notes(caught))


def _answer(channel: Channel, method: str, mode: str, nodes: list[Any], config: dict[str, Any]) -> list[dict[str, Any]]:
    if method == "version":
        return [{"version": __version__}]
    if method == "clear":
        return [{"nodeLabelsRemoved": Neo4jGraph._on(channel, {}).clear(config["label"])}]
    writing = (_options.WRITE_LABEL,) if mode == "write" else ()
    options = _operations.from_config((*GRAPH, *_options.METHODS[method], *writing), config)
    if writing and options.get("write_label") is None:
        raise SimpleLocalError("The write mode needs `write_label`: the label to put on the members.")
    if None in nodes:
        raise SimpleLocalError("The list of nodes holds null. Did an OPTIONAL MATCH find nothing?")
    graph = Neo4jGraph._on(channel, _operations.pick(GRAPH, options))
    rows = []
    for community in _operations.run(method, graph, nodes, options):
        rows.append(_operations.stats(community))
        if mode == "stream":
            rows[-1]["nodes"] = community.nodes
        if writing:
            rows[-1]["nodeLabelsWritten"] = graph.write(community, options["write_label"])
    return rows
