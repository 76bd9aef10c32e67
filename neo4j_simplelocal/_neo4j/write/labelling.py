"""A checked request to write communities under one label, and which of them it labels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..._checks import checked_name
from ..._community import (
    WEAK,
    Case,
    Community,
    Origin,
    as_community,
    is_found,
    is_ranking,
    is_unknown,
    origin_of,
    scan_of,
    why_cut_short,
)
from ..._errors import SimpleLocalError
from ..._names import listed
from ..._notices import Notice
from ..._options import SCAN, MethodOptions, WriteOptions
from ..._strength import batch_unit, check_judgeable, reaches
from ..definition import Definition
from ..names import OWN_LABELS
from .known import Known, Nodes
from .question import Part, Question, seeds_of
from .record import Record


@dataclass(frozen=True)
class Labelling:
    how: WriteOptions
    question: Question | None = None  # None for a clear
    communities: Sequence[Community] = ()  # of the runs that gave an answer
    failed: Mapping[Nodes, Notice] = field(default_factory=dict)  # the other runs' seeds, each with the cause
    gone: Sequence[Nodes] = ()  # seeds that were not run, since no node has their keys
    key_property: str | None = None  # for results that know their nodes by name alone
    operation: str = "write"
    refreshes: str | None = None  # the id of the run whose question was asked again
    notes: tuple[Notice, ...] = ()  # the warnings of that asking

    @classmethod
    def of(cls, results: Any, graph: Definition, how: WriteOptions) -> Labelling:
        """For one result, a batch of them, or the cases of a scan."""
        is_batch, several = not isinstance(results, Community), listed(results, "communities")
        if scan_of(results) or any(isinstance(entry, Case) for entry in several):
            return cls._of_scan(several, scan_of(results), graph, how)
        for entry in several:
            if not isinstance(entry, Community):
                raise SimpleLocalError(Notice("not_a_community", entry=entry))
        answered = [one for one in several if not is_unknown(one)]
        failed = {seeds_of(one, graph.key_property): why_cut_short(one) for one in several if is_unknown(one)}
        _check(how, answered)
        return cls(how, Question.of(several, graph, is_batch), answered, failed, key_property=graph.key_property)

    @classmethod
    def _of_scan(cls, cases: Sequence[Any], scan: Origin | None, graph: Definition, how: WriteOptions) -> Labelling:
        scans = list(map(scan_of, cases))
        scan = scan or scans[0]
        if scan is None or any(other != scan for other in scans):
            raise SimpleLocalError(Notice("not_of_one_scan"))
        communities = list(map(as_community, cases))
        are_as_found = all(origin_of(one).names == one.nodes for one in communities)
        part = Part.of_scan(scan, graph, are_as_found and len({case.id for case in cases}) == scan.case_count)
        _check(how, communities)
        return cls(how, Question((part,)), communities, key_property=graph.key_property)

    @classmethod
    def of_batch(
        cls,
        communities: Sequence[Community],
        seeds: Sequence[Any],
        failures: Sequence[tuple[Any, Notice]],
        graph: Definition,
        asked: MethodOptions,
        how: WriteOptions,
    ) -> Labelling:
        """For `detect` from each seed by itself. A failure is a seed with the cause."""
        causes = ((Known.of(seed, graph.key_property), cause) for seed, cause in failures if seed is not None)
        failed: dict[Nodes, Notice] = {(seed,): cause for seed, cause in causes}
        question = Question((Part.of_batch(graph, seeds, asked),))
        _check(how, communities)
        return cls(how, question, communities, failed, key_property=graph.key_property)

    @classmethod
    def of_record(cls, record: Record, **more: Any) -> Labelling:
        """To write in the way of a recorded write."""
        return cls(record.options, **more)

    @property
    def label(self) -> str:
        """What it is recorded as, which with `only_property` is the property's name."""
        return str(self.how.name)

    @property
    def has_answer(self) -> bool:
        """That of a scan may be that there is no case."""
        parts = self.question.parts if self.question else ()
        return bool(self.communities) or any(part.method == SCAN for part in parts)

    @property
    def only_property(self) -> bool:
        return self.how.write_label is None

    @property
    def described(self) -> str:
        return f"the {'property' if self.only_property else 'label'} {self.label!r}"

    @property
    def settings(self) -> dict[str, Any]:
        given = self.how.settings()
        return {name: given[name] for name in ("write_property", "merge", "min_strength") if name in given}

    @cached_property
    def labelled(self) -> list[Community]:
        return list(filter(self.labels, self.communities))

    @cached_property
    def _unit(self) -> float | None:
        """That of the cases, so that a threshold can be read off their list."""
        return batch_unit(self.communities)

    @property
    def nodes(self) -> set[Known]:
        """Those of the question, and the seeds as the results name them."""
        of_results = (seed for community in self.labelled for seed in seeds_of(community, self.key_property))
        return {*(self.question.nodes if self.question else ()), *of_results}

    def labels(self, community: Community) -> bool:
        """Chance gives most seeds a weak set, so a batch of `detect` labels those only if it is told to."""
        if not is_found(community):
            return False
        if is_ranking(community):
            return bool(community.nodes)
        if self.how.min_strength is not None:
            return reaches(self.how.min_strength, self._unit, community)
        is_of_a_batch = self.question is not None and self.question.is_batch
        return not (is_of_a_batch and community.verdict == WEAK and origin_of(community).method == "detect")

    def passed_over(self) -> Notice | None:
        """The warning for the results that it does not label."""
        total, passed = len(self.communities), len(self.communities) - len(self.labelled)
        if not passed:
            return None
        without = sum(not (is_found(community) and community.nodes) for community in self.communities)
        causes = [Notice("passed_none", count=without)] if without else []
        if passed > without and self.how.min_strength is None:
            causes.append(Notice("passed_weak", count=passed - without))
        elif passed > without:
            causes.append(Notice("passed_below", count=passed - without, min_strength=self.how.min_strength))
        reason = causes[0] if len(causes) == 1 else Notice("both", first=causes[0], second=causes[1])
        return Notice("passed_over", count=passed, total=total, plural="s" * (total > 1), causes=reason)


def _check(how: WriteOptions, communities: Sequence[Community]) -> None:
    check_judgeable(how.min_strength, communities)
    checked_label(how.write_property if how.write_label is None else how.write_label)


def checked_label(label: Any) -> str:
    """It keeps a leading colon, since only the database can tell whether that is a part of it."""
    if checked_name(label, "write_label").strip(":` \t") in OWN_LABELS:
        raise SimpleLocalError(Notice("label_reserved", label=label))
    return str(label)
