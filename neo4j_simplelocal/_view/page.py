"""One self-contained page about a community. It loads nothing from anywhere."""

from __future__ import annotations

from html import escape

from .._community import Community, origin_of
from . import charts, drawing
from .makeup import shown
from .subgraph import Subgraph

MOST_ROWS = 200
POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval' blob: data:; style-src 'unsafe-inline'; "
    "img-src data: blob:; font-src data:; worker-src blob: data:"
)
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2933; background: #fff; max-width: 1080px; margin: auto;
  padding: 8px 20px }
h1 { font-size: 22px; margin: 12px 0 4px; overflow-wrap: anywhere } h2, figcaption { font-size: 15px; font-weight: 600 }
iframe { width: 100%; height: 564px; border: 1px solid #e4e7eb; border-radius: 6px }
dl, .charts { display: flex; flex-wrap: wrap; gap: 8px 32px; margin: 12px 0 } figure { flex: 1 1 380px; margin: 0 }
dt, .note { color: #52606d; font-size: 13px } dd { margin: 0; font-size: 19px } svg { max-width: 520px; display: block }
i { display: inline-block; width: 11px; height: 11px; border-radius: 50%; margin: 0 5px 0 12px }
table { border-collapse: collapse } td, th { padding: 2px 24px 2px 0; text-align: right; border-bottom: 1px solid #eee }
td:first-child, th:first-child { text-align: left; overflow-wrap: anywhere }
"""


def page(community: Community, subgraph: Subgraph, stored: int | None) -> str:
    """`stored` is the number of relationships in the whole store, if that is known."""
    parts = _figures(community), _picture(subgraph), _charts(community, stored), _table(subgraph)
    return _document(_title(subgraph), *parts)


def framed_page(community: Community, subgraph: Subgraph, stored: int | None) -> str:
    return _frame(page(community, subgraph, stored), height=1040)


def framed_figures(community: Community, why_not_drawn: str) -> str:
    note = f'<p class="note">Not drawn: {escape(why_not_drawn)}</p>'
    members = f"<p>{escape(', '.join(map(str, community.nodes[:MOST_ROWS])))}</p>"
    return _frame(_document("A community", _figures(community), note, _charts(community, None), members), height=520)


def _frame(document: str, height: int) -> str:
    return f'<iframe srcdoc="{escape(document)}" style="width: 100%; height: {height}px; border: 0"></iframe>'


def _title(subgraph: Subgraph) -> str:
    named = [subgraph.nodes[seed].caption for seed in subgraph.seeds[:3]]
    if len(subgraph.seeds) > 3:
        named.append(f"{len(subgraph.seeds) - 3:,} more")
    return f"The community around {', '.join(named)}" if named else "A community"


def _document(title: str, *parts: str) -> str:
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'
        f'<meta name="viewport" content="width=device-width"><style>{STYLE}</style></head>'
        f"<body><h1>{escape(title)}</h1>{''.join(parts)}</body></html>"
    )


def _figures(community: Community) -> str:
    figures = {
        "members": f"{len(community.nodes):,}",
        "conductance": "undefined" if community.conductance is None else f"{community.conductance:.3g}",
        "cut": f"{community.cut:,.6g}",
        "volume": f"{community.volume:,.6g}",
        "relationships read": f"{community.work.relationships_read:,}",
        "proved optimal": "yes" if community.optimal else "no",
    }
    if community.stop_reason != "converged":
        figures["stopped by"] = escape(community.stop_reason)
    return f"<dl>{''.join(f'<div><dt>{name}</dt><dd>{value}</dd></div>' for name, value in figures.items())}</dl>"


def _picture(subgraph: Subgraph) -> str:
    drawn, size = drawing.draw(subgraph), subgraph.size
    has_connectors = size > subgraph.member_count
    kind = "members and connectors" if has_connectors else "members"
    members = (
        f"all {size:,} {kind}" if drawn.members == size else f"the {drawn.members} of {size:,} {kind} nearest the seeds"
    )
    thinned = "" if drawn.all_relationships else f", with only their {drawing.MOST_RELATIONSHIPS:,} strongest ties"
    colours = {role: colour for role, (colour, _) in drawing.LOOKS.items() if has_connectors or role != "connector"}
    legend = "".join(f'<i style="background: {colour}"></i>{role}' for role, colour in colours.items())
    return (
        f'<iframe title="The community" srcdoc="{escape(drawn.html)}"></iframe><p class="note">Showing {members} '
        f"and {drawn.boundary} of {subgraph.boundary_size:,} boundary nodes{thinned}. Direction is ignored.{legend}</p>"
    )


def _charts(community: Community, stored: int | None) -> str:
    here = len(community.nodes), community.cut / community.volume if community.volume else 0.0
    profile = charts.profile(sorted({*origin_of(community).profile, here}), here)
    return f'<div class="charts">{profile}{charts.reads(community.work.reads_by_round, stored)}</div>'


def _table(subgraph: Subgraph) -> str:
    members = sorted((node.share or 0, node.degree, shown(node)) for node in subgraph.nodes[: subgraph.member_count])
    rows = "".join(
        f"<tr><td>{escape(name)}</td><td>{degree:,.6g}</td><td>{share:.0%}</td></tr>"
        for share, degree, name in members[:MOST_ROWS]
    )
    heading = "Members" if len(members) <= MOST_ROWS else f"The first {MOST_ROWS} members"
    head = "<tr><th>node</th><th>degree</th><th>share inside</th></tr>"
    return f"<h2>{heading}, most outward-facing first</h2><table>{head}{rows}</table>"
