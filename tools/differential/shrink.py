"""Makes an ontology smaller while it keeps showing a fault."""

import time
from collections.abc import Callable, Iterator

from restrictions import SETS, is_owl2_dl
from syntax import THING, Axioms, Compound, Term
from translation import has_translation

CONNECTIVES = {"ObjectIntersectionOf", "ObjectUnionOf", "ObjectComplementOf", "ObjectInverseOf",
               "DataIntersectionOf", "DataUnionOf", "DataComplementOf"}
# The keywords that can lose an operand: where those start, and how many must stay.
LISTS = {**SETS, "ObjectPropertyChain": (1, 2), "DatatypeRestriction": (2, 1), "Body": (1, 1), "Head": (1, 1)}


def shrink(axioms: Axioms, shows_fault: Callable[[Axioms], bool], seconds: float) -> Axioms:
    """Drops and simplifies axioms until no one step keeps the fault, or the time is up."""
    deadline = time.monotonic() + seconds

    def sweep(axioms: Axioms, replacements: Callable[[Compound], list[Axioms]]) -> Axioms:
        for index in reversed(range(len(axioms))):
            for replacement in replacements(axioms[index]):
                candidate = axioms[:index] + replacement + axioms[index + 1:]
                is_valid = time.monotonic() < deadline and is_owl2_dl(candidate) and has_translation(candidate)
                if is_valid and shows_fault(candidate):
                    axioms = candidate
                    break
        return axioms

    while True:
        smaller = sweep(axioms, lambda _: [[]])
        smaller = sweep(smaller, lambda axiom: [[variant] for variant in simpler(axiom) if isinstance(variant, tuple)])
        if smaller == axioms:
            return axioms
        axioms = smaller


def simpler(term: Term) -> Iterator[Term]:
    """Terms of the same sort that are one step simpler."""
    if isinstance(term, str):
        if term.isdigit() and term != "0":
            yield str(int(term) - 1)
        return
    yield from replacements_of(term)
    for index in range(1, len(term)):
        for argument in simpler(term[index]):
            yield *term[:index], argument, *term[index + 1:]


def replacements_of(term: Compound) -> Iterator[Term]:
    keyword, *arguments = term
    if keyword in CONNECTIVES:
        yield from arguments
    if keyword in ("ObjectSomeValuesFrom", "ObjectAllValuesFrom"):
        yield arguments[1]
    if keyword.endswith("Cardinality") and len(arguments) == 3:
        yield term[:3]
    if keyword.endswith("ExactCardinality"):
        yield from ((keyword.replace("Exact", bound), *arguments) for bound in ("Min", "Max"))
    if keyword == "EquivalentClasses":
        yield from (("SubClassOf", *pair) for pair in (arguments[:2], arguments[1::-1]))
    if keyword == "DatatypeRestriction":
        yield arguments[0]
    if is_class_expression(keyword):
        yield THING
    start, least = LISTS.get(keyword, (len(term), 0))
    if len(term) - start > least:
        yield from (term[:index] + term[index + 1:] for index in range(start, len(term)))


def is_class_expression(keyword: str) -> bool:
    if keyword.endswith(("ValuesFrom", "HasValue", "HasSelf", "Cardinality")):
        return True
    return keyword in ("ObjectIntersectionOf", "ObjectUnionOf", "ObjectComplementOf", "ObjectOneOf")
