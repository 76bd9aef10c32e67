"""Under which label the database finds each staged node."""

from __future__ import annotations

from collections import Counter
from typing import Any

from .._errors import SimpleLocalError
from .._notices import Notice
from .shapes import MOST_NAMES, Key, Shape
from .stage import Stage


def settle_keys(stage: Stage) -> None:
    """Equal rows are one node. It is found by the commonest of its labels under which its key is unique."""
    kinds, counts = list(stage.kinds), Counter[str]()
    for number, count in stage.merge_repeated_nodes():
        counts.update(dict.fromkeys(kinds[number].labels, count))
    if len(counts) > MOST_NAMES:
        raise SimpleLocalError(Notice("too_many_labels", most=MOST_NAMES, labels=list(counts)[-3:]))
    names = {kind.key_property for kind in kinds}
    plain = (
        Key(label, one.name) for kind in kinds for one in kind.fields if one.name in names for label in kind.labels
    )
    faults = {key: Notice("key_among_properties", label=key.label, name=key.property) for key in plain}
    last: dict[Key, tuple[Any, int]] = {}
    for value, number, place in stage.nodes_with_one_key():
        for key in (Key(label, kinds[number].key_property) for label in kinds[number].labels):
            if key in last and last[key][0] == value and key not in faults:
                places = stage.where(place), stage.where(last[key][1])
                faults[key] = Notice(
                    "key_repeated", place=places[0], first=places[1], label=key.label, value=value, name=key.property
                )
            last[key] = value, place
    for number, kind in enumerate(kinds):
        keys = [Key(label, kind.key_property) for label in sorted(kind.labels, key=lambda label: -counts[label])]
        if not (unique := [key for key in keys if key not in faults]):
            raise SimpleLocalError(Notice("key_property_unfit", fault=faults[keys[0]]))
        stage.shapes[Shape(unique[0], kind.fields)].append(number)
