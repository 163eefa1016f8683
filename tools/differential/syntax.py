"""Ontologies as nested tuples, and their functional syntax.

A term is a string (a name, a literal or a number) or a tuple of a keyword and its arguments.
An ontology is a list of axioms; its declarations follow from the names that it uses.
"""

from collections.abc import Iterator

Term = str | tuple
Axioms = list[tuple]

PREFIXES = {
    "": "http://example.org/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}

THING, NOTHING = "owl:Thing", "owl:Nothing"
TOP_OBJECT, BOTTOM_OBJECT = "owl:topObjectProperty", "owl:bottomObjectProperty"
TOP_DATA, BOTTOM_DATA = "owl:topDataProperty", "owl:bottomDataProperty"
DEFINED_DATATYPE, ANONYMOUS = ":T", "_:x"

# The last name of each kind is never generated: it is fresh for the negation of a fact.
NAMES = {
    "Class": [":A", ":B", ":C", ":D", ":E", ":F", ":G", ":H", ":Fresh"],
    "ObjectProperty": [":r", ":s", ":t", ":u", ":fresh"],
    "DataProperty": [":p", ":q", ":v", ":freshData"],
    "NamedIndividual": [":a", ":b", ":c", ":d", ":e", ":witness"],
    "Datatype": [DEFINED_DATATYPE],
}


def parts(term: Term) -> Iterator[Term]:
    """The term and all that is nested in it."""
    yield term
    if isinstance(term, tuple):
        for argument in term[1:]:
            yield from parts(argument)


def names(axioms: Axioms, kind: str) -> list[str]:
    """The entities of one kind that the axioms use."""
    used = {part for axiom in axioms for part in parts(axiom) if isinstance(part, str)}
    return [name for name in NAMES[kind] if name in used]


def render(term: Term) -> str:
    """A term in functional syntax. The keyword "" is a bare list, as in `HasKey`."""
    if isinstance(term, str):
        return term
    return f"{term[0]}({' '.join(map(render, term[1:]))})"


def document(axioms: Axioms, iri: str = "<http://example.org/ontology>") -> str:
    """A whole ontology document, one axiom a line."""
    declarations = [("Declaration", (kind, name)) for kind in NAMES for name in names(axioms, kind)]
    lines = [f"Prefix({prefix}:=<{namespace}>)" for prefix, namespace in PREFIXES.items()]
    lines += [f"Ontology({iri}", *map(render, declarations + axioms), ")"]
    return "\n".join(lines) + "\n"


def abbreviate(iri: str) -> str:
    """The prefixed name of an IRI in angle brackets; any other text as it is."""
    for prefix, namespace in PREFIXES.items():
        if iri.startswith("<" + namespace):
            return f"{prefix}:{iri[len(namespace) + 1:-1]}"
    return iri
