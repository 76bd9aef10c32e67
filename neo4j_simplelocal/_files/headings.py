"""What the name of a column or an attribute says about it."""

import re
from collections.abc import Sequence
from functools import lru_cache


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
    " colour kind lat lon lng latitude longitude port born status note comment role attribute first last"
    " given family middle surname forename"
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
NODES = KEYS | AGENTS | THINGS
# The words for a source, and those for a target that go with them. The loose ones often mean something else.
ROLES = [
    tuple(_set(words.replace("/", " ")) for words in pair.split())
    for pair in (
        *("source/src target/tgt/dst/dest/destination", "from to", "origin destination/dest", "tail head"),
        *("sender receiver/recipient", "payer payee", "caller callee", "subject object", "ego alter", "citing cited"),
        *("follower followee", "parent child", "bait/predator prey", "winner loser", "mentor mentee"),
    )
]
LOOSE_ROLES = [
    tuple(map(_set, pair.split()))
    for pair in ("start end", "orig dest", "1 2", "a b", "u v", "i j", "left right", "l r", "home away", "s o", "h t")
]
ROLE_WORDS = frozenset(word for sides in ROLES + LOOSE_ROLES for side in sides for word in side if len(word) > 1)
VOCABULARY = NO_NODES | NODES | TIES | ROLE_WORDS
MOST_NAMES = 16_384  # that are looked at in a row. A spreadsheet has so many columns.

VALUE_TYPE = re.compile(r":(?:int|long|float|double|short|byte|string|boolean|id|label)$", re.IGNORECASE)
ADMIN_END = re.compile(r"(?=.{,200}$).*:(START|END)[_ ]ID ?(?:\((.*)\))?(?:\{.*\})?", re.IGNORECASE)
PROPERTY = re.compile(r"([A-Za-z]\w*)\.(\w+)")  # a.name, as Neo4j Browser heads a column
FUNCTION = re.compile(r"(?:type|id|elementid|labels|count|sum)\((?:\w+|\*|\w+\.\w+)\)", re.IGNORECASE)
DEFAULT = re.compile(r"(?:v|x|var|col|column|field|_c|c|f|unnamed|\.\.\.)?[ _.:]*([0-9]{1,4})", re.IGNORECASE)
COMPOUND = re.compile(f"({'|'.join(sorted(VOCABULARY))})(?:s|(node|vertex|account|user)?(id|name|key)?)")


def plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def untyped(name: str) -> str:
    """`weight` for `weight:float`, as neo4j-admin and APOC may write it."""
    return VALUE_TYPE.sub("", name) or name


@lru_cache(1024)
def words(name: str) -> tuple[str, ...]:
    """Known ones are in the singular, and `userid` is two."""
    if admin := ADMIN_END.fullmatch(name):
        return "source" if admin[1].lower() == "start" else "target", "id"
    parted = re.sub("(?<=[a-z])(?=[A-Z])", " ", untyped(name[:200]))
    found: list[str] = []
    for word in re.findall(r"[^\W\d_]+|\d+", parted.casefold()):
        parts = None if word in VOCABULARY else COMPOUND.fullmatch(word)
        found += filter(None, parts.groups()) if parts else [word]
    return tuple(found)


def has_word(name: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words(name))


def find(names: Sequence[str], given: str) -> int | None:
    """The position of the name that a user gave, whatever its case and punctuation."""
    matching = (i for i, name in enumerate(names) if plain(given) in (plain(name), plain(untyped(name))))
    return names.index(given) if given in names else next(matching, None)


def are_defaults(names: Sequence[str]) -> bool:
    """`V1, V2` or `0, 1`: what R, pandas and others call columns that have no names."""
    names = names[1:MOST_NAMES] if names and not names[0] else names[:MOST_NAMES]
    numbers = [int(match[1]) for match in map(DEFAULT.fullmatch, names) if match]
    stems = {name.rstrip("0123456789") for name in names}
    firsts = (0,) if stems == {""} else (0, 1)
    return len(names) > 1 and len(stems) == 1 and any(numbers == [*range(one, one + len(names))] for one in firsts)


def is_from_cypher(name: str) -> bool:
    """A column that a query returned without an alias. `a.com` and `os.path` are not."""
    match = PROPERTY.fullmatch(name)
    return bool(FUNCTION.fullmatch(name) or (match and has_word(match[2], VOCABULARY)))


def is_known(name: str) -> bool:
    """Whether it consists of words that head columns."""
    long = [word for word in words(name) if len(word) > 1 and not word.isdigit() and word not in FILLERS]
    return bool(long) and VOCABULARY.issuperset(long)


def is_type(name: str) -> bool:
    parts = [word for word in words(name) if len(word) > 1 and word not in ("edge", "link", "name", "id")]
    return (bool(parts) and TYPES.issuperset(parts)) or plain(name) == "edgelabel"


def likeliest_weights(names: Sequence[str]) -> list[str]:
    """Those with the best claim: `weight`; else such as `Edge Weight` and `r.weight`; else `value` and the like."""
    claims = ("weight", "(?:e|r|edge|link|rel|relationship)?weights?(?:double|float|int|long)?", "value|strength|w")
    claimed = ([name for name in names if re.fullmatch(claim, plain(untyped(name)))] for claim in claims)
    return next(filter(None, claimed), [])
