"""What a notebook shows for a list of cases, and above the chosen community for the scales of `explore`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .._community import Case, Community, as_community, member_refs
from .._notices import listing as some
from . import card, charts, listing, text
from .listing import Listing
from .names import Names

MOST_CASES, MOST_FAILED, MOST_MEMBERS = 10, 5, 6


def of_cases(found: Listing, names: Names) -> str:
    failed = [f"{text.isolated(listing.alert(seeds, names))}: {cause}" for seeds, cause in found.failed[:MOST_FAILED]]
    if len(found.failed) > MOST_FAILED:
        failed.append(f"and {len(found.failed) - MOST_FAILED:,} more")
    shown = found.cases[:MOST_CASES]
    headings = ("case", "strength", "verdict", "size", found.seeds_are, "members", "evidence")
    table = _table(headings, (_cells(case, names) for case in shown)) if shown else ""
    first = f"These are the {len(shown)} strongest. " if len(shown) < len(found.cases) else ""
    return (
        f"<div><p><b>{found.heading()}</b><br>{found.outcome()} {text.NOT_GUILT}</p>"
        f"{''.join(f'<p><b>Failed:</b> {card.sentence(line)}</p>' for line in failed)}{table}"
        f"<p>{first}For the page of them all, call <code>graph.to_html(cases, 'cases.html')</code> while the graph is "
        f"open.</p>{card.on_white(charts.strengths([case.strength for case in found.cases]))}</div>"
    )


def of_scales(scales: Sequence[Community], card_of_chosen: str) -> str:
    rows, before = [], set[object]()
    for scale in scales:
        added = _some(str(node) for node in scale.nodes if node not in before)
        figures = ("" if value is None else f"{value:.3g}" for value in (scale.strength, scale.conductance))
        choice = "detect's choice" if scale.chosen else ""
        rows.append([f"{len(scale.nodes):,}", text.verdict_of(scale) or "", *figures, added, choice])
        before = set(scale.nodes)
    table = _table(("members", "verdict", "strength", "conductance", "adds", ""), rows)
    return f"<div><p><b>The candidates, from small to large</b></p>{table}{card_of_chosen}</div>"


def _cells(case: Case, names: Names) -> list[str]:
    evidence = listing.evidence(case, listing.things_of(case, None, names), None)
    return [
        *(case.id, "" if case.strength is None else f"{case.strength:.3g}", listing.verdict(case)),
        *(f"{len(case.nodes):,}", _some(listing.named_seeds(case, names))),
        *(_some(map(names.of, member_refs(as_community(case)))), text.shortened(evidence, 4 * card.LONGEST_CELL)),
    ]


def _some(names: Iterable[str]) -> str:
    return some(list(names), MOST_MEMBERS, lambda name: text.isolated(text.shortened(name, card.LONGEST_STEP)))


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return f"<table cellpadding=5>{card.row('th', headings)}{''.join(card.row('td', cells) for cells in rows)}</table>"
