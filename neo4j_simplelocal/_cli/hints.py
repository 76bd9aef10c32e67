"""Trying out the hints for an answer. Only one that changes it is given."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from typing import Any

from .._calls.dispatch import Request
from .._community import CLEAR, NONE, Community, is_ranking
from .._errors import SimpleLocalError, listening
from .._names import printable
from .._neo4j.backend import Neo4jBackend
from .._neo4j.definition import Definition
from .._options import MAX_READS
from .._page import calls, hints
from .._reading.subgraph import Subgraph
from .output import say

LEAST_READS = 200_000  # A trial may read this much, or twice as much as the run, if the run's budget leaves that.


def _in_brief(result: Community) -> str:
    if is_ranking(result):
        return f"a ranking of {len(result.nodes):,}"
    return "no community" if result.verdict == NONE else f"a {result.verdict} community of {len(result.nodes):,}"


class Trials:
    """Together with the run, they stay within its `max_reads` and `timeout`."""

    def __init__(
        self, method: str, backend: Neo4jBackend, nodes: list[Any], flags: Mapping[str, Any], answer: Community
    ) -> None:
        self._method = "detect" if method == "explore" else method
        self._database, self._nodes, self._flags, self._answer = backend.database, nodes, flags, answer
        self._reads_left, self._seconds_left = flags["max_reads"] or MAX_READS, flags["timeout"]
        self._charge(answer)

    def say_hints(self, subgraph: Subgraph) -> None:
        for alternatives in hints.candidates(subgraph, self._answer.verdict, self._flags):
            for hint in (one for one in alternatives if not (one.must_be_clear and is_ranking(self._answer))):
                other = self._another_answer(hint.options)
                if other is not None and (other.verdict == CLEAR or not hint.must_be_clear):
                    say(printable(f"Hint: {hint.finding} {hint.remedy} ({_in_brief(other)}), {self._advice(hint)}"))
                    break

    def _advice(self, hint: hints.Hint) -> str:
        """A list that is given twice adds up, so the user must be told to replace her own."""
        is_given = any(self._flags.get(option) is not None for option in hint.options)
        return f"{'change your flag to' if is_given else 'give'} {shlex.join(calls.as_flags(hint.options))}"

    def _another_answer(self, change: Mapping[str, Any]) -> Community | None:
        if self._answer.stop_reason != "converged":
            return None
        reads = min(self._reads_left, max(LEAST_READS, 2 * self._answer.work.relationships_read))
        options = {**self._flags, **change, "max_reads": reads, "timeout": self._seconds_left}
        try:
            with listening(quiet=True):
                backend = Neo4jBackend(self._database, Definition.among(options))
                (found,) = Request.of(self._method, options).run(backend, self._nodes)
        except SimpleLocalError:  # The change leaves a seed out, or the budget is spent.
            return None
        self._charge(found)
        return found if found.stop_reason == "converged" and found.nodes != self._answer.nodes else None

    def _charge(self, result: Community) -> None:
        self._reads_left -= result.work.relationships_read
        if self._seconds_left is not None:
            self._seconds_left -= result.work.database_seconds + result.work.solver_seconds
