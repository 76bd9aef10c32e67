"""What a job asks for. Its properties are options, or its author's own notes, or misspellings of an option."""

from __future__ import annotations

import difflib
from collections.abc import Sequence
from typing import Any

from .. import _options
from .._calls import spelling
from .._calls.dispatch import BATCH, options_of
from .._errors import SimpleLocalError, suggestion, warn
from .._options import Option
from .._page.cypher_call import literal
from .._values import as_json_text
from . import ownership

FORMAT_VERSION = 1
ON_A_LABEL = ("refresh", "clear")
TAKEN_BY = {
    **{
        name: [*options_of(name, may_write=True), _options.PROPERTIES]
        for name in ("detect", BATCH, "improve", "pagerank")
    },
    **{name: [_options.WRITE_LABEL, _options.WRITE_PROPERTY] for name in ON_A_LABEL},
}
OPERATIONS = tuple(TAKEN_BY)
EVERY_OPTION = {option.name.replace("_", ""): option for option in (*_options.OF_CALLS, _options.DATABASE)}
LIKE_COMMON_WORDS = ("via", "min_ties")  # such as visa and minutes, so only their own spelling is taken for them
RESERVED = {"status", "operation", "nodes", "formatVersion", *ownership.BOOKKEEPING, *ownership.RESULTS}
MISSPELT, DOUBTFUL = 0.85, 0.75  # likeness to an option's name, from which a property fails its job, or is warned of
YES = (True, "true", "yes")


def request(fields: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """A job's operation and options."""
    if fields.get("formatVersion", FORMAT_VERSION) != FORMAT_VERSION:
        raise SimpleLocalError("The job's formatVersion is from a later release. Upgrade this worker.")
    operation = fields.get("operation")
    if operation not in OPERATIONS:
        hint = suggestion(str(operation), OPERATIONS) or f" Choose from {', '.join(OPERATIONS)}."
        raise SimpleLocalError(f"There is no operation {operation!r}.{hint}")
    declared = TAKEN_BY[operation]
    given = {key: value for key, value in fields.items() if key not in RESERVED}
    config = {key: value for key, value in given.items() if _is_meant_as_option(key, value, fields, declared)}
    elsewhere = {f"the operation {name!r}": options for name, options in TAKEN_BY.items()}
    elsewhere["the worker, as --database"] = [_options.DATABASE]
    options = spelling.from_config(declared, config, elsewhere, _as_property)
    return operation, _with_label(operation, options, fields)


def asks_for_reasons(fields: dict[str, Any]) -> bool:
    answers = (value for key, value in fields.items() if key.lower() == "explain")
    return any((value.strip().lower() if isinstance(value, str) else value) in YES for value in answers)


def _is_meant_as_option(key: str, value: Any, fields: dict[str, Any], declared: Sequence[Option]) -> bool:
    name = _plain(key)
    if (has_a_use := _common_words(value, fields).get(name)) is not None:
        if name == "via" and not has_a_use:  # such as via: 'email', for how the request came
            warn(f"The job's `via` is no list, so it is taken for a note. If it names a label, write [{value!r}].")
        return has_a_use
    if name in map(_plain, (option.name for option in declared)):
        return True
    if (of_another := EVERY_OPTION.get(name)) is not None:
        return _fits(of_another, value)
    candidates = [option for option in declared if _common_words(value, fields).get(option.name, True)]
    nearest = max(candidates, key=lambda option: _likeness(name, _plain(option.name)))
    likeness, fits = _likeness(name, _plain(nearest.name)), _fits(nearest, value)
    if nearest.name in LIKE_COMMON_WORDS:
        return False
    # A name of one word is like many another, as update is like updated, so there the value has to bear it out.
    if likeness >= MISSPELT and ("_" in nearest.name or (fits and name[0] == nearest.name[0])):
        return True
    if likeness >= DOUBTFUL and fits:
        warn(f"The job's {key!r} is no option, so it is taken for a note. Did you mean `{nearest.name}`?")
    return False


def _common_words(value: Any, fields: dict[str, Any]) -> dict[str, bool]:
    """Options that a note may well be called, and whether each has a use in this job with this value."""
    return {
        "merge": fields["operation"] == BATCH,
        "limit": fields["operation"] == "pagerank" and not isinstance(value, str),
        "properties": asks_for_reasons(fields) and isinstance(value, list),
        "parameters": any(key.lower().endswith("filter") and key.lower() != "filter" for key in fields),
        "via": isinstance(value, list) or value == _options.EVERY_LABEL,
    }


def _with_label(operation: str, options: dict[str, Any], fields: dict[str, Any]) -> dict[str, Any]:
    """The procedures `refresh` and `clear` call theirs `label`. In another job that could be any note."""
    if "label" not in fields or _options.written_as(options) is not None:
        return options
    if operation in ON_A_LABEL:
        return options | {"write_label": _options.name(fields["label"], "label")}
    warn("The job's 'label' is taken for a note, and nothing is labelled. To label the members, give `write_label`.")
    return options


def _plain(name: str) -> str:
    return name.lower().replace("_", "")


def _likeness(name: str, other: str) -> float:
    swaps = (name[:i] + name[i + 1] + name[i] + name[i + 2 :] for i in range(len(name) - 1))
    return 1.0 if other in swaps else difflib.SequenceMatcher(a=name, b=other).ratio()


def _as_property(value: Any) -> str:
    """A property cannot hold a map, so JSON text stands for one."""
    return literal(as_json_text(value) if isinstance(value, dict) else value)


def _fits(option: Option, value: Any) -> bool:
    try:
        option.check(value)
    except SimpleLocalError:
        return False
    return True
