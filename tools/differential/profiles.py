"""The fragments that ontologies are drawn from, as weights on constructs.

A construct is named after the method of `Generator` that builds it.
"""

from dataclasses import dataclass, field

Weights = dict[str, float]


@dataclass(frozen=True)
class Profile:
    name: str
    left: Weights  # class expressions that imply something
    right: Weights  # class expressions that are implied
    schema: Weights
    facts: Weights
    inverses: float = 0  # the chance that a property is inverted
    extremes: float = 0  # the chance that a property is the top or the bottom one
    horn: bool = False  # keeps upper bounds to 1, and complements to names
    facts_in_classify: int = 0  # at most; they matter to a hierarchy only through nominals
    rules: Weights = field(default_factory=dict)


EL: Weights = {"intersection": 4, "some": 6}
ALC = EL | {"union": 4, "complement": 2, "only": 4}
SHIQ = ALC | {"at_least": 3, "at_most": 3, "exactly": 1}
NOMINALS = SHIQ | {"one_of": 7, "has_value": 4, "at_most": 5, "has_self": 1}
DATA: Weights = {"data_some": 8, "data_only": 4, "data_value": 4, "data_count": 5}
DATA_HEAVY = DATA | {"intersection": 3, "union": 2, "complement": 1, "some": 1, "only": 1}
EVERYTHING = SHIQ | {"one_of": 2, "has_value": 2, "has_self": 2} | {name: 1.5 for name in DATA}

CLASSES: Weights = {"told": 5, "necessary": 11, "sufficient": 13, "definition": 6, "general": 3, "disjoint": 1}
ROLES = {"domain": 2, "range": 2, "subproperty": 3, "transitive": 1.5}
INVERSES = {"inverse": 1.5, "symmetric": 1, "functional": 2, "inverse_functional": 1.5, "equivalent_properties": 0.5}
SROIQ = {"chain": 3, "reflexive": 0.7, "irreflexive": 0.7, "asymmetric": 0.7, "disjoint_properties": 1}
DATA_SCHEMA = {"data_domain": 2, "data_range": 1.5, "data_functional": 1.5, "data_subproperty": 3,
               "data_equivalent": 0.5, "data_disjoint": 1, "key": 2}

FACTS: Weights = {"named_type": 5, "complex_type": 2, "link": 8}
EQUALITY = {"same": 0.3, "different": 1.5}
DATA_FACTS = {"value": 5, "negative_value": 0.7}

PROFILES = [
    Profile("el", EL, EL, CLASSES | ROLES | {"chain": 3, "equivalent_properties": 0.3}, FACTS, horn=True),
    Profile("horn", EL | {"union": 1}, EL | {"only": 5, "at_most": 2, "at_least": 1, "complement": 0.5},
            CLASSES | ROLES | INVERSES, FACTS | EQUALITY, inverses=0.3, horn=True),
    Profile("alc", ALC, ALC, CLASSES | {"domain": 1, "range": 1, "disjoint_union": 2}, FACTS),
    Profile("shiq", SHIQ, SHIQ, CLASSES | ROLES | INVERSES | {"disjoint_union": 1}, FACTS | EQUALITY,
            inverses=0.3, facts_in_classify=2),
    Profile("nominals", NOMINALS, NOMINALS, CLASSES | ROLES | INVERSES | {"key": 1},
            FACTS | EQUALITY | {"negative_link": 1}, inverses=0.35, facts_in_classify=4),
    Profile("data", DATA_HEAVY, DATA_HEAVY, CLASSES | DATA_SCHEMA,
            FACTS | EQUALITY | DATA_FACTS | {"link": 2}, extremes=0.01, facts_in_classify=2),
    Profile("everything", EVERYTHING, EVERYTHING,
            CLASSES | ROLES | INVERSES | SROIQ | {name: 0.8 for name in DATA_SCHEMA} | {"disjoint_union": 1.5},
            FACTS | EQUALITY | DATA_FACTS | {"value": 3, "negative_link": 1, "anonymous": 1},
            inverses=0.25, extremes=0.025, facts_in_classify=4),
    Profile("roles", EL | {"has_self": 2, "has_value": 1, "only": 2, "union": 1},
            EL | {"has_self": 2, "has_value": 1, "only": 5, "at_most": 1},
            CLASSES | {name: 2 * weight for name, weight in (ROLES | SROIQ).items()} | INVERSES,
            FACTS | EQUALITY | {"negative_link": 1}, inverses=0.25, extremes=0.02, facts_in_classify=2),
]

FINITE = DATA_HEAVY | {"data_all": 5, "opaque_value": 2}
FINITE_SCHEMA = CLASSES | DATA_SCHEMA | {"small_range": 7, "data_disjoint": 4, "opaque_range": 1}
FINITE_FACTS = FACTS | EQUALITY | DATA_FACTS | {"link": 3, "value": 3, "some_value": 4, "opaque_fact": 1}
CASES = CLASSES | {"disjoint": 1.5, "disjoint_union": 1.5}
OBJECT_RULES: Weights = {"object_rule": 4}
DATA_RULES: Weights = {"object_rule": 2, "constant_rule": 3, "testing_rule": 5, "joining_rule": 4, "copying_rule": 4}

EXTENDED_PROFILES = [
    Profile("rules", ALC, ALC | {"union": 8}, CASES | {"domain": 1, "range": 1, "functional": 2},
            FACTS | EQUALITY | {"non_type": 1, "anonymous": 1}, rules=OBJECT_RULES),
    Profile("nominal-rules", NOMINALS, NOMINALS, CASES | ROLES | INVERSES | {"key": 1},
            FACTS | EQUALITY | {"negative_link": 1}, inverses=0.2, rules=OBJECT_RULES),
    Profile("link-rules", EL | {"has_value": 3}, EL | {"either_link": 12, "has_value": 3, "only": 3},
            CLASSES | {"domain": 2, "range": 2, "subproperty": 2},
            FACTS | {"link": 2, "complex_type": 5, "negative_link": 1}, rules=OBJECT_RULES),
    Profile("values", FINITE, FINITE, FINITE_SCHEMA, FINITE_FACTS),
    Profile("data-rules", FINITE, FINITE, FINITE_SCHEMA, FINITE_FACTS, rules=DATA_RULES),
    Profile("all-rules", EVERYTHING | {"opaque_value": 1}, EVERYTHING | {"data_all": 2, "opaque_value": 1},
            CASES | ROLES | INVERSES | SROIQ | {name: 0.8 for name in DATA_SCHEMA} | {"small_range": 4},
            FINITE_FACTS | {"link": 7, "negative_link": 1, "anonymous": 1}, inverses=0.15,
            rules=DATA_RULES | {"object_rule": 10}),
]

CONCLUSIONS: Weights = {"named_type": 1, "complex_type": 5, "non_type": 3, "link": 1, "negative_link": 2,
                        "same_pair": 0.5, "different_pair": 1.5, "necessary": 2, "sufficient": 2}
