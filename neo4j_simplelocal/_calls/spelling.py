"""Options, results and notices in Cypher's spelling, for the procedures and the jobs."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import Any

from .._checks import Option
from .._community import Change
from .._errors import SimpleLocalError
from .._neo4j.write.plan import Written
from .._neo4j.write.question import respelled
from .._notices import Notice, Surface
from .._options import Places, unknown
from .._page.cypher_call import literal
from .._spelling import camel, of_options
from .._values import as_json_text


def _as_property(value: Any) -> str:
    """A property cannot hold a map, so JSON text stands for one."""
    return literal(as_json_text(value) if isinstance(value, dict) else value)


PROCEDURE = Surface("procedure", of_options(camel), literal=literal)
JOB = Surface("job", of_options(camel), literal=_as_property)


def from_config(options: Iterable[Option], config: Mapping[str, Any], elsewhere: Places) -> dict[str, Any]:
    """The values of camelCase keys, whose case does not matter, by their options' own names."""
    known = {camel(option.name).lower(): option.name for option in options}
    given: dict[str, Any] = {}
    for key, value in config.items():
        if (name := known.get(key.lower())) is None:
            raise SimpleLocalError(unknown(key, known.values(), elsewhere, camel))
        if name in given:
            raise SimpleLocalError(Notice("option_twice", option=name))
        given[name] = value
    return given


def in_camel_case(values: Mapping[str, Any]) -> dict[str, Any]:
    return {camel(name): value for name, value in values.items()}


def written(done: Written, is_batch: bool = False) -> dict[str, int]:
    counts = {"node_labels_written": done.label_count, "node_properties_written": done.property_count}
    of_batch = {"community_count": done.community_count, "passed_over_count": done.passed_over}
    return counts | of_batch if is_batch else counts


def cleared(done: Written | None) -> dict[str, int]:
    labels, properties = (done.label_count, done.property_count) if done else (0, 0)
    return {"node_labels_removed": labels, "node_properties_removed": properties}


def change(one: Change) -> dict[str, Any]:
    """Its settings have their dates as text."""
    return vars(one) | {"settings": json.loads(as_json_text(respelled(one.settings, camel)))}
