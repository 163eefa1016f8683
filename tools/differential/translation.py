"""Rewrites an ontology as one without rules, blank nodes, padding or unknown datatypes, which has the same
consequences over its names."""

import functools

from grounding import Clause, Inexact, clauses, mark, without_data_variables
from literals import STAND_INS, identity, is_literal, members
from syntax import (
    ANONYMOUS,
    NOTHING,
    UNKNOWN_DATATYPE,
    Axioms,
    Compound,
    is_padding,
    leaves,
    names,
    parts,
    substitute,
    words,
)

# Keys and rules apply to a blank node as to a named individual.
BLANK = ":blank"


def has_translation(axioms: Axioms) -> bool:
    try:
        for axiom in axioms:
            if axiom[0] == "DLSafeRule":
                without_data_variables(axiom, axioms)
    except Inexact:
        return False
    return True


def translate(axioms: Axioms) -> Axioms:
    individuals = names(axioms, "NamedIndividual") + [BLANK] * (ANONYMOUS in words(axioms))
    kept = [substitute(axiom, {ANONYMOUS: BLANK}) for axiom in axioms if not is_padding(axiom)]
    ground = [clause for axiom in kept if axiom[0] == "DLSafeRule" for clause in clauses(axiom, individuals, kept)]
    result = [axiom for axiom in kept if axiom[0] not in ("DLSafeRule", "HasKey")]
    # HermiT can miss the members of a key's class, unless it is a name.
    for index, (_, keyed, *properties) in enumerate(axiom for axiom in kept if axiom[0] == "HasKey"):
        result += [("SubClassOf", keyed, f":Keyed{index}"), ("HasKey", f":Keyed{index}", *properties)]
    result += [("ClassAssertion", mark(individual), individual) for individual in individuals]
    result += [as_inclusion(clause) for clause in ground]
    if ground:
        result += [("ObjectPropertyAssertion", pointer(target), source, target)
                   for source in individuals for target in individuals if source != target]
    return result


def pointer(individual: str) -> str:
    """A property that leads from every other individual to this one."""
    return f":to_{individual[1:]}"


def as_inclusion(clause: Clause) -> Compound:
    """The clause as seen from its first individual. HermiT makes a Horn clause of it where there is one."""
    centre = clause[0][0]
    cases = [expression if individual == centre else ("ObjectAllValuesFrom", pointer(individual), expression)
             for individual, expression in clause]
    return "SubClassOf", mark(centre), ("ObjectUnionOf", *cases, NOTHING)


def respell(axioms: Axioms) -> Axioms:
    """Rewrites the data that HermiT would misread: it does not know the unknown datatype, at times compares
    literals by their spelling, and miscounts what is left of a finite interval."""
    axioms = [enumerate_intervals(axiom) for axiom in axioms]
    literals = sorted(filter(is_literal, words(axioms)))
    spellings = {identity(literal): literal for literal in literals}
    changes = {literal: spellings[identity(literal)] for literal in literals if literal not in spellings.values()}
    changes |= {**STAND_INS, UNKNOWN_DATATYPE: "rdfs:Literal"}
    return [axiom if leaves(axiom).isdisjoint(changes) else substitute(axiom, changes) for axiom in axioms]


@functools.lru_cache(maxsize=4096)
def enumerate_intervals(axiom: Compound) -> Compound:
    enumerations = {part: ("DataOneOf", *literals) if literals else ("DataComplementOf", "rdfs:Literal")
                    for part in parts(axiom)
                    if part[0] == "DatatypeRestriction" and (literals := members(part)) is not None}
    return substitute(axiom, enumerations) if enumerations else axiom
