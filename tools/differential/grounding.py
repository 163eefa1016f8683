"""A rule as the ground clauses that it stands for. A clause is a disjunction of class assertions.

Individual variables take each of the input's individuals. Data variables range over all values, so only two
kinds have an exact translation. One that is only tested against constants becomes a data range. Any other must be
confined to a few values, by the rule or by the range of its property, and takes each of them.
"""

import operator
from collections.abc import Callable, Iterator
from itertools import product

from literals import integer, members, number
from syntax import Axioms, Compound, Term, leaves, substitute

Assertion = tuple[str, Term]  # an individual and a class
Clause = list[Assertion]

FACETS = {"swrlb:lessThan": "xsd:maxExclusive", "swrlb:lessThanOrEqual": "xsd:maxInclusive",
          "swrlb:greaterThan": "xsd:minExclusive", "swrlb:greaterThanOrEqual": "xsd:minInclusive"}
COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "swrlb:lessThan": operator.lt, "swrlb:lessThanOrEqual": operator.le, "swrlb:greaterThan": operator.gt,
    "swrlb:greaterThanOrEqual": operator.ge, "swrlb:equal": operator.eq, "swrlb:notEqual": operator.ne}
FUNCTIONS: dict[str, Callable[[int, int], int]] = {
    "swrlb:add": operator.add, "swrlb:subtract": operator.sub, "swrlb:multiply": operator.mul}

INDIVIDUAL_VARIABLES: list[Compound] = [("Variable", name) for name in (":x", ":y", ":z")]
# The result of a function comes last, after its operands.
FIRST, SECOND, RESULT = DATA_VARIABLES = [("Variable", name) for name in (":m", ":n", ":result")]


class Inexact(Exception):
    """The rule is unsafe, or has no exact translation."""


def mark(individual: str) -> str:
    """A class that the individual is asserted to be in. Negated, it does the work of a nominal."""
    return f":Is_{individual[1:]}"


def other_than(literal: str) -> Compound:
    """The complement of one value, written so that HermiT does not compare by spelling."""
    return "DataComplementOf", ("DataIntersectionOf", ("DataOneOf", literal), ("DataOneOf", literal, literal))


def affirmed(atom: Compound) -> Assertion:
    match atom:
        case "ClassAtom", expression, individual:
            return individual, expression
        case "ObjectPropertyAtom", role, source, target:
            return source, ("ObjectHasValue", role, target)
        case "DataPropertyAtom", attribute, source, literal:
            return source, ("DataHasValue", attribute, literal)
        case "SameIndividualAtom", one, other:
            return one, ("ObjectOneOf", other)
        case "DifferentIndividualsAtom", one, other:
            return denied(("SameIndividualAtom", one, other))
    raise Inexact


def denied(atom: Compound) -> Assertion:
    match atom:
        case "ClassAtom", expression, individual:
            return individual, ("ObjectComplementOf", expression)
        case "ObjectPropertyAtom", role, source, target:
            return source, ("ObjectAllValuesFrom", role, ("ObjectComplementOf", mark(target)))
        case "DataPropertyAtom", attribute, source, literal:
            return source, ("DataAllValuesFrom", attribute, other_than(literal))
        case "SameIndividualAtom", one, other:
            return one, ("ObjectComplementOf", mark(other))
        case "DifferentIndividualsAtom", one, other:
            return affirmed(("SameIndividualAtom", one, other))
    raise Inexact


def clauses(rule: Compound, individuals: list[str], axioms: Axioms) -> Iterator[Clause]:
    """Raises `Inexact`."""
    for instance in without_data_variables(rule, axioms):
        variables = [variable for variable in INDIVIDUAL_VARIABLES if variable[1] in leaves(instance)]
        for chosen in product(individuals, repeat=len(variables)):
            _, (_, *body), (_, *head) = substitute(instance, dict(zip(variables, chosen, strict=True)))
            for consequence in [[affirmed(atom)] for atom in head] or [[]]:
                yield [*map(denied, body), *consequence]


def without_data_variables(rule: Compound, axioms: Axioms) -> list[Compound]:
    """Rules that together mean the same, and have only individual variables. Raises `Inexact`."""
    _, (_, *body), head = rule
    bound = {argument for atom in body if atom[0] in ("ClassAtom", "ObjectPropertyAtom", "DataPropertyAtom")
             for argument in atom[2:]}
    if not body or any(variable[1] in leaves(rule) and variable not in bound for variable in INDIVIDUAL_VARIABLES):
        raise Inexact
    variable = next((variable for variable in DATA_VARIABLES if variable[1] in leaves(rule)), None)
    if variable is None:
        tests = [atom for atom in body if atom[0] in ("BuiltInAtom", "DataRangeAtom")]
        rest = [atom for atom in body if atom not in tests]
        return [("DLSafeRule", ("Body", *rest), head)] if all(map(holds, tests)) else []
    uses = [atom for atom in body if variable in atom]
    if variable not in head_arguments(head) and (rolled_up := as_class_atom(variable, uses)):
        instances = [("DLSafeRule", ("Body", rolled_up, *(atom for atom in body if atom not in uses)), head)]
    else:
        instances = [substitute(rule, {variable: value}) for value in values_of(variable, uses, axioms)]
    return [ground for instance in instances for ground in without_data_variables(instance, axioms)]


def head_arguments(head: Compound) -> set[Term]:
    return {argument for atom in head[1:] for argument in atom[1:]}


def as_class_atom(variable: Compound, uses: Axioms) -> Compound | None:
    """The atoms as one, if they take a value from one property and test it against constants."""
    sources, ranges = [], []
    for atom in uses:
        match atom:
            case "DataPropertyAtom", attribute, source, _:
                sources.append((attribute, source))
            case "DataRangeAtom", values, _:
                ranges.append(values)
            # Floats compare too, but no model needs one: the ontologies with rules never mention them.
            case "BuiltInAtom", name, tested, str(bound) if name in FACETS and tested == variable:
                ranges.append(("DatatypeRestriction", "owl:real", f"{FACETS[name]} {bound}"))
            case "BuiltInAtom", "swrlb:equal", _, str(literal):
                ranges.append(("DataOneOf", literal))
            case _:
                return None
    if len(sources) != 1:
        return None
    filler = ("DataIntersectionOf", *ranges) if len(ranges) > 1 else ranges[0] if ranges else "rdfs:Literal"
    return "ClassAtom", ("DataSomeValuesFrom", sources[0][0], filler), sources[0][1]


def values_of(variable: Compound, uses: Axioms, axioms: Axioms) -> list[str]:
    """Literals that include every value at which the body can hold. Raises `Inexact`."""
    attributes = [atom[1] for atom in uses if atom[0] == "DataPropertyAtom"]
    for atom in uses:
        if atom[0] == "BuiltInAtom" and atom[1] in FUNCTIONS and atom[2] == variable:
            return [integer(FUNCTIONS[atom[1]](*map(operand, atom[3:])))]
    ranges = [atom[1] for atom in uses if atom[0] == "DataRangeAtom"]
    ranges += [axiom[2] for axiom in axioms if axiom[0] == "DataPropertyRange" and axiom[1] in attributes]
    finite = [literals for literals in map(members, ranges) if literals is not None]
    if not (attributes and finite):
        raise Inexact
    return min(finite, key=len)


def operand(literal: Term) -> int:
    value = number(literal)
    if value is None:
        raise Inexact
    return value


def holds(test: Compound) -> bool:
    """Evaluates a built-in or a data range on literals. Raises `Inexact`."""
    match test:
        case "DataRangeAtom", values, literal if (literals := members(values)) is not None:
            return literal in literals
        case "BuiltInAtom", name, left, right if name in COMPARISONS:
            return COMPARISONS[name](operand(left), operand(right))
        case "BuiltInAtom", name, result, left, right:
            return operand(result) == FUNCTIONS[name](operand(left), operand(right))
    raise Inexact
