"""The solver's end of the pipe to the plugin."""

import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.messages import JSON

from neo4j_simplelocal._bridge import solver
from neo4j_simplelocal._bridge.channel import Broken, Channel


@settings(max_examples=400)
@given(
    st.lists(
        st.binary()
        | JSON.map(lambda value: json.dumps(value).encode())
        | st.tuples(
            st.just("call"),
            st.sampled_from(["detect", "improve", "version", "clear", "exit"]),
            st.sampled_from(["stream", "write", ""]),
            st.lists(JSON, max_size=2),
            st.dictionaries(st.sampled_from(["size", "keep", "label", "nodeLabels", "x"]), JSON, max_size=2),
        ).map(lambda call: json.dumps(call).encode())
        | st.lists(JSON, max_size=6).map(lambda row: json.dumps(["row", row]).encode())
        | st.just(b'["end"]'),
        max_size=8,
    )
)
def test_the_solver_answers_or_hangs_up_whatever_it_is_sent(lines):
    sent = io.BytesIO()
    with pytest.raises(Broken):
        solver.serve(Channel(io.BytesIO(b"\n".join(lines)), sent))
    kinds = {json.loads(line)[0] for line in sent.getvalue().splitlines()}
    assert kinds <= {"ready", "query", "indexes", "result", "error"}
