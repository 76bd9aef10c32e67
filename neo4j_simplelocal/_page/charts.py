"""The small charts of a page, as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from .._community import Community, origin_of
from .._options import goes_by_things

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 460, 210, 62, 436, 14, 172
ACCENT, PLAIN = "#d55e00", "#56b4e9"
MOST_POINTS, MOST_DOTS = 200, 300


def profile(shown: Community, scales: Sequence[Community] = ()) -> str:
    """Conductance against size, on a logarithmic axis of sizes. Each of the `scales` has a ring, and `shown` a dot."""
    chosen, rings = _point(shown), list(map(_point, scales))
    considered = origin_of(shown).profile
    points = sorted({*considered[:: len(considered) // MOST_POINTS + 1], *rings, chosen})
    span = math.log(max(2, chosen[0], *(size for size, _ in points)) * 1.2)
    top = max(0.1, chosen[1], *(value for _, value in points))

    def at(size: float, value: float) -> tuple[float, float]:
        return LEFT + 8 + (RIGHT - LEFT - 8) * math.log(max(size, 1)) / span, BOTTOM - (BOTTOM - TOP) * value / top

    places = [at(*point) for point in points]
    line = " ".join(f"{x:.1f},{y:.1f}" for x, y in places)
    marks = [f'<polyline points="{line}" fill="none" stroke="{PLAIN}" stroke-width="1.5"/>']
    marks += [_dot(*place, 2.5, f'fill="{PLAIN}"') for place in places]
    marks += [_dot(*at(*ring), 5.5, f'fill="#ffffff" stroke="{ACCENT}" stroke-width="1.5"') for ring in rings]
    marks.append(_dot(*at(*chosen), 6.5, f'fill="{ACCENT}" class="shown"'))
    across = [(at(10**power, 0)[0], f"{10**power:,}") for power in range(int(span / math.log(10)) + 1)]
    up = [(at(1, top * share)[1], f"{top * share:.2f}") for share in (0, 0.5, 1)]
    return _frame("Conductance against size", "nodes in the set", marks, across, up)


def reads(by_round: Sequence[int], stored: int | None) -> str:
    """Reads in each round, and the size of the store, on a logarithmic axis."""
    span = math.log(max(10, stored or 0, *by_round) * 2)
    step = (RIGHT - LEFT) / max(len(by_round), 8)

    def height(count: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * math.log(max(count, 1)) / span

    marks = [
        f'<rect x="{LEFT + i * step:.1f}" y="{height(count):.1f}" width="{0.8 * step:.2f}" '
        f'height="{BOTTOM - height(count):.1f}" fill="{PLAIN}"><title>round {i + 1}: {count:,}</title></rect>'
        for i, count in enumerate(by_round)
    ]
    if stored:
        marks.append(f'<path d="M{LEFT} {height(stored):.1f}H{RIGHT}" stroke="{ACCENT}" stroke-dasharray="5 3"/>')
        marks.append(_text(LEFT + 4, height(stored) - 4, f"the whole store: {stored:,}", "start"))
    across = [(LEFT + (i - 0.6) * step, str(i)) for i in {1, len(by_round)} if i]
    powers = range(0, int(span / math.log(10)) + 1, 2 if span > 16 else 1)
    up = [(height(10**power), f"{10**power:,}" if power < 6 else f"{10**power // 10**6:,}M") for power in powers]
    return _frame("Relationships read in each round", "round; a relationship is read from each end", marks, across, up)


def strengths(values: Sequence[float | None]) -> str:
    """Strength against rank. A dot stands for each of the first cases, and a long list has a logarithmic axis."""
    points = [(rank, value) for rank, value in enumerate(values, 1) if value]
    if not points:
        return ""
    count, is_long = len(values), len(values) > MOST_DOTS
    low, high = min(0.8, 0.9 * points[-1][1]), max(2.0, 1.1 * points[0][1])

    def at(rank: float, value: float) -> tuple[float, float]:
        across = math.log(rank) / math.log(count) if is_long else (rank - 1) / max(count - 1, 1)
        up = math.log(value / low) / math.log(high / low)
        return LEFT + 8 + (RIGHT - LEFT - 8) * across, BOTTOM - (BOTTOM - TOP) * up

    thinned = points[:MOST_DOTS] + points[MOST_DOTS :: len(points) // MOST_POINTS + 1] + points[-1:]
    line = " ".join("{:.1f},{:.1f}".format(*at(*point)) for point in thinned)
    clear, radius = at(1, 1)[1], 4.5 if count <= 50 else 3
    marks = [
        f'<path d="M{LEFT} {clear:.1f}H{RIGHT}" stroke="{ACCENT}" stroke-dasharray="5 3"/>',
        _text(LEFT + 4, clear - 4, "clear from here up", "start"),
        f'<polyline points="{line}" fill="none" stroke="{PLAIN}" stroke-width="1.5"/>',
        *(_dot(*at(rank, value), radius, f'fill="{PLAIN}" data-rank="{rank}"') for rank, value in points[:MOST_DOTS]),
    ]
    ranks = (
        _round_figures(1, count) if is_long else {1, *range(0, count + 1, _round_figures(max(count / 5, 1), count)[0])}
    )
    across = [(at(rank, 1)[0], f"{rank:,}") for rank in sorted(ranks) if rank]
    up = [(at(1, value)[1], f"{value:,g}") for value in _round_figures(low, high)]
    return _frame("Strength against rank", "cases, the strongest first", marks, across, up)


def _round_figures(low: float, high: float) -> list[Any]:
    """A few from this range, for an axis."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    steps = (1, 2, 5) if len(powers) < 4 else (1,)
    return [figure for power in powers for step in steps if low <= (figure := step * 10**power) <= high]


def _point(community: Community) -> tuple[int, float]:
    """With `via`, the connectors are not in the set that was cut."""
    connectors = 0 if goes_by_things(dict(origin_of(community).settings)) else len(community.connectors)
    size = len(community.nodes) + connectors
    return size, community.cut / community.volume if community.volume else 0.0


def _frame(
    title: str, axis: str, marks: list[str], across: list[tuple[float, str]], up: list[tuple[float, str]]
) -> str:
    grid = [
        f'<path d="M{LEFT} {y:.1f}H{RIGHT}" class="grid" stroke="#e4e7eb"/>' + _text(LEFT - 6, y + 4, text, "end")
        for y, text in up
    ]
    labels = [_text(x, BOTTOM + 16, text) for x, text in across] + [_text((LEFT + RIGHT) / 2, HEIGHT - 5, axis)]
    picture = (
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{title}">{"".join(grid + marks + labels)}</svg>'
    )
    return f"<figure><figcaption>{title}</figcaption>{picture}</figure>"


def _dot(x: float, y: float, radius: float, attributes: str) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" {attributes}/>'


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="11" fill="#52606d">{text}</text>'
