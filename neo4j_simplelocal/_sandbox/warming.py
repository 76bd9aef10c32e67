"""Filling numba's cache in another process, while this one downloads, compiles Java or waits for a server."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

PROGRAM = "import gc; gc.disable(); from neo4j_simplelocal._flow.warm import warm_up; warm_up()"


@contextmanager
def warming_cache() -> Iterator[None]:
    """The kernels are on disk when the block has ended. If that fails, the first run compiles them or says why not."""
    quiet = subprocess.DEVNULL
    with subprocess.Popen([sys.executable, "-P", "-c", PROGRAM], stdin=quiet, stdout=quiet, stderr=quiet) as compiler:
        try:
            yield
            compiler.wait()
        finally:
            compiler.kill()
