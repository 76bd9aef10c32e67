"""What the name of a column or an attribute says about it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum
from itertools import product
from typing import NamedTuple


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


KEYS = _set("id ids uid uuid guid name key node vertex no nr num number code symbol identifier entity")
TYPES = _set("type rel reltype relation relationship predicate interaction interactiontype edgetype verb")
TIMES = _set("time timestamp ts date datetime year month day since until created updated when")
MEASURES = _set(
    "weight value strength count freq frequency amount score rating total sum similarity distance cost length duration"
    " capacity volume quantity qty price confidence probability correlation flow times"
)
TIES = _set("tie edge link linked connected adjacent exists")
TRAITS = _set(
    "label title description age gender sex class category community cluster partition modularity degree size color"
    " colour kind lat lon lng latitude longitude port born status note comment role attribute"
)
AGENTS = _set(
    "user person people customer client actor author member employee student player viewer reviewer reader buyer"
    " patient director voter donor account character manager friend follower followee seller supplier provider owner"
)
THINGS = _set(
    "item product movie film book paper article song track artist album event group club team course tag page post"
    " project company business venue topic game order store shop service gene protein drug disease city country"
    " airport station word term document repo plant species organisation organization school hashtag device"
)
FILLERS = _set("of the has is from to in out first second last left right")
NO_NODES = TIMES | MEASURES | TRAITS | TYPES

# The words for a source, and those for a target that go with them.
ROLES = [
    (_set(tails), _set(heads))
    for tails, heads in (
        ("source src", "target tgt dst dest destination"),
        ("from", "to"),
        ("start", "end"),
        ("origin orig", "destination dest"),
        ("sender", "receiver recipient"),
        ("tail", "head"),
    )
]
# These name the ends too, but are no proof that a row is a header.
HINTS = [
    (_set(tail), _set(head))
    for tail, head in map(
        str.split,
        (
            *("subject object", "ego alter", "parent child", "citing cited", "follower followee", "caller callee"),
            *("payer payee", "bait prey", "predator prey", "1 2", "a b", "u v", "i j", "n m", "left right"),
            *("s o", "h t", "winner loser", "home away", "mentor mentee", "row col"),
        ),
    )
]
ROLE_WORDS = frozenset(word for sides in ROLES for side in sides for word in side)
HINT_WORDS = frozenset(word for sides in HINTS for side in sides for word in side if len(word) > 1)
VOCABULARY = KEYS | TYPES | TIMES | MEASURES | TIES | TRAITS | AGENTS | THINGS | ROLE_WORDS | HINT_WORDS

MOST_NAMES = 16_384  # that are looked at in a row. A spreadsheet has so many columns.
SUFFIX = "(?:node|vertex|account|user)?(?:id|name|key)?"
NOUN = "(?:node|vertex|id|person|user|account|name|character)"
USUAL_ENDS = (
    re.compile(f"(source|src|from|start|origin|sender|tail){SUFFIX}|{NOUN}(1|a|from)"),
    re.compile(f"(target|tgt|dst|dest|destination|to|end|receiver|recipient|head){SUFFIX}|{NOUN}(2|b|to)"),
)
ADMIN_END = re.compile(r"(?=.{,200}$).*:(START|END)[_ ]ID ?(?:\((.*)\))?(?:\{.*\})?", re.IGNORECASE)
VALUE_TYPE = re.compile(r":(?:int|long|float|double|short|byte|string|boolean|id|label)$", re.IGNORECASE)
PROPERTY = re.compile(r"([A-Za-z]\w*)\.(\w+)")  # a.name, as Neo4j Browser heads a column
FUNCTION = re.compile(r"(?:type|id|elementid|labels|count|sum)\((?:\w+|\*|\w+\.\w+)\)", re.IGNORECASE)
DEFAULT = re.compile(r"(?:v|x|var|col|column|field|_c|c|f|unnamed|\.\.\.)?[ _.:]*([0-9]{1,4})", re.IGNORECASE)


class Certainty(IntEnum):
    """How surely two names are those of the ends, the surest first."""

    PLAIN = 0  # source and target
    USUAL = 1  # sender_id and receiver_id
    MATCHED = 2  # from_city and to_city
    HINTED = 3  # protein1 and protein2
    PLACED = 4  # the first two columns, in a table that is narrow or has no names
    ALIKE = 5  # gare_depart and gare_arrivee
    NONE = 6


class Names(NamedTuple):
    certainty: Certainty
    tail: int
    head: int
    roles: tuple[str, str]


def plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def untyped(name: str) -> str:
    """`weight` for `weight:float`, as neo4j-admin and APOC may write it."""
    return VALUE_TYPE.sub("", name) or name


def words(name: str) -> list[str]:
    if admin := ADMIN_END.fullmatch(name):
        return [admin[1].lower(), "id"]
    parted = re.sub("(?<=[a-z])(?=[A-Z])", " ", untyped(name[:200]))
    found = re.findall(r"[^\W\d_]+|\d+", parted.casefold())
    return [part for word in found for part in _parts(word)]


def _parts(word: str) -> list[str]:
    """Known words in the singular, and `userid` as two."""
    if word not in VOCABULARY:
        for ending, rest in (("s", []), ("id", ["id"]), ("name", ["name"])):
            if word.removesuffix(ending) in VOCABULARY:
                return [word.removesuffix(ending), *rest]
    return [word]


def find(names: Sequence[str], given: str) -> int | None:
    """The position of the name that a user gave, whatever its case and punctuation."""
    if given in names:
        return names.index(given)
    matching = (i for i, name in enumerate(names) if plain(given) in (plain(name), plain(untyped(name))))
    return next(matching, None)


def usual_ends(names: Sequence[str], side: int) -> list[int]:
    return [i for i, name in _worded(names) if _usual_role(name, side)]


def _worded(names: Sequence[str]) -> list[tuple[int, str]]:
    """The names that have a letter, with their positions."""
    return [(i, name) for i, name in enumerate(names[:MOST_NAMES]) if any(map(str.isalpha, name))]


def _usual_role(name: str, side: int) -> str | None:
    match = USUAL_ENDS[side].fullmatch("".join(words(name)) if ":" in name else plain(name))
    return match and (match[1] or match[2])


def end_pairs(names: Sequence[str]) -> list[Names]:
    """Every two names that could be those of the ends, the surest first."""
    pairs = {(pair.tail, pair.head): pair for pair in (*_matching_pairs(names), *_usual_pairs(names))}
    return sorted(pairs.values())


def name_both_ends(names: Sequence[str]) -> bool:
    """Whether two of them do so by more than a hint."""
    return any(pair.certainty < Certainty.HINTED for pair in end_pairs(names))


def _usual_pairs(names: Sequence[str]) -> list[Names]:
    pairs = []
    for tail, head in product(usual_ends(names, 0)[:10], usual_ends(names, 1)[:10]):
        roles = (_usual_role(names[tail], 0) or "", _usual_role(names[head], 1) or "")
        is_plain = (plain(names[tail]), plain(names[head])) in (("source", "target"), ("from", "to"))
        is_admin = ADMIN_END.fullmatch(names[tail]) and ADMIN_END.fullmatch(names[head])
        pairs.append(Names(Certainty.PLAIN if is_plain or is_admin else Certainty.USUAL, tail, head, roles))
    return pairs


def _matching_pairs(names: Sequence[str]) -> list[Names]:
    """Names that differ only in a word for the source and one for the target."""
    alike: dict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    for column, name in _worded(names):
        parts = words(name)
        for i, word in enumerate(parts):
            alike[(*parts[:i], *parts[i + 1 :])].setdefault(word, column)
    pairs = []
    for rest, columns in alike.items():
        if len(columns) < 2 or NO_NODES.intersection(rest):
            continue
        for certainty, roles in ((Certainty.MATCHED, ROLES), (Certainty.HINTED, HINTS)):
            for tails, heads in roles:
                for tail, head in product(sorted(tails & columns.keys()), sorted(heads & columns.keys())):
                    pairs.append(Names(certainty, columns[tail], columns[head], (tail, head)))
    return pairs


def are_alike(one: str, other: str) -> bool:
    """Whether two names are the same, as Account and Account.1 are, or differ in one of several words."""
    first, second = ([word for word in words(name) if not word.isdigit()] for name in (one, other))
    same = [word for word, its in zip(first, second, strict=False) if word == its]
    return len(first) == len(second) <= len(same) + 1 and bool(same) and NO_NODES.isdisjoint(same)


def keys_of_two_variables(names: Sequence[str]) -> list[int]:
    """`p.name` and `m.title`, of a query's `p.name, p.born, m.title, m.released`. Empty for any other names."""
    variables = [match[1] if (match := PROPERTY.fullmatch(name)) else None for name in names]
    keys: dict[str | None, int] = {}
    for i, (name, variable) in enumerate(zip(names, variables, strict=True)):
        if has_word(name, KEYS | {"title"}) or variables.count(variable) == 1:
            keys.setdefault(variable, i)
    return list(keys.values()) if len(keys) == len(set(variables)) == 2 and None not in variables else []


def go_together(roles: tuple[str, str]) -> bool:
    return any(roles[0] in tails and roles[1] in heads for tails, heads in (*ROLES, *HINTS))


def are_defaults(names: Sequence[str]) -> bool:
    """`V1, V2` or `0, 1`: what R, pandas and others call columns that have no names."""
    names = names[1:MOST_NAMES] if names and not names[0] else names[:MOST_NAMES]
    matches = [DEFAULT.fullmatch(name) for name in names]
    numbers = [int(match[1]) for match in matches if match]
    stems = {name.rstrip("0123456789") for name in names}
    counted = numbers in (list(range(len(names))), list(range(1, len(names) + 1)))
    return len(names) > 1 and counted and len(stems) == 1 and (stems != {""} or numbers[0] == 0)


def are_a_series(names: Sequence[str]) -> bool:
    """`id1, id2, id3`: three or more that differ only in their numbers."""
    return len(names) > 2 and len({name.rstrip("0123456789") for name in names}) == 1


def are_of_triples(names: Sequence[str]) -> bool:
    """`PARTICIPANT_A, INTERACTION_TYPE, PARTICIPANT_B`."""
    return len(names) > 2 and is_type(names[1]) and any((pair.tail, pair.head) == (0, 2) for pair in end_pairs(names))


def is_from_cypher(name: str) -> bool:
    """A column that a query returned without an alias. `a.com` and `os.path` are not."""
    match = PROPERTY.fullmatch(name)
    return bool(FUNCTION.fullmatch(name) or (match and VOCABULARY.intersection(words(match[2]))))


def is_known(name: str) -> bool:
    """Whether it consists of words that head columns."""
    long = [word for word in words(name) if len(word) > 1 and not word.isdigit() and word not in FILLERS]
    return bool(long) and VOCABULARY.issuperset(long)


def is_type(name: str) -> bool:
    parts = [word for word in words(name) if len(word) > 1 and word not in ("edge", "link", "name", "id")]
    return (bool(parts) and TYPES.issuperset(parts)) or plain(name) in ("edgelabel", "typer")


def has_word(name: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words(name))


class Weightiness(IntEnum):
    """How surely a name is that of the weight, the surest first."""

    PLAIN = 0  # weight
    USUAL = 1  # Edge Weight, r.weight
    OTHER = 2  # value, strength, w
    COMPOUND = 3  # weight_kg


def weightiness(name: str) -> Weightiness | None:
    if plain(name) == "weight":
        return Weightiness.PLAIN
    own = match[2] if (match := PROPERTY.fullmatch(name)) else name
    if re.fullmatch("(?:e|edge|link|rel|relationship)?weights?(?:double|float|int|long)?", plain(own)):
        return Weightiness.USUAL
    if plain(untyped(own)) in ("value", "strength", "w"):
        return Weightiness.OTHER
    parts = set(words(name))
    return Weightiness.COMPOUND if "weight" in parts and parts.isdisjoint(ROLE_WORDS) else None


def likeliest_weights(names: Sequence[str]) -> list[int]:
    """The positions of the names with the best claim to be the weight."""
    claims = {
        i: min(claim, Weightiness.OTHER) for i, name in _worded(names) if (claim := weightiness(name)) is not None
    }
    return [i for i, claim in claims.items() if claim == min(claims.values())]
