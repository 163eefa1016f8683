"""Seeded random ontologies over a small signature."""

import random
from collections.abc import Callable

from literals import FAMILIES, Family
from profiles import Profile, Weights
from restrictions import is_owl2_dl
from syntax import (
    ANONYMOUS,
    BOTTOM_DATA,
    BOTTOM_OBJECT,
    DEFINED_DATATYPE,
    NAMES,
    NOTHING,
    THING,
    TOP_DATA,
    TOP_OBJECT,
    Axioms,
    Compound,
    Term,
)
from translation import has_translation

# Which side of an inclusion an expression is on.
LEFT, RIGHT = "left", "right"


class Terms:
    """Names, properties, literals and data ranges."""

    def __init__(self, dice: random.Random, profile: Profile):
        self.dice, self.profile = dice, profile
        self.classes = NAMES["Class"][:dice.randint(5, 8)]
        self.roles = NAMES["ObjectProperty"][:dice.randint(2, 4) if "chain" in profile.schema else dice.randint(1, 3)]
        self.attributes = NAMES["DataProperty"][:dice.randint(2, 3)]
        self.individuals = NAMES["NamedIndividual"][:dice.randint(3, 5)]
        self.families = dice.choices(FAMILIES, [family.weight for family in FAMILIES], k=2)
        if not all(family.mixes for family in self.families):
            self.families[1] = self.families[0]
        self.defines_datatype = False

    def chance(self, probability: float) -> bool:
        return self.dice.random() < probability

    def several(self, make: Callable[[], Term]) -> list[Term]:
        return [make() for _ in range(3 if self.chance(0.2) else 2)]

    def name(self) -> str:
        return self.dice.choice(self.classes)

    def individual(self) -> str:
        return self.dice.choice(self.individuals)

    def ends(self) -> list[str]:
        """Two individuals, seldom the same."""
        return [self.individual()] * 2 if self.chance(0.1) else self.dice.sample(self.individuals, 2)

    def role(self) -> Term:
        if self.chance(self.profile.extremes):
            return TOP_OBJECT if self.chance(0.7) else BOTTOM_OBJECT
        role = self.dice.choice(self.roles)
        return ("ObjectInverseOf", role) if self.chance(self.profile.inverses) else role

    def attribute(self) -> str:
        return BOTTOM_DATA if self.chance(self.profile.extremes) else self.dice.choice(self.attributes)

    def family(self) -> Family:
        return self.families[self.chance(0.15)]

    def literal(self) -> str:
        return self.dice.choice(self.family().literals)

    def values(self, depth: int = 1) -> Term:
        """A data range."""
        if depth and self.chance(0.25):
            keyword = self.dice.choice(["DataComplementOf", "DataIntersectionOf", "DataUnionOf"])
            return keyword, *(self.values(depth - 1) for _ in range(1 if keyword == "DataComplementOf" else 2))
        if self.chance(0.08):
            return "rdfs:Literal"
        if self.defines_datatype and self.chance(0.3):
            return DEFINED_DATATYPE
        if self.chance(0.25):
            return "DataOneOf", *dict.fromkeys(self.several(self.literal))
        family = self.family()
        datatype = self.dice.choice(family.datatypes)
        if family.facets and self.chance(0.7):
            # One facet for each end at most: HermiT misjudges some pairs of bounds on the same end.
            facets = self.dice.sample(family.facets, self.dice.choice([1, 2]))
            by_end = {facet[:len("xsd:min")]: facet for facet in facets}
            return "DatatypeRestriction", datatype, *by_end.values()
        return datatype


class Expressions(Terms):
    """Class expressions. A constructor takes its side, and the depth left for its operands."""

    def pick(self, weights: Weights) -> Callable[..., Compound]:
        """The method that builds a random construct."""
        method: Callable[..., Compound] = getattr(self, self.dice.choices(list(weights), list(weights.values()))[0])
        return method

    def complex(self, side: str, depth: int = 1) -> Term:
        return self.pick(getattr(self.profile, side))(side, depth)

    def operand(self, side: str, depth: int) -> Term:
        if depth and self.chance(0.25):
            return self.complex(side, depth - 1)
        return NOTHING if self.chance(0.005) else self.name()

    def filler(self, side: str, depth: int) -> Term:
        return THING if self.chance(0.2) else self.operand(side, depth)

    def count(self, keyword: str, numbers: list[int], side: str, depth: int) -> Compound:
        filler = [] if self.chance(0.4) else [self.operand(side, depth)]
        return keyword, str(self.dice.choice(numbers)), self.role(), *filler

    def intersection(self, side: str, depth: int) -> Compound:
        return "ObjectIntersectionOf", *self.several(lambda: self.operand(side, depth))

    def union(self, side: str, depth: int) -> Compound:
        return "ObjectUnionOf", *self.several(lambda: self.operand(side, depth))

    def complement(self, side: str, depth: int) -> Compound:
        return "ObjectComplementOf", self.operand(side, 0 if self.profile.horn else depth)

    def some(self, side: str, depth: int) -> Compound:
        return "ObjectSomeValuesFrom", self.role(), self.filler(side, depth)

    def only(self, side: str, depth: int) -> Compound:
        return "ObjectAllValuesFrom", self.role(), self.operand(side, depth)

    def at_least(self, side: str, depth: int) -> Compound:
        return self.count("ObjectMinCardinality", [0, 1, 1, 2, 2, 2, 2, 2, 2, 3], side, depth)

    def at_most(self, _side: str, depth: int) -> Compound:
        return self.count("ObjectMaxCardinality", [1] if self.profile.horn else [0, 1, 1, 1, 1, 2, 2], LEFT, depth)

    def exactly(self, side: str, depth: int) -> Compound:
        return self.count("ObjectExactCardinality", [0, 1, 1, 1, 2, 2], side, depth)

    def one_of(self, *_: object) -> Compound:
        return "ObjectOneOf", *self.dice.sample(self.individuals, self.dice.choice([1, 1, 2, 2, 3]))

    def has_value(self, *_: object) -> Compound:
        return "ObjectHasValue", self.role(), self.individual()

    def has_self(self, *_: object) -> Compound:
        return "ObjectHasSelf", self.role()

    def data_some(self, *_: object) -> Compound:
        return "DataSomeValuesFrom", self.attribute(), self.values()

    def data_only(self, *_: object) -> Compound:
        return "DataAllValuesFrom", self.attribute(), self.values()

    def data_value(self, *_: object) -> Compound:
        return "DataHasValue", self.attribute(), self.literal()

    def data_count(self, *_: object) -> Compound:
        keyword = self.dice.choice(["DataMinCardinality", "DataMaxCardinality", "DataExactCardinality"])
        filler = [] if self.chance(0.5) else [self.values()]
        return keyword, str(self.dice.choice([0, 1, 1, 1, 2, 2, 2, 3])), self.attribute(), *filler


class Generator(Expressions):
    """Axioms, each kept only if the ontology stays within OWL 2 DL, and the oracle can be given it."""

    def ontology(self, schema: int, facts: int) -> Axioms:
        axioms: Axioms = []
        if "data_range" in self.profile.schema and self.chance(0.15):
            definition = [("DatatypeDefinition", DEFINED_DATATYPE, self.values())]
            self.defines_datatype = is_owl2_dl(definition)
            axioms += definition * self.defines_datatype
        self.extend(axioms, self.profile.schema, schema)
        self.extend(axioms, self.profile.facts, schema + facts)
        self.dice.shuffle(axioms)
        return axioms

    def extend(self, axioms: Axioms, weights: Weights, size: int) -> None:
        while len(axioms) < size:
            self.offer(axioms, self.pick(weights)())

    @staticmethod
    def offer(axioms: Axioms, axiom: Compound) -> None:
        if axiom not in axioms and is_owl2_dl([*axioms, axiom]) and has_translation([*axioms, axiom]):
            axioms.append(axiom)

    def told(self) -> Compound:
        return "SubClassOf", *self.dice.sample(self.classes, 2)

    def necessary(self) -> Compound:
        return "SubClassOf", THING if self.chance(0.03) else self.name(), self.complex(RIGHT)

    def sufficient(self) -> Compound:
        return "SubClassOf", self.complex(LEFT), self.name()

    def general(self) -> Compound:
        return "SubClassOf", self.complex(LEFT), self.complex(RIGHT, 2)

    def definition(self) -> Compound:
        if self.profile.horn:
            restriction = "ObjectSomeValuesFrom", self.role(), self.name()
            body = ("ObjectIntersectionOf", self.name(), restriction) if self.chance(0.5) else restriction
            return "EquivalentClasses", self.name(), body
        return "EquivalentClasses", self.name(), self.complex(RIGHT)

    def disjoint(self) -> Compound:
        return "DisjointClasses", *self.several(lambda: self.operand(LEFT, 1))

    def disjoint_union(self) -> Compound:
        whole, *parts = self.dice.sample(self.classes, self.dice.choice([3, 3, 4]))
        return "DisjointUnion", whole, *parts

    def domain(self) -> Compound:
        return "ObjectPropertyDomain", self.role(), self.operand(RIGHT, 1)

    def range(self) -> Compound:
        return "ObjectPropertyRange", self.role(), self.operand(RIGHT, 1)

    def subproperty(self) -> Compound:
        return "SubObjectPropertyOf", self.role(), self.role()

    def chain(self) -> Compound:
        return "SubObjectPropertyOf", ("ObjectPropertyChain", *self.several(self.role)), self.role()

    def equivalent_properties(self) -> Compound:
        return "EquivalentObjectProperties", self.role(), self.role()

    def disjoint_properties(self) -> Compound:
        return "DisjointObjectProperties", *self.several(self.role)

    def inverse(self) -> Compound:
        return "InverseObjectProperties", self.role(), self.role()

    def transitive(self) -> Compound:
        return "TransitiveObjectProperty", self.role()

    def symmetric(self) -> Compound:
        return "SymmetricObjectProperty", self.role()

    def asymmetric(self) -> Compound:
        return "AsymmetricObjectProperty", self.role()

    def reflexive(self) -> Compound:
        return "ReflexiveObjectProperty", self.role()

    def irreflexive(self) -> Compound:
        return "IrreflexiveObjectProperty", self.role()

    def functional(self) -> Compound:
        return "FunctionalObjectProperty", self.role()

    def inverse_functional(self) -> Compound:
        return "InverseFunctionalObjectProperty", self.role()

    def data_domain(self) -> Compound:
        return "DataPropertyDomain", self.attribute(), self.operand(RIGHT, 1)

    def data_range(self) -> Compound:
        return "DataPropertyRange", self.attribute(), self.values()

    def data_functional(self) -> Compound:
        return "FunctionalDataProperty", self.attribute()

    def data_subproperty(self) -> Compound:
        return "SubDataPropertyOf", self.attribute(), TOP_DATA if self.chance(0.05) else self.attribute()

    def data_equivalent(self) -> Compound:
        return "EquivalentDataProperties", self.attribute(), self.attribute()

    def data_disjoint(self) -> Compound:
        return "DisjointDataProperties", self.attribute(), self.attribute()

    def key(self) -> Compound:
        sizes = [(1, 0), (0, 1), (0, 1), (1, 1), (0, 2)] if "data_range" in self.profile.schema else [(1, 0)]
        roles, attributes = self.dice.choice(sizes)
        return ("HasKey", self.filler(LEFT, 1), ("", *[self.role()] * roles),
                ("", *self.dice.sample(self.attributes, attributes)))

    def named_type(self) -> Compound:
        return "ClassAssertion", self.name(), self.individual()

    def complex_type(self) -> Compound:
        return "ClassAssertion", self.complex(RIGHT), self.individual()

    def link(self) -> Compound:
        return "ObjectPropertyAssertion", self.role(), *self.ends()

    def negative_link(self) -> Compound:
        return "NegativeObjectPropertyAssertion", *self.link()[1:]

    def value(self) -> Compound:
        return "DataPropertyAssertion", self.attribute(), self.individual(), self.literal()

    def negative_value(self) -> Compound:
        return "NegativeDataPropertyAssertion", *self.value()[1:]

    def same(self) -> Compound:
        return "SameIndividual", *self.several(self.individual)

    def different(self) -> Compound:
        return "DifferentIndividuals", *self.several(self.individual)

    def non_type(self) -> Compound:
        return "ClassAssertion", ("ObjectComplementOf", self.name()), self.individual()

    def same_pair(self) -> Compound:
        return "SameIndividual", *self.ends()

    def different_pair(self) -> Compound:
        return "DifferentIndividuals", *self.ends()

    def anonymous(self) -> Compound:
        return *(self.link() if self.chance(0.5) else self.named_type())[:-1], ANONYMOUS
