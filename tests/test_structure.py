"""The layers, the public surface, and what a wheel holds."""

import ast
import importlib.util
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

from support.servers import Server

import neo4j_simplelocal as sl

ROOT = Path(__file__).parents[1]
LAYERS = ["flow", "graphs", "methods"]
SHARED = {"_community", "_errors", "_options", "_version", "_connection", "_files"}


def imports(path):
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_imports_point_towards_flow():
    for depth, layer in enumerate(LAYERS):
        for path in (ROOT / "neo4j_simplelocal" / layer).glob("*.py"):
            names = [name.split(".") for name in imports(path)]
            ours = {name[1] for name in names if name[0] == "neo4j_simplelocal"}
            assert ours <= {*LAYERS[: depth + 1], *(SHARED if depth else ())}, path
            assert layer == "graphs" or "neo4j" not in {name[0] for name in names}, path


def test_only_the_top_of_the_package_is_public():
    assert all(getattr(sl, name).__doc__ for name in sl.__all__)
    for layer in LAYERS:
        assert all(path.name.startswith("_") for path in (ROOT / "neo4j_simplelocal" / layer).glob("*.py"))


def test_the_demo_runs_from_a_wheel_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert not [name for name in wheel.namelist() if name.endswith((".jar", ".class", ".nbi", ".nbc"))]
        wheel.extractall(tmp_path / "site")
    server, environment = Server(tmp_path / "sandbox"), os.environ | {"PYTHONPATH": str(tmp_path / "site")}

    def python(*arguments):
        return subprocess.check_output([sys.executable, *arguments], env=environment, cwd=tmp_path, text=True)

    assert python("-c", "import neo4j_simplelocal as sl; print(sl.__file__)").startswith(str(tmp_path))
    try:
        found = json.loads(python("-m", "neo4j_simplelocal", "demo", "--home", server.home, "--json"))
        server.start()
        call = "MATCH (p:Person {name: 'Enjolras'}) CALL simplelocal.detect.stats([p]) YIELD nodeCount RETURN nodeCount"
        assert server.one(call) == len(found["nodes"])
    finally:
        server.stop()
