"""A file of settings such as NEO4J_URI=..., as Aura offers one and a sandbox has one."""

from __future__ import annotations

import io
from pathlib import Path

import dotenv

from .._files.text import STRAY, Source


def read_settings(path: Path) -> dict[str, str]:
    """Those that have a value, by their names in capitals."""
    text = "\n".join(line.strip(STRAY) for line in Source(path).lines())
    values = dotenv.dotenv_values(stream=io.StringIO(text), interpolate=False)
    return {name.upper(): value for name, value in values.items() if value}
