"""With `through`, what the nodes on a member's way are tied to, as if the member were tied to that itself.

A relationship between two such nodes of one label, as a payment from account to account is, becomes a direct one
between their members. `things` follows the same ways from their other end.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._flow.jit import Array
from ..._reading.ties import Stored
from .thing_rows import RowTable
from .things import Things

NONE = -1


class Ways(NamedTuple):
    """From members outwards. The first are their own relationships, and each other one extends one before it."""

    members: Array
    ends: Array
    weights: Array  # of the last relationship
    entries: Array  # its position in the table of rows, or among the members' own
    before: Array  # the way that it extends, or NONE
    passed: Array  # the bits of the labels that it has passed, without those of its end

    def take(self, which: Array) -> Ways:
        return Ways(*(column[which] for column in self))


class Extended(NamedTuple):
    stored: Stored  # in order of the members
    way_of_entry: Array
    ways: Ways
    cut_short: dict[int, int]  # the members that have more ways than were followed, each with a number that it has


def extended(own: Stored, things: Things, rows_of: Callable[[Array], RowTable], limit: int | None = None) -> Extended:
    """`rows_of` gives a table with these nodes' rows. Each step follows at most `limit` ways of a member."""
    count = len(own.tails)
    steps = [Ways(*own, np.arange(count), np.full(count, NONE), np.zeros(count, np.int64))]
    cut_short: dict[int, int] = {}
    while len(steps[-1].members):
        onward = _onward(steps[-1], sum(len(step.members) for step in steps[:-1]), things, rows_of)
        if limit is not None:
            members, firsts, counts = np.unique(onward.members, return_index=True, return_counts=True)
            cut_short |= dict(zip(members[counts > limit].tolist(), counts[counts > limit].tolist(), strict=True))
            onward = onward.take(np.arange(len(onward.members)) - np.repeat(firsts, counts) < limit)
        steps.append(onward)
    ways = Ways(*map(np.concatenate, zip(*steps, strict=True)))

    kinds = things.kinds(ways.ends)
    to_things = np.flatnonzero((ways.before == NONE) | (kinds.are_things & (kinds.through & ways.passed == 0)))
    between = np.flatnonzero((ways.before != NONE) & (kinds.through & kinds.through[ways.before] != 0))
    things.look_up(ways.ends[np.append(to_things[kinds.are_things[to_things]], between)])
    direct, others = _direct(ways, between, things)
    which, heads = np.append(to_things, direct), np.append(ways.ends[to_things], others)
    order = np.argsort(ways.members[which], kind="stable")
    which = which[order]
    return Extended(Stored(ways.members[which], heads[order], ways.weights[which]), which, ways, cut_short)


def _onward(last: Ways, offset: int, things: Things, rows_of: Callable[[Array], RowTable]) -> Ways:
    """The ways that are one step longer than these, which stand at this offset among all."""
    through = things.kinds(last.ends).through
    passed = last.passed | through
    goes_on = np.flatnonzero((through != 0) & (through & last.passed == 0) & things.may_be_read(last.ends))
    goes_on = goes_on[_firsts(last.members[goes_on], last.ends[goes_on], passed[goes_on])]
    table = rows_of(last.ends[goes_on])
    entries, places = table.entries(last.ends[goes_on])
    rows, before = table.at(entries), goes_on[places]
    return Ways(last.members[before], rows.heads, rows.weights, entries, offset + before, passed[before])


def _direct(ways: Ways, which: Array, things: Things) -> tuple[Array, Array]:
    """Of these ways, which end with two nodes of one label: each once for each member of the last, and that member."""
    which = which[ways.ends[which] != ways.ends[ways.before[which]]]
    which = which[_firsts(ways.members[which], ways.entries[which])]
    which = which[np.array([len(one.members) > 0 for one in things.sharers(ways.ends[ways.before[which]])], bool)]
    others = [one.members for one in things.sharers(ways.ends[which])]
    return np.repeat(which, np.array(list(map(len, others)), np.int64)), np.concatenate([which[:0], *others])


def _firsts(*columns: Array) -> Array:
    """The positions at which each combination of values first stands, in their order."""
    return np.sort(np.unique(np.stack(columns), axis=1, return_index=True)[1])
