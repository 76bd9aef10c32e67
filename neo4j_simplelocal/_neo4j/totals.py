"""How one run learns as much of vol(V) as it needs, at the least cost.

It takes the first of these that settles the question: the count store, the degrees that the run has met, and a scan
that stops when it has seen enough. A filter may reject nearly all that a scan passes over. So under a filter the run
first walks outwards, which reads only what is near, and a scan has a limit. Past that, vol(V) is assumed.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from .._errors import warn
from .._flow.region import Region
from .._reading.budget import Meter
from .database import Cypher
from .definition import Definition
from .survey import Survey
from .volume import Volume, scan

MOST_HOPS = 16  # On a long thin graph a hop adds little, and costs a round trip.
MOST_FILTERED_SCAN = 1_000_000  # relationships: about a second of the server's time
WEIGHT_SAMPLE = 10_000


@dataclass
class Remembered:
    """What scans have shown, for more runs than one."""

    volume: Volume = field(default_factory=Volume)


class TotalVolume:
    def __init__(
        self,
        cypher: Cypher,
        graph: Definition,
        region: Region,
        meter: Meter,
        of_graph: Remembered,
        of_batch: Remembered,
    ) -> None:
        """The graph remembers only a whole scan, and a batch any."""
        self._cypher, self._graph, self._region, self._meter = cypher, graph, region, meter
        self._of_graph, self._of_batch = of_graph, of_batch
        self._known = of_graph.volume
        self.assumed = False

    def up_to(self, volume_cap: float, survey: Survey, walk_outwards: Callable[[float], bool]) -> float:
        """`walk_outwards` tries to meet that much more volume, and is false if there is nowhere to go."""
        if self._graph.total_volume is not None:
            return min(self._graph.total_volume, volume_cap)
        if volume_cap == math.inf and survey.counts is None and not self._known.exact:
            survey = Survey.take(self._cypher, self._graph, at_any_cost=True)  # At worst that is a scan as well.
        if survey.counted_volume is not None:
            return min(survey.counted_volume, volume_cap)
        if self._scan_may_find_little(survey) and volume_cap < math.inf:
            for _ in range(MOST_HOPS):
                if self._settled(volume_cap, survey) or not walk_outwards(volume_cap - self._met()):
                    break
        if not self._settled(volume_cap, survey):
            self._known = self._scan(volume_cap, survey)
        if self._known.exact:
            return min(self._known.at_least, volume_cap)
        if not self._settled(volume_cap, survey):
            self._note_assumption()
        return min(self._lower_bound(survey), volume_cap)

    def forget(self) -> None:
        self._of_graph.volume = Volume()

    def _met(self) -> float:
        return float(self._region.nodes["degree"].sum())

    def _lower_bound(self, survey: Survey) -> float:
        counted = 0.0
        if survey.counts is not None and not (self._graph.weighted or self._graph.single):
            counted = 2.0 * survey.counts.surely_passing
        return max(self._known.at_least, self._met(), counted)

    def _scan_may_find_little(self, survey: Survey) -> bool:
        return self._graph.selective or (survey.counts is None and survey.filtered)

    def _settled(self, volume_cap: float, survey: Survey) -> bool:
        return self._known.exact or self._lower_bound(survey) >= volume_cap

    def _scan(self, volume_cap: float, survey: Survey) -> Volume:
        last, whole = self._of_batch.volume, volume_cap == math.inf
        if last.exact or last.at_least >= volume_cap or (last.gave_up and not whole):
            return last
        weights = self._region.view.weights[: min(self._region.tally["entries"], WEIGHT_SAMPLE)]
        wanted, typical = volume_cap, float(weights.mean()) if len(weights) else 1.0
        if last.at_least:  # Each scan starts over, so go well past the last one, at the weights that it met.
            wanted, typical = max(volume_cap, 2 * last.at_least), last.at_least / (2 * last.examined)
        most = math.inf
        if self._scan_may_find_little(survey) and not whole:
            most = max(1, min(MOST_FILTERED_SCAN, self._meter.reads_left // 2))
        found = self._of_batch.volume = scan(self._cypher, self._graph, survey, self._meter, wanted, typical, most)
        if whole:
            self._of_graph.volume = found
        return found

    def _note_assumption(self) -> None:
        if not self.assumed:
            warn(
                f"The filters leave little of the graph near these nodes, or in {self._known.examined:,} relationships "
                "elsewhere. So the graph was taken to be no larger, and the result is not proved optimal. "
                "Give `total_volume` to settle that."
            )
        self.assumed = True
