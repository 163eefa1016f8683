"""Compares one answer of the binary with the oracle's."""

from dataclasses import dataclass

from facts import Facts, close
from oracles import Hermit, NoAnswer, Truth
from subject import CLASSIFY, Answer, Command, Failure, Subject
from syntax import Axioms, Compound, render

AGREED = "agreed"
UNDECIDED = "undecided"
NO_ORACLE = "no oracle answer"
ORACLE_WRONG = "settled against the oracle"


@dataclass(frozen=True)
class Outcome:
    kind: str  # one of the four above, or how the two disagree
    detail: str = ""
    fact: Compound | None = None  # the first one in dispute

    @property
    def is_disagreement(self) -> bool:
        return self.kind not in (AGREED, UNDECIDED, NO_ORACLE, ORACLE_WRONG)


def judge(subject: Subject, oracle: Hermit, command: Command, axioms: Axioms, truth: Truth | None) -> Outcome:
    """The binary runs even where the oracle has no answer, as it must not crash or hang there."""
    try:
        actual = subject.ask(command, axioms)
    except Failure as failure:
        return Outcome(*failure.args)
    if truth is None:
        return Outcome(NO_ORACLE)
    if command.conclusions:
        return judge_entailment(command.conclusions, actual, truth)
    if actual.verdict is None and not truth.consistent:
        return Outcome(UNDECIDED)
    if (actual.verdict is not False) != truth.consistent:
        return Outcome("false inconsistency" if truth.consistent else "missed inconsistency")
    if not truth.consistent:
        return Outcome(AGREED)
    candidates = frozenset(command.candidates(axioms))
    expected = truth.entailed & candidates
    if command == CLASSIFY:
        expected = close(set(expected), axioms)
    # A rule may compute a value that the oracle has not been asked about.
    if unasked := sorted(fact for fact in actual.facts - candidates if fact[0] == "DataPropertyAssertion"):
        try:
            expected |= oracle.ask(axioms, unasked).entailed
        except NoAnswer:
            return Outcome(NO_ORACLE)
    return judge_facts(actual, expected)


def judge_entailment(conclusions: tuple[Compound, ...], actual: Answer, truth: Truth) -> Outcome:
    if actual.verdict is None:
        return Outcome(UNDECIDED)
    if actual.verdict == truth.entailed.issuperset(conclusions):
        return Outcome(AGREED)
    kind = "false entailment" if actual.verdict else "missed entailment"
    return Outcome(kind, " ".join(map(render, conclusions)), conclusions[0])


def judge_facts(actual: Answer, expected: Facts) -> Outcome:
    extra, missing = actual.facts - expected, expected - actual.facts
    if wrong := sorted(extra or (missing if actual.verdict else [])):
        return Outcome("unsound" if extra else "incomplete", " ".join(map(render, wrong)), wrong[0])
    return Outcome(AGREED if actual.verdict else UNDECIDED)
