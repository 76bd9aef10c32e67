"""Starting, finding and stopping a sandbox's server."""

from __future__ import annotations

import logging
import math
import os
import re
import secrets
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

import neo4j

from .._errors import SimpleLocalError, optional
from .._neo4j.session.failures import FAILURES
from .._neo4j.session.login import Login
from .._notices import Notice
from . import artifacts, compiler, folder, java, plugin
from .folder import Record
from .settings_file import read_settings

log = logging.getLogger(__name__)

START_SECONDS = 300
STOP_SECONDS = 120
LAUNCHER = Path(__file__).with_name("Launcher.java")
WATCHES_STOP_FILE = "-Dsimplelocal.stop=file"


class Sandbox:
    def __init__(self, home: Path | None = None) -> None:
        self.home = (home or folder.default_home()).expanduser().resolve()
        self.env_file = self.home / "neo4j.env"
        self._stop_file, self._launcher = self.home / "run" / "stop", self.home / "run" / "launcher.jar"
        self._checked_jars: dict[str, list[Path]] = {}  # by version

    def login(self) -> Login:
        return Login.from_values(read_settings(self.env_file), str(self.env_file))

    def running(self) -> bool:
        return self._process() is not None

    def status(self) -> dict[str, Any]:
        record = Record.read(self.home)
        running = record if self.running() else None
        return {
            "running": running is not None,
            "home": str(self.home),
            "neo4j_version": record and record.neo4j_version,
            "pid": running and running.pid,
            "uri": running and f"bolt://{folder.LOOPBACK}:{running.bolt_port}",
            "browser": running and f"http://{folder.LOOPBACK}:{running.http_port}/browser/",
            "env_file": record and str(self.env_file),
        }

    def start(self, version: str | None = None, memory: str | None = None) -> None:
        """Return once the server answers. One that runs already is left as it is."""
        memory_mib = folder.mebibytes(memory) if memory else None
        with self._locked(version) as record:
            if self.running():
                if memory_mib not in (None, record.memory_mib):
                    raise SimpleLocalError(Notice("sandbox_other_memory"))
                if self._answers(record):
                    return
            record.memory_mib = memory_mib or record.memory_mib
            for _ in range(3):  # Another program may take a port between our choice and the server's claim.
                earlier = self._log("neo4j.log")
                if self._launch(record):
                    return
                output = self._log("console.log") + self._log("neo4j.log").removeprefix(earlier)
                if "already in use" not in output:
                    break
            causes = [line for line in output.splitlines() if re.match("Caused by|Exception in|.* ERROR ", line)]
            cause = (causes or output.splitlines() or ["no output"])[-1]
            raise SimpleLocalError(Notice("server_not_started", cause=cause, logs=self.home / "logs"))

    def stop(self) -> bool:
        """Stop this sandbox's own server, and tell whether it ran."""
        if Record.read(self.home) is None:
            return False
        with self._locked() as record:
            process = self._process()
            if process is not None:
                psutil = optional("psutil", "sandbox")
                with suppress(psutil.NoSuchProcess):
                    if WATCHES_STOP_FILE in process.cmdline():
                        self._stop_file.parent.mkdir(exist_ok=True)
                        self._stop_file.touch()
                    else:  # An earlier release started it.
                        process.terminate()
                    deadline = time.monotonic() + STOP_SECONDS
                    while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                        if time.monotonic() > deadline:
                            log.warning("Neo4j did not shut down, so it is killed. It recovers at its next start.")
                            process.kill()
                            deadline = math.inf
                        time.sleep(0.05)
            record.pid = None
            record.write(self.home)
            return process is not None

    def admin(self, arguments: Sequence[str], version: str | None = None) -> int:
        """Run neo4j-admin on this sandbox, and return its exit status."""
        with self._locked(version) as record:
            if not self.running():
                self._prepare(record)
        return self._admin(record, arguments).returncode

    def jars(self) -> list[Path]:
        version = (Record.read(self.home) or Record()).neo4j_version
        if version not in self._checked_jars:
            java.runtime()  # Where there is none, say so before the download.
            self._checked_jars[version] = artifacts.jars(artifacts.PINS / f"neo4j-{version}.txt")
        return self._checked_jars[version]

    @contextmanager
    def _locked(self, version: str | None = None) -> Iterator[Record]:
        """Hold the folder against other starts and stops, making it a sandbox if it is new."""
        if version is not None and version not in folder.VERSIONS:
            raise SimpleLocalError(Notice("no_such_version", versions=" and ".join(folder.VERSIONS), version=version))
        filelock = optional("filelock", "sandbox")
        self.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        names = {path.name for path in self.home.iterdir()}
        if names and not names & {folder.LOCK, "sandbox.json"}:
            raise SimpleLocalError(Notice("home_not_empty", home=self.home))
        with filelock.FileLock(self.home / folder.LOCK):
            record = Record.read(self.home) or Record(neo4j_version=version or folder.VERSIONS[0])
            if version not in (None, record.neo4j_version):
                raise SimpleLocalError(
                    Notice("sandbox_other_version", home=self.home, stored=record.neo4j_version, version=version)
                )
            record.write(self.home)
            yield record

    def _process(self) -> Any:
        """The server, known by a token on its command line: a pid alone may since have gone to another program."""
        record = Record.read(self.home)
        if record is None or record.pid is None:
            return None
        psutil = optional("psutil", "sandbox")
        with suppress(psutil.Error):
            process = psutil.Process(record.pid)
            if set(self._marks(record)) <= set(process.cmdline()):
                return process
        return None

    def _log(self, name: str) -> str:
        path = self.home / "logs" / name
        return path.read_text(errors="replace") if path.is_file() else ""

    def _marks(self, record: Record) -> list[str]:
        return [f"-Dsimplelocal.token={record.token}", f"-Dsimplelocal.home={self.home}"]

    def _prepare(self, record: Record) -> None:
        record.choose_ports()
        record.write(self.home)
        folder.write_settings(self.home, record)
        for name in ("logs", "plugins", "import"):
            (self.home / name).mkdir(exist_ok=True)
        if self.env_file.is_file():
            password = self.login().password
        elif (self.home / "data" / "databases" / "system").exists():
            raise SimpleLocalError(Notice("password_file_lost", env_file=self.env_file))
        else:
            password = secrets.token_hex(16)
            done = self._admin(record, ["dbms", "set-initial-password", password], capture_output=True, text=True)
            if done.returncode:
                raise SimpleLocalError(Notice("password_not_set", cause=done.stderr.replace(password, "***")))
        folder.write_connection(self.home, record, password)

    def _admin(self, record: Record, arguments: Sequence[str], **options: Any) -> subprocess.CompletedProcess[str]:
        with self._java(record, "org.neo4j.cli.AdminTool", arguments) as command:
            return subprocess.run(command, env=self._environment(), check=False, **options)

    def _launch(self, record: Record) -> bool:
        log.info("Starting Neo4j %s in %s", record.neo4j_version, self.home)
        self._prepare(record)
        plugin.install(self.home / "plugins", self.jars())
        self._launcher.parent.mkdir(exist_ok=True)
        compiler.build_jar(self._launcher, [LAUNCHER], self.jars())
        self._stop_file.unlink(missing_ok=True)
        main = "CommunityEntryPoint" if record.neo4j_version.startswith("5.") else "Neo4jCommunity"
        arguments = [str(self._stop_file), f"org.neo4j.server.{main}"]
        arguments += [f"--home-dir={self.home}", f"--config-dir={self.home / 'conf'}"]
        detached: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            detached = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
        with (
            self._java(record, LAUNCHER.stem, arguments) as command,
            (self.home / "logs" / "console.log").open("wb") as console,
        ):
            streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": console, "stderr": console}
            server = subprocess.Popen(command, cwd=self.home, env=self._environment(), **streams, **detached)
            server.returncode = 0  # It outlives this object on purpose, which Popen would warn of.
            record.pid = server.pid
            record.write(self.home)
            time.sleep(0.2)  # A command line is not readable the instant that a process is made.
            return self._answers(record)

    def _java(self, record: Record, main: str, arguments: Sequence[str]) -> AbstractContextManager[list[str]]:
        plugins = sorted((self.home / "plugins").glob("*.jar"))  # as in a distribution, or GDS could not start
        class_path = java.class_path([*self.jars(), *plugins, self._launcher])
        flags = [*java.NEO4J_FLAGS, f"-Xmx{record.memory_mib // 2}m", "-cp", class_path]
        return java.command([*flags, main, *arguments], visible=[*self._marks(record), WATCHES_STOP_FILE])

    def _environment(self) -> dict[str, str]:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
        return inherited | {"NEO4J_HOME": str(self.home), "NEO4J_CONF": str(self.home / "conf")}

    def _answers(self, record: Record) -> bool:
        """Wait until Browser is served and Bolt answers; false if the process ends first."""
        deadline = time.monotonic() + START_SECONDS
        login = self.login()
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        while self.running():
            try:
                direct.open(f"http://{folder.LOOPBACK}:{record.http_port}/", timeout=10).close()
                with login.driver() as driver, driver.session(database=login.database) as session:
                    session.run("RETURN 1").consume()
                return True
            except neo4j.exceptions.AuthError:
                raise SimpleLocalError(Notice("password_changed", env_file=self.env_file)) from None
            except (OSError, *FAILURES) as error:
                if time.monotonic() > deadline:
                    raise SimpleLocalError(
                        Notice("server_not_answering", seconds=START_SECONDS, error=error, logs=self.home / "logs")
                    ) from None
                time.sleep(0.2)
        return False
