"""Seeded random ontologies over a small signature."""

import random

from literals import FAMILIES
from profiles import PROFILES, Profile, Weights
from restrictions import is_owl2_dl
from syntax import (ANONYMOUS, BOTTOM_DATA, BOTTOM_OBJECT, DEFINED_DATATYPE, NAMES, NOTHING, THING, TOP_DATA,
                    TOP_OBJECT, Axioms, Term)

# Which side of an inclusion an expression is on.
LEFT, RIGHT = "left", "right"


def profile_of(seed: int) -> Profile:
    return PROFILES[seed % len(PROFILES)]


def generate(mode: str, seed: int) -> Axioms:
    """The ontology of a seed. The mode `data` has a smaller schema than `classify`, and more facts."""
    profile, dice = profile_of(seed), random.Random(f"{mode} {seed}")
    generator = Generator(dice, profile)
    if mode == "data":
        return generator.ontology(dice.randint(5, 10), dice.randint(5, 9))
    return generator.ontology(dice.randint(7, 14), dice.randint(0, profile.facts_in_classify))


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

    def several(self, make) -> list[Term]:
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

    def family(self):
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

    def pick(self, weights: Weights):
        return getattr(self, self.dice.choices(list(weights), list(weights.values()))[0])

    def complex(self, side: str, depth: int = 1) -> Term:
        return self.pick(getattr(self.profile, side))(side, depth)

    def operand(self, side: str, depth: int) -> Term:
        if depth and self.chance(0.25):
            return self.complex(side, depth - 1)
        return NOTHING if self.chance(0.005) else self.name()

    def filler(self, side: str, depth: int) -> Term:
        return THING if self.chance(0.2) else self.operand(side, depth)

    def count(self, keyword: str, numbers: list[int], side: str, depth: int) -> Term:
        filler = [] if self.chance(0.4) else [self.operand(side, depth)]
        return keyword, str(self.dice.choice(numbers)), self.role(), *filler

    def intersection(self, side, depth):
        return "ObjectIntersectionOf", *self.several(lambda: self.operand(side, depth))

    def union(self, side, depth):
        return "ObjectUnionOf", *self.several(lambda: self.operand(side, depth))

    def complement(self, side, depth):
        return "ObjectComplementOf", self.operand(side, 0 if self.profile.horn else depth)

    def some(self, side, depth):
        return "ObjectSomeValuesFrom", self.role(), self.filler(side, depth)

    def only(self, side, depth):
        return "ObjectAllValuesFrom", self.role(), self.operand(side, depth)

    def at_least(self, side, depth):
        return self.count("ObjectMinCardinality", [0, 1, 1, 2, 2, 2, 2, 2, 2, 3], side, depth)

    def at_most(self, _side, depth):
        return self.count("ObjectMaxCardinality", [1] if self.profile.horn else [0, 1, 1, 1, 1, 2, 2], LEFT, depth)

    def exactly(self, side, depth):
        return self.count("ObjectExactCardinality", [0, 1, 1, 1, 2, 2], side, depth)

    def one_of(self, *_):
        return "ObjectOneOf", *self.dice.sample(self.individuals, self.dice.choice([1, 1, 2, 2, 3]))

    def has_value(self, *_):
        return "ObjectHasValue", self.role(), self.individual()

    def has_self(self, *_):
        return "ObjectHasSelf", self.role()

    def data_some(self, *_):
        return "DataSomeValuesFrom", self.attribute(), self.values()

    def data_only(self, *_):
        return "DataAllValuesFrom", self.attribute(), self.values()

    def data_value(self, *_):
        return "DataHasValue", self.attribute(), self.literal()

    def data_count(self, *_):
        keyword = self.dice.choice(["DataMinCardinality", "DataMaxCardinality", "DataExactCardinality"])
        filler = [] if self.chance(0.5) else [self.values()]
        return keyword, str(self.dice.choice([0, 1, 1, 1, 2, 2, 2, 3])), self.attribute(), *filler


class Generator(Expressions):
    """Axioms, each kept only if the ontology stays within OWL 2 DL."""

    def ontology(self, schema: int, facts: int) -> Axioms:
        axioms = []
        if "data_range" in self.profile.schema and self.chance(0.15):
            definition = [("DatatypeDefinition", DEFINED_DATATYPE, self.values())]
            self.defines_datatype = is_owl2_dl(definition)
            axioms += definition * self.defines_datatype
        for weights, size in ((self.profile.schema, schema), (self.profile.facts, schema + facts)):
            while len(axioms) < size:
                axiom = self.pick(weights)()
                if axiom not in axioms and is_owl2_dl([*axioms, axiom]):
                    axioms.append(axiom)
        self.dice.shuffle(axioms)
        return axioms

    def told(self):
        return "SubClassOf", *self.dice.sample(self.classes, 2)

    def necessary(self):
        return "SubClassOf", THING if self.chance(0.03) else self.name(), self.complex(RIGHT)

    def sufficient(self):
        return "SubClassOf", self.complex(LEFT), self.name()

    def general(self):
        return "SubClassOf", self.complex(LEFT), self.complex(RIGHT, 2)

    def definition(self):
        if self.profile.horn:
            restriction = "ObjectSomeValuesFrom", self.role(), self.name()
            body = ("ObjectIntersectionOf", self.name(), restriction) if self.chance(0.5) else restriction
            return "EquivalentClasses", self.name(), body
        return "EquivalentClasses", self.name(), self.complex(RIGHT)

    def disjoint(self):
        return "DisjointClasses", *self.several(lambda: self.operand(LEFT, 1))

    def disjoint_union(self):
        whole, *parts = self.dice.sample(self.classes, self.dice.choice([3, 3, 4]))
        return "DisjointUnion", whole, *parts

    def domain(self):
        return "ObjectPropertyDomain", self.role(), self.operand(RIGHT, 1)

    def range(self):
        return "ObjectPropertyRange", self.role(), self.operand(RIGHT, 1)

    def subproperty(self):
        return "SubObjectPropertyOf", self.role(), self.role()

    def chain(self):
        return "SubObjectPropertyOf", ("ObjectPropertyChain", *self.several(self.role)), self.role()

    def equivalent_properties(self):
        return "EquivalentObjectProperties", self.role(), self.role()

    def disjoint_properties(self):
        return "DisjointObjectProperties", *self.several(self.role)

    def inverse(self):
        return "InverseObjectProperties", self.role(), self.role()

    def transitive(self):
        return "TransitiveObjectProperty", self.role()

    def symmetric(self):
        return "SymmetricObjectProperty", self.role()

    def asymmetric(self):
        return "AsymmetricObjectProperty", self.role()

    def reflexive(self):
        return "ReflexiveObjectProperty", self.role()

    def irreflexive(self):
        return "IrreflexiveObjectProperty", self.role()

    def functional(self):
        return "FunctionalObjectProperty", self.role()

    def inverse_functional(self):
        return "InverseFunctionalObjectProperty", self.role()

    def data_domain(self):
        return "DataPropertyDomain", self.attribute(), self.operand(RIGHT, 1)

    def data_range(self):
        return "DataPropertyRange", self.attribute(), self.values()

    def data_functional(self):
        return "FunctionalDataProperty", self.attribute()

    def data_subproperty(self):
        return "SubDataPropertyOf", self.attribute(), TOP_DATA if self.chance(0.05) else self.attribute()

    def data_equivalent(self):
        return "EquivalentDataProperties", self.attribute(), self.attribute()

    def data_disjoint(self):
        return "DisjointDataProperties", self.attribute(), self.attribute()

    def key(self):
        sizes = [(1, 0), (0, 1), (0, 1), (1, 1), (0, 2)] if "data_range" in self.profile.schema else [(1, 0)]
        roles, attributes = self.dice.choice(sizes)
        return ("HasKey", self.filler(LEFT, 1), ("", *[self.role()] * roles),
                ("", *self.dice.sample(self.attributes, attributes)))

    def named_type(self):
        return "ClassAssertion", self.name(), self.individual()

    def complex_type(self):
        return "ClassAssertion", self.complex(RIGHT), self.individual()

    def link(self):
        return "ObjectPropertyAssertion", self.role(), *self.ends()

    def negative_link(self):
        return "NegativeObjectPropertyAssertion", *self.link()[1:]

    def value(self):
        return "DataPropertyAssertion", self.attribute(), self.individual(), self.literal()

    def negative_value(self):
        return "NegativeDataPropertyAssertion", *self.value()[1:]

    def same(self):
        return "SameIndividual", *self.several(self.individual)

    def different(self):
        return "DifferentIndividuals", *self.several(self.individual)

    def anonymous(self):
        return *(self.link() if self.chance(0.5) else self.named_type())[:-1], ANONYMOUS
