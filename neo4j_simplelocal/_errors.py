"""The one error and the one warning that users meet. Each carries a `Notice`."""

from __future__ import annotations

import difflib
import importlib
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType, ModuleType
from typing import Any, NamedTuple

from ._notices import Notice, as_notice


class SimpleLocalError(Exception):
    """Something that the caller can mend. The message names the cause and the remedy.

    If it ended a call of `detect_many` that was under way, `results` is the list that had been finished by then.
    After a refresh in which only some seeds failed, it holds the `Change` that was written.
    If it stands in the list from `detect_many`, `seeds` are those that failed.
    """

    results: Sequence[Any] = ()
    seeds: Sequence[Any] = ()

    @property
    def notice(self) -> Notice:
        return as_notice(self.args[0] if self.args and isinstance(self.args[0], str) else str(self))


class Unavailable(SimpleLocalError):
    """The request was sound, and may succeed later. It is no fault of a seed's or of a job's."""


class NotIndexed(SimpleLocalError):
    """The question needs an index that the store lacks. It is no fault of a seed's, so it ends a batch."""


class GraphChanged(SimpleLocalError):
    """What was read before is no longer there. A run that starts afresh may succeed."""


class NotInGraph(SimpleLocalError):
    """Some of the nodes that were named are not there, or are left out by the graph's options."""

    def __init__(self, notice: Notice, names: Sequence[Any] = ()) -> None:
        super().__init__(notice)
        self.names = names

    def __reduce__(self) -> tuple[Any, ...]:
        return SimpleLocalError, self.args  # The names may be objects that cannot be pickled.


class SimpleLocalWarning(UserWarning):
    """The call went on, but it assumed something, read more than it had to, or stopped early."""


class _Listener(NamedTuple):
    heard: list[Notice]
    quiet: bool


# Each thread and each greenlet has its own, so runs that go side by side never hear each other.
_listeners: ContextVar[tuple[_Listener, ...]] = ContextVar("listeners", default=())


@contextmanager
def listening(quiet: bool = False) -> Iterator[list[Notice]]:
    """A list that gets the distinct warnings of the block. With `quiet`, they go no further than this list."""
    listener = _Listener([], quiet)
    token = _listeners.set((listener, *_listeners.get()))
    try:
        yield listener.heard
    finally:
        _listeners.reset(token)


def warn(notice: Notice) -> None:
    """Tell whoever is listening, and then warn in the name of the nearest caller outside this package."""
    for listener in _listeners.get():
        if notice not in listener.heard:
            listener.heard.append(notice)
        if listener.quiet:
            return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith((__package__, "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(notice, SimpleLocalWarning, stacklevel=level)


def explanation(error: Exception) -> Notice:
    """Why a run failed, for a caller that reports the error instead of raising it."""
    if isinstance(error, SimpleLocalError):
        return error.notice
    if isinstance(error, MemoryError):
        return Notice("solver_out_of_memory")
    return Notice("run_failed", kind=type(error).__name__, detail=f": {error}" if str(error) else ".")


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that is most like this one, if any is near."""
    folded = {candidate.casefold(): candidate for candidate in sorted(known)}
    matches = difflib.get_close_matches(name.casefold(), folded, n=1)
    return folded[matches[0]] if matches else None


def optional(module: str, extra: str) -> ModuleType:
    """Import a module that only an extra installs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise SimpleLocalError(Notice("extra_needed", module=module, extra=extra)) from error
