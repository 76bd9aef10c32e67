"""What counts as a weight, and how a bad one is reported."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from .._values import as_number

RULE = "A weight must be a finite number of at least 0."


def weight_problem(weight: Any, key: str | None) -> str | None:
    """What is wrong with a relationship's weight, to follow its name in a sentence."""
    if weight is None:
        return f"has no weight: its property {key!r} is missing. Set it, or give `default_weight`."
    if (number := as_number(weight)) is not None and 0 <= number < math.inf:
        return None
    return f"has the weight {weight!r} in {key!r}. {RULE}"


def is_unweighted(options: Mapping[str, Any]) -> bool:
    """Whether a file's options say to leave its weights out."""
    return (options["weight_column"] or "").lower() == "none"
