"""Where `via` stops though the store goes on: at the nodes that are two steps from a seed, and are no members.

From Client to X to Y, the store cannot tell whether X stands between members and their things, as an account does, or
Y is a member of another label, as a record from a second source is. So a run says whichever its options leave open.
"""

from __future__ import annotations

import numpy as np

from ..._flow.jit import Array
from ..._notices import Notice
from ..names import kinds_of
from .source import Source
from .things import FIRST_LOOK, Things

MOST_LOOKED_AT = 100  # of the nodes beside the seeds that are no things, and so are read only for this


def dead_ends(source: Source, things: Things, beside_seeds: Array, takes_labels: bool) -> list[Notice]:
    """`takes_labels` is whether the members' labels are the seeds', and were not given."""
    ties, memo = things.ties, source.memo
    kinds = things.kinds(beside_seeds)
    own_things, unread = beside_seeds[kinds.are_things], beside_seeds[~(kinds.are_members | kinds.are_things)]
    may_lead_on = things.may_be_read(unread) & (source.counted(unread)["stored_count"] > 1) & bool(ties.via)
    unread = unread[may_lead_on][:MOST_LOOKED_AT]
    things.rows.read(unread, FIRST_LOOK)
    rows = things.rows.of(np.union1d(own_things[things.rows.are_whole(own_things)], unread))
    near, far = things.kinds(rows.tails), things.kinds(rows.heads)

    def labels_of(ids: Array) -> list[str]:
        """Without those that an option has given their part."""
        label_sets = map(memo.labels_of_set, np.unique(memo.nodes(ids)["label_set"]).tolist())
        open_sets = [labels for labels in label_sets if labels and ties.thing_labels.keys().isdisjoint(labels)]
        written = source.written_labels() if any(len(labels) > 1 for labels in open_sets) else ()
        return list(kinds_of(open_sets, written))

    notices = []
    if between := labels_of(rows.tails[far.are_things & ~(near.are_things & (far.through != 0))]):
        notices.append(Notice("things_lead_on", labels=between, through=[*ties.through, *between]))
    is_like_own = np.isin(memo.nodes(rows.heads)["label_set"], memo.nodes(own_things)["label_set"])
    if takes_labels and (others := labels_of(rows.heads[near.are_things & ~far.are_members & ~is_like_own])):
        notices.append(
            Notice("others_share_things", labels=others, member_labels=[*(ties.member_labels or ()), *others])
        )
    return notices
