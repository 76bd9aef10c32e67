"""The reader for `via`. A member's row takes two reads: its own relationships, and those of its things."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..._errors import SimpleLocalError, warn
from ..._flow.jit import Array
from ..._notices import Notice
from ..._reading import ties
from ..._reading.reader import Relationships
from ..._reading.ties import Links, Stored, Ties
from ..names import kinds_of
from .derived import DerivedReader
from .memo_queries import spans
from .source import Source
from .things import Things

MOST_LINKS = 500_000  # that are made at once, unless a single member has more
NO_THINGS = np.empty(0, np.int64)


class ViaReader(DerivedReader):
    """Only members are ever held. A thing is a node of the region once it is asked about, and has no degree."""

    def __init__(self, source: Source, asked: Ties) -> None:
        super().__init__(source, asked)
        self._memo.member_labels = asked.member_labels
        self._things = Things(source, asked)
        self._things_of: dict[int, Array] = {}  # by a member's id
        self._plain_degrees: dict[int, float] = {}  # the same as if every stored weight were 1

    @property
    def member_labels(self) -> tuple[str, ...]:
        return self._things.ties.member_labels or ()

    def settle_members(self, seeds: Array, kept: Array, excluded: Array) -> None:
        given = np.concatenate([seeds, kept])
        self._source.counted(self._ids(given))
        labels = self._ties.member_labels or self._own_labels(seeds)
        self._things.ties = self._ties._replace(member_labels=labels, ignored=tuple(self.element_ids(excluded)))
        are_members, _ = self._things.kinds(self._ids(given))
        if not are_members.all():
            raise self._no_member(given[~are_members])

    def shared_things(self, members: Array) -> Array:
        of_each = [self._things_of.get(id, NO_THINGS) for id in self._ids(members).tolist()]
        things, counts = np.unique(np.concatenate([NO_THINGS, *of_each]), return_counts=True)
        return self.region.add_nodes(things[counts > 1])

    def links(self, members: Array, stored: Relationships) -> Links:
        by_id = Stored(self._ids(members)[stored.tails], self._ids(stored.heads), stored.weights)
        links = Links.joined(list(self._links(by_id)))
        return links._replace(heads=self.region.add_nodes(links.heads))

    def warn_of_unused_options(self) -> None:
        self._met_own_weight |= self._things.met_own_weight
        super().warn_of_unused_options()
        if self._ties.member_labels is None and not len(self._things) and self._has_members_of_other_kinds():
            warn(Notice("via_met_no_thing", member_labels=self.member_labels))

    @property
    def _scanned_labels(self) -> Sequence[str]:
        return self.member_labels

    def _note_held(self, nodes: Array, ids: list[int]) -> None:
        self.region.view.nodes["plain_degree"][nodes] = [self._plain_degrees.get(id, 0.0) for id in ids]

    def _in_graph(self, ids: Array) -> Array:
        members: Array = ids[self._things.kinds(ids)[0]]
        return members

    def _derive(self, stored: Stored) -> Stored:
        parts = []
        for links in self._links(stored):
            pairs = ties.pairs_of(stored, links, self._ties.least)
            parts.append(Stored(pairs.tails, pairs.heads, pairs.ties).take(pairs.ties > 0))
            self._with_too_few.update(np.setdiff1d(pairs.tails, parts[-1].tails).tolist())
            members, member_of_pair = np.unique(pairs.tails, return_inverse=True)
            plain = np.bincount(member_of_pair, pairs.plain_ties)
            self._plain_degrees.update(zip(members.tolist(), plain.tolist(), strict=True))
        return Stored(*map(np.concatenate, zip(*parts, strict=True)))

    def _links(self, stored: Stored) -> Iterator[Links]:
        """In one part or more, each with all the links of some members, in order of their ids."""
        are_members, are_things = self._things.kinds(stored.heads)
        counts = (stored.weights > 0) & (stored.heads != stored.tails)
        direct, to_things = np.flatnonzero(are_members & counts), np.flatnonzero(are_things & counts)
        to_things = to_things[ties.heaviest(stored.take(to_things))]
        sharers = self._things.sharers(stored.heads[to_things])
        sizes = np.array([len(one.members) for one in sharers], np.int64)
        self._note_things(stored.take(to_things[sizes > 1]))

        members, member_of_entry = np.unique(stored.tails, return_inverse=True)
        of_direct, of_shared = member_of_entry[direct], member_of_entry[to_things]
        for span in spans(np.bincount(of_shared, sizes, len(members)), MOST_LINKS) or [slice(0, 0)]:
            start, end = np.searchsorted(of_shared, [span.start, span.stop])
            own = direct[(span.start <= of_direct) & (of_direct < span.stop)]
            shared = ties.shared_links(stored, to_things[start:end], sharers[start:end])
            yield Links.joined([ties.direct_links(stored, own, self.single), shared])

    def _note_things(self, shared: Stored) -> None:
        members, starts = np.unique(shared.tails, return_index=True)
        self._things_of.update(zip(members.tolist(), np.split(shared.heads, starts[1:]), strict=False))

    def _own_labels(self, seeds: Array) -> tuple[str, ...]:
        label_sets = {self._memo.labels_of(id) for id in self._ids(seeds).tolist()}
        return kinds_of(label_sets, self._source.written_labels() if max(map(len, label_sets)) > 1 else ())

    def _has_members_of_other_kinds(self) -> bool:
        """Whether one lacks a label of the seeds' and has another, as an :Entity:Phone beside an :Entity:Client."""
        held, own = self.region.nodes["id"][self.region.nodes["held"]], set(self.member_labels)
        label_sets = [set(labels) for labels in set(map(self._memo.labels_of, held.tolist()))]
        return any(labels - own and own - labels for labels in label_sets)

    def _no_member(self, nodes: Array) -> SimpleLocalError:
        labels = self._memo.labels_of(int(self._ids(nodes)[0]))
        if not labels:
            why = Notice("has_no_label")
        elif named := sorted(set(labels) & set(self._ties.thing_labels)):
            why = Notice("has_via_label", label=named[0])
        else:
            why = Notice("lacks_member_labels", member_labels=self.member_labels)
        return SimpleLocalError(Notice("seed_is_thing", name=self.names(nodes[:1])[0], why=why))
