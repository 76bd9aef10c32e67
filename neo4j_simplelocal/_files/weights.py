"""Whether a file's weights are used."""

from __future__ import annotations

from .reading import Options, means_no_column


def is_unweighted(options: Options) -> bool:
    """Whether a file's options say to leave its weights out."""
    return means_no_column(options["weight_column"])
