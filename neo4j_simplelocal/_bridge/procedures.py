"""Which options each procedure takes, and the list of them for someone who has only Browser."""

from __future__ import annotations

from typing import Any

from .. import _options
from .._calls import spelling
from .._calls.dispatch import BATCH, options_of
from .._errors import SimpleLocalError
from .._options import Option, camel
from .._page.cypher_call import literal

MODES = ("stream", "stats", "write", "explain")
PROCEDURES = [
    *((method, mode) for method in ("detect", "improve", "pagerank") for mode in MODES),
    ("explore", "stream"),
    *((BATCH, mode) for mode in ("stream", "cases", "write")),
]
OF_MODE = {"cases": [_options.MERGE], "explain": [_options.PROPERTIES]}
OF_NO_PROCEDURE = {
    "Python and the command line. A procedure runs in its query's database, so leave it out": [_options.DATABASE],
}


def checked_options(method: str, mode: str, config: dict[str, Any]) -> dict[str, Any]:
    options = spelling.from_config(_taken_by(method, mode), config, _elsewhere(method, mode) | OF_NO_PROCEDURE)
    if mode == "write" and _options.written_as(options) is None:
        raise SimpleLocalError(
            "The write mode needs `write_label`, the label to put on the members, or `write_property`."
        )
    return options


def option_rows() -> list[dict[str, Any]]:
    takers: dict[Option, list[str]] = {}
    for method, mode in PROCEDURES:
        for option in _taken_by(method, mode):
            takers.setdefault(option, []).append(f"{method}.{mode}")
    return [
        {
            "option": camel(option.name),
            "meaning": option.help,
            "defaultValue": None if option.default == () else option.default,
            "example": f"{{{camel(option.name)}: {'[n]' if option.kind == 'nodes' else literal(option.example)}}}",
            "procedures": procedures,
        }
        for option, procedures in takers.items()
    ]


def _taken_by(method: str, mode: str) -> list[Option]:
    return [*options_of(method, may_write=mode == "write"), *OF_MODE.get(mode, ())]


def _elsewhere(method: str, mode: str) -> dict[str, list[Option]]:
    """Each option under the one procedure that is most like this one among those that take it."""
    places: dict[str, list[Option]] = {}
    placed: set[Option] = set()
    for other in sorted(PROCEDURES, key=lambda other: (other[0] != method, other[1] != mode)):
        options = [option for option in _taken_by(*other) if option not in placed]
        places[f"simplelocal.{'.'.join(other)}"] = options
        placed.update(options)
    return places
