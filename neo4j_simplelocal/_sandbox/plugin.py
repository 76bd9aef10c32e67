"""Compiling the plugin from its source, and putting it in a server's folder."""

from __future__ import annotations

import json
import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from . import compiler, signatures

JAR, SETTINGS = "simplelocal.jar", "simplelocal.properties"
READABLE = 0o444
SETTINGS_TEXT = """# SimpleLocal's settings. Restart Neo4j after a change.
# The Python that has neo4j-simplelocal. The server's user must be able to run it.
python=
# How many calls run at once. Each solver is a process of about 200 MB.
solvers=4
# How long a call waits for a free solver, in seconds.
wait=300
"""


def sources(scratch: Path) -> list[Path]:
    """A wheel has them beside this file, and a checkout at its top. The signatures are written into `scratch`."""
    in_wheel = Path(__file__).with_name("plugin_sources")
    in_checkout = Path(__file__).parents[2] / "plugin" / "src"
    procedures = scratch / "Procedures.java"
    procedures.write_text(signatures.java(), "utf-8")
    return [*sorted((in_wheel if in_wheel.is_dir() else in_checkout).rglob("*.java")), procedures]


def install(folder: Path, jars: Sequence[Path]) -> None:
    """Bring the jar and the path of this Python up to date, and keep the other settings."""
    if not folder.exists():
        folder.mkdir(parents=True)
        folder.chmod(0o755)
    with tempfile.TemporaryDirectory() as scratch:
        compiler.build_jar(folder / JAR, sources(Path(scratch)), jars)
    settings = folder / SETTINGS
    lines = (settings.read_text("utf-8") if settings.is_file() else SETTINGS_TEXT).splitlines()
    python = f"python={json.dumps(sys.executable)[1:-1]}"  # A properties file has JSON's escapes.
    lines = [python if re.match(r"\s*python\s*[=:]", line) else line for line in lines]
    settings.write_text("\n".join(lines if python in lines else [*lines, python]) + "\n", "utf-8")
    for path in (folder / JAR, settings):  # The server's user must read them, whatever the installer's umask.
        if path.stat().st_mode & READABLE != READABLE:
            path.chmod(path.stat().st_mode | READABLE)


def uninstall(folder: Path) -> bool:
    found = [path for path in (folder / JAR, folder / SETTINGS) if path.exists()]
    for path in found:
        path.unlink()
    return bool(found)
