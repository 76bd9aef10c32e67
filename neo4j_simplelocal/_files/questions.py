"""What the reader raises when a file can be read in several ways."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from .._errors import SimpleLocalError
from .._notices import Notice
from .text import Source

MOST_ANSWERS = 6  # that are tried and shown


class Question(SimpleLocalError):
    """Each answer is the options that choose one reading. `edges.read_edges` shows what each would give."""

    def __init__(self, source: Source, line: int | None, problem: Notice, answers: Iterable[Mapping[str, str]]) -> None:
        super().__init__(*source.error(line, problem).args)
        self.answers = list(answers)

    def __reduce__(self) -> tuple[Any, ...]:
        return SimpleLocalError, self.args
