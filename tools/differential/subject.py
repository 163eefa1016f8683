"""Runs the binary under test, and reads its output as facts."""

import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from facts import HIERARCHIES, Answer, close
from literals import identity, literals_of
from syntax import BOTTOM_DATA, BOTTOM_OBJECT, NAMES, NOTHING, Axioms, abbreviate, document, names

DONE, INCONSISTENT, UNDECIDED = 0, 1, 3
TRIPLE = re.compile(r"(\S+) (<\S+>) (.+?) ?\.")


@dataclass(frozen=True)
class Command:
    name: str
    arguments: tuple[str, ...]
    read: Callable[[str, Axioms], frozenset[tuple]] | None  # `None` if it gives only a verdict


class Failure(Exception):
    """The binary broke its contract. The arguments are the kind of failure and a detail."""


@dataclass(frozen=True)
class Subject:
    binary: str
    timeout: float

    def ask(self, command: Command, axioms: Axioms) -> Answer:
        """Raises `Failure`."""
        status, output = self.run(command, axioms)
        if command.read is None:
            verdict = {DONE: "consistent", INCONSISTENT: "inconsistent"}.get(status)
            if verdict and output.splitlines()[:1] != [verdict]:
                raise Failure("bad output", f"exit {status} without the line `{verdict}`")
            return Answer(status != INCONSISTENT, complete=status != UNDECIDED)
        if status == INCONSISTENT:
            return Answer(False)
        return Answer(True, command.read(output, axioms), complete=status != UNDECIDED)

    def run(self, command: Command, axioms: Axioms) -> tuple[int, str]:
        with tempfile.NamedTemporaryFile("w", suffix=".ofn") as file:
            print(document(axioms), end="", file=file, flush=True)
            verb, *flags = command.arguments
            try:
                done = subprocess.run([self.binary, verb, file.name, *flags], stdin=subprocess.DEVNULL, check=False,
                                      capture_output=True, encoding="utf-8", errors="replace", timeout=self.timeout)
            except subprocess.TimeoutExpired:
                raise Failure("timeout", f"no answer in {self.timeout:g} s") from None
        if done.returncode not in (DONE, INCONSISTENT, UNDECIDED):
            raise Failure(f"exit {done.returncode}", " ".join(done.stderr.split())[:300])
        return done.returncode, done.stdout


def triples(output: str) -> Iterator[tuple[str, ...]]:
    for line in filter(None, map(str.strip, output.splitlines())):
        if triple := TRIPLE.fullmatch(line):
            yield tuple(map(abbreviate, triple.groups()))
        elif not line.startswith("#"):
            raise Failure("bad output", f"not N-Triples: {line[:200]}")


def read_hierarchies(output: str, axioms: Axioms) -> frozenset[tuple]:
    keywords = {name: keyword for keyword, (kind, *ends) in HIERARCHIES.items() for name in NAMES[kind] + ends}
    inclusions = set()
    for low, predicate, high in triples(output):
        if predicate in ("owl:equivalentClass", "owl:equivalentProperty"):
            inclusions |= {(keywords.get(low), low, high), (keywords.get(low), high, low)}
        elif predicate in ("rdfs:subClassOf", "rdfs:subPropertyOf"):
            inclusions.add((keywords.get(low), low, high))
    return close(inclusions, axioms)


def read_assertions(output: str, axioms: Axioms) -> frozenset[tuple]:
    """The facts about named individuals. A value takes the spelling that the oracle is given."""
    individuals, literals = names(axioms, "NamedIndividual"), literals_of(axioms)
    facts = set()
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


MATERIALIZE = ("materialize", "--format", "nt", "--require-complete")
COMMANDS = {
    "classify": [Command("check", ("check",), None),
                 Command("classify", ("classify", "--format", "nt"), read_hierarchies)],
    "data": [Command("complete", MATERIALIZE, read_assertions),
             Command("hybrid", (*MATERIALIZE, "--reasoning", "hybrid"), read_assertions)],
}
