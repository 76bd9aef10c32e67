"""Users' text and a run's figures, as a page or a notebook shows them."""

from __future__ import annotations

import html

from .._community import Community
from .._names import printable
from .._reading.subgraph import Node, Subgraph

LONGEST_SEED = 60


def as_html(text: str) -> str:
    """A notebook would take what stands between dollar signs for mathematics, unless they are in separate elements."""
    return escaped(text).replace("$", "<span>$</span>")


def escaped(text: str) -> str:
    """For SVG, attributes and titles. Half a surrogate pair, which no file can hold, is spelt out."""
    return html.escape(printable(text).encode(errors="backslashreplace").decode())


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def heading(subgraph: Subgraph) -> str:
    seeds = subgraph.seeds
    named = [shortened(subgraph.nodes[seed].caption, LONGEST_SEED) for seed in seeds[:3]]
    if len(seeds) > 3:
        named.append(f"{len(seeds) - 3:,} more")
    return f"The community around {', '.join(named)}" if named else "A community"


def ties(node: Node) -> str:
    return ", ".join(f"{name} {weight:,.4g}".strip() for name, weight in node.ties.items())


def figures(community: Community) -> dict[str, str]:
    named = {"members": f"{len(community.nodes):,}"}
    if community.connectors:
        named["connectors"] = f"{len(community.connectors):,}"
    named |= {
        "conductance": "undefined" if community.conductance is None else f"{community.conductance:.3g}",
        "cut": f"{community.cut:,.6g}",
        "volume": f"{community.volume:,.6g}",
        "relationships read": f"{community.work.relationships_read:,}",
        "proved optimal": "yes" if community.optimal else "no",
    }
    if community.stop_reason != "converged":
        named["stopped by"] = community.stop_reason
    return named
