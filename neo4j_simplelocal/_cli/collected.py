"""The results of `detect --each` that a write, the cases or the page need. Those with the same set share it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .._community import Community, origin_of
from .._errors import SimpleLocalError

if TYPE_CHECKING:
    from .._methods.batch.tasks import Outcome


class Collected:
    def __init__(self, for_page: bool) -> None:
        self.results: list[Community | SimpleLocalError] = []
        self._for_page = for_page
        self._first: dict[Any, Community] = {}  # by its set

    @property
    def communities(self) -> list[Community]:
        return [result for result in self.results if isinstance(result, Community)]

    def add(self, seed: Any, outcome: Outcome) -> None:
        from .._methods.many import failure_of

        if outcome.failure is not None:
            self.results.append(failure_of([seed], outcome.failure))
        elif isinstance(outcome.result, Community):
            self.results.append(self._shared(outcome.result))

    def _shared(self, found: Community) -> Community:
        origin = origin_of(found)
        first = self._first.setdefault((found.nodes, found.connectors, origin.element_ids), found)
        shared = replace(origin_of(first), seeds=origin.seeds, seed_element_ids=origin.seed_element_ids)
        found = replace(found, nodes=first.nodes, connectors=first.connectors, scores=first.scores, _origin=shared)
        return found if self._for_page else replace(found, work=first.work, warnings=())
