"""Asks about entailment by asking about consistency."""

from grounding import Assertion, affirmed, denied
from syntax import BOTTOM_DATA, BOTTOM_OBJECT, THING, TOP_OBJECT, Axioms, Compound, Term

# These have no name, or keys would apply to them.
SOMETHING, SOMETHING_ELSE = "_1", "_2"
MARKED = ":Marked"


class Probes:
    """Counterexamples to facts, in one ontology.

    Each class expression is put below a new name. That changes nothing until a probe gives the name a member.
    """

    def __init__(self) -> None:
        self.axioms: Axioms = []
        self.names: dict[Term, str] = {}

    def against(self, fact: Compound) -> list[tuple[str, str]]:
        """Individuals and class names that make the ontology inconsistent just if it entails the fact."""
        return [(individual, self.name(expression)) for individual, expression in self.counterexample(fact)]

    def name(self, expression: Term) -> str:
        if expression not in self.names:
            self.names[expression] = f":Probe{len(self.names)}"
            self.axioms.append(("SubClassOf", self.names[expression], expression))
        return self.names[expression]

    def counterexample(self, fact: Compound) -> list[Assertion]:
        match fact:
            case "SubClassOf", low, high:
                return [(SOMETHING, low), (SOMETHING, ("ObjectComplementOf", high))]
            case "SubObjectPropertyOf", low, high:
                return self.unshared_link(low, high)
            case "SubDataPropertyOf", low, high:
                return self.unshared_value(low, high)
            case "ClassAssertion" | "ObjectPropertyAssertion" | "DataPropertyAssertion" as keyword, *arguments:
                return [denied((keyword.replace("Assertion", "Atom"), *arguments))]
            case "NegativeObjectPropertyAssertion" | "NegativeDataPropertyAssertion" as keyword, *arguments:
                return [affirmed((keyword.removeprefix("Negative").replace("Assertion", "Atom"), *arguments))]
            case "SameIndividual" | "DifferentIndividuals" as keyword, one, other:
                return [denied((f"{keyword}Atom", one, other))]
        raise ValueError(f"not a fact: {fact}")

    @staticmethod
    def unshared_link(low: str, high: str) -> list[Assertion]:
        """It avoids the top and bottom properties, whose axioms would weigh on every test."""
        linked = (SOMETHING_ELSE, MARKED) if low == TOP_OBJECT else (SOMETHING, ("ObjectSomeValuesFrom", low, MARKED))
        unlinked = THING if high == BOTTOM_OBJECT else ("ObjectAllValuesFrom", high, ("ObjectComplementOf", MARKED))
        return [linked, (SOMETHING, unlinked)]

    def unshared_value(self, low: str, high: str) -> list[Assertion]:
        if high == BOTTOM_DATA:
            return [(SOMETHING, ("DataSomeValuesFrom", low, "rdfs:Literal"))]
        difference = f"{low}_without_{high[1:]}"
        self.axioms += [("SubDataPropertyOf", difference, low), ("DisjointDataProperties", difference, high)]
        return [(SOMETHING, ("DataSomeValuesFrom", difference, "rdfs:Literal"))]
