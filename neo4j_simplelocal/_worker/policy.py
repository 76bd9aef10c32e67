"""What a worker's operator allows. The command line takes its defaults from here."""

from __future__ import annotations

import fnmatch
from dataclasses import dataclass, replace

from .._errors import SimpleLocalError
from .._notices import Notice
from .._options import MAX_READS, MethodOptions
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
    ignored: tuple[str, ...] = ()  # patterns for the properties that triggers add

    def is_authors(self, name: str) -> bool:
        """Whether a job's property is no business of ours."""
        return name.lower().startswith("note") or any(fnmatch.fnmatchcase(name, pattern) for pattern in self.ignored)

    def allows(self, label: str) -> bool:
        return not self.labels or any(fnmatch.fnmatchcase(label, pattern) for pattern in self.labels)

    def allowance(self) -> Allowance:
        """For one job or one refresh."""
        return Allowance(self.max_reads, self.timeout)

    def check_label(self, label: str) -> None:
        if not self.allows(label):
            raise SimpleLocalError(Notice("label_not_allowed", label=label, labels=self.labels))

    def capped(self, asked: MethodOptions) -> MethodOptions:
        """With its budgets cut down to the operator's."""
        timeout = min(filter(None, (asked.timeout, self.timeout)), default=None)
        return replace(asked, max_reads=min(asked.max_reads, self.max_reads), timeout=timeout)
