"""Compares one answer of the binary with the oracle's."""

from dataclasses import dataclass

from facts import Answer, candidates
from oracles import Hermit, NoAnswer
from subject import Command, Failure, Subject
from syntax import Axioms, render

AGREED = "agreed"
UNDECIDED = "undecided"
NO_ORACLE = "no oracle answer"
ORACLE_WRONG = "settled against the oracle"


@dataclass(frozen=True)
class Outcome:
    kind: str  # one of the four above, or how the two disagree
    detail: str = ""
    fact: tuple | None = None  # the first one in dispute
    expected: Answer | None = None

    @property
    def is_disagreement(self) -> bool:
        return self.kind not in (AGREED, UNDECIDED, NO_ORACLE, ORACLE_WRONG)


def judge(subject: Subject, oracle: Hermit, mode: str, command: Command, axioms: Axioms) -> Outcome:
    """The binary runs even where the oracle has no answer, as it must not crash or hang there."""
    try:
        expected = oracle.ask(mode, axioms)
    except NoAnswer:
        expected = None
    try:
        actual = subject.ask(command, axioms)
    except Failure as failure:
        return Outcome(*failure.args, expected=expected)
    if expected is None:
        return Outcome(NO_ORACLE)
    if not actual.complete and not expected.consistent:
        return Outcome(UNDECIDED)
    if actual.consistent != expected.consistent:
        return Outcome("false inconsistency" if expected.consistent else "missed inconsistency", expected=expected)
    if command.read:
        extra = actual.facts - expected.facts
        # The oracle has only been asked about the values that the input names.
        unasked = sorted(fact for fact in extra - set(candidates(mode, axioms)) if fact[0] == "DataPropertyAssertion")
        try:
            extra -= oracle.entailed(axioms, unasked) if unasked else set()
        except NoAnswer:
            return Outcome(NO_ORACLE)
        missing = expected.facts - actual.facts if actual.complete else set()
        if wrong := sorted(extra or missing):
            return Outcome("unsound" if extra else "incomplete", " ".join(map(render, wrong)), wrong[0], expected)
    return Outcome(AGREED if actual.complete else UNDECIDED)
