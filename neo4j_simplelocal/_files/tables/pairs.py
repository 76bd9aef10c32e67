"""Two columns as the ends of edges, and whether their values bear that out against another pair.

One edge's source tends to be another's target, so true ends share keys. They are no measures or times, and one is no
copy of the other. They have more values than their traits have, as there are more accounts than banks.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from .. import headings
from ..headings import Certainty
from .cells import WHOLE, Column
from .table import Table

NOTHING, NUMBERS, TEXT = range(3)  # what two columns share, from the weakest evidence
PROPOSED_OVERLAP, OTHER_OVERLAP = 0.1, 0.3  # Columns of numbers may share so many by chance.
IDS = (headings.KEYS | headings.AGENTS) - {"name"}
PERIODS = (("start", "end"), ("from", "to"))


@dataclass(frozen=True, eq=False)
class Pair:
    table: Table
    tail: Column
    head: Column
    certainty: Certainty = Certainty.NONE
    roles: tuple[str, str] | None = None  # the words that name it

    @property
    def ends(self) -> tuple[Column, Column]:
        return self.tail, self.head

    @property
    def variety(self) -> int:
        return min(len(self.tail.distinct), len(self.head.distinct))

    @property
    def is_keyed(self) -> bool:
        return self.certainty <= Certainty.USUAL or headings.has_word(self.tail.name, IDS)

    @property
    def is_one_key_twice(self) -> bool:
        """As `Account` and `Account` are, or `id_l` and `id_r`."""
        tail, head = ([word for word in headings.words(end.name) if len(word) > 1] for end in self.ends)
        return self.certainty == Certainty.ALIKE and self.is_keyed and tail == head

    @property
    def holds_times(self) -> bool:
        return self.roles in PERIODS and self.tail.may_be_times and self.head.may_be_times

    @cached_property
    def _edges(self) -> list[tuple[str, str]]:
        """Without loops."""
        return [row for row in self.table.cut_down(self.ends) if row[0] != row[1] or not row[0]]

    @cached_property
    def sharing(self) -> int:
        if self.tail.is_numeric or self.head.is_numeric:
            by_chance = PROPOSED_OVERLAP if self.certainty <= Certainty.PLACED else OTHER_OVERLAP
            return NUMBERS if self.tail.overlap(self.head) > by_chance else NOTHING
        shared = {tail for tail, _ in self._edges if tail} & {head for _, head in self._edges}
        return TEXT if shared else NOTHING

    @cached_property
    def fault(self) -> str | None:
        """Why these are hardly ends, as a clause."""
        if self.holds_times or self.certainty == Certainty.PLAIN:
            return "they hold times" if self.holds_times else None
        if measure := next((end for end in self.ends if end.has_fractions), None):
            return f"{measure} holds fractions, as weights do"
        are_copies = self.tail.rows > 2 and self.tail.shares_values(self.head) and 2 * len(self._edges) < self.tail.rows
        return "most rows would be loops" if are_copies else None

    def is_challenged_by(self, rival: Pair) -> bool:
        """Whether the values fail to rule out a rival whose names are no surer. The surer these, the more it takes."""
        if rival.is_one_key_twice and not self.is_keyed:
            return True
        if self.fault or rival.fault:
            return not rival.fault
        if self.certainty > Certainty.PLACED:
            has_a_claim = self.sharing < TEXT or rival.sharing == TEXT or rival.is_richer_than(self)
        elif self.certainty == Certainty.PLACED:
            has_a_claim = self._is_misplaced(rival)
        elif self.certainty == rival.certainty:
            has_a_claim = True
        elif self.certainty > Certainty.USUAL:
            has_a_claim = self._shares_less(rival, TEXT) or (rival.is_richer_than(self) and not self.is_keyed)
        else:
            is_named = rival.roles is not None and self.sharing == NOTHING
            has_a_claim = (is_named and self._shares_less(rival, TEXT)) or self._may_be_steps_beside(rival)
        return has_a_claim and not self._is_described_by(rival)

    def is_richer_than(self, other: Pair) -> bool:
        """Whether it has more nodes. Numbers count against shared text only if they are called keys."""
        is_backed = self.certainty <= Certainty.ALIKE or self.sharing > NOTHING
        is_nodes = not self.tail.is_numeric or other.sharing < TEXT or self.is_keyed or self.sharing > NOTHING
        nodes, others = (len(pair.tail.distinct | pair.head.distinct) for pair in (self, other))
        return is_backed and is_nodes and self._is_apart(other) and self.variety >= other.variety and nodes > others

    def _is_misplaced(self, rival: Pair) -> bool:
        """Where it shares nothing, its second column may be a type or a number between the ends, or its first an id."""
        if self.table.is_named and self.table.width > 3 and not rival.head.is_numeric:
            return rival.sharing >= self.sharing
        if self.sharing > NOTHING or rival.tail.is_numeric != rival.head.is_numeric:
            return self._shares_less(rival, TEXT)
        least_surplus = 1 if self.head.name or self.head.is_numeric else 0  # Unnamed text has no benefit of the doubt.
        repeats = rival.tail is self.tail and len(rival.head.distinct) >= len(self.head.distinct) + least_surplus
        is_mixed = self.tail.is_numeric != self.head.is_numeric
        is_odd = (repeats and is_mixed) if rival.head.is_numeric else (repeats or is_mixed)
        return self._shares_less(rival, NUMBERS) or (is_odd and self._is_as_varied(rival))

    def _may_be_steps_beside(self, rival: Pair) -> bool:
        """Whether each start is at most its end, as in time. It is in some lists of undirected edges too."""
        is_bare = (headings.plain(self.tail.name), headings.plain(self.head.name)) in PERIODS
        is_alternative = self._is_apart(rival) and self._is_as_varied(rival)
        if not (is_bare and is_alternative and self.tail.all_match(WHOLE) and self.head.all_match(WHOLE)):
            return False
        are_mingled = min(map(int, self.head.distinct)) <= max(map(int, self.tail.distinct))
        return are_mingled and all(int(start) <= int(end) for start, end in self._edges if start and end)

    def _shares_less(self, rival: Pair, least: int) -> bool:
        return self.sharing < least <= rival.sharing and self._is_as_varied(rival)

    def _is_as_varied(self, rival: Pair) -> bool:
        return 2 * rival.variety >= self.variety

    def _is_apart(self, rival: Pair) -> bool:
        return set(self.ends).isdisjoint(rival.ends)

    def _is_described_by(self, rival: Pair) -> bool:
        """Whether each of its keys has one value in the rival, as an id has one name."""
        tails, heads = (set(self.table.cut_down(columns)) for columns in zip(self.ends, rival.ends, strict=True))
        if self.roles and self.roles == rival.roles and self.is_keyed:
            return len(tails) == len(dict(tails)) and len(heads) == len(dict(heads))
        is_borne_out = self.sharing >= (NUMBERS if self.roles else TEXT) and self._is_apart(rival)
        return is_borne_out and len(tails | heads) == len(dict(tails | heads))
