"""What a worker's operator allows. The command line takes its defaults from here."""

from __future__ import annotations

import fnmatch
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._errors import SimpleLocalError, listing
from .._options import MAX_READS
from .._reading.budget import Allowance


@dataclass(frozen=True)
class Policy:
    labels: tuple[str, ...] = ()  # patterns; none allows any label
    max_reads: int = MAX_READS
    timeout: float | None = None
    lease: float = 60
    attempts: int = 3
    poll: float = 0.5
    refresh_every: float | None = None
    write_timeout: float = 300

    def allows(self, label: str) -> bool:
        return not self.labels or any(fnmatch.fnmatchcase(label, pattern) for pattern in self.labels)

    def allowance(self) -> Allowance:
        """For one job or one refresh."""
        return Allowance(self.max_reads, self.timeout)

    def check_label(self, label: str) -> None:
        if not self.allows(label):
            raise SimpleLocalError(f"This worker may not write the label {label!r}, only {listing(self.labels)}.")

    def budgets(self, asked: Mapping[str, Any]) -> dict[str, Any]:
        """A job's budgets, cut down to the operator's."""
        caps = {"max_reads": self.max_reads, "timeout": self.timeout}
        return {name: min(filter(None, (asked.get(name), cap)), default=None) for name, cap in caps.items()}
