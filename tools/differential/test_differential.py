"""Tests of the tester that need neither Java nor the binary. The expected results are model-labelled."""

import unittest
from types import SimpleNamespace

from facts import Answer
from generator import generate
from judge import AGREED, UNDECIDED, judge
from restrictions import is_owl2_dl
from shrink import shrink
from subject import COMMANDS, read_assertions, read_hierarchies
from syntax import PREFIXES, parts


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


class Reading(unittest.TestCase):
    def test_hierarchies_are_closed(self):
        output = n_triples("<:A> <rdfs:subClassOf> <:B>", "<:B> <owl:equivalentClass> <:C>")
        facts = read_hierarchies(output, [("DisjointUnion", ":A", ":B", ":C")])
        self.assertEqual({low + high for _, low, high in facts}, {":A:B", ":A:C", ":B:C", ":C:B"})

    def test_literals_are_compared_by_value(self):
        told = "DataPropertyAssertion", ":p", ":a", '"2.0"^^xsd:decimal'
        self.assertEqual(read_assertions(n_triples('<:a> <:p> "2"^^<xsd:integer>'), [told]), {told})


class Judging(unittest.TestCase):
    def test_only_a_claim_of_completeness_makes_a_missing_fact_a_fault(self):
        true, false = ("ClassAssertion", ":A", ":a"), ("ClassAssertion", ":B", ":a")
        expected = Answer(True, frozenset({true}))
        for oracle, actual, kind in [
            (expected, expected, AGREED),
            (expected, Answer(True), "incomplete"),
            (expected, Answer(True, complete=False), UNDECIDED),
            (expected, Answer(True, frozenset({false}), complete=False), "unsound"),
            (expected, Answer(False), "false inconsistency"),
            (Answer(False), expected, "missed inconsistency"),
            (Answer(False), Answer(True, complete=False), UNDECIDED),
        ]:
            reasoners = [SimpleNamespace(ask=lambda *_, answer=answer: answer) for answer in (actual, oracle)]
            self.assertEqual(judge(*reasoners, "data", COMMANDS["data"][0], [true]).kind, kind)
