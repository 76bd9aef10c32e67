"""The graph that `via` and `min_ties` ask for, in which members are tied by what they share. Arrays in, arrays out.

Two members have a *link* for each thing that they share, and for each relationship between them:

    link                            rarity        weight
    a thing that d members share    3 / (d + 1)   the geometric mean of their two weights to it
    a direct relationship           DIRECT        its own

A member's weight to a thing is that of its heaviest relationship to it. If a pair has at least `min_ties` links, its

    tie = (the sum of their weights × the greatest of their rarities) ^ POWER

So one thing that only two share makes a tie of 1, and three make one of 5.2. A common thing says little by itself, and
much beside a rare one. A tie never falls as links are added, so some of a member's relationships bound its degree.

`improve` is exact on this graph, so the formula is a promise.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._checks import EVERY_LABEL
from .._community import Origin
from .._errors import SimpleLocalError
from .._flow.jit import Array
from .._notices import Notice
from .._options import MethodOptions

DIRECT = 0.5  # as rare as a thing that five share
POWER = 1.5
MOST_SHARED = 200  # members of a thing, unless `max_degree` is given
MOST_READ = 10_000  # relationships of a thing or of a node on the way to one, unless `max_degree` is higher
LEAST_SUM, MOST_SUM = 1e-90, 1e90  # of a pair's weights, so that a float can hold the square of its tie


class Ties(NamedTuple):
    """How the graph that a run works on is made from the stored one."""

    via: tuple[str, ...]
    through: tuple[str, ...]
    properties: tuple[str, ...]  # `via_properties`
    member_labels: tuple[str, ...] | None  # with `via`, None stands for those of the seeds
    least: int  # `min_ties`
    ignored: tuple[str, ...] = ()  # the element ids of nodes that count for nothing if they are things

    @classmethod
    def asked_in(cls, options: MethodOptions) -> Ties | None:
        """None if the options ask for the graph as it is stored."""
        least = options.min_ties or 1
        if not options.goes_by_things and least == 1:
            return None
        via = options.via or ((EVERY_LABEL,) if options.through else ())
        return cls(via, options.through or (), options.via_properties or (), options.member_labels, least)

    @classmethod
    def behind(cls, origin: Origin) -> Ties | None:
        """Those that a result was found with."""
        ties = cls.asked_in(MethodOptions.among(dict(origin.settings)))
        return ties and ties._replace(member_labels=origin.member_labels, ignored=origin.exclude_element_ids)

    @property
    def has_things(self) -> bool:
        return bool(self.via or self.properties)

    @property
    def thing_labels(self) -> dict[str, str]:
        """Those that are named, each with the option that does so."""
        named = dict.fromkeys(self.via, "via") | dict.fromkeys(self.through, "through")
        return {label: option for label, option in named.items() if (label, option) != (EVERY_LABEL, "via")}

    def is_member(self, labels: Sequence[str]) -> bool:
        """A node with a label that `via` or `through` names is a thing, whatever else it is."""
        return set(labels).isdisjoint(self.thing_labels) and not set(labels).isdisjoint(self.member_labels or ())

    def is_thing(self, labels: Sequence[str]) -> bool:
        if EVERY_LABEL in self.via:
            return not self.is_member(labels)
        return not set(labels).isdisjoint(self.thing_labels)

    def through_bits(self, labels: Sequence[str]) -> int:
        """A bit for each label of `through` that is among these."""
        return sum(1 << place for place, label in enumerate(self.through) if label in labels)


class Stored(NamedTuple):
    """Stored relationships, each from the node that it was read for."""

    tails: Array
    heads: Array
    weights: Array

    def take(self, which: Array | slice) -> Stored:
        return Stored(self.tails[which], self.heads[which], self.weights[which])

    @classmethod
    def joined(cls, parts: Sequence[Stored]) -> Stored:
        """In order of their tails, and else as they stand."""
        stored = cls(*map(np.concatenate, zip(NOTHING_STORED, *parts, strict=True)))
        return stored.take(np.argsort(stored.tails, kind="stable"))


NOTHING_STORED = Stored(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


class Sharers(NamedTuple):
    """The members that have a thing, each once, and their weights to it."""

    members: Array
    weights: Array


class Shares(NamedTuple):
    """What ties some members, who go by their positions. A relationship between two of them is a thing of two here."""

    member_count: int
    members: Array  # an entry for each thing of each
    things: Array  # numbered from 0
    sharer_counts: Array  # by thing, in the whole graph
    are_dealings: Array  # by thing: a relationship or a node of `through`, which nobody shares by coincidence


class Links(NamedTuple):
    entries: Array  # the position of the member's own relationship: to the other member, or to the thing
    heads: Array  # the other member
    rarities: Array
    weights: Array

    @property
    def evidence(self) -> Array:
        """What each says by itself."""
        evidence: Array = self.rarities * self.weights
        return evidence

    def take(self, which: Array) -> Links:
        return Links(*(column[which] for column in self))

    @classmethod
    def joined(cls, parts: Sequence[Links]) -> Links:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class Pairs(NamedTuple):
    """In order of tail, and then of their first links."""

    tails: Array
    heads: Array
    ties: Array  # 0 for a pair with too few links
    plain_ties: Array  # the same as if every stored weight were 1
    of_link: Array  # each link's pair


def is_value(name: object, properties: Sequence[str] | None) -> bool:
    """Whether it names a value of one of these `via_properties`, as phone=555-0100 does."""
    return isinstance(name, str) and name.startswith(tuple(f"{one}=" for one in properties or ()))


def heaviest(stored: Stored) -> Array:
    """The positions of each pair's heaviest relationship, in the order in which they stand."""
    order = np.lexsort((-stored.weights, stored.heads, stored.tails))
    return np.sort(order[starts_pair(stored.tails[order], stored.heads[order])])


def starts_pair(tails: Array, heads: Array) -> Array:
    """Which entries are the first of their pair, where those of a pair are together."""
    starts = np.ones(len(tails), bool)
    starts[1:] = (tails[1:] != tails[:-1]) | (heads[1:] != heads[:-1])
    return starts


def repeated(stored: Stored, least: int) -> Array:
    """The positions of the relationships whose pair has at least so many. One of weight 0 connects nothing."""
    counted = np.flatnonzero(stored.weights > 0)
    _, pair = np.unique(_codes(stored.tails[counted], stored.heads[counted]), return_inverse=True)
    kept: Array = counted[np.bincount(pair)[pair] >= least]
    return kept


def direct_links(stored: Stored, entries: Array, single: bool) -> Links:
    """For these relationships between members. With `single`, only a pair's heaviest has a weight."""
    weights = stored.weights[entries]
    if single:
        weights = weights * np.isin(np.arange(len(entries)), heaviest(stored.take(entries)))
    return Links(entries, stored.heads[entries], np.full(len(entries), DIRECT), weights)


def shared_links(stored: Stored, entries: Array, sharers: Sequence[Sharers]) -> Links:
    """For these relationships, each the heaviest of a member's to a thing, and the sharers of each one's thing."""
    counts = np.array([len(one.members) for one in sharers], np.int64)
    heads = np.concatenate([np.empty(0, np.int64), *(one.members for one in sharers)])
    weights = np.concatenate([np.empty(0), *(one.weights for one in sharers)])
    entries, rarities = np.repeat(entries, counts), np.repeat(3 / (counts + 1), counts)
    links = Links(entries, heads, rarities, np.sqrt(stored.weights[entries]) * np.sqrt(weights))
    return links.take(heads != stored.tails[entries])


def pairs_of(stored: Stored, links: Links, least: int) -> Pairs:
    tails = stored.tails[links.entries]
    _, firsts, of_link = np.unique(_codes(tails, links.heads), return_index=True, return_inverse=True)
    order = np.lexsort((firsts, tails[firsts]))
    firsts, of_link = firsts[order], np.argsort(order)[of_link]
    sums, rarest = np.bincount(of_link, links.weights), np.zeros(len(firsts))
    if ((sums < LEAST_SUM) | (sums > MOST_SUM)).any():
        raise SimpleLocalError(Notice("via_weights_out_of_range", least=LEAST_SUM, most=MOST_SUM))
    np.maximum.at(rarest, of_link, links.rarities)
    rarest[np.bincount(of_link) < least] = 0.0
    ties, plain_ties = ((total * rarest) ** POWER for total in (sums, np.bincount(of_link, links.weights > 0)))
    return Pairs(tails[firsts], links.heads[firsts], ties, plain_ties, of_link)


def _codes(tails: Array, heads: Array) -> Array:
    codes: Array = tails * (heads.max(initial=0) + 1) + heads
    return codes
