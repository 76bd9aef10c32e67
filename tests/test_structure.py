"""The layers, the public surface, and what a wheel holds."""

import ast
import importlib.util
import json
import os
import subprocess
import sys
import zipfile
from graphlib import TopologicalSorter

import pytest
from support import ROOT
from support.servers import Server

import neo4j_simplelocal as sl

PACKAGE = ROOT / "neo4j_simplelocal"
# Each imports only from itself and from the lines above its own.
LAYERS = [
    ["_keywords", "_notices", "_version"],
    ["_errors"],
    ["_staged"],
    ["_values"],
    ["_community"],
    ["_fields", "_names", "_straddling", "_strength"],
    ["_checks"],
    ["_options"],
    ["_examples", "_spelling"],
    ["_flow", "_overlap"],
    ["_files"],
    ["_reading"],
    ["_methods"],
    ["_neo4j"],
    ["_page"],
    ["_calls"],
    ["_bridge", "_worker", "_sandbox", "_demo"],
    ["_cli", "_graph"],
    ["_memory_graph", "_neo4j_graph"],
    ["__init__", "__main__"],
]
LAYERS_OF_NEO4J = [
    ["__init__", "names", "session"],
    ["filters"],
    ["definition"],
    ["lookup"],
    ["read", "write"],
    ["batch", "load"],
    ["backend"],
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
DEPTH_IN_NEO4J = {part: depth for depth, layer in enumerate(LAYERS_OF_NEO4J) for part in layer}
MODULES = {".".join(path.relative_to(PACKAGE).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}
TREES = {module: ast.parse(path.read_text("utf-8")) for module, path in MODULES.items()}


def imported_names(module):
    """Wherever the import stands: at the top, in a function, or under TYPE_CHECKING."""
    package = f"neo4j_simplelocal.{module}".rpartition(".")[0]
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{source}.{alias.name}" for alias in node.names)


def imported_modules(module):
    for name in imported_names(module):
        top, *parts = name.split(".")
        if top == "neo4j_simplelocal":
            candidates = [parts, parts[:-1], [*parts, "__init__"], [*parts[:-1], "__init__"]]
            yield next(found for found in map(".".join, candidates) if found in MODULES)


def folder(module):
    return module.partition(".")[0]


def test_every_folder_has_a_layer_and_its_tests():
    assert set(map(folder, MODULES)) == set(DEPTH)
    for name in {folder(module) for module in MODULES if "." in module}:
        assert list((ROOT / "tests" / name).glob("test_*.py")), name


def test_imports_point_one_way():
    for module in MODULES:
        for other in imported_modules(module):
            assert folder(other) == folder(module) or DEPTH[folder(other)] < DEPTH[folder(module)], (module, other)


def test_imports_point_one_way_inside_neo4j():
    parts = {module: module.split(".")[1] for module in MODULES if folder(module) == "_neo4j"}
    assert set(parts.values()) == set(DEPTH_IN_NEO4J)
    for module, part in parts.items():
        for other in filter(parts.__contains__, imported_modules(module)):
            assert parts[other] == part or DEPTH_IN_NEO4J[parts[other]] < DEPTH_IN_NEO4J[part], (module, other)
        if (PACKAGE / "_neo4j" / part).is_dir():
            assert list((ROOT / "tests" / "_neo4j" / part).glob("test_*.py")), part


def test_the_database_knows_nothing_of_methods_or_files():
    used = {folder(other) for module in MODULES if folder(module) == "_neo4j" for other in imported_modules(module)}
    assert not used & {"_methods", "_files"}


def test_no_modules_import_each_other_in_a_circle():
    order = TopologicalSorter({module: set(imported_modules(module)) for module in MODULES}).static_order()
    assert set(order) == set(MODULES)


@pytest.mark.parametrize(
    ("library", "homes"),
    [
        ("neo4j", ("_neo4j.session.", "_neo4j_graph", "_sandbox.")),
        ("numba", ("_flow.",)),
        ("greenlet", ("_neo4j.batch.",)),
        (
            "warnings",
            ("_errors", "_files.", "_cli.__init__"),
        ),  # A run's go through `_errors`. `_files` hushes libraries.
    ],
)
def test_a_library_stays_in_its_folder(library, homes):
    users = {module for module in MODULES if library in map(folder, imported_names(module))}
    assert all(module.startswith(homes) for module in users), users
    assert all(any(module.startswith(home) for module in users) for home in homes)


def test_no_module_reaches_for_anothers_private_names():
    def is_private(name):
        return name.startswith("_") and not name.endswith("__")

    documented = {"_replace", "_getframe", "_exit"}  # of the standard library
    for module, tree in TREES.items():
        attributes = [node for node in ast.walk(tree) if isinstance(node, ast.Attribute) and is_private(node.attr)]
        own = {node.attr for node in attributes if getattr(node.value, "id", None) in ("self", "cls")}
        assert {node.attr for node in attributes} <= own | documented, module
        names = {name.rpartition(".")[2] for name in imported_names(module)}
        assert set(filter(is_private, names)) <= set(DEPTH), module


def test_only_the_top_of_the_package_is_public():
    assert all(getattr(sl, name).__doc__ for name in sl.__all__)
    assert all(module.startswith("_") for module in MODULES)


@pytest.mark.server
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
