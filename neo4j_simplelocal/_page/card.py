"""What a notebook shows for a community: figures, a still picture and the first rows, with no script or style sheet.

The limits here keep it under 200 kB, whatever the community's size and names.
"""

from __future__ import annotations

from collections.abc import Iterable

from .._community import Community
from .._reading.evidence import evidence
from .._reading.paths import Step
from .._reading.subgraph import Subgraph
from . import charts, drawing, layout, looks, text
from .scene import Limits, Scale, Scene

LIMITS = Limits(nodes=150, edges=800)
MOST_ROWS, MOST_NAMES, LONGEST_CELL = 10, 50, 80
COLUMNS = ("node", "labels", "role", "degree", "inside", "ties", "path")


def card(community: Community, subgraph: Subgraph) -> str:
    scene = Scene([(community, subgraph)], LIMITS)
    (scale,) = scene.scales
    colours = looks.Colours([subgraph.nodes[node] for node in scale.drawn])
    picture = drawing.picture(
        drawing.draw(scale, layout.places(scene), colours), 'width="640" style="max-width: 100%; background: #ffffff"'
    )
    legend = looks.legend((subgraph.nodes[node].role for node in scale.drawn), colours)
    rows = min(MOST_ROWS, len(subgraph.nodes))
    return (
        f"<div>{_summary(text.heading(community, subgraph), community)}"
        f'<div style="background: #ffffff; color: #1f2933; max-width: 640px">{picture}<p>{legend}</p></div>'
        f"<p>{scale.extent()}</p>{_table(scale, rows)}<p>{rows} of the {len(subgraph.nodes):,} rows of "
        "<code>graph.explain(community)</code>. For the full page, call "
        "<code>graph.to_html(community, 'page.html')</code>.</p>"
        f"{_profile(community)}</div>"
    )


def card_without_graph(community: Community, why: str) -> str:
    names = [text.shortened(str(name), LONGEST_CELL) for name in community.nodes[:MOST_NAMES]]
    if len(community.nodes) > MOST_NAMES:
        names.append(f"and {len(community.nodes) - MOST_NAMES:,} more")
    return (
        f"<div>{_summary('A result', community)}<p>{text.as_html(', '.join(names))}</p>"
        f"<p>Not drawn: {text.as_html(text.shortened(why, 1000))}</p>{_profile(community)}</div>"
    )


def _summary(heading: str, community: Community) -> str:
    figures = " · ".join(f"{name} <b>{text.as_html(value)}</b>" for name, value in text.figures(community).items())
    return f"<p><b>{text.as_html(heading)}</b><br>{text.verdict(community)}<br>{figures}</p>"


def _profile(community: Community) -> str:
    return f'<div style="background: #ffffff; color: #1f2933; max-width: 460px">{charts.profile(community)}</div>'


def _table(scale: Scale, count: int) -> str:
    nodes, rows = scale.subgraph.nodes, [_row("th", COLUMNS)]
    for number, node in enumerate(nodes[:count]):
        has_path = node.role == "seed" or number in scale.steps
        path = " – ".join(nodes[step].caption for step in _path(scale.steps, number)) if has_path else ""
        degree = "" if node.degree is None else f"{node.degree:,.6g}"
        share = "" if node.share is None else f"{node.share:.0%}"
        cells = node.caption, ":".join(node.labels), node.role, degree, share, evidence(scale.subgraph, node), path
        rows.append(_row("td", cells))
    return f"<table cellpadding=5>{''.join(rows)}</table>"


def _row(tag: str, cells: Iterable[str]) -> str:
    contents = (text.as_html(text.shortened(cell, LONGEST_CELL)) for cell in cells)
    return f"<tr>{''.join(f'<{tag} align=left>{content}</{tag}>' for content in contents)}</tr>"


def _path(steps: dict[int, Step], node: int) -> list[int]:
    backwards = [node]
    while backwards[-1] in steps:
        backwards.append(steps[backwards[-1]].before)
    return backwards[::-1]
