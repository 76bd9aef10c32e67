"""The fields of results, as their classes declare them. JSON, CSV, jobs, procedures and the reference follow these."""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Mapping
from functools import cache
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

from ._community import Case, Community, Link, Reason, Work
from ._values import for_json

SINGLE = {str: "STRING", int: "INTEGER", float: "FLOAT", bool: "BOOLEAN"}
TYPES = SINGLE | {Any: "NODE", datetime.datetime: "ZONED DATETIME", dict: "MAP", Work: "MAP", Link: "MAP"}


class Field(NamedTuple):
    name: str
    type: str  # in Cypher
    meaning: str

    @property
    def is_single(self) -> bool:
        """Whether it is one number, flag or text."""
        return self.type in SINGLE.values()


@cache
def fields_of(result: type) -> Mapping[str, Field]:
    hints = get_type_hints(result, include_extras=True)
    annotated = {field.name: get_args(hints[field.name]) for field in dataclasses.fields(result)}
    return {name: Field(name, _cypher_type(hint), meaning) for name, (hint, meaning) in annotated.items()}


def _cypher_type(hint: Any) -> str:
    if get_origin(hint) is tuple:
        return f"LIST<{_cypher_type(get_args(hint)[0])}>"
    return _cypher_type(get_args(hint)[0]) if isinstance(hint, UnionType) else TYPES[get_origin(hint) or hint]


NODE_COUNT = Field("node_count", "INTEGER", "How many members there are.")
STATS = (NODE_COUNT, *(field for part in (Community, Work) for field in fields_of(part).values() if field.is_single))


def stats(community: Community) -> dict[str, Any]:
    """The single values of a result and of its `work`."""
    values = as_json(community) | vars(community.work) | {NODE_COUNT.name: len(community.nodes)}
    return {field.name: values[field.name] for field in STATS}


def as_json(result: Community | Case | Reason) -> dict[str, Any]:
    """Its dates and times still need `_values.as_text`."""
    if isinstance(result, Case):
        return {name: getattr(result, name) for name in fields_of(Case)}
    if isinstance(result, Reason):
        links = [vars(link) | {"properties": for_json(link.properties)} for link in result.links]
        return vars(result) | {"properties": for_json(result.properties), "links": links}
    return {name: getattr(result, name) for name in fields_of(Community)} | {"work": vars(result.work)}
