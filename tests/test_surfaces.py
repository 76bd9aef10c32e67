"""Python, the command line, the procedures and the jobs give the same answers and the same errors."""

import inspect
import json
import typing

import neo4j
import pytest
from support.graphs import planted
from support.sharing import DEAD_ENDS

import neo4j_simplelocal as sl
from neo4j_simplelocal import _options
from neo4j_simplelocal._calls.spelling import JOB, PROCEDURE
from neo4j_simplelocal._cli import main
from neo4j_simplelocal._spelling import COMMAND, camel, flag

BASE = {"node_labels": ["Node"], "relationship_types": ["LINK"]}
NARROWED = {
    "node_filter": "n.id <> $skipped",
    "relationship_filter": "r.weight >= $least",
    "parameters": {"skipped": 7, "least": 1.0},
    "max_degree": 16,
    "type_weights": {"LINK": 2},
    "member_labels": ["Odd"],
}
OF_NODES = ("keep", "exclude")
OF_GRAPH = {option.name for option in _options.GraphOptions.declared()}


def python(db, method, nodes, options, capsys):
    try:
        graph = db.graph(**{name: options[name] for name in options.keys() & OF_GRAPH})
        found = getattr(sl, method)(graph, nodes, **{name: options[name] for name in options.keys() - OF_GRAPH})
    except sl.SimpleLocalError as error:
        return error.notice
    return list(found.nodes), pytest.approx(found.conductance), found.optimal


def typed(value):
    if isinstance(value, dict):
        return ",".join(f"{name}={item}" for name, item in value.items())
    return ",".join(value) if isinstance(value, list) else value


def command(db, method, nodes, options, capsys):
    flags = [f"{flag(name)}={typed(value)}" for name, value in options.items() if name not in OF_NODES]
    flags += [f"{flag(name)}={node}" for name in OF_NODES for node in options.get(name, ())]
    status = main(
        [method, *map(str, nodes), *flags, "--key-property=id", "--json", f"--env-file={db.sandbox.env_file}"]
    )
    out, err = capsys.readouterr()
    return err if status else tuple(map(json.loads(out).get, ("nodes", "conductance", "optimal")))


def procedure(db, method, nodes, options, capsys):
    as_nodes = "".join(
        f", {name}: COLLECT {{ MATCH (n:Node) WHERE n.id IN plain.{name} RETURN n }}"
        for name in options.keys() & OF_NODES
    )
    query = f"""WITH $config AS plain, COLLECT {{ MATCH (n:Node) WHERE n.id IN $ids RETURN n }} AS given
    WITH given, plain {{.*{as_nodes}}} AS config
    CALL simplelocal.{method}.stats(given, config) YIELD conductance, optimal
    CALL simplelocal.{method}.stream(given, config) YIELD node
    WITH * ORDER BY node.id RETURN collect(node.id), conductance, optimal"""
    try:
        return tuple(db.run(query, ids=nodes, config={camel(name): value for name, value in options.items()})[0])
    except neo4j.exceptions.ClientError as error:
        message = error.message
    for key, element_id in db.run("MATCH (n:Node) RETURN n.id, elementId(n)"):  # A procedure knows no key.
        message = message.replace(repr(element_id), str(key))
    return message


def job(db, method, nodes, options, capsys):
    fields = {"status": "queued", "operation": method, "nodes": nodes, "keyProperty": "id"}
    for name, value in options.items():
        fields[camel(name)] = json.dumps(value) if isinstance(value, dict) else value
    db.run("CREATE (:SimpleLocalJob $fields)", fields=fields)
    db.cli("worker", "--once")
    done = db.one("MATCH (job:SimpleLocalJob) RETURN properties(job)")
    return done.get("error") or (done["members"], done["conductance"], done["optimal"])


@pytest.mark.parametrize(
    ("method", "nodes", "options"),
    [
        ("detect", [3], {}),
        ("detect", [3, 50], {"size": 40, "relationship_weight_property": "weight", "default_weight": 2}),
        ("improve", list(range(10, 35)), {"delta": 0.2, "penalty": 0.5, "total_volume": 5000}),
        ("improve", [3], {"hops": 1, "epsilon": 0.3, "update": "paper", "aggregation": "single"}),
        ("pagerank", [3], {"damping": 0.8, "tolerance": 0.001, "max_reads": 10**6, "timeout": 600}),
        ("detect", [3], NARROWED | {"size": 8}),
        ("improve", [3, 4, 5], NARROWED | {"hops": 1}),
        ("pagerank", [3], NARROWED),
        ("detect", [3], {"keep": [25, 30], "exclude": [4, 5]}),
        ("detect", [3], NARROWED | {"exclude": [5, 7]}),  # 7 is not even in the graph
        ("detect", [3], {"via": ["*"], "member_labels": ["Odd"]}),
        ("detect", [2], {"via": ["Odd"], "min_ties": 2, "exclude": [5]}),
        ("improve", [3, 5, 7], {"via": ["*"], "member_labels": ["Odd"], "relationship_weight_property": "weight"}),
        ("detect", [2], {"through": ["Odd"]}),
        ("pagerank", [2], {"via": ["Odd"], "max_degree": 16}),
        ("improve", list(range(15)), {"keep": [40], "exclude": [4, 17]}),
    ],
)
@pytest.mark.filterwarnings(DEAD_ENDS)
def test_the_same_answer(db, capsys, method, nodes, options):
    db.store(planted())
    db.run("MATCH (n:Node) WHERE n.id % 2 = 1 SET n:Odd")
    expected = python(db, method, nodes, BASE | options, capsys)
    assert isinstance(expected, tuple)
    for surface in (command, procedure, job):
        assert surface(db, method, nodes, BASE | options, capsys) == expected


@pytest.mark.parametrize(
    ("method", "nodes", "options"),
    [
        ("improve", [3], {"delta": 0.1, "epsilon": 0.1}),
        ("improve", [3], {"max_reads": -1}),
        ("improve", [3], {"update": "soon"}),
        ("improve", list(range(100)), {}),
        ("detect", [], {}),
        ("detect", [3], {"exclude": [3]}),
        ("detect", [3], {"keep": [4], "exclude": [4]}),
        ("improve", [3], {"exclude": [3]}),
        ("improve", [3, 4], {"exclude": [3], "update": "paper"}),
        ("detect", [3], {"node_labels": ["Nodes"]}),
        ("detect", [3], {"relationship_weight_property": "wait"}),
        ("pagerank", [3], {"damping": 1.5}),
        ("detect", [3], {"node_filter": "n.id > rand()"}),
        ("detect", [3], {"node_filter": "n.id > $least", "parameters": {"least": 5}}),
        ("detect", [3], {"relationship_filter": "r.wieght > 1"}),
        ("detect", [3], {"max_degree": 2}),
        ("detect", [3], {"type_weights": {"LINKS": 2}}),
        ("detect", [3], {"type_weights": {"LINK": -2}}),
        ("detect", [3], {"member_labels": ["Nodes"]}),
        ("detect", [3], {"via": ["Odds"]}),
        ("detect", [3], {"via": ["Node"]}),
        ("detect", [3], {"min_ties": 0}),
    ],
)
def test_the_same_error(db, capsys, method, nodes, options):
    db.store(planted())
    expected = python(db, method, nodes, BASE | options, capsys)
    for surface, wording in ((command, COMMAND), (procedure, PROCEDURE), (job, JOB)):
        assert wording.word(expected) in surface(db, method, nodes, BASE | options, capsys)


@pytest.mark.parametrize(
    ("function", "options"),
    [
        *((getattr(sl, name), group.declared()) for name, group in _options.METHODS.items()),
        (sl.detect_many, _options.DetectOptions.declared()),
        (sl.cases, _options.CaseOptions.declared()),
        (sl.Neo4jGraph.__init__, _options.GraphOptions.declared()),
        (sl.Neo4jGraph.connect, _options.GraphOptions.declared()),
        (sl.Neo4jGraph.write, _options.WriteOptions.declared(without=["write_label"])),
        (sl.MemoryGraph.from_file, _options.FileGraphOptions.declared()),
        (sl.MemoryGraph.from_networkx, _options.AnyGraphOptions.declared()),
    ],
)
def test_pythons_keywords_are_the_declared_options(function, options):
    assert inspect.signature(function).parameters["options"].kind is inspect.Parameter.VAR_KEYWORD
    (keywords,) = typing.get_args(typing.get_type_hints(function)["options"])
    assert set(keywords.__annotations__) == {option.name for option in options}
