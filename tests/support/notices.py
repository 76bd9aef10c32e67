"""Expecting an error or a warning by its code and its values, whatever its words."""

from contextlib import contextmanager

import pytest

import neo4j_simplelocal as sl


def says(notice, code, **values):
    """Whether it, or one of the notices that it is made of, has this code and these among its values."""
    parts = (part for part in notice.parts() if part.code == code)
    return any(all(_same(part.values[name], value) for name, value in values.items()) for part in parts)


def _same(value, expected):
    return list(value) == expected if isinstance(value, tuple) else value == expected


def having(code, /, **values):
    """For a table of cases, in place of a code."""
    return code, values


@contextmanager
def refused(code, /, **values):
    code, values = code if isinstance(code, tuple) else (code, values)
    with pytest.raises(sl.SimpleLocalError) as raised:
        yield raised
    assert says(raised.value.notice, code, **values), _told(raised.value.notice)


@contextmanager
def warned(code, /, **values):
    """Any other warning of ours fails the test."""
    code, values = code if isinstance(code, tuple) else (code, values)
    with pytest.warns(sl.SimpleLocalWarning) as caught:
        yield caught
    notices = [one.message.args[0] for one in caught if one.category is sl.SimpleLocalWarning]
    assert [_told(notice) for notice in notices if not says(notice, code, **values)] == []


def _told(notice):
    return [(part.code, part.values) for part in notice.parts()]
