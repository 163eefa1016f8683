"""Tests of the tester that need neither Java nor the binary. The expected results are model-labelled."""

import unittest
from types import SimpleNamespace

from grounding import FIRST, RESULT, clauses
from judge import AGREED, UNDECIDED, judge
from literals import integer
from oracles import Truth
from restrictions import is_owl2_dl
from seeds import generate
from shrink import shrink
from subject import COMPLETE, Answer, entails, read_assertions, read_hierarchies
from syntax import PREFIXES, parts, words
from translation import has_translation, translate

X = "Variable", ":x"


def n_triples(*triples: str) -> str:
    text = "".join(f"{triple} .\n" for triple in triples)
    for prefix, namespace in PREFIXES.items():
        text = text.replace(f"<{prefix}:", f"<{namespace}")
    return text


class Generation(unittest.TestCase):
    def test_a_seed_always_gives_the_same_ontology(self):
        self.assertEqual(generate("data", 6), generate("data", 6))
        self.assertNotEqual(generate("data", 6), generate("data", 14))

    def test_a_property_above_a_transitive_one_cannot_be_counted(self):
        axioms = [("TransitiveObjectProperty", ":r"), ("FunctionalObjectProperty", ":s")]
        self.assertTrue(is_owl2_dl(axioms))
        self.assertFalse(is_owl2_dl([*axioms, ("SubObjectPropertyOf", ("ObjectInverseOf", ":r"), ":s")]))

    def test_a_cycle_through_a_chain_is_irregular(self):
        chain = "SubObjectPropertyOf", ("ObjectPropertyChain", ":r", ":s"), ":r"
        self.assertTrue(is_owl2_dl([chain]))
        self.assertFalse(is_owl2_dl([chain, ("SubObjectPropertyOf", ":r", ":s")]))

    def test_shrinking_keeps_only_what_shows_the_fault(self):
        culprit = "ObjectHasSelf", ":r"
        axioms = [("SubClassOf", ":A", ":B"), ("SubClassOf", ":C", ("ObjectUnionOf", ":A", culprit, ":B"))]
        smallest = shrink(axioms, lambda candidate: any(culprit in parts(axiom) for axiom in candidate), 10)
        self.assertEqual(smallest, [("SubClassOf", ":C", culprit)])


class Translation(unittest.TestCase):
    def test_a_rule_applies_to_blank_nodes_too(self):
        rule = "DLSafeRule", ("Body", ("ClassAtom", ":A", X)), ("Head",)
        axioms = translate([rule, ("ObjectPropertyAssertion", ":r", ":a", "_:x")])
        self.assertEqual([axiom[1] for axiom in axioms if axiom[0] == "SubClassOf"], [":Is_a", ":Is_blank"])

    def test_a_computed_value_is_grounded_over_the_range_of_its_operand(self):
        body = "Body", ("DataPropertyAtom", ":p", X, FIRST), ("BuiltInAtom", "swrlb:add", RESULT, FIRST, integer(2))
        rule = "DLSafeRule", body, ("Head", ("DataPropertyAtom", ":q", X, RESULT))
        confined = "DataPropertyRange", ":p", ("DataOneOf", integer(0), integer(1))
        self.assertFalse(has_translation([rule]))
        self.assertEqual([clause[-1] for clause in clauses(rule, [":a"], [confined])],
                         [(":a", ("DataHasValue", ":q", integer(value))) for value in (2, 3)])

    def test_the_oracle_is_not_given_the_padding(self):
        self.assertEqual(words(translate([("SubClassOf", ":Pad0", ":A"), ("SubClassOf", ":B", ":C")])), {":B", ":C"})


class Reading(unittest.TestCase):
    def test_hierarchies_are_closed(self):
        output = n_triples("<:A> <rdfs:subClassOf> <:B>", "<:B> <owl:equivalentClass> <:C>")
        facts = read_hierarchies(output, [("DisjointUnion", ":A", ":B", ":C")])
        self.assertEqual({low + high for _, low, high in facts}, {":A:B", ":A:C", ":B:C", ":C:B"})

    def test_literals_are_compared_by_value(self):
        told = "DataPropertyAssertion", ":p", ":a", '"2.0"^^xsd:decimal'
        self.assertEqual(read_assertions(n_triples('<:a> <:p> "2"^^<xsd:integer>'), [told]), {told})


class Judging(unittest.TestCase):
    true, false = ("ClassAssertion", ":A", ":a"), ("ClassAssertion", ":B", ":a")
    truth = Truth(True, frozenset({true}))

    def kind(self, command, truth, answer):
        subject = SimpleNamespace(ask=lambda *_: answer)
        return judge(subject, None, command, [self.true, ("SubClassOf", ":B", ":A")], truth).kind

    def test_only_a_claim_of_completeness_makes_a_missing_fact_a_fault(self):
        for truth, answer, kind in [
            (self.truth, Answer(True, self.truth.entailed), AGREED),
            (self.truth, Answer(True), "incomplete"),
            (self.truth, Answer(None), UNDECIDED),
            (self.truth, Answer(None, frozenset({self.false})), "unsound"),
            (self.truth, Answer(False), "false inconsistency"),
            (Truth(False, frozenset()), Answer(True), "missed inconsistency"),
            (Truth(False, frozenset()), Answer(None), UNDECIDED),
        ]:
            self.assertEqual(self.kind(COMPLETE, truth, answer), kind)

    def test_conclusions_are_entailed_only_if_each_is(self):
        for conclusions, verdict, kind in [
            ([self.true], True, AGREED),
            ([self.true], False, "missed entailment"),
            ([self.true], None, UNDECIDED),
            ([self.true, self.false], True, "false entailment"),
            ([self.true, self.false], False, AGREED),
        ]:
            self.assertEqual(self.kind(entails(*conclusions), self.truth, Answer(verdict)), kind)
