"""A loopback proxy in front of a test's server, which cuts or holds a connection at a chosen Bolt message."""

import socket
import threading
from contextlib import suppress

RUN, BEGIN, COMMIT, ROLLBACK, PULL, ROUTE, LOGON = 0x10, 0x11, 0x12, 0x13, 0x3F, 0x66, 0x6A
IGNORED = b"\x00\x02\xb0\x7e\x00\x00"  # what a server answers to each message that follows a failure
HANDSHAKE = 20
BOLT_5_4 = b"\x00\x00\x04\x05" + bytes(12)  # A single offer keeps the handshake at a known length.


class Proxy:
    """`rule(kind, number)` sees each client message, counted by kind, and answers None, "before" or "after".

    "before" cuts the connection in place of the message, and "after" cuts it once the server has answered, unheard.
    "silent" lets nothing more pass on that connection and tells neither end, as a load balancer may. A `failure` is
    sent as the server's answer. With the SSL context `tls`, it stands for a server that requires encryption.
    """

    def __init__(self, server, rule=lambda kind, number: None, tls=None):
        self.rule, self.counts, self.cuts = rule, {}, 0
        self.connections, self.last, self._tls = 0, {}, tls
        self._connection = threading.local()
        self._port = int(server.login.uri.rpartition(":")[2])
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets, self._ended = [self._listener], threading.Event()
        self.uri = f"bolt://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self._ended.set()
        _close(*self._sockets)

    @property
    def query(self):
        """For a rule: the last RUN message on the connection that it is asked about. `last` is of any connection."""
        return getattr(self._connection, "query", b"")

    def cut_clients(self):
        """The server is not told."""
        _close(*self._sockets[1:])

    def _accept(self):
        with suppress(OSError):
            while True:
                client = self._listener.accept()[0]
                self._sockets.append(client)
                self.connections += 1
                threading.Thread(target=self._requests, args=(client,), daemon=True).start()

    def _requests(self, client):
        deaf = threading.Event()
        with suppress(OSError, EOFError), socket.create_connection(("127.0.0.1", self._port)) as server:
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if self._tls:
                client = self._tls.wrap_socket(client, server_side=True)
                self._sockets.append(client)
            threading.Thread(target=self._answers, args=(server, client, deaf), daemon=True).start()
            try:
                server.sendall(_read(client, HANDSHAKE)[:4] + BOLT_5_4)
                while True:
                    message = _message(client)
                    kind = message[3] if len(message) > 2 else None
                    self.counts[kind] = self.counts.get(kind, 0) + 1
                    self.last[kind] = message
                    if kind == RUN:
                        self._connection.query = message
                    if verdict := self.rule(kind, self.counts[kind]):
                        self.cuts += 1
                        if verdict == "before":
                            return
                        if verdict == "silent":
                            self._ended.wait()
                            return
                        if isinstance(verdict, bytes):
                            client.sendall(verdict)
                            continue
                        deaf.set()
                    server.sendall(message)
            finally:
                _close(server, client)
        _close(client)

    def _answers(self, server, client, deaf):
        with suppress(OSError):
            while (data := server.recv(65536)) and not deaf.is_set():
                client.sendall(data)
        _close(client)


def failure(code, message):
    """Bolt's message for an error that a Community server cannot be made to give."""
    texts = (b"\xd0" + bytes([len(text)]) + text.encode() for text in ("code", code, "message", message))
    body = b"\xb1\x7f\xa2" + b"".join(texts)
    return len(body).to_bytes(2) + body + b"\0\0"


def _read(end, size):
    data = b""
    while len(data) < size:
        if not (more := end.recv(size - len(data))):
            raise EOFError
        data += more
    return data


def _message(end):
    message = b""
    while True:
        header = _read(end, 2)
        message += header + _read(end, int.from_bytes(header))
        if header == b"\0\0":
            return message


def _close(*ends):
    for end in ends:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()
