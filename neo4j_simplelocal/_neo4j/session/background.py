"""A call that its caller can stop waiting for."""

from __future__ import annotations

import contextvars
import threading
from collections.abc import Callable
from concurrent.futures import Future

from .database import Result


def in_background(call: Callable[[], Result]) -> Future[Result]:
    """In a daemon thread, which a pool's are not: one that is stuck must not keep the program from ending."""
    pending: Future[Result] = Future()

    def carry_out() -> None:
        try:
            pending.set_result(call())
        except BaseException as error:
            pending.set_exception(error)

    try:
        threading.Thread(target=contextvars.copy_context().run, args=(carry_out,), daemon=True).start()
    except RuntimeError:  # There are no new threads once the interpreter is shutting down.
        carry_out()
    return pending
