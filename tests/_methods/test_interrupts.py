"""Ctrl-C, which the system may hand to any thread of the process."""

import subprocess
import sys

PROGRAM = """
import signal, threading, time
import networkx as nx
import neo4j_simplelocal as sl
from neo4j_simplelocal._methods.batch.tasks import Batch

def stuck(batch, seed_sets):
    time.sleep(1)  # until the main thread waits
    signal.pthread_kill(threading.get_ident(), signal.SIGINT)
    threading.Event().wait()

signal.signal(signal.SIGINT, signal.default_int_handler)
Batch.run = stuck
try:
    sl.detect_many(sl.MemoryGraph.from_networkx(nx.path_graph(3)), [[0]])
except KeyboardInterrupt:
    print("interrupted")
"""


def test_ctrl_c_ends_a_batch_also_if_another_thread_gets_the_signal():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, timeout=120)
    assert done.stdout == "interrupted\n", done.stderr
