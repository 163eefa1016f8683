"""What reasoners are compared on. A fact is an axiom between names and literals."""

from itertools import permutations, product

from literals import STAND_INS, possible_values
from restrictions import reachable
from syntax import BOTTOM_DATA, BOTTOM_OBJECT, NOTHING, OPAQUE, THING, TOP_DATA, TOP_OBJECT, Axioms, Compound, names

Facts = frozenset[Compound]

# For each hierarchy: the kind of its entities, its top and its bottom.
HIERARCHIES = {
    "SubClassOf": ("Class", THING, NOTHING),
    "SubObjectPropertyOf": ("ObjectProperty", TOP_OBJECT, BOTTOM_OBJECT),
    "SubDataPropertyOf": ("DataProperty", TOP_DATA, BOTTOM_DATA),
}


def inclusions(axioms: Axioms) -> Axioms:
    """Every inclusion that is compared, true or not."""
    return [(keyword, low, high) for keyword, (kind, top, bottom) in HIERARCHIES.items()
            for low in [top, *names(axioms, kind)] for high in [*names(axioms, kind), bottom]
            if low not in (high, TOP_DATA) and (low, high) != (top, bottom)]


def assertions(axioms: Axioms) -> Axioms:
    """Every assertion that is compared, true or not."""
    individuals, literals = names(axioms, "NamedIndividual"), possible_values(axioms).values()
    values = product(["DataPropertyAssertion"], names(axioms, "DataProperty"), individuals, literals)
    return [*product(["ClassAssertion"], names(axioms, "Class"), individuals),
            *product(["ObjectPropertyAssertion"], names(axioms, "ObjectProperty"), individuals, individuals),
            *(fact for fact in values if (fact[1] == OPAQUE) == (fact[3] in STAND_INS)),
            *(("SameIndividual", *pair) for pair in permutations(individuals, 2))]


def close(stated: set[Compound], axioms: Axioms) -> Facts:
    """All the inclusions that follow between the axioms' entities, tautologies aside."""
    closure = set()
    for keyword, (kind, top, bottom) in HIERARCHIES.items():
        entities = {*names(axioms, kind), top, bottom}
        edges = {(low, high) for key, low, high in stated if key == keyword}
        for low in entities - {bottom}:
            above = reachable({low, top}, edges)
            above = entities if bottom in above else above & entities
            closure |= {(keyword, low, high) for high in above - {low, top}}
    return frozenset(closure)
