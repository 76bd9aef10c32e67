"""The reader for `via`. A member's row takes two reads: its own relationships, and those of its things.

`through` and `via_properties` only add to what counts as its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import compress, pairwise
from typing import Any

import numpy as np

from ..._community import NodeRef
from ..._errors import SimpleLocalError, warn
from ..._flow.jit import Array
from ..._notices import Notice
from ..._reading import ties
from ..._reading.budget import Stop
from ..._reading.reader import Description, Relationships
from ..._reading.ties import Links, Shares, Stored, Ties, is_value
from ..names import kinds_of
from .dead_ends import dead_ends
from .derived import DerivedReader
from .memo_queries import spans
from .source import Source
from .thing_rows import RowTable
from .things import Things
from .through import extended
from .traced import traced, with_values

MOST_LINKS = 500_000  # that are made at once, unless a single member has more
NO_IDS = np.empty(0, np.int64)


class ViaReader(DerivedReader):
    """Only members are ever held. A thing is a node of the region once it is asked about, and has no degree."""

    def __init__(self, source: Source, asked: Ties) -> None:
        super().__init__(source, asked)
        self._memo.member_labels = asked.member_labels
        self._things = Things(source, asked)
        self._things_of: dict[int, Array] = {}  # by a member's id
        self._partners_of: dict[int, Array] = {}  # likewise, the far ends of its direct relationships
        self._plain_degrees: dict[int, float] = {}  # and its degree as if every stored weight were 1
        self._seeds = self._beside_seeds = NO_IDS

    @property
    def member_labels(self) -> tuple[str, ...]:
        return self._things.ties.member_labels or ()

    def settle_members(self, seeds: Array, kept: Array, excluded: Array) -> None:
        given = np.concatenate([seeds, kept])
        self._source.counted(self._ids(given))
        labels = self._ties.member_labels or self._own_labels(seeds)
        self._things.ties = self._ties._replace(member_labels=labels, ignored=tuple(self.element_ids(excluded)))
        self._seeds, are_members = self._ids(seeds), self._things.kinds(self._ids(given)).are_members
        if not are_members.all():
            raise self._no_member(given[~are_members])
        if self._ties.properties:  # A seed's further label, such as a flag, needs no index of its own.
            of_seeds = {label for id in self._seeds.tolist() for label in self._memo.labels_of(id)}
            for label in sorted(set(labels) - of_seeds):
                self._source.value_indexes().check_finds([label])

    def find(self, names: Sequence[Any], outsiders: bool = False) -> Array:
        """A value is found by its name, whether or not anyone has it."""
        plain = [name.name if isinstance(name, NodeRef) else name for name in names]
        are_values = np.array([is_value(name, self._ties.properties) for name in plain], bool)
        nodes = np.empty(len(names), np.int64)
        nodes[~are_values] = super().find(list(compress(names, ~are_values)), outsiders)
        if self._ties.properties:
            self._source.value_indexes()
            nodes[are_values] = self.region.add_nodes(self._memo.value_ids(list(map(str, compress(plain, are_values)))))
        return nodes

    def names(self, nodes: Array) -> list[Any]:
        of_nodes = iter(super().names(self._without_values(nodes)))
        return [name or next(of_nodes) for name in self._value_names(nodes)]

    def describe(self, nodes: Array) -> list[Description]:
        of_nodes = iter(super().describe(self._without_values(nodes)))
        return [Description(name, (), name, name, 0) if name else next(of_nodes) for name in self._value_names(nodes)]

    def properties(self, nodes: Array, names: Sequence[str]) -> list[dict[str, Any]]:
        of_nodes = iter(super().properties(self._without_values(nodes), names))
        return [dict.fromkeys(names) if name else next(of_nodes) for name in self._value_names(nodes)]

    def relationships(self, nodes: Array, with_ids: bool = False, properties: Sequence[str] = ()) -> Relationships:
        """Of members. One to a value has the property's name for its type."""

        def read_on_the_way(ids: Array) -> Relationships:
            self.meter.spend(int(self._source.counted(ids)["stored_count"].sum()))
            return self._relationships(ids, with_ids, properties)

        ids = self._ids(nodes)
        stored = self._relationships(ids, with_ids, properties)
        if self._ties.through:
            stored = traced(ids, stored, self._things, read_on_the_way)
        if self._ties.properties:
            values = [list(one.values()) for one in self.properties(nodes, self._ties.properties)]
            of_values = self._to_values(np.arange(len(ids)), ids, values)
            stored = with_values(stored, of_values, self._memo.element_ids(of_values.heads))
        return stored._replace(heads=self.region.add_nodes(stored.heads))

    def shared_things(self, members: Array) -> Array:
        things, counts = np.unique(_of_each(self._things_of, self._ids(members))[1], return_counts=True)
        return self.region.add_nodes(things[counts > 1])

    def shares(self, members: Array) -> Shares:
        ids = self._ids(members)
        owners, things = _of_each(self._things_of, ids)
        distinct, things = np.unique(things, return_inverse=True)
        tails, partners = _of_each(self._partners_of, ids)
        are_inside, order = np.isin(partners, ids), np.argsort(ids)
        heads = order[np.searchsorted(ids, partners[are_inside], sorter=order)]
        direct = np.stack([tails[are_inside], heads])
        direct = direct[:, direct[0] < direct[1]]
        count = direct.shape[1]
        return Shares(
            member_count=len(ids),
            members=np.append(owners, direct),
            things=np.append(things, np.tile(len(distinct) + np.arange(count), 2)),
            sharer_counts=np.append(self._things.sharer_counts(distinct), np.full(count, 2)),
            are_dealings=np.append(self._things.kinds(distinct).through != 0, np.ones(count, bool)),
        )

    def links(self, members: Array, stored: Relationships) -> Links:
        by_id = Stored(self._ids(members)[stored.tails], self._ids(stored.heads), stored.weights)
        links = Links.joined(list(self._links(by_id)))
        return links._replace(heads=self.region.add_nodes(links.heads))

    def warn_of_unused_options(self) -> None:
        self._met_own_weight |= self._things.rows.met_own_weight
        super().warn_of_unused_options()
        takes_labels = self._ties.member_labels is None
        if self._ties.via and takes_labels and not len(self._things) and self._has_members_of_other_kinds():
            warn(Notice("via_met_no_thing", member_labels=self.member_labels))
        with suppress(Stop):  # The budget is for the answer, which needs no diagnosis.
            is_alone = not any(map(self._plain_degrees.get, self._seeds.tolist()))
            if notices := dead_ends(self._source, self._things, self._beside_seeds, takes_labels, is_alone):
                warn(Notice("several", notices=notices))

    @property
    def _scanned_labels(self) -> Sequence[str]:
        return self.member_labels

    def _note_held(self, nodes: Array, ids: list[int]) -> None:
        self.region.view.nodes["plain_degree"][nodes] = [self._plain_degrees.get(id, 0.0) for id in ids]

    def _in_graph(self, ids: Array) -> Array:
        members: Array = ids[self._things.kinds(ids).are_members]
        return members

    def _extended(self, ids: Array, own: Stored, limit: int | None) -> tuple[Stored, dict[int, int]]:
        stored, cut_short, met = own, dict[int, int](), own
        if self._ties.through:
            stored, _, ways, cut_short = extended(own, self._things, self._rows_on_the_way, limit)
            met = Stored(ways.members, ways.ends, ways.weights)
        if self._ties.properties:
            of_values = self._to_values(ids, ids, [self._memo.properties[id] for id in ids.tolist()])
            stored, met = Stored.joined([stored, of_values]), Stored.joined([met, of_values])
        self._beside_seeds = np.append(self._beside_seeds, met.heads[np.isin(met.tails, self._seeds)])
        return stored, cut_short

    def _rows_on_the_way(self, ids: Array) -> RowTable:
        self._things.rows.read(ids, self._things.most_read)
        return self._things.rows

    def _to_values(self, tails: Array, ids: Array, values: Sequence[Sequence[Any]]) -> Stored:
        """From these members, which have these values of the properties."""
        self._source.counted(ids)
        indexes, names = self._source.value_indexes(), []
        for id, own in zip(ids.tolist(), values, strict=True):
            labels = sorted(self._memo.labels_of(id), key=lambda label: label not in self.member_labels)
            names.append(indexes.names_of(labels, own))
        heads = self._memo.value_ids([name for of_one in names for name in of_one])
        return Stored(np.repeat(tails, np.array(list(map(len, names)), np.int64)), heads, np.ones(len(heads)))

    def _value_names(self, nodes: Array) -> list[str | None]:
        are_values = self._memo.nodes(self._ids(nodes))["is_value"].tolist()
        return [name if is_one else None for name, is_one in zip(self.element_ids(nodes), are_values, strict=True)]

    def _without_values(self, nodes: Array) -> Array:
        others: Array = nodes[~self._memo.nodes(self._ids(nodes))["is_value"]]
        return others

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
        are_members, are_things, _ = self._things.kinds(stored.heads)
        counts = (stored.weights > 0) & (stored.heads != stored.tails)
        direct, to_things = np.flatnonzero(are_members & counts), np.flatnonzero(are_things & counts)
        to_things = to_things[ties.heaviest(stored.take(to_things))]
        sharers = self._things.sharers(stored.heads[to_things])
        sizes = np.array([len(one.members) for one in sharers], np.int64)
        self._things_of |= _heads_by_tail(stored.take(to_things[sizes > 1]))
        self._partners_of |= _heads_by_tail(stored.take(direct))

        members, member_of_entry = np.unique(stored.tails, return_inverse=True)
        of_direct, of_shared = member_of_entry[direct], member_of_entry[to_things]
        for span in spans(np.bincount(of_shared, sizes, len(members)), MOST_LINKS) or [slice(0, 0)]:
            start, end = np.searchsorted(of_shared, [span.start, span.stop])
            own = direct[(span.start <= of_direct) & (of_direct < span.stop)]
            shared = ties.shared_links(stored, to_things[start:end], sharers[start:end])
            yield Links.joined([ties.direct_links(stored, own, self.single), shared])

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
        if self._value_names(nodes)[0]:
            why = Notice("is_a_value")
        elif not labels:
            why = Notice("has_no_label")
        elif named := sorted(set(labels) & set(self._ties.thing_labels)):
            why = Notice("has_via_label", label=named[0], option=self._ties.thing_labels[named[0]])
        else:
            why = Notice("lacks_member_labels", member_labels=self.member_labels)
        return SimpleLocalError(Notice("seed_is_thing", name=self.names(nodes[:1])[0], why=why))


def _heads_by_tail(stored: Stored) -> dict[int, Array]:
    """Those of a tail are together."""
    bounds = np.flatnonzero(np.diff(stored.tails, prepend=-1, append=-1)).tolist()
    return {int(stored.tails[start]): stored.heads[start:end] for start, end in pairwise(bounds)}


def _of_each(heads_by_tail: dict[int, Array], ids: Array) -> tuple[Array, Array]:
    """The heads of these nodes, and before that the place of each one's node among them."""
    of_each = [heads_by_tail.get(id, NO_IDS) for id in ids.tolist()]
    places = np.repeat(np.arange(len(ids)), np.array(list(map(len, of_each)), np.int64))
    return places, np.concatenate([NO_IDS, *of_each])
