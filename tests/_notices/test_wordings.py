"""Every notice has a wording that fits its values, and each surface words it without touching the user's text."""

import ast
import pickle
import re
import string
import threading
import tomllib

import pytest
from support import ROOT

import neo4j_simplelocal as sl
from neo4j_simplelocal import _notices
from neo4j_simplelocal._calls.spelling import JOB, PROCEDURE
from neo4j_simplelocal._notices import PYTHON, Notice, Shown, wordings
from neo4j_simplelocal._options import EVERY
from neo4j_simplelocal._spelling import COMMAND

PACKAGE = ROOT / "neo4j_simplelocal"
SURFACES = (PYTHON, COMMAND, PROCEDURE, JOB)
NODES = [(path, node) for path in PACKAGE.rglob("*.py") for node in ast.walk(ast.parse(path.read_text("utf-8")))]
CALLS = [(path, node) for path, node in NODES if isinstance(node, ast.Call)]
SITES = [
    (call.args[0].value, {keyword.arg for keyword in call.keywords})
    for _, call in CALLS
    if ast.unparse(call.func) == "Notice" and isinstance(call.args[0], ast.Constant)
]


def fields(code):
    wording = wordings()[code]
    templates = [wording] if isinstance(wording, str) else wording.values()
    return {name for template in templates for _, name, _, _ in string.Formatter().parse(template) if name}


def test_each_notice_gives_just_the_values_that_its_wording_shows():
    def needed(code, given):
        return {name for field in fields(code) for name in ([field] if field in given else needed(field, given))}

    assert len(SITES) > 100
    assert [(code, given) for code, given in SITES if needed(code, given) != given] == []


def test_each_wording_is_used_and_stands_once():
    used = {code for code, _ in SITES} | {field for code, given in SITES for field in fields(code) - given}
    assert set(wordings()) - used == {"did_you_mean"}  # which is the format `hint`
    codes = [code for path in (PACKAGE / "_notices").glob("*.toml") for code in tomllib.loads(path.read_text("utf-8"))]
    assert len(codes) == len(wordings())


def test_no_error_is_worded_where_it_is_raised():
    def subclasses(kind):
        return {kind.__name__}.union(*map(subclasses, kind.__subclasses__()))

    errors = subclasses(sl.SimpleLocalError) - {"Question"}
    raised = [(path, call.args[0]) for path, call in CALLS if ast.unparse(call.func) in errors and call.args]
    assert [path for path, said in raised if isinstance(said, ast.Constant | ast.JoinedStr | ast.BinOp)] == []


def test_no_text_in_the_source_names_an_option_that_a_surface_would_have_to_respell():
    docstrings = {node.value for _, node in NODES if isinstance(node, ast.Expr)}
    texts = [(path, node) for path, node in NODES if isinstance(node, ast.Constant) and node not in docstrings]
    naming = {path.name for path, node in texts if EVERY & set(re.findall(r"`(\w+)`", str(node.value)))}
    assert naming == {"_community.py"}  # the meanings of fields


def test_each_surface_spells_options_in_its_own_way():
    notice = Notice("not_a_flag", option="skip_missing", yes=True, no=False, value=1)
    assert [surface.word(notice).split()[:4] for surface in SURFACES] == [
        ["`skip_missing`", "must", "be", "True"],
        ["`--skip-missing`", "must", "be", "True"],
        ["`skipMissing`", "must", "be", "true"],
        ["`skipMissing`", "must", "be", "true"],
    ]


@pytest.mark.parametrize("name", ["`max_reads`", "{most}", '`header="yes"`', "Did you mean"])
@pytest.mark.parametrize("surface", SURFACES, ids=lambda surface: surface.name)
def test_a_users_text_stays_as_it_is_however_deep_it_lies(surface, name):
    inner = Notice("no_such_element_id", names=[name])
    assert repr(name) in surface.word(Notice("of_label", label="Ring", notice=Notice("several", notices=[inner])))


def test_a_notice_keeps_no_object_and_is_worded_in_another_process():
    lock = threading.Lock()
    error = sl.SimpleLocalError(Notice("not_a_name", option="key_property", value=lock))
    copy = pickle.loads(pickle.dumps(error)).notice
    assert (copy, copy.code, copy.values["value"]) == (str(error), "not_a_name", Shown(str(lock), repr(lock)))
    assert "`keyProperty`" in JOB.word(copy)


def test_a_pickled_notice_opens_when_its_code_has_gone(monkeypatch):
    notice = Notice("only_connectors")
    stored = pickle.dumps(notice)
    monkeypatch.setattr(_notices, "wordings", dict)
    assert PYTHON.word(pickle.loads(stored)) == notice


def test_a_stored_text_is_worded_for_each_surface():
    assert COMMAND.word("Raise `max_reads` {now}, or `explore`.") == "Raise `--max-reads` {now}, or `explore`."
