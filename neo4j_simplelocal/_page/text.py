"""Users' text and a run's figures, as a page or a notebook shows them."""

from __future__ import annotations

import html
import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

from .._community import (
    CLEAR,
    NONE,
    UNKNOWN,
    WEAK,
    Community,
    is_cut_short,
    is_found,
    is_ranking,
    is_unknown,
    origin_of,
)
from .._names import printable
from .._notices import as_notice
from .._reading.subgraph import Node, Subgraph

LONGEST_NAME = 120  # in a sentence; a table has it whole
OPEN, CLOSE = "\u2068", "\u2069"  # Unicode's isolate, which a page turns into <bdi>
DIRECTION_CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069]")
QUOTED = re.compile(r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")""")
VERDICTS = {
    CLEAR: ("A clear community", "chance would hardly make a group this tightly knit, or this cut off."),
    WEAK: ("A weak community", "it holds together, but chance makes such groups too."),
    NONE: ("No community", "nothing here holds together better than by chance."),
    UNKNOWN: ("No verdict", "the run stopped before it could tell if there is a community."),
}
NOT_GUILT = "A verdict is about structure, not guilt: a household or an office is a clear community too."
JOINED = "This set is put together from overlapping results. The verdict and the strength are those of the strongest."
OF_THE_CHOICE = ("seeds_alone", "no_community", "loosely_tied", "far_from_size", "only_connectors")  # warnings' codes
SCORES = {"pagerank": "its personalised PageRank", "related": "how likely it is to belong, beside 1 for the best"}


class Figure(NamedTuple):
    name: str
    value: str
    meaning: str


def isolated(name: str) -> str:
    """A name for a sentence. Otherwise one that reads right to left would change the order of the words around it."""
    return f"{OPEN}{DIRECTION_CONTROLS.sub('', name)}{CLOSE}"


def with_names_isolated(message: str) -> str:
    """A warning has its names in quotes."""
    return QUOTED.sub(lambda match: isolated(match[0]), DIRECTION_CONTROLS.sub("", message))


def as_html(text: str) -> str:
    """A notebook would take what stands between dollar signs for mathematics, unless they are in separate elements."""
    return escaped(text).replace("$", "<span>$</span>").replace(OPEN, "<bdi>").replace(CLOSE, "</bdi>")


def escaped(text: str) -> str:
    """For SVG, attributes and titles. Half a surrogate pair, which no file can hold, is spelt out."""
    return html.escape(printable(text).encode(errors="backslashreplace").decode())


def shortened(text: str, most: int) -> str:
    if len(text) <= most:
        return text
    start = text[: most - 1]
    return start + "…" + CLOSE * (start.count(OPEN) - start.count(CLOSE))


def naming(nodes: Iterable[Node]) -> Callable[[Node], str]:
    """What to call each of these nodes in a sentence: its title, with its key if another has that title too."""
    counts = Counter(node.title for node in nodes)

    def name_of(node: Node) -> str:
        title = shortened(node.title, LONGEST_NAME)
        is_enough = (counts[node.title] < 2 and title == node.title) or node.title.startswith(node.caption)
        if node.mention != node.caption:
            return node.mention
        return title if is_enough else f"{title} · {node.caption}"

    return name_of


def heading(community: Community, subgraph: Subgraph) -> str:
    seeds, name_of = subgraph.seeds, naming(subgraph.nodes)
    named = [isolated(name_of(subgraph.nodes[seed])) for seed in seeds[:3]]
    if len(seeds) > 3:
        named.append(f"{len(seeds) - 3:,} more")
    if not named:
        return "A community"
    if is_ranking(community):
        return f"The {len(community.nodes):,} most related to {', '.join(named)}"
    if is_unknown(community):
        return f"An unfinished search around {', '.join(named)}"
    return f"{'The community' if is_found(community) else 'No community'} around {', '.join(named)}"


def verdict_of(community: Community) -> str | None:
    """Only a run that came to its end says none, whatever a stored result has."""
    return UNKNOWN if is_unknown(community) else community.verdict


def verdict(community: Community) -> str:
    """A sentence for a person to repeat. It is empty for a ranking, and a result that was stored without a verdict."""
    if (word := verdict_of(community)) is None:
        return ""
    name, meaning = VERDICTS[word]
    strength = f", of strength {community.strength:.3g}" if community.strength else ""
    is_partial = is_cut_short(community) and word != UNKNOWN
    so_far = " in what was read before the run stopped" if is_partial else ""
    return f"{name}{strength}{so_far}: {meaning}"


def caveat(community: Community) -> str:
    """What a reader must not take the answer for."""
    if is_ranking(community):
        return "A ranking is about structure, not guilt: it also has the family and the colleagues of its examples."
    return " ".join([NOT_GUILT] * is_found(community) + [JOINED] * origin_of(community).is_joined)


def warnings(community: Community) -> list[str]:
    """The scales of `explore` share their run's, of which some are only about the one that it chose."""
    return [one for one in community.warnings if community.chosen or not any(map(as_notice(one).has, OF_THE_CHOICE))]


def proof(community: Community) -> str:
    """What is proved. Of `detect` that is the cut at the scale that it chose, and never that the group is real."""
    if origin_of(community).method in ("detect", "explore"):
        return "the best cut at this scale" if community.optimal else "not proved the best cut at this scale"
    return "proved optimal" if community.optimal else "not proved optimal"


def figures(community: Community) -> list[Figure]:
    """Of a set that is no community, nothing is said to be proved: that would read as a proof that it is one."""
    is_miss, seeds = not is_found(community), "beside" if origin_of(community).method == "related" else "with"
    conductance = "undefined" if community.conductance is None else f"{community.conductance:.3g}"
    named = [
        Figure("nodes" if is_miss else "members", f"{len(community.nodes):,}", f"{seeds} the seeds"),
        Figure("connectors", f"{len(community.connectors):,}", "things that tie the members together"),
        Figure("strength", f"{community.strength or 0:.3g}", "how tightly knit and how large; 1 or more is clear"),
        Figure("cut", f"{community.cut:,.6g}", "weight of the ties that leave the set"),
        Figure("volume", f"{community.volume:,.6g}", "weight of all ties, counted at each node"),
        Figure("conductance", conductance, "cut over volume; lower is more closed"),
        Figure("boundary", proof(community), "not a proof that the group is real"),
        Figure("relationships read", f"{community.work.relationships_read:,}", "to find it, from each end"),
        Figure("stopped by", community.stop_reason, "so there may be a better answer"),
    ]
    left_out = {
        "connectors": not community.connectors,
        "strength": community.strength is None,
        "boundary": is_miss or is_ranking(community),
        "stopped by": community.stop_reason == "converged",
    }
    if origin_of(community).is_joined:  # These are of one of its results.
        left_out |= dict.fromkeys(
            ["connectors", "cut", "volume", "conductance", "boundary", "relationships read"], True
        )
    return [figure for figure in named if not left_out.get(figure.name)]


def columns(community: Community) -> str:
    """What the figures of a row mean."""
    score = SCORES.get(origin_of(community).method, "how firmly it belongs, from 0 to 1")
    return (
        "A node's degree is the weight of its ties, inside is the share of that within the set, "
        f"and its score is {score}."
    )
