"""A list of cases in words: what was asked, what became of the alerts, and each case's line of evidence."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from itertools import chain

from .._community import (
    Alerts,
    Case,
    NodeRef,
    Origin,
    SeedSet,
    alerts_of,
    as_community,
    connector_refs,
    is_cut_short,
    member_refs,
    origin_of,
    scan_of,
    seed_refs,
)
from .._methods.cases import strongest_first
from .._reading.evidence import Wording, among_members, in_words, with_count
from .._reading.links import place_of_thing
from .._reading.subgraph import Subgraph, Thing
from .._reading.ties import is_value
from .names import Names
from .text import isolated

MOST_NAMED = 3  # things of each kind, in brief


class Listing:
    """The cases may be some of those that were found, or come from several batches and scans."""

    def __init__(self, cases: Sequence[Case]) -> None:
        self.cases = strongest_first(cases)
        self.scans = list({id(scan): scan for one in (cases, *cases) if (scan := scan_of(one))}.values())
        self.batches = list({id(batch): batch for one in (cases, *cases) if (batch := alerts_of(one))}.values())
        self.without_case = [seeds for batch in self.batches for seeds in batch.without_case]
        self.failed = [failure for batch in self.batches for failure in batch.failed]

    @property
    def questions(self) -> list[Origin]:
        asked = [*self.scans, *chain.from_iterable(batch.questions for batch in self.batches)]
        return asked or [origin_of(as_community(case)) for case in self.cases[:1]]

    @property
    def repeatable(self) -> tuple[Origin, Alerts | None] | None:
        """The question, if one call asks it."""
        if len(self.scans) + len(self.batches) != 1 or len(self.questions) != 1:
            return None
        if self.batches and self.questions[0].method != "detect":
            return None
        return self.questions[0], next(iter(self.batches), None)

    @property
    def seeds_are(self) -> str:
        """A scan chooses its own."""
        return "seeds" if self.scans else "alerts"

    def heading(self) -> str:
        found = sum(scan.case_count for scan in self.scans) + sum(batch.case_count for batch in self.batches)
        count = len(self.cases)
        cases = f"{count:,} of {with_count(found, 'case')}" if count < found else with_count(count, "case")
        sources = [with_count(self._alert_count, "alert")] * bool(self.batches) + ["a scan"] * bool(self.scans)
        return f"{cases} from {' and '.join(sources)}" if sources else cases

    def outcome(self) -> str:
        """Of the alerts."""
        if not self.batches:
            return ""
        without, failed = len(self.without_case), len(self.failed)
        led = f"{self._alert_count - without - failed:,} led to a case"
        return f"Of {with_count(self._alert_count, 'alert')}, {led}, {without:,} had no case, and {failed:,} failed."

    def method(self) -> str:
        methods = ["discover"] * bool(self.scans)
        for batch in self.batches:
            run = " or ".join(dict.fromkeys(origin.method for origin in batch.questions)) or "detect"
            ranking = ", ".join(f"{name} = {value}" for name, value in batch.ranking if value is not None)
            methods.append(f"{run} for each alert, and then cases" + (f" with {ranking}" if ranking else ""))
        return "; or ".join(dict.fromkeys(methods)) or "cases"

    @property
    def _alert_count(self) -> int:
        return sum(len(batch.seed_sets) for batch in self.batches)


def _seeds_of(case: Case) -> list[NodeRef]:
    """Those of a scan's case are more than the one whose result it is."""
    community, seeds = as_community(case), set(case.seeds)
    return seed_refs(community) if scan_of(case) is None else [r for r in member_refs(community) if r.name in seeds]


def named_seeds(case: Case, names: Names) -> list[str]:
    """An alert whose own result was weak can lead to a case without being in it."""
    members = set(case.nodes)
    return [names.of(seed) + " (not a member)" * (seed.name not in members) for seed in _seeds_of(case)]


def nodes_of(case: Case) -> Iterable[NodeRef]:
    """All that its line names."""
    return chain(member_refs(as_community(case)), connector_refs(as_community(case)), _seeds_of(case))


def alert(seeds: SeedSet, names: Names) -> str:
    return " + ".join(map(names.of, seeds)) or "an alert with no seeds"


def verdict(case: Case) -> str:
    return (case.verdict or "") + (", cut short" if is_cut_short(as_community(case)) else "")


def things_of(case: Case, subgraph: Subgraph | None, names: Names) -> list[Thing]:
    """Its connectors, kind by kind."""
    community = as_community(case)
    properties = dict(origin_of(community).settings).get("via_properties")
    refs = connector_refs(community)
    if subgraph is not None:
        refs = [NodeRef(node.name, node.element_id) for node in subgraph.connectors]
    things = (
        Thing(found.labels, found.caption, ref.name, ref.element_id, is_value(ref.name, properties))
        for ref, found in zip(refs, map(names.described, refs), strict=True)
    )
    return sorted(things, key=lambda thing: (thing.is_value, place_of_thing(thing)))


def evidence(case: Case, things: Sequence[Thing], subgraph: Subgraph | None, in_full: bool = False) -> str:
    """Such as "Tied by 2 phones (555-1, 555-2); 3 PAID among the members; 74% of its weight stays inside"."""
    community, wording = as_community(case), Wording(quoted=isolated, most_named=sys.maxsize if in_full else MOST_NAMED)
    clauses = [f"Tied by {in_words(things, wording)}"] if things else []
    if subgraph is not None and (direct := among_members(subgraph, wording)):
        clauses.append(f"{direct} among the members")
    inside, volume = community.volume - community.cut, community.volume
    if origin_of(community).is_joined:
        nodes = [] if subgraph is None else subgraph.members if subgraph.via else subgraph.nodes[: subgraph.size]
        inside, volume = sum(node.inside for node in nodes), sum(node.degree or node.inside for node in nodes)
    if volume:
        clauses.append(f"{inside / volume:.0%} of its weight stays inside")
    return "; ".join(clauses) or "Put together from overlapping results" * origin_of(community).is_joined
