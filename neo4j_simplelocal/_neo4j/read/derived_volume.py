"""As much of vol(V) as a run needs, in a graph that is made a row at a time.

No count or sum on the server gives that. So the run walks outwards, and where that ends too soon it takes other nodes
of the store and makes their rows too. `total_volume` is of no use here, since it is that of the stored graph.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..._errors import warn
from ..._flow.jit import Array
from ..._notices import Notice
from ..._reading.budget import Stop
from ..._reading.reader import Reader
from .total_volume import MOST_FILTERED_SCAN, MOST_HOPS

FIRST_SAMPLE, GROWTH = 16, 4  # of the nodes that a scan takes. Each scan starts over.


class DerivedVolume:
    def __init__(self, reader: Reader, scan: Callable[[int], tuple[int, Array]]) -> None:
        """`scan` examines up to so many stored nodes. It gives their number, and the ids of those in the graph."""
        self._reader, self._meter, self._scan = reader, reader.meter, scan
        self._sample = 0  # the limit of the last scan
        self._nodes = np.empty(0, np.int64)  # that it found
        self._has_all = self._is_exact = False
        self.assumed = False

    def up_to(self, volume_cap: float, walk_outwards: Callable[[float], bool]) -> float:
        if volume_cap == math.inf:
            return self._whole()
        for _ in range(MOST_HOPS):
            if self._settled(volume_cap) or not walk_outwards(volume_cap - self._met()):
                break
        # A scan takes GROWTH times as much as the last, so the next one is not begun once a part of the room is spent.
        room = min(MOST_FILTERED_SCAN, self._meter.reads_left // 2)
        least_left = self._meter.reads_left - room // GROWTH
        while not (self._settled(volume_cap) or self.assumed):
            if self._meter.reads_left > least_left:
                self._read_a_larger_sample()
            else:
                warn(Notice("few_ties_assumed", sample=self._sample))
                self.assumed = True
        return min(self._met(), volume_cap)

    def _whole(self) -> float:
        try:
            while not self._is_exact:
                self._read_a_larger_sample()
        except Stop as stop:
            stop.detail = Notice("derived_volume_cost")
            raise
        warn(Notice("derived_volume_cost"))
        return self._met()

    def _met(self) -> float:
        return float(self._reader.region.nodes["degree"].sum())

    def _settled(self, volume_cap: float) -> bool:
        return self._is_exact or self._met() >= volume_cap

    def _read_a_larger_sample(self) -> None:
        """Of a hub it reads only a part, until it has all other nodes and still too little volume."""
        if self._has_all:
            self._reader.read_rows(self._nodes)
            self._is_exact = True
            return
        self._sample = max(FIRST_SAMPLE, GROWTH * self._sample)
        if self._sample > self._meter.reads_left:
            raise Stop("max_reads")
        examined, ids = self._scan(self._sample)
        self._nodes = self._reader.region.add_nodes(ids)
        self._has_all = examined < self._sample
        self._reader.size_up(self._nodes)
