"""Runs the binary under test, and reads its output as facts."""

import os
import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from facts import HIERARCHIES, Facts, assertions, close, inclusions
from literals import identity, possible_values
from syntax import BOTTOM_DATA, BOTTOM_OBJECT, NAMES, NOTHING, PADDING, Axioms, Compound, abbreviate, document, names

YES, NO, UNDECIDED = 0, 1, 3
VERDICTS = {"check": ("consistent", "inconsistent"), "entails": ("entailed", "not entailed")}
TRIPLE = re.compile(r"(\S+) (<\S+>) (.+?) ?\.")


@dataclass(frozen=True)
class Command:
    name: str
    arguments: tuple[str, ...]
    candidates: Callable[[Axioms], Axioms] = lambda _: []  # the facts that it must list, if they are entailed
    read: Callable[[str, Axioms], Facts] = lambda *_: frozenset()
    conclusions: tuple[Compound, ...] = ()

    def questions(self, axioms: Axioms) -> Axioms:
        return [*self.candidates(axioms), *self.conclusions]


@dataclass(frozen=True)
class Answer:
    verdict: bool | None  # whether the input is consistent, or the conclusions follow; `None` if it is not proved
    facts: Facts = frozenset()


class Failure(Exception):
    """The binary broke its contract. The arguments are the kind of failure and a detail."""


@dataclass(frozen=True)
class Subject:
    binary: str
    timeout: float

    def ask(self, command: Command, axioms: Axioms) -> Answer:
        """Raises `Failure`."""
        status, output = self.run(command, axioms)
        line, verdicts = output.partition("\n")[0], VERDICTS.get(command.arguments[0])
        if verdicts and status != UNDECIDED and line != verdicts[status]:
            raise Failure("bad output", f"exit {status} without the line `{verdicts[status]}`")
        # `not entailed` claims a model, whatever the status.
        if status == NO or line == "not entailed":
            return Answer(False)
        return Answer(True if status == YES else None, command.read(output, axioms))

    def run(self, command: Command, axioms: Axioms) -> tuple[int, str]:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "input.ofn").write_text(document(axioms))
            if command.conclusions:
                Path(folder, "conclusion.ofn").write_text(document(list(command.conclusions), iri=""))
            verb, *flags = command.arguments
            try:
                done = subprocess.run([self.binary, verb, "input.ofn", "--require-complete", "--threads", "1", *flags],
                                      cwd=folder, env={**os.environ, "MINERVA_CHECK_MODELS": "1"}, check=False,
                                      stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
                                      errors="replace", timeout=self.timeout)
            except subprocess.TimeoutExpired:
                raise Failure("timeout", f"no answer in {self.timeout:g} s") from None
        if done.returncode not in (YES, NO, UNDECIDED):
            raise Failure(f"exit {done.returncode}", " ".join(done.stderr.split())[:300])
        return done.returncode, done.stdout


def triples(output: str) -> Iterator[tuple[str, ...]]:
    for line in filter(None, map(str.strip, output.splitlines())):
        if triple := TRIPLE.fullmatch(line):
            yield tuple(map(abbreviate, triple.groups()))
        elif not line.startswith("#"):
            raise Failure("bad output", f"not N-Triples: {line[:200]}")


def read_hierarchies(output: str, axioms: Axioms) -> Facts:
    keywords = {name: keyword for keyword, (kind, *ends) in HIERARCHIES.items()
                for name in NAMES[kind] + PADDING.get(kind, []) + ends}
    stated: set[Compound] = set()
    for low, predicate, high in triples(output):
        if predicate in ("owl:equivalentClass", "owl:equivalentProperty"):
            stated |= {(keywords.get(low), low, high), (keywords.get(low), high, low)}
        elif predicate in ("rdfs:subClassOf", "rdfs:subPropertyOf"):
            stated.add((keywords.get(low), low, high))
    return close(stated, axioms)


def read_assertions(output: str, axioms: Axioms) -> Facts:
    """The facts about named individuals. A value takes the spelling that the oracle is given."""
    individuals, literals = names(axioms, "NamedIndividual"), possible_values(axioms)
    facts: set[Compound] = set()
    for subject, predicate, target in triples(output):
        if subject not in individuals:
            continue
        if predicate == "rdf:type" and target in (*NAMES["Class"], NOTHING):
            facts.add(("ClassAssertion", target, subject))
        elif predicate == "owl:sameAs" and target in individuals and target != subject:
            facts.add(("SameIndividual", subject, target))
        elif predicate in (*NAMES["ObjectProperty"], BOTTOM_OBJECT) and target in individuals:
            facts.add(("ObjectPropertyAssertion", predicate, subject, target))
        elif predicate in (*NAMES["DataProperty"], BOTTOM_DATA) and target.startswith('"'):
            facts.add(("DataPropertyAssertion", predicate, subject, literals.get(identity(target), target)))
    return frozenset(facts)


def entails(*conclusions: Compound) -> Command:
    return Command("entails", ("entails", "--conclusion", "conclusion.ofn"), conclusions=conclusions)


CHECK = Command("check", ("check",))
CLASSIFY = Command("classify", ("classify", "--format", "nt"), inclusions, read_hierarchies)
COMPLETE = Command("complete", ("materialize", "--format", "nt"), assertions, read_assertions)
HYBRID = Command("hybrid", (*COMPLETE.arguments, "--reasoning", "hybrid"), assertions, read_assertions)
COMMANDS = {
    "classify": [CHECK, CLASSIFY],
    "data": [CHECK, COMPLETE, HYBRID],
    "extended": [CHECK, CLASSIFY, COMPLETE, HYBRID],
}
