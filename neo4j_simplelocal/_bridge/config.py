"""A procedure's `config`: its keys, and the list of them for someone who has only Browser."""

from __future__ import annotations

from functools import cache
from typing import Any

from .._calls import spelling
from .._calls.procedures import PROCEDURES, Procedure
from .._checks import Option
from .._options import DATABASE
from .._page.cypher_call import literal
from .._spelling import camel
from .channel import as_name, with_temporals

NO_PROCEDURE = "Python and the command line. A procedure runs in its query's database, so leave it out"


def given_options(procedure: Procedure, config: dict[str, Any]) -> dict[str, Any]:
    given = spelling.from_config(procedure.options, config, _elsewhere(procedure) | {NO_PROCEDURE: [DATABASE]})
    if isinstance(parameters := given.get("parameters"), dict):
        given["parameters"] = {name: with_temporals(value) for name, value in parameters.items()}
    for name in given.keys() & {"keep", "exclude"}:
        given[name] = list(map(as_name, given[name])) if isinstance(given[name], list) else as_name(given[name])
    return given


def option_rows() -> list[dict[str, Any]]:
    """One that means something else to another method has a row for each meaning."""
    options = {(option.name, option.help): option for procedure in PROCEDURES for option in procedure.options}
    return [
        {
            "option": camel(option.name),
            "meaning": option.help,
            "default_value": None if option.default == () else option.default,
            "example": f"{{{camel(option.name)}: {'[n]' if option.kind == 'nodes' else literal(option.example)}}}",
            "procedures": [f"{one.method}.{one.mode}" for one in PROCEDURES if option in one.options],
        }
        for option in options.values()
    ]


@cache
def _elsewhere(called: Procedure) -> dict[str, list[Option]]:
    """Each option under the one procedure that is most like this one among those that take it."""
    places: dict[str, list[Option]] = {}
    placed: set[str] = set()
    for other in sorted(PROCEDURES, key=lambda other: (other.method != called.method, other.mode != called.mode)):
        places[other.name] = [option for option in other.options if option.name not in placed]
        placed.update(option.name for option in other.options)
    return places
