"""Write the pinned list of jars for a Maven artifact, with Maven's own choice of dependencies.

    python scripts/pin_artifacts.py OUTPUT GROUP:ARTIFACT:VERSION... [--without PINS]

Needs `mvn`. Only maintainers run it, to add a server version; users download from the lists that it writes.
"""

from __future__ import annotations

import argparse
import hashlib
import re
import subprocess
import tempfile
from pathlib import Path

LISTED = re.compile(r"\s*([^:\s]+):([^:]+):jar:(?:([^:]+):)?([^:]+):(?:compile|runtime):(.+?\.jar)")


def resolve(coordinates: list[str]) -> list[str]:
    """One line for each jar: group:artifact:version:classifier, and its SHA-256."""
    dependency = "<dependency><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version></dependency>"
    dependencies = "".join(dependency.format(*coordinate.split(":")) for coordinate in coordinates)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pom.xml").write_text(
            "<project><modelVersion>4.0.0</modelVersion><groupId>pins</groupId><artifactId>pins</artifactId>"
            f"<version>1</version><dependencies>{dependencies}</dependencies></project>"
        )
        options = ["-DincludeScope=runtime", "-DoutputAbsoluteArtifactFilename", "-DoutputFile=list.txt"]
        subprocess.run(["mvn", "-B", "-q", "dependency:list", *options], cwd=folder, check=True)
        matches = map(LISTED.match, Path(folder, "list.txt").read_text().splitlines())
    return sorted(
        f"{group}:{artifact}:{version}:{classifier or ''} {hashlib.sha256(Path(path).read_bytes()).hexdigest()}"
        for group, artifact, classifier, version, path in (match.groups() for match in matches if match)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("output", type=Path)
    parser.add_argument("coordinates", nargs="+")
    parser.add_argument("--without", type=Path, help="leave out the artifacts that this list has, in any version")
    args = parser.parse_args()
    held = {tuple(line.split(":")[:2]) for line in args.without.read_text().splitlines()} if args.without else set()
    lines = [line for line in resolve(args.coordinates) if tuple(line.split(":")[:2]) not in held]
    args.output.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
