"""The indexes that find who else has a value of `via_properties`, and whether they would find a given member."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..._errors import NotIndexed, SimpleLocalError
from ..._notices import Notice
from ..lookup.indexes import Index
from ..names import quote
from ..session.database import Cypher
from .values import is_placeholder, text_of

WHOLE_TEXTS = "OPTIONS {indexConfig: {`fulltext.analyzer`: 'keyword'}}"


class ValueIndexes(NamedTuple):
    """A range index holds a list only as a whole, so its items need a full-text one that splits no text."""

    properties: Sequence[str]
    indexes: list[Index]
    with_lists: set[tuple[str, str]]  # each label and property of which a range index shows that it has lists of text

    @classmethod
    def among(
        cls, cypher: Cypher, indexes: Sequence[Index], properties: Sequence[str], member_labels: Sequence[str] | None
    ) -> ValueIndexes:
        """Without `member_labels` those of all labels count, which shows where other nodes share the values."""
        useful = [
            index for index in indexes if index.kind != "TEXT" and index.label in (member_labels or [index.label])
        ]
        ranges = [index for index in useful if (index.kind, index.state) == ("RANGE", "ONLINE")]
        tests = ", ".join(f"EXISTS {{ {seek(index)} >= [''] }}" for index in ranges)
        answers = cypher(f"RETURN [{tests}]")[0][0] if ranges else []
        found = cls(properties, useful, {index[:2] for index, has in zip(ranges, answers, strict=True) if has})
        if member_labels:
            found.check_finds(member_labels)
        return found

    def check_finds(self, labels: Sequence[str]) -> None:
        """Refuses unless each property has an index for one of these labels."""
        for name in self.properties:
            self._check(labels, name, None)

    def on(self, name: str) -> list[Index]:
        return [index for index in self.indexes if (index.property_name, index.state) == (name, "ONLINE")]

    def names_of(self, labels: Sequence[str], values: Sequence[Any]) -> list[str]:
        """The things of a member that has these values of the properties. It must be found by each of them."""
        names = []
        for name, value in zip(self.properties, values, strict=True):
            self._check(labels, name, value)
            for item in value if isinstance(value, list) else [] if value is None else [value]:
                text = text_of(item)
                if text is None or (isinstance(value, list) and not isinstance(item, str)):
                    raise SimpleLocalError(Notice("value_not_matchable", name=name, value=value))
                if not is_placeholder(text):
                    names.append(f"{name}={text}")
        return names

    def _kinds(self, labels: Sequence[str], name: str) -> set[str]:
        return {index.kind for index in self.on(name) if index.label in labels}

    def _check(self, labels: Sequence[str], name: str, value: Any) -> None:
        kinds = self._kinds(labels, name)
        with_lists = [label for label in labels if (label, name) in self.with_lists]
        if (with_lists or isinstance(value, list)) and "FULLTEXT" not in kinds:
            raise self._lacking("FULLTEXT", with_lists or labels, name)
        if not kinds or ("RANGE" not in kinds and not isinstance(value, str | list | None)):
            raise self._lacking("RANGE", labels, name)

    def _lacking(self, kind: str, labels: Sequence[str], name: str) -> NotIndexed:
        for index in self.indexes:
            if (index.kind, index.property_name) == (kind, name) and index.label in labels:
                label, state, scanned = index.label, index.state.lower(), Notice("values_not_found")
                if state == "populating":
                    return NotIndexed(Notice("index_populating", label=label, key=name, scanned=scanned))
                return NotIndexed(Notice("index_not_online", label=label, key=name, state=state, scanned=scanned))
        nodes, key = f"(n:{quote(labels[0])})", f"n.{quote(name)}"
        if kind == "RANGE":
            others = [one for one in self.properties if one != name and not self._kinds(labels, one)]
            likewise = Notice("likewise_for", names=others) if others else ""
            create = f"CREATE INDEX FOR {nodes} ON ({key})"
            return NotIndexed(Notice("values_need_index", name=name, likewise=likewise, create=create))
        create = f"CREATE FULLTEXT INDEX FOR {nodes} ON EACH [{key}] {WHOLE_TEXTS}"
        return NotIndexed(Notice("lists_need_index", name=name, create=create))


def seek(index: Index) -> str:
    """The start of a test of `m` in a range index. Without the hint, the planner would scan on stale statistics."""
    label, key = quote(index.label), quote(index.property_name)
    return f"MATCH (m:{label}) USING INDEX SEEK m:{label}({key}) WHERE m.{key}"
