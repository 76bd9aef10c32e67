"""What a notebook shows for a community: figures, a still picture and the first rows, with no script or style sheet.

The limits here keep it under 200 kB, whatever the community's size and names.
"""

from __future__ import annotations

from collections.abc import Iterable

from .._community import Community
from .._reading.evidence import Wording, evidence
from .._reading.links import facts_of
from .._reading.subgraph import Subgraph
from . import charts, drawing, layout, looks, text
from .scene import Limits, Scale, Scene

LIMITS = Limits(nodes=150, edges=800)
MOST_ROWS, MOST_NAMES, LONGEST_CELL = 10, 50, 80
MOST_STEPS, LONGEST_STEP = 6, 40  # of a path
MOST_WARNINGS, LONGEST_WARNING = 5, 600
COLUMNS = ("node", "labels", "role", "score", "degree", "inside", "ties", "path")


def card(community: Community, subgraph: Subgraph, called: str = "community") -> str:
    scene = Scene([(community, subgraph)], LIMITS)
    (scale,) = scene.scales
    drawn = [subgraph.nodes[node] for node in scale.drawn]
    colours = looks.Colours(drawn)
    picture = drawing.picture(
        drawing.draw(scale, layout.places(scene), colours), 'width="640" style="max-width: 100%; background: #ffffff"'
    )
    legend = looks.legend(drawn, colours)
    rows = min(MOST_ROWS, len(subgraph.nodes))
    return (
        f"<div>{_summary(text.heading(community, subgraph), community)}"
        f'<div style="background: #ffffff; color: #1f2933; max-width: 640px">{picture}<p>{legend}</p></div>'
        f"<p>{scale.extent()}</p>{_table(scale, rows)}<p>{text.columns(community)} These are the first {rows}, by role "
        f"and score, of the {len(subgraph.nodes):,} rows of <code>graph.explain(community)</code>. For the full page, "
        f"call <code>graph.to_html({called}, 'page.html')</code> while the graph is open.</p>"
        f"{on_white(charts.profile(community))}</div>"
    )


def card_without_graph(community: Community, why: str) -> str:
    names = [text.isolated(text.shortened(str(name), LONGEST_CELL)) for name in community.nodes[:MOST_NAMES]]
    if len(community.nodes) > MOST_NAMES:
        names.append(f"and {len(community.nodes) - MOST_NAMES:,} more")
    return (
        f"<div>{_summary('A result', community)}<p>{text.as_html(', '.join(names))}</p>"
        f"<p>Not drawn: {sentence(why)}</p>{on_white(charts.profile(community))}</div>"
    )


def _summary(heading: str, community: Community) -> str:
    messages = text.warnings(community)
    warnings = "".join(f"<p><b>Warning:</b> {sentence(one)}</p>" for one in messages[:MOST_WARNINGS])
    if len(messages) > MOST_WARNINGS:
        warnings += "<p>There are more in <code>community.warnings</code>.</p>"
    figures = (f"{name} <b>{text.as_html(value)}</b>: {meaning}" for name, value, meaning in text.figures(community))
    return (
        f"<p><b>{text.as_html(heading)}</b><br>{text.verdict(community)}<br>{text.caveat(community)}</p>{warnings}"
        f"<p><small>{'<br>'.join(figures)}</small></p>"
    )


def sentence(message: str) -> str:
    return text.as_html(text.shortened(text.with_names_isolated(message), LONGEST_WARNING))


def on_white(chart: str) -> str:
    return f'<div style="background: #ffffff; color: #1f2933; max-width: 460px">{chart}</div>'


def _table(scale: Scale, count: int) -> str:
    """The seeds come first, and then the members that belong most firmly."""
    nodes, rows = scale.subgraph.nodes, [row("th", COLUMNS)]
    wording, roles = Wording(text.naming(nodes), text.isolated), list(looks.ROLES)
    order = sorted(range(len(nodes)), key=lambda number: (roles.index(nodes[number].role), -(nodes[number].score or 0)))
    for number in order[:count]:
        node = nodes[number]
        name = node.title if node.title.startswith(node.caption) else f"{node.caption} · {node.title}"
        figures = {".2g": node.score, ",.6g": node.degree, ".0%": node.share}
        cells = [
            *(text.isolated(text.shortened(one, LONGEST_CELL)) for one in (name, ":".join(node.labels))),
            node.role,
            *("" if value is None else format(value, spec) for spec, value in figures.items()),
            text.shortened(evidence(scale.subgraph, node, facts_of(scale.subgraph, number), wording), 3 * LONGEST_CELL),
            _path(scale, number, wording) if node.role == "seed" or number in scale.steps else "",
        ]
        rows.append(row("td", cells))
    return f"<table cellpadding=5>{''.join(rows)}</table>"


def row(tag: str, cells: Iterable[str]) -> str:
    opening = f'<{tag} style="text-align: left">'  # JupyterLab's own style overrides the attribute `align`.
    return f"<tr>{''.join(f'{opening}{text.as_html(cell)}</{tag}>' for cell in cells)}</tr>"


def _path(scale: Scale, node: int, wording: Wording) -> str:
    """A long one loses its middle."""
    path = [node]
    while path[-1] in scale.steps:
        path.append(scale.steps[path[-1]].before)
    path.reverse()

    def names(numbers: list[int]) -> list[str]:
        return [
            text.isolated(text.shortened(wording.name_of(scale.subgraph.nodes[one]), LONGEST_STEP)) for one in numbers
        ]

    if (skipped := len(path) - MOST_STEPS) < 2:
        return " – ".join(names(path))
    return " – ".join([*names(path[:1]), f"{skipped:,} more", *names(path[skipped + 1 :])])
