"""OWL 2 DL's global restrictions, checked somewhat more strictly than the standard asks."""

import functools

from syntax import ANONYMOUS, BOTTOM_OBJECT, DEFINED_DATATYPE, TOP_OBJECT, Axioms, Compound, Term, parts, render, words

# Where an expression or an axiom needs simple properties.
NEEDS_SIMPLE = {
    "ObjectMinCardinality": slice(2, 3),
    "ObjectMaxCardinality": slice(2, 3),
    "ObjectExactCardinality": slice(2, 3),
    "ObjectHasSelf": slice(1, 2),
    "FunctionalObjectProperty": slice(1, 2),
    "InverseFunctionalObjectProperty": slice(1, 2),
    "IrreflexiveObjectProperty": slice(1, 2),
    "AsymmetricObjectProperty": slice(1, 2),
    "DisjointObjectProperties": slice(1, None),
}

# The keywords whose operands form a set: where it starts, and how many it needs.
SETS = {
    **dict.fromkeys(["ObjectOneOf", "DataOneOf"], (1, 1)),
    **dict.fromkeys(["ObjectIntersectionOf", "ObjectUnionOf", "DataIntersectionOf", "DataUnionOf",
                     "EquivalentClasses", "DisjointClasses", "EquivalentObjectProperties",
                     "DisjointObjectProperties", "EquivalentDataProperties", "DisjointDataProperties",
                     "SameIndividual", "DifferentIndividuals"], (1, 2)),
    "DisjointUnion": (2, 2),
}


def is_owl2_dl(axioms: Axioms) -> bool:
    definitions = [axiom for axiom in axioms if axiom[0] == "DatatypeDefinition"]
    anonymous_links = [axiom for axiom in axioms if axiom[0] == "ObjectPropertyAssertion" and ANONYMOUS in axiom]
    return (
        all(map(has_no_repetition, axioms))
        and len(definitions) == (DEFINED_DATATYPE in words(axioms))
        and not any(DEFINED_DATATYPE in parts(axiom[2]) for axiom in definitions)
        and len(anonymous_links) <= 1
        and properties_are_restricted(axioms)
    )


@functools.lru_cache(maxsize=1024)
def has_no_repetition(axiom: Compound) -> bool:
    return all(has_distinct_operands(term) for term in parts(axiom) if isinstance(term, tuple))


@functools.lru_cache(maxsize=1024)
def counted_roles(axiom: Compound) -> list[str]:
    return [named(role) for term in parts(axiom) for role in term[NEEDS_SIMPLE.get(term[0], slice(0))]]


def has_distinct_operands(term: Compound) -> bool:
    """Parsers disagree on what a repeated operand means, so none is allowed."""
    start, least = SETS.get(term[0], (len(term), 0))
    return len({structure(operand) for operand in term[start:]}) == len(term[start:]) >= least


def structure(term: Term) -> Term:
    """A key that ignores the order of operands, and a cardinality's default filler."""
    if isinstance(term, str):
        return term
    arguments = {render(structure(argument)) for argument in term[1:]} - {"owl:Thing", "rdfs:Literal"}
    return term[0], *sorted(arguments)


def named(role: Term) -> str:
    return role if isinstance(role, str) else role[1]


def properties_are_restricted(axioms: Axioms) -> bool:
    """Whether the hierarchy is regular, and only simple properties are counted."""
    composite = {TOP_OBJECT, BOTTOM_OBJECT}
    below: set[tuple[str, str]] = set()
    strictly_below: set[tuple[str, str]] = set()
    for keyword, *roles in axioms:
        if keyword == "TransitiveObjectProperty":
            composite.add(named(roles[0]))
        elif keyword in ("EquivalentObjectProperties", "InverseObjectProperties"):
            below |= {(named(one), named(other)) for one in roles for other in roles}
        elif keyword == "SubObjectPropertyOf" and roles[0][0] == "ObjectPropertyChain":
            composite.add(named(roles[1]))
            strictly_below |= {(named(link), named(roles[1])) for link in other_links(roles[0][1:], roles[1])}
        elif keyword == "SubObjectPropertyOf":
            below.add((named(roles[0]), named(roles[1])))
    counted = {role for axiom in axioms for role in counted_roles(axiom)}
    regular = not any(low in reachable({high}, below | strictly_below) for low, high in strictly_below)
    return regular and not counted & reachable(composite, below)


def other_links(chain: Compound, implied: Term) -> Compound:
    """The links of a chain that must come before the property that it implies."""
    if chain == (implied, implied):
        return ()
    if chain[0] == implied:
        return chain[1:]
    return chain[:-1] if chain[-1] == implied else chain


def reachable(start: set[str], edges: set[tuple[str, str]]) -> set[str]:
    """The start, and all that the edges lead to from it."""
    seen = set(start)
    while fresh := {target for source, target in edges if source in seen} - seen:
        seen |= fresh
    return seen
