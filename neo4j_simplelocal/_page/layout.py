"""One place and one size for each node, whichever scale is shown.

It is Kamada and Kawai's layout of all the scales together. Nodes that only the larger scales draw are smaller and lie
closer to each other, so that the smaller scales keep room for their captions.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._flow.jit import Array
from .scene import Scene

WIDTH, HEIGHT = 720, 600
SIDE_MARGIN, MARGIN = 48, 30  # for captions
LEAST_RADIUS, MOST_RADIUS = 3.5, 12.0
FILLED = 0.025  # the share of the picture that the nodes of a scale would cover, within those limits
SHRINKING = 1.6  # Ties shrink faster than their nodes do, by this power.
PERSONAL_SPACE = 1.5  # radii
SEPARATING_ROUNDS = 60


class Place(NamedTuple):
    x: float
    y: float
    radius: float


def places(scene: Scene) -> dict[int, Place]:
    """By the scene's numbers."""
    radius_of: dict[int, float] = {}
    for scale in scene.scales:
        radius = math.sqrt(FILLED * WIDTH * HEIGHT / math.pi / max(len(scale.drawn), 1))
        for node in scale.drawn:
            radius_of.setdefault(scale.numbers[node], min(max(radius, LEAST_RADIUS), MOST_RADIUS))
    if len(radius_of) < 2:
        return {number: Place(WIDTH / 2, HEIGHT / 2, radius) for number, radius in radius_of.items()}
    radii = np.array(list(radius_of.values()))
    distances = _distances(scene, {number: i for i, number in enumerate(radius_of)}, radii)
    points = _separated(_framed(_embedded(distances)), radii)
    return {
        number: Place(round(x, 1), round(y, 1), round(radius_of[number], 1))
        for number, (x, y) in zip(radius_of, points.tolist(), strict=True)
    }


def _distances(scene: Scene, position: dict[int, int], radii: Array) -> Array:
    from scipy.sparse.csgraph import shortest_path

    lengths = np.zeros((len(radii), len(radii)))
    for scale in scene.scales:
        for ends in scale.drawn_ends():
            tail, head = (position[scale.numbers[end]] for end in ends)
            lengths[tail, head] = ((radii[tail] + radii[head]) / 2 / radii.max()) ** SHRINKING
    distances: Array = shortest_path(lengths, directed=False)
    apart = np.isinf(distances)
    distances[apart] = distances[~apart].max() + 1
    return distances


def _embedded(distances: Array) -> Array:
    """It starts from classical scaling, shaken a little so that nodes with the same neighbours can part."""
    import networkx as nx

    squares = distances**2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    start = vectors[:, -2:] * np.sqrt(np.abs(values[-2:])) + np.random.default_rng(0).normal(0, 0.05, (len(values), 2))
    wanted = {i: dict(enumerate(row)) for i, row in enumerate(distances.tolist())}
    found = nx.kamada_kawai_layout(nx.empty_graph(len(values)), dist=wanted, pos=dict(enumerate(start)))
    return np.array([found[i] for i in range(len(values))])


def _framed(points: Array) -> Array:
    """With the longer axis across. A thin shape is widened at most twofold."""
    points = points - points.mean(0)
    points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
    low, high = points.min(0), points.max(0)
    factors = np.array([WIDTH - 2 * SIDE_MARGIN, HEIGHT - 2 * MARGIN]) / np.maximum(high - low, 1e-9)
    framed: Array = (points - (low + high) / 2) * np.minimum(factors, 2 * factors.min()) + [WIDTH / 2, HEIGHT / 2]
    return framed


def _separated(points: Array, radii: Array) -> Array:
    """Nodes that overlap push each other apart."""
    least = PERSONAL_SPACE * (radii[:, None] + radii)
    for _ in range(SEPARATING_ROUNDS):
        across, down = (axis[:, None] - axis for axis in points.T)
        gaps = np.maximum(np.hypot(across, down), 1e-9)
        push = np.maximum(least - gaps, 0) / gaps / 2
        moves = np.column_stack([(across * push).sum(1), (down * push).sum(1)])
        if np.abs(moves).max() < 0.1:
            break
        points = np.clip(points + moves, MARGIN / 2, [WIDTH - MARGIN / 2, HEIGHT - MARGIN])
    return points
