"""What a job asks for. Each of its properties is an option, is ours, or says by its name that it is its author's."""

from __future__ import annotations

from typing import Any

from .._calls import spelling
from .._calls.procedures import BATCH, options_of
from .._errors import SimpleLocalError, nearest
from .._notices import Notice
from .._options import DATABASE, SCAN, ExplainOptions, WriteOptions
from .._spelling import camel
from . import ownership
from .policy import Policy

FORMAT_VERSION = 1
ON_A_LABEL = ("refresh", "clear")
TAKEN_BY = {
    **{
        name: options_of(name, may_write=True) + ExplainOptions.declared()
        for name in ("detect", BATCH, "improve", "pagerank", "related")
    },
    SCAN: options_of(SCAN, may_write=True),
    **dict.fromkeys(ON_A_LABEL, WriteOptions.declared(without=["merge", "min_strength"])),
}
ELSEWHERE = {f"the operation {name!r}": options for name, options in TAKEN_BY.items()}
ELSEWHERE["the worker, as --database"] = [DATABASE]
OURS = {"status", "operation", "nodes", "formatVersion", "queuedBy", *ownership.NAMES}  # Our trigger sets queuedBy.


def request(fields: dict[str, Any], policy: Policy) -> tuple[str, dict[str, Any]]:
    """A job's operation, and the options that it gives."""
    if fields.get("formatVersion", FORMAT_VERSION) != FORMAT_VERSION:
        raise SimpleLocalError(Notice("job_too_new"))
    operation = fields.get("operation")
    if not isinstance(operation, str) or operation not in TAKEN_BY:
        meant = nearest(str(operation), TAKEN_BY)
        raise SimpleLocalError(Notice("no_such_operation", name=operation, meant=meant, known=", ".join(TAKEN_BY)))
    ownership.check(fields)
    config = {key: value for key, value in fields.items() if key not in OURS}
    if operation in ON_A_LABEL and "label" in config:  # as the procedures call it
        config.setdefault("writeLabel", config.pop("label"))
    keys = {camel(option.name).lower() for option in TAKEN_BY[operation]}
    config = {key: value for key, value in config.items() if key.lower() in keys or not policy.is_authors(key)}
    try:
        return operation, spelling.from_config(TAKEN_BY[operation], config, ELSEWHERE)
    except SimpleLocalError as error:
        if (key := error.notice.values.get("key")) is None:
            raise
        raise SimpleLocalError(Notice("stray_property", error=error, note=ownership.prefixed("note", key))) from None
