"""Where a Neo4j server keeps its libraries and its plugins, found as the server finds them.

A server has a home and a folder of settings: NEO4J_CONF, or else conf/ in the home. The settings may move the other
folders, and a relative path there starts from the home. The Debian and RPM packages spread all this over three folders,
and their service sets NEO4J_CONF, which the user's own shell does not have.
"""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path

from .._errors import SimpleLocalError
from .._notices import Notice

PACKAGE_HOME, PACKAGE_SHARE, PACKAGE_CONF = Path("var/lib/neo4j"), Path("usr/share/neo4j"), Path("etc/neo4j")
ESCAPES = {"t": "\t", "n": "\n", "r": "\r", "f": "\f"}


@dataclass(frozen=True)
class Installation:
    lib: Path
    plugins: Path

    @classmethod
    def at(cls, folder: Path) -> Installation:
        """`folder` is the server's home, or any of a package's three folders."""
        home = folder.absolute()
        conf, default_lib = home / "conf", home / "lib"
        if not (conf / "neo4j.conf").exists() and (root := _package_root(home)) is not None:
            home, conf = root / PACKAGE_HOME, root / PACKAGE_CONF
            default_lib = home / "lib" if (home / "lib").is_dir() else root / PACKAGE_SHARE / "lib"
        if named := os.environ.get("NEO4J_CONF"):
            conf = Path(named)
            if not (conf / "neo4j.conf").exists():
                raise SimpleLocalError(Notice("no_neo4j_conf", conf=conf))
        settings = _settings(conf / "neo4j.conf")

        def moved(name: str, default: Path) -> Path:
            path = settings.get(f"server.directories.{name}") or settings.get(f"dbms.directories.{name}")
            return home / path if path else default

        return cls(moved("lib", default_lib), moved("plugins", home / "plugins"))

    def jars(self) -> list[Path]:
        jars = sorted(self.lib.glob("*.jar"))
        if not any(jar.name.startswith("neo4j-procedure-api") for jar in jars):
            raise SimpleLocalError(Notice("not_an_installation", lib=self.lib))
        return jars


def _package_root(folder: Path) -> Path | None:
    """What the package was installed under: /, or the folder at which an image or another system is mounted."""
    for path in (folder, folder.resolve()):
        for part in (PACKAGE_HOME, PACKAGE_SHARE, PACKAGE_CONF):
            if path.parts[-len(part.parts) :] == part.parts:
                root = path.parents[len(part.parts) - 1]
                if (root / PACKAGE_CONF / "neo4j.conf").exists():
                    return root
    return None


def _settings(conf: Path) -> dict[str, str]:
    """A Java properties file, or a folder with a file for each setting, as on Kubernetes."""
    if conf.is_dir():
        return {path.name: path.read_text(errors="replace").strip() for path in conf.iterdir() if path.is_file()}
    text = conf.read_text("utf-8-sig", errors="replace") if conf.is_file() else ""
    entries = re.findall(r"^[ \t]*([\w.]+)[ \t]*[=: \t][ \t]*(.*?)[ \t]*$", text, re.MULTILINE)
    return {name: re.sub(r"\\(u[0-9a-fA-F]{4}|.)", _unescaped, value) for name, value in entries}


def _unescaped(escape: re.Match[str]) -> str:
    return chr(int(escape[1][1:], 16)) if len(escape[1]) > 1 else ESCAPES.get(escape[1], escape[1])
