"""From a filter's text to its tree, within limits that keep this process and the server's planner quick."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from ..._errors import SimpleLocalError
from ..._notices import Notice

MOST_CHARACTERS = 10_000
MOST_NESTING = 32
MOST_TESTS = 200
NESTING = ("group", "list_of", "negated", "call")


class FilterText:
    """A filter as the user gave it: as the option `option`, about the variable `variable`."""

    def __init__(self, text: str, option: str, variable: str) -> None:
        self.text, self.option, self.variable = text, option, variable

    def parse(self) -> Tree[Token]:
        if len(self.text) > MOST_CHARACTERS:
            raise SimpleLocalError(Notice("filter_too_long", option=self.option, most=MOST_CHARACTERS))
        try:
            tree = _parser().parse(self.text)
        except UnexpectedInput as error:
            if isinstance(error, UnexpectedToken) and error.token.type == "$END":
                raise self.outside_subset(len(self.text), Notice("filter_ends_too_soon")) from None
            raise self.outside_subset(error.pos_in_stream or 0, Notice("syntax_not_allowed")) from None
        self._check_size(tree)
        return tree

    def error(self, position: int, problem: Notice) -> SimpleLocalError:
        excerpt = self.text[position : position + 24]
        place = f"at character {position + 1}" + (f" ({excerpt!r})" if excerpt else "")
        return SimpleLocalError(Notice("in_filter", option=self.option, place=place, problem=problem))

    def outside_subset(self, position: int, problem: Notice) -> SimpleLocalError:
        return self.error(position, Notice("not_in_filter_language", problem=problem, variable=self.variable))

    def _check_size(self, tree: Tree[Token]) -> None:
        """Without recursion, since the tree may be as deep as the text is long."""
        waiting, size = [(tree, 0)], 0
        while waiting:
            node, depth = waiting.pop()
            depth += node.data in NESTING
            if depth > MOST_NESTING:
                raise self.error(node.meta.start_pos, Notice("filter_too_deep", most=MOST_NESTING))
            size += _test_count(node)
            if size > MOST_TESTS:
                raise self.error(node.meta.start_pos, Notice("filter_too_many_tests", most=MOST_TESTS))
            waiting += [(child, depth) for child in reversed(node.children) if isinstance(child, Tree)]


def _test_count(node: Tree[Token]) -> int:
    """How many tests a node adds to its filter: one for each AND or OR, each further comparison, and each label."""
    if node.data in ("disjunction", "conjunction"):
        return len(node.children) - 1
    if node.data == "comparison":
        return len(node.children) // 2 - 1
    return len(node.children) - 2 if node.data in ("any_label", "all_labels") else 0


@cache
def _parser() -> Lark:
    return Lark(Path(__file__).with_name("grammar.lark").read_text("utf-8"), parser="lalr", propagate_positions=True)
