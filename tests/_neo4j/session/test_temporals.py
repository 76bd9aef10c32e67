"""Dates and times keep their types and their zones in JSON."""

from neo4j_simplelocal._neo4j.session import temporals
from neo4j_simplelocal._values import JavaTemporal

LITERALS = [
    "date('2024-01-31')",
    "localtime('10:15')",
    "localtime('10:15:30.123456789')",
    "time('10:15+02:00')",
    "time('10:15:00.000000001Z')",
    "localdatetime('2024-01-31T00:00')",
    "localdatetime('2024-01-31T10:15:30.123456789')",
    "datetime('2024-01-31T10:15Z')",
    "datetime('2024-01-31T10:15[UTC]')",
    "datetime('2024-01-31T10:15:30.123456789-03:30')",
    "datetime('2024-10-27T02:30:00.123456789+01:00[Europe/Oslo]')",  # the second 02:30 of that night
    "datetime('2024-10-27T02:30+02:00[Europe/Oslo]')",
]


def test_the_server_gets_back_the_value_that_it_gave(db):
    for literal in LITERALS:
        value, as_java_writes_it = db.run(f"RETURN {literal}, toString({literal})")[0]
        (kind,) = temporals.described(value)
        from_python, from_java = temporals.loads(temporals.dumps([value, JavaTemporal(kind, as_java_writes_it)]))
        assert db.one(f"RETURN $again = {literal}", again=from_java), literal
        assert db.one("RETURN $again = $value", again=from_python, value=value), (
            literal
        )  # The driver takes Z for [UTC].


def test_other_values_are_left_as_they_are():
    values = [
        {"LocalDate": 1},
        {"least": "2024-01-31"},
        float("inf"),
        "\udc80",
        JavaTemporal("LocalDate", "+10000-01-01"),
    ]
    assert temporals.loads(temporals.dumps(values).encode().decode()) == values
