"""What reasoners are compared on. A fact is an axiom between names and literals."""

from dataclasses import dataclass
from itertools import combinations, product

from literals import literals_of
from restrictions import reachable
from syntax import BOTTOM_DATA, BOTTOM_OBJECT, NAMES, NOTHING, THING, TOP_DATA, TOP_OBJECT, Axioms, names

# For each hierarchy: the kind of its entities, its top and its bottom.
HIERARCHIES = {
    "SubClassOf": ("Class", THING, NOTHING),
    "SubObjectPropertyOf": ("ObjectProperty", TOP_OBJECT, BOTTOM_OBJECT),
    "SubDataPropertyOf": ("DataProperty", TOP_DATA, BOTTOM_DATA),
}


@dataclass(frozen=True)
class Answer:
    consistent: bool
    facts: frozenset[tuple] = frozenset()
    complete: bool = True  # if not, the facts are only sound, and consistency is not claimed


def candidates(mode: str, axioms: Axioms) -> list[tuple]:
    """Every fact that the mode compares, true or not. `SameIndividual` comes in one order only."""
    if mode == "classify":
        return [(keyword, low, high) for keyword, (kind, top, bottom) in HIERARCHIES.items()
                for low in [top, *names(axioms, kind)] for high in [*names(axioms, kind), bottom]
                if low not in (high, TOP_DATA) and (low, high) != (top, bottom)]
    individuals, literals = names(axioms, "NamedIndividual"), literals_of(axioms).values()
    return [*product(["ClassAssertion"], names(axioms, "Class"), individuals),
            *product(["ObjectPropertyAssertion"], names(axioms, "ObjectProperty"), individuals, individuals),
            *product(["DataPropertyAssertion"], names(axioms, "DataProperty"), individuals, literals),
            *(("SameIndividual", *pair) for pair in combinations(individuals, 2))]


def close(inclusions: set[tuple], axioms: Axioms) -> frozenset[tuple]:
    """All the inclusions that follow between the axioms' entities, tautologies aside."""
    closure = set()
    for keyword, (kind, top, bottom) in HIERARCHIES.items():
        entities = {*names(axioms, kind), top, bottom}
        edges = {(low, high) for key, low, high in inclusions if key == keyword}
        for low in entities - {bottom}:
            above = reachable({low, top}, edges)
            above = entities if bottom in above else above & entities
            closure |= {(keyword, low, high) for high in above - {low, top}}
    return frozenset(closure)


def negation(fact: tuple) -> Axioms:
    """Axioms that make an ontology inconsistent just if it entails the fact."""
    marked, link, attribute = (NAMES[kind][-1] for kind in ("Class", "ObjectProperty", "DataProperty"))
    unmarked = "ObjectComplementOf", marked

    def exists(*conjuncts):
        # The instance has no name, or keys would apply to it.
        instance = ("ObjectIntersectionOf", *conjuncts) if len(conjuncts) > 1 else conjuncts[0]
        return "ClassAssertion", ("ObjectSomeValuesFrom", link, instance), NAMES["NamedIndividual"][-1]

    match fact:
        case "SubClassOf", low, high:
            return [exists(low, ("ObjectComplementOf", high))]
        case "SubObjectPropertyOf", low, high:
            return [exists(("ObjectSomeValuesFrom", low, marked), ("ObjectAllValuesFrom", high, unmarked))]
        case "SubDataPropertyOf", low, high:
            apart = [] if high == BOTTOM_DATA else [("DisjointDataProperties", attribute, high)]
            return [exists(("DataSomeValuesFrom", attribute, "rdfs:Literal")),
                    ("SubDataPropertyOf", attribute, low), *apart]
        case "ClassAssertion", name, individual:
            return [("ClassAssertion", ("ObjectComplementOf", name), individual)]
        case "ObjectPropertyAssertion", role, source, target:
            return [("ClassAssertion", marked, target),
                    ("ClassAssertion", ("ObjectAllValuesFrom", role, unmarked), source)]
        case "DataPropertyAssertion", role, source, value:
            # HermiT compares the literal of a negative assertion by its spelling.
            other = "DataComplementOf", ("DataIntersectionOf", ("DataOneOf", value), ("DataOneOf", value, value))
            return [("ClassAssertion", ("DataAllValuesFrom", role, other), source)]
        case "SameIndividual", *individuals:
            return [("DifferentIndividuals", *individuals)]
    raise ValueError(f"not a fact: {fact}")
