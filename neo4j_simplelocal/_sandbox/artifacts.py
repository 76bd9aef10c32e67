"""Pinned Maven artifacts: downloaded once, checked against their SHA-256, and cached apart from any sandbox.

Neo4j is GPL-3.0, so it is downloaded and never bundled.
"""

from __future__ import annotations

import hashlib
import os
import re
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import platformdirs
import tenacity
from defusedxml import ElementTree
from tqdm import tqdm

from .._errors import SimpleLocalError, optional
from .._notices import Notice

PINS = Path(__file__).with_name("pins")


class Pin(NamedTuple):
    group: str
    artifact: str
    version: str
    classifier: str
    sha256: str

    @property
    def path(self) -> Path:
        name = "-".join(filter(None, (self.artifact, self.version, self.classifier)))
        return cache_folder() / "jars" / self.group / f"{name}.jar"


def cache_folder() -> Path:
    return Path(os.environ.get("SIMPLELOCAL_CACHE") or platformdirs.user_cache_dir("neo4j-simplelocal")).absolute()


def jars(pin_file: Path) -> list[Path]:
    """The jars of a pinned list. Any that is missing or damaged is downloaded."""
    pins = [Pin(*re.split("[: ]", line)) for line in pin_file.read_text().splitlines()]
    if suspect := [pin for pin in pins if not _intact(pin.path, pin)]:
        cache_folder().mkdir(parents=True, exist_ok=True)
        with optional("filelock", "sandbox").FileLock(cache_folder() / "download.lock"):
            missing = [pin for pin in suspect if not _intact(pin.path, pin)]  # Another process may have fetched some.
            pool = ThreadPoolExecutor(8)
            try:
                downloads = pool.map(_download, missing)
                list(tqdm(downloads, f"Downloading {pin_file.stem}", len(missing), unit="jar", disable=None))
            finally:
                pool.shutdown(cancel_futures=True)
    return [pin.path for pin in pins]


def _intact(path: Path, pin: Pin) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == pin.sha256


def _download(pin: Pin) -> None:
    """A jar reaches the cache whole and checked, or not at all."""
    maven, mirror = optional("jgo.maven", "sandbox"), _mirror()
    name = f"{pin.group}:{pin.artifact}:{pin.version}"
    source = "your Maven mirror" if mirror else "Maven Central"

    @tenacity.retry(
        retry=tenacity.retry_if_exception_type((OSError, RuntimeError)),
        stop=tenacity.stop_after_attempt(4),
        wait=tenacity.wait_exponential(0.3),
        reraise=True,
    )
    def attempt() -> None:
        with tempfile.TemporaryDirectory(dir=cache_folder(), prefix="partial-") as folder:
            context = maven.MavenContext(
                repo_cache=Path(folder), remote_repos={"mirror": mirror} if mirror else None, timeout=60
            )
            component = context.project(pin.group, pin.artifact).at_version(pin.version)
            path = component.artifact(classifier=pin.classifier).resolve()
            if not _intact(path, pin):
                raise SimpleLocalError(Notice("wrong_checksum", name=name, source=source))
            pin.path.parent.mkdir(parents=True, exist_ok=True)
            path.replace(pin.path)

    try:
        attempt()
    except (OSError, RuntimeError) as error:  # The error's own text may hold the mirror's password.
        raise SimpleLocalError(Notice("download_failed", name=name, source=source, kind=type(error).__name__)) from None


def _mirror() -> str | None:
    """The address that stands in for Maven Central: from the environment, else from Maven's user settings."""
    if address := os.environ.get("SIMPLELOCAL_MAVEN_MIRROR") or os.environ.get("MVNW_REPOURL"):
        return address.rstrip("/")
    path = Path.home() / ".m2" / "settings.xml"
    if not path.is_file():
        return None
    try:
        settings = ElementTree.parse(path)
    except (ElementTree.ParseError, ValueError) as error:
        raise SimpleLocalError(Notice("invalid_maven_settings", path=path, error=error)) from None

    def entries(kind: str) -> list[dict[str, str]]:
        found = settings.findall(f"{{*}}{kind}s/{{*}}{kind}")
        return [{field.tag.rpartition("}")[2]: _expand(field.text or "") for field in entry} for entry in found]

    for mirror in sorted(entries("mirror"), key=lambda entry: entry.get("mirrorOf") != "central"):
        covered = {name.strip() for name in mirror.get("mirrorOf", "").split(",")}
        if "url" in mirror and covered & {"central", "*", "external:*"} and "!central" not in covered:
            address = mirror["url"].rstrip("/")
            for server in entries("server"):
                if server.get("id") == mirror.get("id") and "username" in server:
                    login = ":".join(quote(server.get(part, ""), safe="") for part in ("username", "password"))
                    return address.replace("://", f"://{login}@", 1)
            return address
    return None


def _expand(text: str) -> str:
    return re.sub(r"\$\{env\.(\w+)\}", lambda match: os.environ.get(match[1], ""), text.strip())
