"""The page of a list of cases: the list itself, and a view of each of the strongest."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import accumulate, chain
from typing import Any

from .._community import Case, NodeRef, as_community, member_refs, origin_of
from .._errors import warn
from .._notices import Notice
from .._reading.many_subgraphs import read_subgraphs
from .._reading.subgraph import Subgraph
from . import charts, listing, next_run, record, text
from .document import document, filled, packed
from .listing import Listing
from .looks import Colours
from .names import Names, identity
from .scene import Limits, Scene
from .setting import Setting
from .view import view

LIMITS = Limits(nodes=100, edges=500, lines=20_000)  # of each case
MOST_DRAWN, MOST_ROWS = 300, 50_000  # cases, and their members and connectors together
MOST_BYTES = 4_200_000  # of their pictures and tables, so that the file can be mailed


def to_draw(cases: Sequence[Case]) -> Sequence[Case]:
    """The first of these, which are in order of strength."""
    sizes = accumulate(len(case.nodes) + len(as_community(case).connectors) for case in cases[:MOST_DRAWN])
    return cases[: max(1, sum(size <= MOST_ROWS for size in sizes))]


def overview(setting: Setting, cases: Sequence[Case]) -> str:
    found = Listing(cases)
    subgraphs, causes = _read(setting, found.cases)
    names = _names(setting, found, subgraphs)
    lines = {"Method": found.method(), **setting.circumstances(found.questions, names)}
    colours = Colours([node for subgraph in subgraphs.values() for node in subgraph.nodes])
    builder = _Builder(setting, found, names, colours, lines)
    entries = [builder.entry(case, subgraphs.get(i)) for i, case in enumerate(found.cases)]
    views, room = [], MOST_BYTES
    for i, case in enumerate(found.cases):
        if room <= 0:
            subgraphs.pop(i, None)
            causes.pop(i, None)
        if i in subgraphs:
            views.append(builder.drawn(case, subgraphs[i]))
            room -= len(packed(views[-1]))
        else:
            views.append(builder.undrawn(case, causes.get(i)))
    steering = next_run.without_calls()
    if found.repeatable:
        steering = next_run.of_cases(setting.backend, *found.repeatable, builder.markable, names, setting.flags)
        steering["size"] = dict(found.questions[0].settings).get("size")
    if causes:
        warn(Notice("cases_not_drawn", count=len(causes), cause=next(iter(causes.values()))))
    body = filled(
        "overview.html",
        heading=found.heading(),
        outcome=found.outcome(),
        caveat=text.NOT_GUILT,
        extent=_extent(len(subgraphs), len(causes), len(found.cases)),
        alerts=_alerts(setting, found, names),
        strengths=charts.strengths([case.strength for case in found.cases]),
        record=record.as_html(lines),
    )
    data = {
        "cases": entries,
        "seedsAre": found.seeds_are,
        "notDrawn": setting.surface.word(Notice("case_past_limit")),
        "packed": packed({"views": views, "steering": steering}),
    }
    return document(found.heading(), body, data, ["review", "cases", "overview"])


def _read(setting: Setting, cases: Sequence[Case]) -> tuple[dict[int, Subgraph], dict[int, Notice]]:
    """By their positions: the subgraphs of those that are drawn, and why others that were to be drawn are not."""
    wanted = dict(enumerate(map(as_community, to_draw(cases))))
    readable = {i: community for i, community in wanted.items() if not origin_of(community).is_from_file}
    read = read_subgraphs(
        setting.backend, list(readable.values()), setting.properties, setting.max_reads, setting.timeout
    )
    found = dict.fromkeys(wanted, Notice("case_from_file")) | dict(zip(readable, read, strict=True))
    subgraphs = {i: one for i, one in found.items() if isinstance(one, Subgraph)}
    return subgraphs, {i: one for i, one in found.items() if isinstance(one, Notice)}


def _names(setting: Setting, found: Listing, subgraphs: Mapping[int, Subgraph]) -> Names:
    names = Names(node for subgraph in subgraphs.values() for node in subgraph.nodes)
    in_options = (refs for origin in found.questions for refs in record.named_in(origin).values())
    alerts = *found.without_case, *(seeds for seeds, _ in found.failed)
    names.look_up(setting.backend, chain(*map(listing.nodes_of, found.cases), *alerts, *in_options))
    return names


def _extent(drawn: int, failed: int, total: int) -> str:
    past_limit = f"All {total:,} cases are listed, and the first {drawn + failed:,} have a picture and a table."
    not_read = f"{failed:,} of the cases could not be drawn; choose one to see why."
    return " ".join([past_limit] * (drawn + failed < total) + [not_read] * (failed > 0))


def _alerts(setting: Setting, found: Listing, names: Names) -> str:
    """Those that are in no case."""

    def folded(kind: str, summary: str, lines: Sequence[str], is_open: bool = False) -> str:
        items = "".join(f"<li>{text.as_html(line)}</li>" for line in lines)
        opening = f'<details id="{kind}"{" open" * is_open}><summary>{summary} ({len(lines):,})</summary>'
        return f"{opening}<ul>{items}</ul></details>" if lines else ""

    failed = [
        f"{text.isolated(listing.alert(seeds, names))}: {text.with_names_isolated(setting.surface.word(cause))}"
        for seeds, cause in found.failed
    ]
    without = [text.isolated(listing.alert(seeds, names)) for seeds in found.without_case]
    return folded("failed", "Alerts that failed, and may have a case", failed, is_open=True) + folded(
        "without-case", "Alerts with no case", without
    )


class _Builder:
    """Makes the data of each case, and numbers the nodes that can be marked for the next run."""

    def __init__(
        self, setting: Setting, found: Listing, names: Names, colours: Colours, lines: Mapping[str, str]
    ) -> None:
        self._setting, self._found, self._names, self._lines = setting, found, names, lines
        self._colours = colours
        self._alerts = {identity(seed) for batch in found.batches for seeds in batch.seed_sets for seed in seeds}
        self.markable = next_run.Markable()

    def entry(self, case: Case, subgraph: Subgraph | None) -> list[Any]:
        """A list, which cases.js names. What would only repeat the item before it is None."""
        names, things = self._names, listing.things_of(case, subgraph, self._names)
        members, keys = list(map(names.of, member_refs(as_community(case)))), list(map(str, case.nodes))
        brief, full = (listing.evidence(case, things, subgraph, in_full) for in_full in (False, True))
        seeds = listing.named_seeds(case, names)
        return [
            *(case.id, listing.verdict(case), case.strength, seeds),
            *(members, None if keys == members else keys, full, None if brief == full else brief),
        ]

    def drawn(self, case: Case, subgraph: Subgraph) -> dict[str, Any]:
        scene = Scene([(as_community(case), subgraph)], LIMITS)
        seeds = record.seeds_line(listing.named_seeds(case, self._names))
        lines = {"Case": case.id, self._found.seeds_are.capitalize(): seeds, **self._lines}
        shown = view(scene, self._colours, lines, self._setting.surface)
        numbers = [
            None if node.role == "near" else self._number(NodeRef(node.name, node.element_id)) for node in scene.nodes
        ]
        return {"markup": shown.markup, "data": shown.data | {"markNumbers": numbers, "seedsCanBeMarked": True}}

    def undrawn(self, case: Case, cause: Notice | None) -> dict[str, Any]:
        things = listing.things_of(case, None, self._names)
        numbers = [self._number(NodeRef(thing.name, thing.element_id)) for thing in things]
        return {
            "cause": cause and text.with_names_isolated(self._setting.surface.word(cause)),
            "things": [number for number in numbers if number is not None],
        }

    def _number(self, node: NodeRef) -> int | None:
        """An alert cannot be excluded, since its own run would fail."""
        return None if identity(node) in self._alerts else self.markable.number(node)
