"""Ontologies as nested tuples, and their functional syntax.

A term is a string (a name, a literal or a number) or a tuple of a keyword and its arguments.
An ontology is a list of axioms; its declarations follow from the names that it uses.
"""

import functools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

Compound = tuple[Any, ...]
Term = str | Compound
Axioms = list[Compound]

PREFIXES = {
    "": "http://example.org/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "swrlb": "http://www.w3.org/2003/11/swrlb#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}

THING, NOTHING = "owl:Thing", "owl:Nothing"
TOP_OBJECT, BOTTOM_OBJECT = "owl:topObjectProperty", "owl:bottomObjectProperty"
TOP_DATA, BOTTOM_DATA = "owl:topDataProperty", "owl:bottomDataProperty"
DEFINED_DATATYPE, UNKNOWN_DATATYPE, ANONYMOUS = ":T", ":U", "_:x"
# The one property that has literals of the unknown datatype.
OPAQUE = ":w"

NAMES = {
    "Class": [":A", ":B", ":C", ":D", ":E", ":F", ":G", ":H"],
    "ObjectProperty": [":r", ":s", ":t", ":u"],
    "DataProperty": [":p", ":q", ":v", OPAQUE],
    "NamedIndividual": [":a", ":b", ":c", ":d", ":e"],
    "Datatype": [DEFINED_DATATYPE, UNKNOWN_DATATYPE],
}

# The names of the axioms that must change no answer. Each is in one axiom.
PADDING = {
    "Class": [f":Pad{index}" for index in range(16)],
    "ObjectProperty": [f":pad{index}" for index in range(8)],
}


def parts(term: Term) -> Iterator[Term]:
    """The term and all that is nested in it."""
    yield term
    if isinstance(term, tuple):
        for argument in term[1:]:
            yield from parts(argument)


@functools.lru_cache(maxsize=4096)
def leaves(term: Compound) -> frozenset[str]:
    return frozenset(part for part in parts(term) if isinstance(part, str))


def words(axioms: Iterable[Compound]) -> set[str]:
    """The names, literals, facets and numbers that the axioms use."""
    return set().union(*map(leaves, axioms))


def names(axioms: Axioms, kind: str) -> list[str]:
    """The entities of one kind that the axioms use, padding aside."""
    used = words(axioms)
    return [name for name in NAMES[kind] if name in used]


def is_padding(axiom: Compound) -> bool:
    return any(not leaves(axiom).isdisjoint(padding) for padding in PADDING.values())


def substitute(term: Any, replacements: Mapping[Any, Term]) -> Any:
    """The term with each of the given parts replaced."""
    if term in replacements:
        return replacements[term]
    if isinstance(term, str):
        return term
    return term[0], *(substitute(argument, replacements) for argument in term[1:])


def render(term: Term) -> str:
    """A term in functional syntax. The keyword "" is a bare list, as in `HasKey`."""
    if isinstance(term, str):
        return term
    return f"{term[0]}({' '.join(map(render, term[1:]))})"


def document(axioms: Axioms, iri: str = "<http://example.org/ontology>") -> str:
    """A whole ontology document, one axiom a line."""
    used = words(axioms)
    declarations = [("Declaration", (kind, name)) for kind in NAMES for name in NAMES[kind] + PADDING.get(kind, [])
                    if name in used]
    lines = [f"Prefix({prefix}:=<{namespace}>)" for prefix, namespace in PREFIXES.items()]
    lines += [f"Ontology({iri}", *map(render, declarations + axioms), ")"]
    return "\n".join(lines) + "\n"


def abbreviate(iri: str) -> str:
    """The prefixed name of an IRI in angle brackets; any other text as it is."""
    for prefix, namespace in PREFIXES.items():
        if iri.startswith("<" + namespace):
            return f"{prefix}:{iri[len(namespace) + 1:-1]}"
    return iri
