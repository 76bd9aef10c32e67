"""Users' text and a run's figures, as a page or a notebook shows them."""

from __future__ import annotations

import html

from .._community import CLEAR, NONE, WEAK, Community, origin_of
from .._names import printable
from .._reading.subgraph import Subgraph

LONGEST_SEED = 60
VERDICTS = {
    CLEAR: ("A clear community", "chance would hardly make a group this tightly knit."),
    WEAK: ("A weak community", "it holds together, but chance makes such groups too."),
    NONE: ("No community", "nothing here holds together better than by chance. The nodes shown are the nearest miss."),
}


def as_html(text: str) -> str:
    """A notebook would take what stands between dollar signs for mathematics, unless they are in separate elements."""
    return escaped(text).replace("$", "<span>$</span>")


def escaped(text: str) -> str:
    """For SVG, attributes and titles. Half a surrogate pair, which no file can hold, is spelt out."""
    return html.escape(printable(text).encode(errors="backslashreplace").decode())


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def heading(community: Community, subgraph: Subgraph) -> str:
    seeds = subgraph.seeds
    named = [shortened(subgraph.nodes[seed].caption, LONGEST_SEED) for seed in seeds[:3]]
    if len(seeds) > 3:
        named.append(f"{len(seeds) - 3:,} more")
    if not named:
        return "A community"
    return f"{'No' if community.verdict == NONE else 'The'} community around {', '.join(named)}"


def verdict(community: Community) -> str:
    """A sentence for a person to repeat. It is empty for a result that was stored without a verdict."""
    if community.verdict is None:
        return ""
    name, meaning = VERDICTS[community.verdict]
    strength = f", of strength {community.strength:.3g}" if community.strength else ""
    so_far = "" if community.stop_reason == "converged" else " in what was read before the run stopped"
    return f"{name}{strength}{so_far}: {meaning}"


def proof(community: Community) -> str:
    """What is proved. Of `detect` that is the cut at the scale that it chose, and never that the group is real."""
    if origin_of(community).method in ("detect", "explore"):
        return "the best cut at this scale" if community.optimal else "not proved the best cut at this scale"
    return "proved optimal" if community.optimal else "not proved optimal"


def figures(community: Community) -> dict[str, str]:
    named = {"members": f"{len(community.nodes):,}"}
    if community.connectors:
        named["connectors"] = f"{len(community.connectors):,}"
    named |= {
        "conductance": "undefined" if community.conductance is None else f"{community.conductance:.3g}",
        "cut": f"{community.cut:,.6g}",
        "volume": f"{community.volume:,.6g}",
        "relationships read": f"{community.work.relationships_read:,}",
        "boundary": proof(community),
    }
    if community.stop_reason != "converged":
        named["stopped by"] = community.stop_reason
    return named
