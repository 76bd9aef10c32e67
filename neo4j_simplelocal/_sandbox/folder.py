"""What a sandbox keeps on disk: its record, its server settings and its connection file."""

from __future__ import annotations

import json
import os
import re
import secrets
import socket
import tempfile
from contextlib import ExitStack
from dataclasses import asdict, dataclass, field
from pathlib import Path

import platformdirs

from .._errors import SimpleLocalError
from .._notices import Notice

FORMAT_VERSION = 1
VERSIONS = ("5.26.30", "2026.08.1")
LOOPBACK = "127.0.0.1"
LOCK = "sandbox.lock"


def default_home() -> Path:
    return Path(os.environ.get("SIMPLELOCAL_HOME") or platformdirs.user_data_dir("neo4j-simplelocal"))


@dataclass
class Record:
    """The content of sandbox.json."""

    format_version: int = FORMAT_VERSION
    neo4j_version: str = VERSIONS[0]
    memory_mib: int = 2048
    bolt_port: int = 0
    http_port: int = 0
    pid: int | None = None
    token: str = field(default_factory=lambda: secrets.token_hex(16))  # on the server's command line

    @classmethod
    def read(cls, home: Path) -> Record | None:
        path = home / "sandbox.json"
        if not path.is_file():
            return None
        try:
            stored = json.loads(path.read_text())
            if stored["format_version"] > FORMAT_VERSION:
                raise SimpleLocalError(Notice("sandbox_too_new", home=home))
            return cls(**stored)
        except (ValueError, TypeError, KeyError) as error:
            raise SimpleLocalError(Notice("sandbox_damaged", path=path, error=error)) from None

    def write(self, home: Path) -> None:
        write_private(home / "sandbox.json", json.dumps(asdict(self), indent=2) + "\n")

    def choose_ports(self) -> None:
        """Keep the last ports while they are free, so that Browser's bookmarks go on working."""
        with ExitStack() as held:

            def free(wanted: int) -> int:
                try:
                    listener = socket.create_server((LOOPBACK, wanted))
                except OSError:
                    listener = socket.create_server((LOOPBACK, 0))
                return int(held.enter_context(listener).getsockname()[1])

            self.bolt_port, self.http_port = free(self.bolt_port), free(self.http_port)


def mebibytes(size: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([mg])(?:i?b)?", size.strip().lower())
    amount = int(float(match[1]) * (1024 if match[2] == "g" else 1)) if match else 0
    if amount < 512:
        raise SimpleLocalError(Notice("bad_memory", size=size))
    return amount


def write_private(path: Path, text: str) -> None:
    """Replace a file in one step, with mode 0600."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent, encoding="utf-8", newline="\n", delete=False) as file:
        file.write(text)
    Path(file.name).replace(path)


def write_connection(home: Path, record: Record, password: str) -> None:
    uri = f"bolt://{LOOPBACK}:{record.bolt_port}"
    values = {"URI": uri, "USERNAME": "neo4j", "PASSWORD": password, "DATABASE": "neo4j"}
    write_private(home / "neo4j.env", "".join(f"NEO4J_{name}={value}\n" for name, value in values.items()))


def write_settings(home: Path, record: Record) -> None:
    """Set what the sandbox depends on in conf/neo4j.conf, and keep every other line that the user put there."""
    settings = {
        "server.default_listen_address": LOOPBACK,
        "server.default_advertised_address": LOOPBACK,
        "server.bolt.enabled": "true",
        "server.http.enabled": "true",
        "server.https.enabled": "false",
        "dbms.security.auth_enabled": "true",
        "dbms.usage_report.enabled": "false",
        "client.allow_telemetry": "false",
        "server.bolt.telemetry.enabled": "false",
        "server.memory.pagecache.size": f"{record.memory_mib // 2}m",
    }
    for connector, port in (("bolt", record.bolt_port), ("http", record.http_port)):
        for kind in ("listen", "advertised"):  # Unadvertised, clients are sent to port 7687, whoever listens there.
            settings[f"server.{connector}.{kind}_address"] = f"{LOOPBACK}:{port}"
    defaults = ["db.tx_log.preallocate=false", "db.tx_log.rotation.retention_policy=256M size"]
    defaults.append("server.directories.import=import")  # Unset, LOAD CSV could read any of the user's files.
    quiet_period = "internal.dbms.bolt.netty_server_shutdown_quiet_period"  # Its default makes each stop take 10 s.
    if record.neo4j_version.startswith("5."):
        settings[quiet_period] = "0"
    else:  # 5.26 refuses these keys.
        settings[f"{quiet_period}_duration"] = "0s"
        settings |= {"server.fleet_discovery.enabled": "false", "dbms.fleet_manager.enabled": "false"}
        defaults.append("db.query.default_language=CYPHER_25")
    path = home / "conf" / "neo4j.conf"
    path.parent.mkdir(exist_ok=True)
    lines = path.read_text(encoding="utf-8").splitlines() if path.is_file() else defaults
    kept = [line for line in lines if line.partition("=")[0].strip() not in settings]
    write_private(path, "\n".join([*kept, *(f"{name}={value}" for name, value in settings.items())]) + "\n")
