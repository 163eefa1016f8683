"""The literals and data ranges that are generated, and the identity of literals."""

import functools
import struct
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction

from syntax import UNKNOWN_DATATYPE, Axioms, Term, abbreviate, words

ORDER = ["xsd:minInclusive", "xsd:minExclusive", "xsd:maxInclusive", "xsd:maxExclusive"]
LENGTH = ["xsd:length", "xsd:minLength", "xsd:maxLength"]


@dataclass(frozen=True)
class Family:
    """Datatypes that share values, with a few literals close enough together to interact."""

    weight: int
    datatypes: list[str]
    literals: list[str]
    facets: list[str]  # each a facet and its value
    mixes: bool = True  # whether other families may be in the same ontology


def typed(datatype: str, *texts: str) -> list[str]:
    return [f'"{text}"^^{datatype}' for text in texts]


def facets(names: list[str], values: list[str]) -> list[str]:
    return [f"{name} {value}" for name in names for value in values]


INTEGERS = typed("xsd:integer", "0", "1", "2", "3")
REALS = typed("xsd:integer", "0", "1") + typed("xsd:decimal", "0.5", "1.0") + typed("owl:rational", "1/2")
FLOATS = typed("xsd:float", "1.0", "1.0000001", "1.0000002", "2.0")
DOUBLES = typed("xsd:double", "1.0", "1.0000000000000002", "2.0")
MOMENTS = typed("xsd:dateTime", "2000-01-01T00:00:00Z", "2000-01-01T01:00:00+01:00", "2000-01-03T00:00:00Z")
LENGTHS = facets(LENGTH, INTEGERS[:3])

# HermiT throws when it compares 1/3, and takes values of other types to be in xsd:float and xsd:double.
FAMILIES = [
    Family(10, ["xsd:integer", "xsd:integer", "xsd:int", "xsd:nonNegativeInteger", "xsd:positiveInteger"],
           INTEGERS + typed("xsd:int", "1") + typed("xsd:decimal", "2.0"), facets(ORDER, INTEGERS)),
    Family(3, ["owl:real", "owl:rational", "xsd:decimal", "xsd:integer"], REALS, facets(ORDER, REALS)),
    Family(3, ["xsd:boolean"], typed("xsd:boolean", "true", "false"), []),
    Family(3, ["xsd:string"], typed("xsd:string", "a", "b", "ab"),
           LENGTHS + facets(["xsd:pattern"], typed("xsd:string", "a|b", "a+", "ab?"))),
    Family(1, ["rdf:PlainLiteral", "xsd:string"], ['"a"@en', '"a"@de', *typed("xsd:string", "a")], LENGTHS),
    Family(1, ["xsd:float"], FLOATS, facets(ORDER, FLOATS), mixes=False),
    Family(1, ["xsd:double"], DOUBLES, facets(ORDER, DOUBLES), mixes=False),
    Family(1, ["xsd:dateTime", "xsd:dateTimeStamp"], MOMENTS, facets(ORDER, MOMENTS)),
    Family(1, ["xsd:hexBinary"], typed("xsd:hexBinary", "00", "01", "0001"), LENGTHS),
    Family(1, ["xsd:anyURI"], typed("xsd:anyURI", "a", "b"), []),
]

BOOLEANS, STRINGS = FAMILIES[2:4]
SMALL_FAMILIES = [Family(14, ["xsd:integer"], INTEGERS, facets(ORDER, INTEGERS)), BOOLEANS, STRINGS]

# The literals of the unknown datatype, and what HermiT is given for them.
STAND_INS = {f'"{text}"^^{UNKNOWN_DATATYPE}': f'"{text}"^^xsd:anyURI' for text in "xy"}

# What a range of each datatype can force without naming it.
FORCIBLE = {
    **dict.fromkeys([*FAMILIES[0].datatypes, *FAMILIES[1].datatypes], INTEGERS),
    **dict.fromkeys(["owl:real", "owl:rational", "xsd:decimal"], INTEGERS + REALS),
    "xsd:boolean": BOOLEANS.literals,
    "xsd:string": STRINGS.literals + typed("xsd:string", "", "aa"),
    "xsd:float": FLOATS,
    "xsd:double": DOUBLES,
    "xsd:hexBinary": typed("xsd:hexBinary", ""),
    # Arithmetic on the integers above.
    "swrlb:add": typed("xsd:integer", *map(str, range(7))),
    "swrlb:subtract": typed("xsd:integer", *map(str, range(-3, 4))),
    "swrlb:multiply": typed("xsd:integer", *"0123469"),
}

LEAST_INTEGER = {"xsd:integer": None, "xsd:int": None, "xsd:nonNegativeInteger": 0, "xsd:positiveInteger": 1}

Identity = tuple[str, object]
EXACT = {"owl:rational", "xsd:decimal", "xsd:integer", "xsd:int"}


@functools.cache
def identity(literal: str) -> Identity:
    """A key that two literals share just if they are the same value. Other text is its own key."""
    text, _, suffix = literal[1:].rpartition('"')
    datatype = abbreviate(suffix.removeprefix("^^")) or "xsd:string"
    try:
        if datatype in EXACT:
            return "number", Fraction(text)
        if datatype in ("xsd:float", "xsd:double"):
            return datatype, struct.pack("f" if datatype == "xsd:float" else "d", float(text))
        if datatype == "xsd:dateTime":
            return datatype, datetime.fromisoformat(text.replace("Z", "+00:00")).isoformat()
    except (ValueError, ArithmeticError):
        return "ill-typed", literal
    return datatype, text


def is_literal(word: str) -> bool:
    return word.startswith('"')


def possible_values(axioms: Axioms) -> dict[Identity, str]:
    """One literal for each value that the axioms name, or that their data ranges and built-ins could force."""
    used = words(axioms)
    literals = {*filter(is_literal, used), *(literal for word in used for literal in FORCIBLE.get(word, []))}
    return {identity(literal): literal for literal in sorted(literals)}


def integer(value: int) -> str:
    return typed("xsd:integer", str(value))[0]


def number(term: Term) -> int | None:
    """The value of a literal of `xsd:integer`."""
    return int(term.split('"')[1]) if isinstance(term, str) and term.endswith('"^^xsd:integer') else None


def members(values: Term) -> list[str] | None:
    """The literals of a data range that is plainly finite."""
    match values:
        case "xsd:boolean":
            return BOOLEANS.literals
        case "DataOneOf", *literals:
            return list(literals)
        case "DatatypeRestriction", datatype, *ends if datatype in LEAST_INTEGER:
            low, high = LEAST_INTEGER[datatype], None
            for facet, literal in map(str.split, ends):
                if (bound := number(literal)) is None:
                    return None
                if facet.startswith("xsd:max"):
                    high = bound - facet.endswith("Exclusive")
                else:
                    bound += facet.endswith("Exclusive")
                    low = bound if low is None else max(low, bound)
            if low is not None and high is not None:
                return [integer(value) for value in range(low, high + 1)]
    return None
