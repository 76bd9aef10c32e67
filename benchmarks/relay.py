"""A relay on loopback that holds back what it passes on, as distance does, and counts round trips."""

from __future__ import annotations

import queue
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self
from urllib.parse import urlsplit

Packets = queue.SimpleQueue[tuple[float, bytes]]  # each with the time at which it is due; an empty one is the last


class Relay:
    """Each packet is late by half of `delay`, in either direction. Packets do not wait for one another."""

    def __init__(self, uri: str, delay: float = 0.0) -> None:
        self.delay = delay
        self.trips = 0  # how often a client has spoken after the server
        self._server = urlsplit(uri).hostname, urlsplit(uri).port or 7687
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self._client_spoke_last = False
        self.uri = f"bolt://127.0.0.1:{self._listener.getsockname()[1]}"
        _in_background(self._accept)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for end in self._sockets:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    def _accept(self) -> None:
        while True:
            client, server = self._listener.accept()[0], socket.create_connection(self._server)
            self._sockets += [client, server]
            for source, sink in ((client, server), (server, client)):
                sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                packets = Packets()
                _in_background(self._receive, source, packets, source is client)
                _in_background(_deliver, packets, sink)

    def _receive(self, source: socket.socket, packets: Packets, is_client: bool) -> None:
        try:
            while data := source.recv(1 << 20):
                self.trips += is_client and not self._client_spoke_last
                self._client_spoke_last = is_client
                packets.put((time.perf_counter() + self.delay / 2, data))
        finally:
            packets.put((0.0, b""))


def _deliver(packets: Packets, sink: socket.socket) -> None:
    for due, data in iter(packets.get, (0.0, b"")):
        time.sleep(max(due - time.perf_counter(), 0))
        sink.sendall(data)
    sink.shutdown(socket.SHUT_WR)


def _in_background(work: Callable[..., None], *arguments: Any) -> None:
    def until_closed() -> None:
        with suppress(OSError):
            work(*arguments)

    threading.Thread(target=until_closed, daemon=True).start()
