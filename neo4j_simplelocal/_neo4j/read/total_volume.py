"""How one run learns as much of vol(V) as it needs, at the least cost.

It takes the first of these that settles the question: the count store, the degrees that the run has met, and a scan
that stops when it has seen enough. A filter may reject nearly all that a scan passes over. So under a filter the run
first walks outwards, which reads only what is near, and a scan has a limit. Past that, vol(V) is assumed.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from ..._errors import warn
from ..._flow.region import Region
from ..._notices import Notice
from .scan import Volume, scan, scan_whole
from .source import Source
from .survey import Survey, volume_by_type

MOST_HOPS = 16  # On a long thin graph a hop adds little, and costs a round trip.
MOST_FILTERED_SCAN = 1_000_000  # relationships: about a second of the server's time
WEIGHT_SAMPLE = 10_000


class TotalVolume:
    def __init__(self, source: Source, region: Region) -> None:
        self._source, self._graph, self._region = source, source.graph, region
        self._known = Volume()
        self.assumed = False

    def up_to(self, volume_cap: float, walk_outwards: Callable[[float], bool]) -> float:
        """`walk_outwards` tries to meet that much more volume, and is false if there is nowhere to go."""
        if self._graph.total_volume is not None:
            return min(self._graph.total_volume, volume_cap)
        survey = self._source.survey()
        if volume_cap == math.inf and survey.counts is None and not self._known.exact:
            survey = Survey.take(self._source.cypher, self._graph, at_any_cost=True)  # At worst that is a scan as well.
        if survey.counted_volume is not None:
            return min(survey.counted_volume, volume_cap)
        if volume_cap == math.inf and survey.counts is not None and survey.counts_give_volume and not self._known.exact:
            self._known = Volume(volume_by_type(self._source.cypher, self._graph, survey.counts), exact=True)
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
        if volume_cap == math.inf:
            return scan_whole(self._source, survey)
        last = self._known
        if last.gave_up:
            return last
        if last.at_least:  # Each scan starts over, so go well past the last one, at the weights that it met.
            wanted, typical_weight = max(volume_cap, 2 * last.at_least), last.at_least / (2 * last.examined)
        else:
            weights = self._region.view.weights[: min(self._region.tally["entries"], WEIGHT_SAMPLE)]
            wanted, typical_weight = volume_cap, float(weights.mean()) if len(weights) else 1.0
        most = math.inf
        if self._scan_may_find_little(survey):
            most = max(1, min(MOST_FILTERED_SCAN, self._source.meter.reads_left // 2))
        return scan(self._source, survey, wanted, typical_weight, most)

    def _note_assumption(self) -> None:
        if not self.assumed:
            warn(Notice("little_left_assumed", examined=self._known.examined))
        self.assumed = True
