"""Where `via` stops though the store goes on: at the nodes that are two steps from a seed, and are no members.

From Client to X to Y, the store cannot tell whether X stands between members and their things, as an account does, or
Y is a member of another label, as a record from a second source is. So a run says whichever its options leave open.
"""

from __future__ import annotations

import numpy as np

from ..._flow.jit import Array
from ..._notices import Notice
from ..._reading.ties import Stored
from ..names import kinds_of
from .source import Source
from .things import FIRST_LOOK, Things

MOST_LOOKED_AT = 100  # of the nodes beside the seeds that are no things, and so are read only for this


def dead_ends(source: Source, things: Things, beside_seeds: Array, takes_labels: bool, is_alone: bool) -> list[Notice]:
    """`takes_labels` if the members' labels are the seeds' and were not given, and `is_alone` if no seed has a tie."""
    ties, memo, kinds = things.ties, source.memo, things.kinds(beside_seeds)
    own_things = beside_seeds[kinds.are_things & (kinds.through == 0)]
    rows = _rows_beyond(source, things, own_things, beside_seeds[~(kinds.are_members | kinds.are_things)])
    near, far = things.kinds(rows.tails), things.kinds(rows.heads)

    def labels_of(ids: Array) -> list[str]:
        """Without those that an option has given their part."""
        label_sets = map(memo.labels_of_set, np.unique(memo.nodes(ids)["label_set"]).tolist())
        open_sets = [labels for labels in label_sets if labels and ties.thing_labels.keys().isdisjoint(labels)]
        written = source.written_labels() if any(len(labels) > 1 for labels in open_sets) else ()
        return list(kinds_of(open_sets, written))

    notices = []
    leads_on = (~far.are_members if is_alone else far.are_things) & ~(near.are_things & (far.through != 0))
    if between := labels_of(rows.tails[leads_on]):
        notices.append(Notice("things_lead_on", labels=between, through=[*ties.through, *between]))
    is_like_own = np.isin(memo.nodes(rows.heads)["label_set"], memo.nodes(own_things)["label_set"])
    if takes_labels and (others := labels_of(rows.heads[near.are_things & ~far.are_members & ~is_like_own])):
        members = [*(ties.member_labels or ()), *others]
        notices.append(Notice("others_share_things", labels=others, member_labels=members))
    if is_alone and things.are_too_common(beside_seeds[kinds.are_things]).any():
        notices.append(Notice("things_too_common", most=things.most_shared, most_read=things.most_read))
    return notices


def _rows_beyond(source: Source, things: Things, own_things: Array, others: Array) -> Stored:
    """Those of the seeds' things that were read whole, and the first relationships of some of their other nodes."""
    may_lead_on = things.may_be_read(others) & (source.counted(others)["stored_count"] > 1) & bool(things.ties.via)
    others = others[may_lead_on][:MOST_LOOKED_AT]
    things.rows.read(others, FIRST_LOOK)
    return things.rows.of(np.union1d(own_things[things.rows.are_whole(own_things)], others))
