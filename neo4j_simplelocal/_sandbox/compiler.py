"""Java source to a jar, with no JDK."""

from __future__ import annotations

import hashlib
import subprocess
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

from .._errors import SimpleLocalError
from .._notices import Notice
from .._version import __version__
from . import artifacts, java


def build_jar(jar: Path, sources: Sequence[Path], libraries: Sequence[Path]) -> None:
    """Unless it was built from these sources by this version. It takes its place whole or not at all."""
    stamp = hashlib.sha256(__version__.encode() + b"".join(map(Path.read_bytes, sources))).hexdigest().encode()
    if _stamp(jar) == stamp:
        return
    partial = jar.with_name(f"{jar.name}.partial")
    with tempfile.TemporaryDirectory() as classes:
        compile_sources(sources, libraries, Path(classes), ["-nowarn"])  # A later server may deprecate what they use.
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.comment = stamp
            archive.writestr("simplelocal/version.txt", __version__)
            for path in sorted(Path(classes).rglob("*.class")):
                archive.write(path, path.relative_to(classes).as_posix())
    partial.replace(jar)


def compile_sources(sources: Sequence[Path], libraries: Sequence[Path], classes: Path, flags: Sequence[str]) -> None:
    java.runtime()  # Where there is none, say so before any download.
    compiler = [
        "-cp",
        java.class_path(artifacts.jars(artifacts.PINS / "ecj.txt")),
        "org.eclipse.jdt.internal.compiler.batch.Main",
    ]
    options = ["-source", "17", "-target", "17", "-proc:none", "-encoding", "UTF-8", "-d", str(classes), *flags]
    with java.command([*compiler, *options, "-cp", java.class_path(libraries), *map(str, sources)]) as command:
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SimpleLocalError(Notice("plugin_not_compiled", stdout=done.stdout, stderr=done.stderr))


def _stamp(jar: Path) -> bytes | None:
    try:
        with zipfile.ZipFile(jar) as archive:
            return archive.comment
    except (OSError, zipfile.BadZipFile):
        return None
