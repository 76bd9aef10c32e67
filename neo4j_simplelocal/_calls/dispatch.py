"""The methods by name, for the surfaces that are not Python."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from .._community import Community
from .._methods.batch.tasks import Question
from .._methods.detect import communities
from .._methods.improve import best_cut
from .._methods.pagerank import best_sweep
from .._methods.related import most_related
from .._methods.run import carrying_warnings
from .._options import METHODS, DetectOptions, ExplainOptions, MethodOptions, WriteOptions
from .._reading.budget import Allowance, Progress
from .._reading.reader import Backend
from .procedures import BATCH

FUNCTIONS: dict[str, Callable[..., list[Community]]] = {
    "detect": partial(communities, "detect"),
    "explore": partial(communities, "explore"),
    "improve": best_cut,
    "pagerank": best_sweep,
    "related": most_related,
}


@dataclass(frozen=True)
class Request:
    """A method, and what is to be done with its answer."""

    method: str
    options: MethodOptions
    write: WriteOptions
    explanation: ExplainOptions

    @classmethod
    def of(cls, operation: str, given: Mapping[str, Any]) -> Request:
        """From options of every kind."""
        method = "detect" if operation == BATCH else operation
        return cls(method, METHODS[method].among(given), WriteOptions.among(given), ExplainOptions.among(given))

    @carrying_warnings
    def run(
        self, backend: Backend, nodes: Any, progress: Progress | None = None, allowance: Allowance | None = None
    ) -> list[Community]:
        return FUNCTIONS[self.method](backend, nodes, self.options, progress, allowance=allowance)

    def for_each_seed(self, allowance: Allowance | None = None) -> Question:
        assert isinstance(self.options, DetectOptions), "only detect has a batch"
        return Question(self.options, self.explanation, allowance)
