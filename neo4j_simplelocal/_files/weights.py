"""Whether a file's weights are used."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any


def is_unweighted(options: Mapping[str, Any]) -> bool:
    """Whether a file's options say to leave its weights out."""
    return (options["weight_column"] or "").lower() == "none"
