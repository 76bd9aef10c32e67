"""A scale as SVG. It has neither styles nor scripts, so that a notebook can show it as it is."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from .._flow.jit import Array
from .layout import HEIGHT, WIDTH, Place
from .looks import OUTLINE, Colours, shape
from .scene import Scale
from .text import escaped, shortened

FONT_SIZE, LETTER_WIDTH, GAP, LONGEST_CAPTION = 11, 6.6, 4, 18
MOST_CAPTIONS = 50  # in view at once
CAPTIONS_FIRST = ("seed", "member", "connector", "near")


def picture(content: str, attributes: str) -> str:
    return (
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="The community" font-family="sans-serif" '
        f'font-size="{FONT_SIZE}" text-anchor="middle" {attributes}>{content}</svg>'
    )


def draw(scale: Scale, places: Mapping[int, Place], colours: Colours, zooms: Sequence[float] = (1,)) -> str:
    """A caption is marked with the least of the `zooms` at which it has room, and is left out if there is none."""
    nodes, size = scale.subgraph.nodes, scale.subgraph.size
    place = {node: places[scale.numbers[node]] for node in scale.drawn}
    inner: list[str] = []
    outer: list[str] = []
    for tail, head in scale.drawn_ends():
        line = f"M{place[tail].x:g} {place[tail].y:g}L{place[head].x:g} {place[head].y:g}"
        (inner if head < size else outer).append(line)
    opacity = min(0.8, 12 / max(len(inner), 1) ** 0.5)
    shapes = [
        f'<g data-node="{scale.numbers[node]}" transform="translate({place[node].x:g} {place[node].y:g})">'
        f"{shape(nodes[node].role, place[node].radius, colours.of(nodes[node]))}</g>"
        for node in reversed(scale.drawn)
    ]
    return (
        f'<path class="ties" d="{"".join(outer)}" stroke="#b8bec6" stroke-dasharray="3 3" stroke-width=".8"/>'
        f'<path class="ties" d="{"".join(inner)}" stroke="#7b8794" stroke-opacity="{opacity:.2f}"/>'
        f'<g class="shapes" stroke="{OUTLINE}" stroke-width=".8">{"".join(shapes)}</g>'
        '<g fill="#1f2933" stroke="#ffffff" stroke-width="3" stroke-linejoin="round" paint-order="stroke" '
        f'class="captions">{"".join(_captions(scale, place, zooms))}</g>'
    )


def _captions(scale: Scale, place: Mapping[int, Place], zooms: Sequence[float]) -> list[str]:
    """Each stands under or over its node, where it covers no node or caption.

    Failing that, a member's may cover nodes that are no members. The first seed's always stands.
    """
    nodes = scale.subgraph.nodes
    order = sorted(scale.drawn, key=lambda node: CAPTIONS_FIRST.index(nodes[node].role))
    texts = [shortened(nodes[node].title, LONGEST_CAPTION) for node in order]
    x, y, radius = np.array([place[node] for node in order]).reshape(-1, 3).T
    reach = radius * [1.4 if nodes[node].role == "seed" else 1 for node in order]
    half_width = np.array([_width(text) / 2 for text in texts])
    are_members = np.array([nodes[node].role in ("seed", "member") for node in order], bool)
    every = np.ones(len(order), bool)
    side = np.zeros(len(order))  # 1 for under, -1 for over, and 0 while a node has no caption

    def has_room(i: int, trial: int, zoom: float, obstacles: Array) -> bool:
        half, height = half_width / zoom, (FONT_SIZE + 2) / zoom
        middle = y[i] + trial * (reach[i] + height / 2)
        across = np.abs(x - x[i])
        clear = radius * (0.5 if are_members[i] else 0.95)  # A member's may touch a node.
        on_nodes = (across < half[i] + clear) & (np.abs(y - middle) < height / 2 + clear) & obstacles
        on_captions = (across < half[i] + half + GAP / zoom) & (
            np.abs(y + side * (reach + height / 2) - middle) < height
        )
        return not (on_nodes.any() or on_captions[side != 0].any())

    captions = []
    for zoom in zooms:
        for i in np.flatnonzero(side[: int(MOST_CAPTIONS * max(zoom, 1) ** 2)] == 0).tolist():
            trials = product([every, are_members] if are_members[i] else [every], (1, -1))
            side[i] = next(
                (trial for avoided, trial in trials if has_room(i, trial, zoom, avoided)), 1 if i == 0 else 0
            )
            if side[i]:
                across = np.clip(x[i], half_width[i] / zoom, WIDTH - half_width[i] / zoom)
                position = f'x="{across:.1f}" y="{y[i] + side[i] * reach[i]:.1f}" dy="{1 if side[i] > 0 else -0.3}em"'
                captions.append(f'<text {position} data-zoom="{zoom}">{escaped(texts[i])}</text>')
    return captions


def _width(text: str) -> float:
    return LETTER_WIDTH * sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
