"""The third step of a write: carrying out its plan. The user's nodes come last, since changing them locks them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..._notices import Notice
from ..names import SEEK, quote
from ..session.database import Cypher, batches
from . import history, record
from .edits import Edit
from .plan import Plan, Written
from .state import State, not_written


def apply(cypher: Cypher, state: State, plan: Plan) -> Written:
    written = plan.written
    if plan.adds_history:
        written = replace(written, change=history.add(cypher, written.change))
    if plan.record is None:
        record.delete(cypher, state.records)
    else:
        record.store(cypher, state.records, plan.record, state.stamp.moment)
    _edit(cypher, written.change.label, plan.edits)
    return written


def _edit(cypher: Cypher, label: str, edits: Sequence[Edit]) -> None:
    """All in one pass. The label and the properties are named only if they change, since a name is never freed."""
    names = sorted({name for edit in edits for name in edit.ids})
    steps = [f"UNWIND $edits AS edit WITH edit[0] AS id, edit[1] AS is_member, edit[2] AS label, edit[3] AS ids {SEEK}"]
    if any(edit.label is not None for edit in edits):
        steps += [_if("label", f"SET n:{quote(label)}"), _if("NOT label", f"REMOVE n:{quote(label)}")]
    for name in map(quote, names):
        take_out, put_in = f"ids.{name}[0]", f"ids.{name}[1]"
        value = f"[stored IN coalesce(n.{name}, []) WHERE NOT stored IN {take_out}] + {put_in}"
        steps.append(_if(f"ids.{name} IS NOT NULL", f"SET n.{name} = nullIf({value}, [])"))
    query = "\n".join([*steps, "RETURN count(CASE WHEN is_member THEN 1 END)"])
    for batch in batches(edits):
        rows = [[*edit[:-1], {name: list(ids) for name, ids in edit.ids.items()}] for edit in batch]
        if cypher(query, edits=rows)[0][0] < sum(edit.is_member for edit in batch):
            raise not_written(Notice("member_deleted"))


def _if(condition: str, update: str) -> str:
    return f"FOREACH (once IN CASE WHEN {condition} THEN [1] ELSE [] END | {update})"
