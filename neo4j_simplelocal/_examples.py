"""The seeds of `related` with their weights, in the shapes in which searches and tables give them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._errors import SimpleLocalError
from ._names import Typed, is_from_driver, is_series_by_node, is_table, listed, nodes
from ._notices import Notice
from ._options import RelatedOptions
from ._values import as_number

Pair = tuple[Any, Any]  # a node and its weight

HEADINGS = ("score", "weight")
WITH_WEIGHT = re.compile(r"(.+)=([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)", re.DOTALL)  # as typed: C1=0.9


def examples(seeds: Any, weights: Sequence[float] | None, is_name: Callable[[Any], bool]) -> dict[Any, float]:
    """Each name's weight, added up if it repeats. `is_name` tells a tuple that names a node from a row."""
    if is_from_driver(seeds, "EagerResult"):
        seeds = seeds.records
    elif is_table(seeds) and seeds.shape[1] > 1 and hasattr(seeds, "to_dict"):
        seeds = seeds.to_dict("records") if hasattr(seeds, "iloc") else seeds.to_dicts()
    elif not (is_table(seeds) or isinstance(seeds, Mapping) or hasattr(seeds, "items") or isinstance(seeds, tuple)):
        seeds = listed(seeds, "seeds")  # It may be read only once.
    if weights is None:
        pairs = _pairs(seeds, is_name)
    elif len(given := listed(seeds, "seeds")) == len(weights):
        pairs = list(zip(given, weights, strict=True))
    else:
        raise SimpleLocalError(Notice("weight_count", seeds=len(given), weights=len(weights)))
    return dict.fromkeys(nodes(seeds, "seeds"), 1.0) if pairs is None else _added_up(pairs)


def _pairs(seeds: Any, is_name: Callable[[Any], bool]) -> list[Pair] | None:
    """None if the seeds have no weights."""
    if is_series_by_node(seeds) or _is_series_of_fractions(seeds):
        return list(seeds.items())
    if isinstance(seeds, Mapping) and not isinstance(seeds, tuple):
        return list(seeds.items()) if any(as_number(value) is not None for value in seeds.values()) else None
    if not isinstance(seeds, list | tuple):
        return None
    pairs = [_pair(seed, is_name) for seed in seeds]
    return [pair or (seed, 1.0) for seed, pair in zip(seeds, pairs, strict=True)] if any(pairs) else None


def _is_series_of_fractions(seeds: Any) -> bool:
    return hasattr(type(seeds), "between") and seeds.dtype.kind == "f" and bool((seeds % 1 > 0).any())


def _pair(seed: Any, is_name: Callable[[Any], bool]) -> Pair | None:
    if isinstance(seed, Typed) and (typed := WITH_WEIGHT.fullmatch(seed)):
        return Typed(typed[1]), float(typed[2])
    if not isinstance(seed, tuple | list | dict) or len(seed) < 2 or (type(seed) is tuple and is_name(seed)):
        return None
    cells = dict(seed.items() if hasattr(seed, "items") else enumerate(seed))
    headings = [heading for heading in cells if str(heading).lower() in HEADINGS]
    if not headings and len(cells) == 2 and as_number(list(cells.values())[1]) is not None:
        headings = list(cells)[1:]
    if len(headings) != 1:
        return None
    weight, rest = cells.pop(headings[0]), list(cells.values())
    return rest[0] if len(rest) == 1 else cells, weight


def _added_up(pairs: Sequence[Pair]) -> dict[Any, float]:
    weights = RelatedOptions.among({"seed_weights": [weight for _, weight in pairs]}).seed_weights or ()
    total: dict[Any, float] = defaultdict(float)
    for (seed, _), weight in zip(pairs, weights, strict=True):
        (name,) = nodes([seed], "seeds")
        total[name] += weight
    return dict(total)
