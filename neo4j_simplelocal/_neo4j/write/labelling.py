"""A checked request to write communities under one label, and which of them it labels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ... import _options
from ..._community import WEAK, Community, is_found, is_unknown, origin_of, why_cut_short
from ..._errors import SimpleLocalError
from ..._names import listed
from ..definition import Definition
from ..names import OWN_LABELS
from .known import Known, Nodes
from .question import Part, Question, seeds_of
from .record import Record


@dataclass(frozen=True)
class Labelling:
    label: str  # what it is recorded as, which with `only_property` is the property's name
    question: Question | None = None  # None for a clear
    communities: Sequence[Community] = ()  # of the runs that gave an answer
    failed: Mapping[Nodes, str] = field(default_factory=dict)  # the other runs' seeds, each with the cause
    gone: Sequence[Nodes] = ()  # seeds that were not run, since no node has their keys
    key_property: str | None = None  # for results that know their nodes by name alone
    only_property: bool = False
    write_property: str | None = None
    merge: float | None = None
    min_strength: float | None = None
    operation: str = "write"
    refreshes: str | None = None  # the id of the run whose question was asked again
    notes: tuple[str, ...] = ()  # the warnings of that asking
    batch_advice: str = "write them together, from one list"  # for whoever writes a label seed by seed

    @classmethod
    def of(cls, results: Any, graph: Definition, options: Mapping[str, Any], **more: Any) -> Labelling:
        """For one result, or a batch of them. Of the checked `options`, it takes those of a write."""
        is_batch = not isinstance(results, Community)
        several = listed(results, "communities") if is_batch else [results]
        for entry in several:
            if not isinstance(entry, Community):
                raise SimpleLocalError(f"Only a Community can be written, not {entry!r}. Leave it out.")
        answered = [one for one in several if not is_unknown(one)]
        failed = {seeds_of(one, graph.key_property): why_cut_short(one) for one in several if is_unknown(one)}
        return cls._of(Question.of(several, graph, is_batch), answered, failed, graph, options, more)

    @classmethod
    def of_batch(
        cls,
        communities: Sequence[Community],
        seeds: Sequence[Any],
        failures: Sequence[tuple[Any, str]],
        graph: Definition,
        options: Mapping[str, Any],
        **more: Any,
    ) -> Labelling:
        """For `detect` from each seed by itself, given options of every kind. A failure is a seed with the cause."""
        failed = {(Known.of(seed, graph.key_property),): cause for seed, cause in failures if seed is not None}
        return cls._of(Question((Part.of_batch(graph, seeds, options),)), communities, failed, graph, options, more)

    @classmethod
    def _of(
        cls,
        question: Question,
        communities: Sequence[Community],
        failed: Mapping[Any, str],
        graph: Definition,
        options: Mapping[str, Any],
        more: dict[str, Any],
    ) -> Labelling:
        label, write_property, merge, least = (options.get(option.name) for option in _options.WRITE)
        if least and any(community.strength is None for community in communities):
            raise SimpleLocalError(
                "A result was stored without a strength, so `min_strength` cannot judge it. "
                "Find it again, or leave that out."
            )
        return cls(
            checked_label(write_property if label is None else label),
            question,
            communities,
            failed,
            key_property=graph.key_property,
            only_property=label is None,
            write_property=write_property,
            merge=merge,
            min_strength=least,
            **more,
        )

    @classmethod
    def of_record(cls, record: Record, **more: Any) -> Labelling:
        """To write in the way of a recorded write."""
        return cls(
            record.label,
            only_property=record.only_property,
            write_property=record.write_property,
            merge=record.fields.get("merge"),
            min_strength=record.fields.get("minStrength"),
            **more,
        )

    @property
    def described(self) -> str:
        return f"the {'property' if self.only_property else 'label'} {self.label!r}"

    @property
    def settings(self) -> dict[str, Any]:
        options = {"write_property": self.write_property, "merge": self.merge, "min_strength": self.min_strength}
        return {name: value for name, value in options.items() if value is not None}

    @cached_property
    def labelled(self) -> list[Community]:
        return list(filter(self.labels, self.communities))

    @property
    def nodes(self) -> set[Known]:
        """Those of the question, and the seeds as the results name them."""
        of_results = (seed for community in self.labelled for seed in seeds_of(community, self.key_property))
        return {*(self.question.nodes if self.question else ()), *of_results}

    def labels(self, community: Community) -> bool:
        """Chance gives most seeds a weak set, so a batch of `detect` labels those only if it is told to."""
        if not is_found(community):
            return False
        if self.min_strength is not None:
            return (community.strength or 0.0) >= self.min_strength
        is_of_a_batch = self.question is not None and self.question.is_batch
        return not (is_of_a_batch and community.verdict == WEAK and origin_of(community).method == "detect")

    def passed_over(self) -> str | None:
        """The warning for the results that it does not label."""
        total, passed = len(self.communities), len(self.communities) - len(self.labelled)
        if not passed:
            return None
        without = sum(not is_found(community) for community in self.communities)
        causes = [f"{without:,} found no community"] if without else []
        if passed > without and self.min_strength is None:
            causes.append(f"{passed - without:,} found only a weak one, which a `min_strength` of 0 would label")
        elif passed > without:
            causes.append(f"{passed - without:,} fell below `min_strength` ({self.min_strength:g})")
        return f"The write passed over {passed:,} of {total:,} result{'s' * (total > 1)}: {' and '.join(causes)}."


def checked_label(label: Any) -> str:
    """It keeps a leading colon, since only the database can tell whether that is a part of it."""
    if _options.name(label, "write_label").strip(":` \t") in OWN_LABELS:
        raise SimpleLocalError(f"The label {label!r} is reserved. Choose another.")
    return str(label)
