"""Run the steps of docker/Dockerfile without Docker, on a stand-in for its base image, and call a procedure there.

    python scripts/docker_stand_in.py

The stand-in is the base's release of Debian, from debootstrap, with Debian's Java and the server's jars in the official
image's layout. It lacks that image's entrypoint, so the server is started directly. It needs Linux and root.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import secrets
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from neo4j_simplelocal._sandbox import artifacts, java

REPOSITORY = Path(__file__).parents[1]
PINS = Path(artifacts.__file__).with_name("pins")
HOME, USER = "/var/lib/neo4j", "7474:7474"
BASE_PACKAGES = "ca-certificates openjdk-21-jre-headless"
BASE_ENVIRONMENT = {"NEO4J_HOME": HOME, "LANG": "C.UTF-8", "PATH": "/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"}
# How this machine reaches its registries, which `docker build` would be given too.
OF_THE_NETWORK = re.compile("(https?|no)_proxy|PIP_(INDEX_URL|DEFAULT_TIMEOUT)|SIMPLELOCAL_MAVEN_MIRROR", re.IGNORECASE)
AUTHORITIES = "/etc/ssl/certs/ca-certificates.crt"
SETTINGS = """server.default_listen_address=127.0.0.1
dbms.usage_report.enabled=false
client.allow_telemetry=false
"""
CALL = """import os, neo4j
with neo4j.GraphDatabase.driver("bolt://127.0.0.1", auth=("neo4j", os.environ["NEO4J_PASSWORD"])) as driver:
    driver.execute_query('''UNWIND range(0, 179) AS id CREATE (:Node {id: id})''')
    driver.execute_query('''MATCH (a:Node), (b:Node) WHERE a.id < b.id AND (a.id / 6 = b.id / 6 OR b.id = a.id + 1)
        CREATE (a)-[:LINK]->(b)''')
    ((members,),) = driver.execute_query('''MATCH (n:Node {id: 8}) CALL simplelocal.detect.stream([n]) YIELD node
        WITH node ORDER BY node.id RETURN collect(node.id)''').records
print("simplelocal.detect.stream found", members)
assert members == [6, 7, 8, 9, 10, 11]
"""


def instructions(dockerfile: Path) -> Iterator[tuple[str, str]]:
    lines = [line for line in dockerfile.read_text().splitlines() if not line.lstrip().startswith("#")]
    for line in filter(None, "\n".join(lines).replace("\\\n", " ").splitlines()):
        keyword, _, rest = line.partition(" ")
        yield keyword, rest.strip()


class StandIn:
    def __init__(self, root: Path) -> None:
        self._root, self._environment = root, dict(BASE_ENVIRONMENT)
        self._arguments: dict[str, str] = {}
        self._health_check = ""

    def follow(self, keyword: str, rest: str) -> None:
        print(f"--> {keyword} {' '.join(rest.split())}", flush=True)
        match keyword:
            case "ARG" | "ENV":
                name, _, value = rest.partition("=")
                (self._arguments if keyword == "ARG" else self._environment)[name] = value
            case "FROM":
                version, _, release = self._arguments["NEO4J_TAG"].partition("-")
                self._make_base(version, release)
            case "RUN":
                self._run(rest, self._network())
            case "COPY":
                self._copy(*rest.split())
            case "HEALTHCHECK":
                self._health_check = shlex.join(json.loads(rest.partition("CMD")[2]))
            case _:
                sys.exit(f"The stand-in does not know the instruction {keyword}.")

    def start_and_call(self) -> None:
        """As the image's user, with a network that has only loopback. The server ends with the script."""
        password = secrets.token_hex(8)
        flags = [flag for flag in java.NEO4J_FLAGS if flag.startswith("--add-opens")]  # The rest are for a newer Java.
        server = f"java {shlex.join(flags)} -cp 'plugins/*:lib/*'"
        script = f"""set -e
        {server} org.neo4j.cli.AdminTool dbms set-initial-password "$NEO4J_PASSWORD"
        {server} org.neo4j.server.CommunityEntryPoint --home-dir={HOME} --config-dir={HOME}/conf &
        for second in $(seq 120); do {self._health_check} 2>/dev/null && break; sleep 1; done
        {self._health_check}
        echo "The health check passes"
        /opt/simplelocal/bin/python -c {shlex.quote(CALL)}
        simplelocal worker --once"""
        login = {"NEO4J_URI": "bolt://127.0.0.1", "NEO4J_PASSWORD": password, "HOME": HOME}
        self._run(script, login, as_server=True)

    def _make_base(self, version: str, release: str) -> None:
        subprocess.run(["debootstrap", "--variant=minbase", release, self._root], check=True, stdout=subprocess.DEVNULL)
        for name in ("hosts", "resolv.conf"):
            shutil.copyfile(f"/etc/{name}", self._root / "etc" / name)
        shutil.copyfile(AUTHORITIES, self._root / "tmp" / "authorities.crt")
        home = self._inside(HOME)
        for name in ("lib", "conf", "plugins", "import"):
            (home / name).mkdir(parents=True)
        for jar in artifacts.jars(PINS / f"neo4j-{version}.txt"):
            shutil.copy(jar, home / "lib")
        (home / "conf" / "neo4j.conf").write_text(SETTINGS)
        self._run(
            f"apt-get update -qq && apt-get install -qq --no-install-recommends {BASE_PACKAGES} >/dev/null"
            " && rm -rf /var/lib/apt/lists/*"
            f" && groupadd --gid 7474 neo4j && useradd --uid 7474 --gid 7474 --home-dir {HOME} neo4j"
            " && mkdir /data /logs && ln -s /data /logs ."
            " && chown -R neo4j:neo4j . /data /logs && chmod -R 777 . /data /logs",
            self._network(),
        )

    def _copy(self, *paths: str) -> None:
        *sources, target = paths
        for source in map(REPOSITORY.joinpath, sources):
            if source.is_dir():
                shutil.copytree(source, self._inside(target), ignore=shutil.ignore_patterns("__pycache__"))
            else:
                self._inside(target).mkdir(parents=True, exist_ok=True)
                shutil.copy(source, self._inside(target))

    def _run(self, script: str, environment: dict[str, str], as_server: bool = False) -> None:
        """In namespaces of its own, so that no mount and no process outlasts it."""
        root = shlex.quote(str(self._root))
        steps = [f"mount -t proc proc {root}/proc", f"mount --rbind /dev {root}/dev"]
        steps += ["ip link set lo up"] if as_server else []
        user = f"--userspec={USER}" if as_server else ""
        steps.append(f"exec chroot {user} {root} /bin/sh -c {shlex.quote(f'cd {HOME}; {script}')}")
        namespaces = ["--mount", "--pid", "--fork", "--kill-child", *(["--net"] if as_server else [])]
        command = ["unshare", *namespaces, "sh", "-c", " && ".join(steps)]
        if subprocess.run(command, env=self._environment | environment, check=False).returncode:
            sys.exit("That step failed.")

    def _network(self) -> dict[str, str]:
        trusted = dict.fromkeys(("PIP_CERT", "SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"), "/tmp/authorities.crt")
        passed_on = {name: value for name, value in os.environ.items() if OF_THE_NETWORK.fullmatch(name)}
        return {"HOME": "/root", "DEBIAN_FRONTEND": "noninteractive"} | trusted | passed_on

    def _inside(self, path: str) -> Path:
        return self._root / path.lstrip("/")


def main() -> None:
    argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter).parse_args()
    if os.geteuid() or not all(map(shutil.which, ("debootstrap", "unshare", "ip"))):
        sys.exit("This needs root, and the programs debootstrap, unshare and ip (Debian's debootstrap and iproute2).")
    with tempfile.TemporaryDirectory(prefix="simplelocal-stand-in-") as folder:
        root = Path(folder, "root")
        stand_in = StandIn(root)
        for keyword, rest in instructions(REPOSITORY / "docker" / "Dockerfile"):
            stand_in.follow(keyword, rest)
        stand_in.start_and_call()
    print("The Dockerfile's steps ran on the stand-in, and its server answered a procedure's call.")


if __name__ == "__main__":
    main()
