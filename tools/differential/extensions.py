"""Generates what HermiT is given only in translation: rules, unknown datatypes and padding. Also small data
ranges, which force values."""

import random

from generator import LEFT, RIGHT, Generator
from grounding import COMPARISONS, FACETS, FIRST, FUNCTIONS, INDIVIDUAL_VARIABLES, RESULT, SECOND
from literals import INTEGERS, SMALL_FAMILIES, STAND_INS, members
from profiles import Profile
from syntax import NOTHING, OPAQUE, PADDING, UNKNOWN_DATATYPE, Axioms, Compound, Term

X, Y, _ = INDIVIDUAL_VARIABLES


def rule(body: Axioms, head: Axioms) -> Compound:
    return "DLSafeRule", ("Body", *dict.fromkeys(body)), ("Head", *dict.fromkeys(head))


class Values(Generator):
    """Data ranges with few values, and the unknown datatype."""

    def __init__(self, dice: random.Random, profile: Profile):
        super().__init__(dice, profile)
        # Fewer names, so that rules meet facts.
        self.classes, self.roles = self.classes[:dice.randint(5, 7)], self.roles[:2]
        self.attributes, self.individuals = self.attributes[:2], self.individuals[:dice.randint(3, 4)]
        self.families = dice.choices(SMALL_FAMILIES, [family.weight for family in SMALL_FAMILIES]) * 2
        self.is_numeric = self.families[0].literals == INTEGERS

    def values(self, depth: int = 1) -> Term:
        return self.few_values() if self.chance(0.6) else super().values(depth)

    def few_values(self) -> Term:
        family = self.family()
        if self.is_numeric and self.chance(0.5):
            low = self.dice.randint(0, 2)
            high = min(low + self.dice.choice([0, 1, 1, 2]), 3)
            return ("DatatypeRestriction", "xsd:integer", f"xsd:minInclusive {INTEGERS[low]}",
                    f"xsd:maxInclusive {INTEGERS[high]}")
        if family.datatypes == ["xsd:boolean"] and self.chance(0.7):
            return "xsd:boolean"
        return "DataOneOf", *self.dice.sample(family.literals, self.dice.choice([1, 2, 2]))

    def data_all(self, *_: object) -> Term:
        """As many values as the range has, or one fewer."""
        values = self.few_values()
        count = max(len(members(values) or []) - self.chance(0.3), 1)
        return "DataMinCardinality", str(count), self.attribute(), values

    def small_range(self) -> Compound:
        """The widest of three, or most facts would contradict it."""
        ranges = [self.few_values() for _ in range(3)]
        return "DataPropertyRange", self.attribute(), max(ranges, key=lambda values: len(members(values) or []))

    def some_value(self) -> Compound:
        return "ClassAssertion", ("DataSomeValuesFrom", self.attribute(), self.few_values()), self.individual()

    # Nothing counts or compares the values of `OPAQUE`, so it cannot matter which of them are equal.

    def opaque_value(self, *_: object) -> Compound:
        return "DataHasValue", OPAQUE, self.dice.choice(list(STAND_INS))

    def opaque_fact(self) -> Compound:
        return "DataPropertyAssertion", OPAQUE, self.individual(), self.opaque_value()[2]

    def opaque_range(self) -> Compound:
        return "DataPropertyRange", OPAQUE, UNKNOWN_DATATYPE


class Rules(Values):
    """Rules. One that has no exact translation is dropped by `Generator.extend`."""

    def either_link(self, *_: object) -> Compound:
        return "ObjectUnionOf", self.has_value(), self.has_value()

    def class_atom(self, side: str, argument: Term) -> Compound:
        return "ClassAtom", self.complex(side, 0) if self.chance(0.3) else self.name(), argument

    def argument(self, variables: Axioms) -> Term:
        return self.individual() if self.chance(0.1) else self.dice.choice(variables)

    def pair(self, variables: Axioms) -> list[Term]:
        if len(variables) > 1 and self.chance(0.85):
            return list(self.dice.sample(variables, 2))
        return [self.dice.choice(variables), self.individual()]

    def atom(self, side: str, variables: Axioms) -> Compound:
        kind = self.dice.choices(["class", "link", "same", "different", "value"],
                                 [9, 3, 1, 3 if side == LEFT else 1, 3 * ("data_range" in self.profile.schema)])[0]
        if kind == "class":
            return self.class_atom(side, self.argument(variables))
        if kind == "link":
            return "ObjectPropertyAtom", self.role(), *self.pair(variables)
        if kind == "value":
            return "DataPropertyAtom", self.attribute(), self.argument(variables), self.literal()
        return "SameIndividualAtom" if kind == "same" else "DifferentIndividualsAtom", *self.pair(variables)

    def head(self, variables: Axioms) -> Axioms:
        if self.chance(0.1):
            return [("ClassAtom", NOTHING, X)] if self.chance(0.5) else []
        return [self.atom(RIGHT, variables) for _ in range(1 + self.chance(0.15))]

    def object_rule(self) -> Compound:
        variables = INDIVIDUAL_VARIABLES[:self.dice.choices([1, 2, 3], [5, 5, 1])[0]]
        body = [self.class_atom(LEFT, X)] if len(variables) == 1 else []
        for index, variable in enumerate(variables[1:], 1):
            if self.chance(0.15):
                body += [self.class_atom(LEFT, variables[index - 1]), self.class_atom(LEFT, variable)]
            else:
                body.append(("ObjectPropertyAtom", self.role(), self.dice.choice(variables[:index]), variable))
        body += [self.atom(LEFT, variables) for _ in range(self.dice.choice([0, 0, 1, 1, 2]))]
        return rule(body, self.head(variables))

    def constant_rule(self) -> Compound:
        _, attribute, literal = self.opaque_value() if self.chance(0.15) else self.data_value()
        return rule([("DataPropertyAtom", attribute, X, literal)], self.head([X]))

    def testing_rule(self) -> Compound:
        """A value is tested against constants."""
        body: Axioms = [("DataPropertyAtom", self.attribute(), X, FIRST)]
        for _ in range(self.dice.choice([0, 1, 1, 1, 2])):
            if self.is_numeric and self.chance(0.6):
                body.append(("BuiltInAtom", self.dice.choice([*FACETS, "swrlb:equal"]), FIRST, self.literal()))
            else:
                body.append(("DataRangeAtom", self.values(), FIRST))
        return rule(body, self.head([X]))

    def source(self, individual: Term, variable: Compound) -> Axioms:
        """Binds a data variable. Without a data range here, the property needs a small range."""
        confined = [("DataRangeAtom", self.few_values(), variable)] if self.chance(0.4) else []
        return [("DataPropertyAtom", self.attribute(), individual, variable), *confined]

    def joining_rule(self) -> Compound:
        """Two values are the same, or are compared."""
        variables, body = INDIVIDUAL_VARIABLES[:self.dice.choice([1, 2, 2])], self.source(X, FIRST)
        if self.is_numeric and self.chance(0.5):
            body += self.source(variables[-1], SECOND)
            body.append(("BuiltInAtom", self.dice.choice(list(COMPARISONS)), FIRST, SECOND))
        else:
            body.append(("DataPropertyAtom", self.attribute(), variables[-1], FIRST))
        return rule(body, self.head(variables))

    def copying_rule(self) -> Compound:
        """A value, or one computed from it, goes to the head."""
        body, target, value = self.source(X, FIRST), X, FIRST
        if self.chance(0.4):
            body.append(("ObjectPropertyAtom", self.role(), X, target := Y))
        if self.is_numeric and self.chance(0.5):
            # The range stops the rule from computing on its own results for ever.
            body.append(("DataRangeAtom", self.few_values(), FIRST))
            body.append(("BuiltInAtom", self.dice.choice(list(FUNCTIONS)), value := RESULT, FIRST, self.literal()))
        return rule(body, [("DataPropertyAtom", self.attribute(), target, value)])


class Extended(Rules):
    def padding(self, index: int) -> Compound:
        """An axiom that any model can be made to satisfy, by choosing what its new names mean."""
        new, other = PADDING["Class"][2 * index:2 * index + 2]
        role = PADDING["ObjectProperty"][index]
        choices: Axioms = [
            ("EquivalentClasses", new, self.complex(RIGHT)),
            ("EquivalentClasses", new, ("ObjectAllValuesFrom", role, self.dice.choice([other, self.name()]))),
            ("SubClassOf", new, self.complex(RIGHT)),
            ("SubClassOf", self.name(), ("ObjectUnionOf", new, other)),
            rule([("ClassAtom", self.name(), X)], [("ClassAtom", ("ObjectSomeValuesFrom", role, new), X)]),
            rule([("ClassAtom", new, X)], [("ClassAtom", self.complex(RIGHT), X)]),
        ]
        return self.dice.choice(choices)

    def padded_ontology(self) -> Axioms:
        axioms = self.ontology(self.dice.randint(3, 7), self.dice.randint(4, 7))
        if self.profile.rules:
            self.extend(axioms, self.profile.rules, len(axioms) + self.dice.randint(1, 4))
        for index in range(self.dice.choice([0, 0, 2, 4, 8])):
            self.offer(axioms, self.padding(index))
        self.dice.shuffle(axioms)
        return axioms
