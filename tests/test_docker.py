"""What can be checked of the Docker files without an engine."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

DOCKER = Path(__file__).parents[1] / "docker"
TOOLS = Path(sys.executable).parent


def test_the_dockerfile_passes_its_linter_and_copies_what_exists():
    subprocess.run([TOOLS / "hadolint", DOCKER / "Dockerfile"], check=True)
    copies = [
        line.split()[1:-1] for line in (DOCKER / "Dockerfile").read_text().splitlines() if line.startswith("COPY")
    ]
    for name in (name for names in copies for name in names):
        assert (DOCKER.parent / name).exists()
        assert f"!{name}" in (DOCKER / "Dockerfile.dockerignore").read_text().split()


def test_the_compose_file_fits_its_schema_and_avoids_the_images_traps():
    schema = ["--builtin-schema", "vendor.compose-spec"]
    subprocess.run([TOOLS / "check-jsonschema", *schema, DOCKER / "compose.yaml"], check=True)
    server, worker = map(yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"].get, ("neo4j", "worker"))
    assert all(port.startswith("127.0.0.1:") for port in server["ports"])
    assert server["volumes"] == ["data:/data"]
    assert [name for name in server["environment"] if name.isupper()] == ["NEO4J_AUTH"]
    assert server["environment"]["NEO4J_AUTH"] == f"neo4j/{worker['environment']['NEO4J_PASSWORD']}"
    assert worker["environment"]["NEO4J_PASSWORD"].startswith("${SIMPLELOCAL_PASSWORD:?")


@pytest.mark.parametrize(
    ("password", "said"),
    [
        ("long enough", ""),
        ("$(x) '*\"ok", ""),
        ("long/enough", "holds a /"),
        ("q1w2", "too short"),
        ("-long enough", "begins with -"),
        ("long-enough", ""),
    ],
)
def test_a_password_that_the_image_cannot_take_is_refused_first(password, said):
    services = yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"]
    assert services["neo4j"]["depends_on"] == {"password": {"condition": "service_completed_successfully"}}
    check = services["password"]
    command = [word.replace("$$", "$") for word in check["entrypoint"] + check["command"]]
    done = subprocess.run(command, env=os.environ | {"PASSWORD": password}, capture_output=True, text=True)
    assert done.returncode == bool(said)
    assert said in done.stderr
    assert password not in done.stderr
