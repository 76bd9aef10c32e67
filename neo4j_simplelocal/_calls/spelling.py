"""Options, results, errors and warnings in Cypher's spelling, for the procedures and the jobs."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Iterable, Mapping
from typing import Any

from .. import _options
from .._community import Change, Community, Work
from .._errors import SimpleLocalError, explanation
from .._neo4j.write.plan import Written
from .._neo4j.write.question import respelled
from .._options import Option, Places, Writing, camel
from .._page.cypher_call import literal
from .._values import as_json_text


def _single_valued(result: type) -> list[str]:
    several = ("nodes", "dropped", "connectors", "warnings", "scores", "work", "reads_by_round")
    return [field.name for field in dataclasses.fields(result) if field.name not in several]


OF_COMMUNITY, OF_WORK = _single_valued(Community), _single_valued(Work)
STATS = ("nodeCount", *map(camel, OF_COMMUNITY + OF_WORK))


def from_config(
    options: Iterable[Option], config: Mapping[str, Any], elsewhere: Places, written: Writing = literal
) -> dict[str, Any]:
    """Checked options from camelCase keys, whose case does not matter."""
    known = {camel(option.name).lower(): option for option in options}
    given: dict[str, Any] = {}
    for key, value in config.items():
        if key.lower() not in known:
            raise _options.unknown(key, known.values(), elsewhere, camel)
        option = known[key.lower()]
        if option.name in given:
            raise SimpleLocalError(f"`{option.name}` is given twice. Keep one.")
        given[option.name] = option.check(value, written)
    return given


def reason(error: Exception) -> str:
    """Why a call failed, in Cypher's spelling."""
    message = explanation(error)
    return _options.respell(message, camel) if isinstance(error, SimpleLocalError | MemoryError) else message


def notes(warnings: Iterable[str]) -> list[str]:
    """Warnings in Cypher's spelling."""
    return [_options.respell(message, camel) for message in warnings]


def written(done: Written) -> dict[str, int]:
    return {"nodeLabelsWritten": done.label_count, "nodePropertiesWritten": done.property_count}


def batch_written(done: Written) -> dict[str, int]:
    return written(done) | {"communityCount": done.community_count, "passedOverCount": done.passed_over}


def cleared(done: Written | None) -> dict[str, int]:
    labels, properties = (done.label_count, done.property_count) if done else (0, 0)
    return {"nodeLabelsRemoved": labels, "nodePropertiesRemoved": properties}


def change(one: Change) -> dict[str, Any]:
    """Its settings have their dates as text."""
    fields = {camel(name): value for name, value in vars(one).items()}
    settings = json.loads(as_json_text(respelled(one.settings, camel)))
    return fields | {"settings": settings, "warnings": notes(one.warnings)}


def stats(community: Community) -> dict[str, Any]:
    values = [getattr(community, name) for name in OF_COMMUNITY] + [getattr(community.work, name) for name in OF_WORK]
    return dict(zip(STATS, (len(community.nodes), *values), strict=True))
