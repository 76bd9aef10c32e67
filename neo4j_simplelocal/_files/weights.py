"""Whether a file's weights are used."""

from __future__ import annotations

from .._options import FileOptions
from .reading import means_no_column


def is_unweighted(options: FileOptions) -> bool:
    """Whether a file's options say to leave its weights out."""
    return means_no_column(options.weight_column)
