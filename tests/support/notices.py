"""Expecting an error or a warning by its code and its values, whatever its words."""

from contextlib import contextmanager

import pytest

import neo4j_simplelocal as sl


def having(code, /, **values):
    """A notice with this code and these among its values, by itself or as a part of another. Add several with +."""
    return [(code, values)]


@contextmanager
def refused(expected, /, **values):
    """`expected` is a code, or what `having` returns."""
    with pytest.raises(sl.SimpleLocalError) as raised:
        yield raised
    _check(raised.value.notice, expected, values)


@contextmanager
def warned(expected, /, **values):
    """Any other warning of ours fails the test."""
    with pytest.warns(sl.SimpleLocalWarning) as caught:
        yield caught
    for warning in caught:
        if warning.category is sl.SimpleLocalWarning:
            _check(warning.message.args[0], expected, values)


def _check(notice, expected, values):
    parts = [(part.code, {name: _plain(value) for name, value in part.values.items()}) for part in notice.parts()]
    for code, some in having(expected, **values) if isinstance(expected, str) else expected:
        assert any(found == code and some.items() <= given.items() for found, given in parts), parts


def _plain(value):
    return list(value) if isinstance(value, tuple) else value
