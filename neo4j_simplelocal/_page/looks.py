"""A colour for each kind of node, and a shape for each role, so that no role is told by colour alone."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from .._reading.subgraph import Node
from .text import as_html, isolated, shortened

# After Okabe and Ito's colours, which most colour-blind people can tell apart.
COLOURS = ("#56b4e9", "#e69f00", "#2fb58f", "#cc79a7", "#f0e442", "#0072b2", "#d55e00")
OTHER, OUTLINE = "#b8bec6", "#323f4b"
ROLES = {"seed": "seed", "member": "member", "connector": "connector", "near": "near outsider"}
LONGEST_KIND = 40
LEAST_SEED = 5.5  # radius


class Colours:
    """Nodes with the same labels are of one kind. The seeds' kinds come first, and then the commonest."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        counts = Counter(node.labels for node in nodes)
        kinds = [node.labels for node in nodes if node.role == "seed"] + [kind for kind, _ in counts.most_common()]
        self._by_kind = dict(zip(dict.fromkeys(kinds), COLOURS, strict=False))

    def of(self, node: Node) -> str:
        return self._by_kind.get(node.labels, OTHER)

    def legend(self, nodes: Sequence[Node]) -> list[tuple[str, str]]:
        """The kinds of these nodes, with their colours."""
        kinds = {node.labels for node in nodes}
        if kinds == {()}:
            return []
        named = [(":".join(kind) or "no label", colour) for kind, colour in self._by_kind.items() if kind in kinds]
        return named + [("other labels", OTHER)] * (len(named) < len(kinds))


def shape(role: str, radius: float, colour: str) -> str:
    """SVG around the origin. The outline's colour comes from the group that holds it."""
    if role == "seed":
        radius = max(radius, LEAST_SEED)
        return _polygon([1.6 * radius, 0.8 * radius] * 5, f'fill="{colour}" stroke-width="1.6"')
    if role == "connector":
        return _polygon([0.9 * radius] * 4, f'fill="{colour}"')
    if role == "near":
        return _polygon([0.9 * radius] * 3, f'fill="{colour}" fill-opacity=".35" stroke-dasharray="2 1.5"')
    return f'<circle r="{radius:g}" fill="{colour}"/>'


def legend(nodes: Sequence[Node], colours: Colours) -> str:
    present = {node.role for node in nodes}
    entries = [(name, shape(role, 5.5, "#ffffff")) for role, name in ROLES.items() if role in present]
    for kind, colour in colours.legend(nodes):
        entries.append((kind, f'<rect x="-7" y="-4" width="14" height="8" rx="4" fill="{colour}" stroke="none"/>'))
    return " ".join(
        '<span style="white-space: nowrap; margin-right: 10px"><svg width="20" height="20" viewBox="-10 -10 20 20" '
        f'stroke="{OUTLINE}" style="vertical-align: middle">{sample}</svg> '
        f"{as_html(isolated(shortened(name, LONGEST_KIND)))}</span>"
        for name, sample in entries
    )


def _polygon(reaches: Sequence[float], attributes: str) -> str:
    """Its corners are evenly spread, starting at the top."""
    turn = 2 * math.pi / len(reaches)
    corners = (f"{reach * math.sin(i * turn):.1f},{-reach * math.cos(i * turn):.1f}" for i, reach in enumerate(reaches))
    return f'<polygon points="{" ".join(corners)}" {attributes}/>'
