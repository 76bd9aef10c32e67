"""Compiling the plugin from its source, and putting it in a server's folder."""

from __future__ import annotations

import hashlib
import json
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

from .._errors import SimpleLocalError
from .._version import __version__
from . import artifacts, java

JAR, SETTINGS = "simplelocal.jar", "simplelocal.properties"
SETTINGS_TEXT = """# SimpleLocal's settings. Restart Neo4j after a change.
# The Python that has neo4j-simplelocal. The server's user must be able to run it.
python=
# How many calls run at once. Each solver is a process of about 200 MB.
solvers=4
# How long a call waits for a free solver, in seconds.
wait=300
"""


def sources() -> list[Path]:
    """A wheel has them beside this file, and a checkout at its top."""
    in_wheel = Path(__file__).with_name("plugin_sources")
    in_checkout = Path(__file__).parents[2] / "plugin" / "src"
    return sorted((in_wheel if in_wheel.is_dir() else in_checkout).rglob("*.java"))


def server_jars(home: Path) -> list[Path]:
    jars = sorted((home / "lib").glob("*.jar"))
    if not any(jar.name.startswith("neo4j-procedure-api") for jar in jars):
        raise SimpleLocalError(f"{home} is not a Neo4j installation. Name the folder that holds lib/ and conf/.")
    return jars


def plugins_folder(home: Path) -> Path:
    conf = Path(os.environ.get("NEO4J_CONF") or home / "conf") / "neo4j.conf"
    if (home / "sandbox.json").is_file() or not conf.is_file():
        return home / "plugins"
    named = re.findall(r"^\s*server\.directories\.plugins\s*=(.*)", conf.read_text(errors="replace"), re.MULTILINE)
    return home / (named[-1].strip() if named else "plugins")


def install(folder: Path, jars: Sequence[Path]) -> None:
    """Bring the jar and the path of this Python up to date, and keep the other settings."""
    stamp = hashlib.sha256(__version__.encode() + b"".join(map(Path.read_bytes, sources()))).hexdigest().encode()
    folder.mkdir(exist_ok=True)
    if _stamp(folder / JAR) != stamp:
        partial = folder / f"{JAR}.partial"
        with tempfile.TemporaryDirectory() as classes:
            compile_sources(jars, Path(classes), ["-nowarn"])  # A later server's deprecations must not stop an install.
            with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as jar:
                jar.comment = stamp
                jar.writestr("simplelocal/version.txt", __version__)
                for path in sorted(Path(classes).rglob("*.class")):
                    jar.write(path, path.relative_to(classes).as_posix())
        partial.replace(folder / JAR)
    settings = folder / SETTINGS
    lines = (settings.read_text("utf-8") if settings.is_file() else SETTINGS_TEXT).splitlines()
    python = f"python={json.dumps(sys.executable)[1:-1]}"  # A properties file has JSON's escapes.
    lines = [python if re.match(r"\s*python\s*[=:]", line) else line for line in lines]
    settings.write_text("\n".join(lines if python in lines else [*lines, python]) + "\n", "utf-8")


def uninstall(folder: Path) -> bool:
    found = [path for path in (folder / JAR, folder / SETTINGS) if path.exists()]
    for path in found:
        path.unlink()
    return bool(found)


def compile_sources(jars: Sequence[Path], classes: Path, flags: Sequence[str]) -> None:
    compiler = [
        "-cp",
        java.class_path(artifacts.jars(artifacts.PINS / "ecj.txt")),
        "org.eclipse.jdt.internal.compiler.batch.Main",
    ]
    options = ["-source", "17", "-target", "17", "-proc:none", "-encoding", "UTF-8", "-d", str(classes), *flags]
    with java.command([*compiler, *options, "-cp", java.class_path(jars), *map(str, sources())]) as command:
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SimpleLocalError(f"The plugin did not compile. It needs Neo4j 5.26 or later.\n{done.stdout}{done.stderr}")


def _stamp(jar: Path) -> bytes | None:
    try:
        with zipfile.ZipFile(jar) as archive:
            return archive.comment
    except (OSError, zipfile.BadZipFile):
        return None
