"""A filter means what the server takes the same text to mean, and stays data."""

import datetime
import re
import zoneinfo

import neo4j
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support.notices import refused
from support.servers import with_older_cypher

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.definition import Definition
from neo4j_simplelocal._neo4j.filters.syntax import MOST_CHARACTERS, MOST_NESTING, MOST_TESTS

DAY = datetime.date(2024, 1, 31)
VALUES = [None, 0, 1, -2, 1.0, 2.5, float("nan"), "", "a", "ab", "it's", "é\n😀", True, False, DAY, [1, 2], ["a"]]
PARAMETERS = {"one": 1, "text": "ab", "nothing": None, "day": DAY, "some": [1, "a", None], "odd name": 2.5}
OPERANDS = [
    *["n.x", "n.y", "n.`x`", "n . end", "n.`a b`"] * 4,
    *["0", "1", "-2", "- 2", "+1", "1.0", ".25e1", "0x1", "1_0", "null", "TRUE", "false"],
    *["'a'", '"ab"', "''", r"'it\'s'", r'"\u00e9\n\ud83d\ude00"', "[]", "[1, 2]", "['a', null]", "[n.x, 1]"],
    *["date('2024-01-31')", "DATE($day)", "datetime('2024-01-31T10:00Z')", "$one", "$text", "$nothing", "$`odd name`"],
]
operand = st.sampled_from(OPERANDS)
comparator = st.sampled_from(["=", "<>", "<", "<=", ">", ">="])
text_operand = st.sampled_from(["n.x", "n.y", "'a'", "'b'", "''", "$text", "null"])


def words(*parts):
    return st.tuples(*(st.just(part) if isinstance(part, str) else part for part in parts)).map(" ".join)


TESTS = st.one_of(
    words(operand, comparator, operand),
    words(operand, comparator, operand, comparator, operand),
    words(operand, st.sampled_from(["IS NULL", "is not null"])),
    words(operand, "IN", st.sampled_from(["[]", "[1, 'a']", "[null, 2.5]", "[[1, 2]]", "[n.y]", "$some", "null"])),
    words(text_operand, st.sampled_from(["STARTS WITH", "ends  with", "CONTAINS"]), text_operand),
    st.sampled_from(["n:A", "n:A|B", "n:`A`&B", "n:Absent", "n.flag", "true", "null"]),
)
FILTERS = st.recursive(
    TESTS,
    lambda inner: st.one_of(
        words(inner, st.sampled_from(["AND", "OR", "and", "or"]), inner),
        words("NOT", inner),
        words("(", inner, ")"),
        words("(", inner, ")", st.sampled_from(["IS NULL", "= true", "<> n.flag"])),
    ),
    max_leaves=6,
)


def condition(text, /, **parameters):
    return Definition.of({"node_filter": text, "parameters": parameters}).node_condition


@with_older_cypher
def test_a_filter_is_true_false_or_null_where_the_server_says_so(every_db):
    for i, labels in enumerate(["", ":A", ":B", ":A:B"]):
        rows = [[x, VALUES[(3 * j + i) % len(VALUES)], [None, True, False][j % 3]] for j, x in enumerate(VALUES)]
        properties = "{x: row[0], y: row[1], end: row[1], `a b`: row[0], flag: row[2]}"
        every_db.run(f"UNWIND $rows AS row CREATE ({labels} {properties})", rows=rows)

    @settings(max_examples=150)
    @given(FILTERS)
    @example("n:A:B")  # The server does not take this form in one query with the others.
    def check(text):
        ours = condition(text, **PARAMETERS)
        query = "MATCH (n) RETURN ({}) ORDER BY elementId(n)"
        assert every_db.run(query.format(ours.on("n")), **ours.arguments) == every_db.run(
            query.format(text), **PARAMETERS
        )

    check()


@settings(max_examples=300)
@given(st.text(), st.text(min_size=1).filter(lambda name: "\0" not in name))
def test_no_text_or_parameter_changes_the_shape(text, name):
    literal = "'" + text.replace("\\", "\\\\").replace("'", "\\'").replace("\0", "\\u0000") + "'"
    found = condition(f"n.`{name.replace('`', '``')}` = {literal} OR n.x IN $list", list=[text])
    assert (
        re.sub("`(?:[^`]|``)*`", "NAME", found.on("n")) == "((n.NAME = $node_filter_0) OR (n.NAME IN $node_filter_1))"
    )
    assert "\\" not in found.on("n").replace("\\u005C", "")
    assert (found.properties[0], list(found.arguments.values())) == (name, [text, [text]])


@settings(max_examples=600)
@given(FILTERS, st.integers(0, 200), st.text("()[]{}'\"`\\$:|.,;/*-=<> nrx1é\0", max_size=5) | st.text(max_size=3))
def test_a_damaged_filter_is_refused_or_comes_out_in_our_own_words(text, at, damage):
    try:
        found = condition(text[:at] + damage + text[at + len(damage) // 2 :], **PARAMETERS)
    except sl.SimpleLocalError:
        return
    rest = re.sub(r"`(?:[^`]|``)*`|\$node_filter_\d+", " ", found.on("n"))
    known = "n AND OR NOT IN IS NULL STARTS ENDS WITH CONTAINS date datetime"
    assert set(re.findall(r"\w+", rest)) <= set(known.split())
    assert set(re.sub(r"\w", "", rest)) <= set(" ()[],.:|&<>=")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("true) DETACH DELETE n //", r"character 5 .*not allowed. A filter has comparisons"),
        ("n.x = 1 // why", "character 9"),
        ("n.x = 1; MATCH (m) DELETE m", "character 8"),
        ("rand() < 0.5", "character 6"),
        ("size(n.x) > 1", "character 1 .*function is not allowed"),
        ("EXISTS { (n)--() }", "character 8"),
        ("(n)-->()", "character 3"),
        ("n.x + 1 = 2", "character 5"),
        ("n.x =~ 'a*'", "character 6"),
        ("n.x != 1", "character 5.*<>"),
        ("n.x = ", "character 7: it ends too soon"),
        ("n.x = 'open", "character 7"),
        ("n.x = date()", "character 12"),
        ("n.x = date(n.y)", "takes a text"),
        ("n.x = $lest", "no value for 'lest'. Did you mean 'least'"),
        ("r.x = 1", "the only variable here is n"),
        ("n.x IN $least", "IN needs a list"),
        ("n.x = 007", "leading zeros"),
        ("n.x = 9223372036854775808", "too large"),
        ("n.x = 1e999", "too large"),
        (r"n.x = 'C:\data'", "character 10 .*no such escape"),
        (r"n.x = '\ud800'", "half of a character"),
        ("n.`` = 1", "cannot be empty"),
        ("'NO'", "a condition is needed"),
        ("n.x = 'NO' OR 'SE'", "character 15 .*a condition is needed"),
        ("1 < (1 < n.x < 2) < 3", "chain cannot hold"),
        (" ", "needs a condition"),
        (5, "needs a condition"),
        ("n.x = '" + "a" * MOST_CHARACTERS + "'", "longer than 10,000"),
        ("(" * 4000 + "true" + ")" * 4000, "character 33 .*nest only 32 deep"),
        ("NOT " * 2000 + "true", "nest only 32 deep"),
        (" OR ".join(["true"] * 500), "only 200 tests"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_what_is_outside_the_subset_is_refused_with_its_place(text, message):
    with pytest.raises(sl.SimpleLocalError, match=message):
        condition(text, least=1)


def test_the_largest_filters_still_run(every_db):
    every_db.run("CREATE (:Node {id: 0})-[:LINK {weight: 1}]->(:Node {id: 1})")
    wide = " OR ".join(f"(n.id = {i} AND n.id <> {i + 1})" for i in range(MOST_TESTS // 2))
    deep = "".join(f"(n.id <> 5 {'AND' if i % 2 else 'OR'} " for i in range(MOST_NESTING)) + "true" + ")" * MOST_NESTING
    each_its_own = " OR ".join(f"n.id IN [{i}, '{i}', true]" for i in range(MOST_TESTS))
    for text in (wide, deep, each_its_own):
        graph = every_db.graph(node_filter=text)
        assert [row.node for row in graph.explain(sl.detect(graph, [0]))] == [0, 1]


def test_parameters_take_the_values_that_programs_have():
    given = [np.int64(1), np.float32(0.5), np.bool_(True), np.array(["a"]), {2}, neo4j.time.Date(2024, 1, 31)]
    (values,) = condition("n.x IN $list", list=given).arguments.values()
    assert [(type(value), value) for value in values] == [(type(v), v) for v in (1, 0.5, True, ["a"], [2], given[-1])]
    assert list(condition("n.x > $day", day=np.datetime64("2024-01-31")).arguments.values()) == [DAY]
    for bad in ({"a": 1}, 2**63, b"a", "\ud800", object(), np.datetime64(1, "ns")):
        with pytest.raises(sl.SimpleLocalError, match="'value' in `parameters` must be"):
            condition("n.x = $value", value=bad)


def test_a_moment_in_a_named_zone_reaches_the_server_with_its_zone(db):
    db.run("CREATE (:Node {id: 0})-[:LINK {at: datetime('2024-07-01T12:00[Europe/Oslo]')}]->(:Node {id: 1})")
    noon = datetime.datetime(2024, 7, 1, 12, tzinfo=zoneinfo.ZoneInfo("Europe/Oslo"))
    graph = db.graph(relationship_filter="r.at = $noon", parameters={"noon": noon})
    assert sl.improve(graph, [0]).volume == 1
    with refused("no_such_key"):
        sl.detect(graph, [noon])
