"""What each seed of each mode stands for."""

import random
from dataclasses import replace

from extensions import Extended
from generator import Generator
from profiles import CONCLUSIONS, EXTENDED_PROFILES, PROFILES, Profile
from restrictions import is_owl2_dl
from syntax import DEFINED_DATATYPE, Axioms, Compound, names, words


def profile_of(mode: str, seed: int) -> Profile:
    profiles = EXTENDED_PROFILES if mode == "extended" else PROFILES
    return profiles[seed % len(profiles)]


def generate(mode: str, seed: int) -> tuple[Axioms, Axioms]:
    """An ontology, and some axioms that it may entail. `data` has a smaller schema than `classify`, and more facts."""
    profile, dice = profile_of(mode, seed), random.Random(f"{mode} {seed}")
    generator: Generator
    if mode == "extended":
        generator = Extended(dice, profile)
        axioms = generator.padded_ontology()
    else:
        generator = Generator(dice, profile)
        if mode == "data":
            axioms = generator.ontology(dice.randint(5, 10), dice.randint(5, 9))
        else:
            axioms = generator.ontology(dice.randint(7, 14), dice.randint(0, profile.facts_in_classify))
    # The top property in a conclusion would slow down every test of the oracle.
    generator.profile = replace(profile, extremes=0)
    weights = CONCLUSIONS | ({"negative_value": 2} if "data_range" in profile.schema else {})
    conclusions = dict.fromkeys(generator.pick(weights)() for _ in range(12))
    return axioms, [conclusion for conclusion in conclusions if can_ask(axioms, conclusion)]


def can_ask(axioms: Axioms, conclusion: Compound) -> bool:
    """A conclusion brings no individual of its own, since it is open whether rules and keys would apply to it."""
    return (set(names([conclusion], "NamedIndividual")) <= words(axioms)
            and DEFINED_DATATYPE not in words([conclusion]) and is_owl2_dl([*axioms, conclusion]))
