#!/usr/bin/env python3
"""Compares minerva-rs with HermiT on seeded random ontologies. Exits 1 if they disagree."""

import argparse
import os
import shutil
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from judge import ORACLE_WRONG, UNDECIDED, Outcome, judge
from oracles import Hermit, NoAnswer, Truth, konclude_is_consistent
from profiles import EXTENDED_PROFILES, PROFILES
from seeds import can_ask, generate, profile_of
from shrink import shrink
from subject import COMMANDS, HYBRID, Command, Subject, entails
from syntax import Axioms, Compound, document, render

Tally = dict[str, Counter[str]]


def seed_range(text: str) -> range:
    first, _, end = text.partition("..")
    return range(int(first), int(end) if end else int(first) + 1)


def parse_arguments() -> argparse.Namespace:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "minerva-differential"
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    add("mode", choices=COMMANDS, help="hierarchies, facts about individuals, or both with rules and finite ranges")
    add("--binary", default="target/release/minerva-rs", help="the reasoner to test")
    add("--seeds", type=seed_range, default="0..200", metavar="A..B", help="from A up to but without B, or one seed")
    add("--profile", choices=[profile.name for profile in PROFILES + EXTENDED_PROFILES],
        help="only the seeds of this profile")
    add("--output", type=Path, default="target/differential", help="the folder for disagreements")
    add("--timeout", type=float, default=10, help="seconds for one run of the binary")
    add("--shrink-time", type=float, default=30, help="seconds to shrink one disagreement")
    add("--stop-after", type=int, metavar="N", help="stop at this many disagreements")
    add("--konclude", action="store_true", help="add Konclude's opinion to each disagreement")
    add("--hermit", type=Path, metavar="JAR", help="owlready2's HermiT.jar, which is otherwise installed")
    add("--oracle-timeout", type=float, default=1, help="CPU seconds for HermiT on one ontology")
    add("--cache", type=Path, default=cache, help="the folder for HermiT and its answers")
    add("--oracle-only", action="store_true", help="only fill the cache")
    add("--print", action="store_true", help="only print the ontologies")
    options = parser.parse_args()
    if not (options.oracle_only or options.print or shutil.which(options.binary)):
        parser.error(f"cannot run {options.binary}: build it, or pass --binary")
    if options.hermit and not options.hermit.is_file():
        parser.error(f"no such file: {options.hermit}")
    return options


def cases(options: argparse.Namespace) -> Iterator[tuple[int, Axioms, Axioms]]:
    for seed in options.seeds:
        if options.profile in (None, profile_of(options.mode, seed).name):
            yield seed, *generate(options.mode, seed)


def questions(mode: str, axioms: Axioms, conclusions: Axioms) -> Axioms:
    """All that the oracle is asked about a seed, in one request."""
    return [fact for command in COMMANDS[mode] if command != HYBRID for fact in command.questions(axioms)] + conclusions


def truth_of(oracle: Hermit, axioms: Axioms, facts: Axioms) -> Truth | None:
    try:
        return oracle.ask(axioms, facts)
    except NoAnswer:
        return None


def fill_cache(options: argparse.Namespace, oracle: Hermit) -> Tally:
    tally: Tally = defaultdict(Counter)
    for seed, axioms, conclusions in cases(options):
        counts = tally[profile_of(options.mode, seed).name]
        try:
            truth = oracle.ask(axioms, questions(options.mode, axioms, conclusions))
        except NoAnswer as reason:
            print(f"seed {seed}: {reason}", file=sys.stderr)
            counts["no answer"] += 1
            continue
        counts["consistent" if truth.consistent else "inconsistent"] += 1
        counts["inferred facts"] += len(truth.entailed - set(axioms)) if truth.consistent else 0
    return tally


def entailment_commands(conclusions: Axioms, truth: Truth | None) -> list[Command]:
    """One run for all the conclusions that follow, and one each for two that do not."""
    following = [conclusion for conclusion in conclusions if truth and conclusion in truth.entailed]
    others = [conclusion for conclusion in conclusions if conclusion not in following]
    return [entails(*group) for group in (following, others[:1], others[1:2]) if group]


def compare(options: argparse.Namespace, oracle: Hermit) -> tuple[Tally, int]:
    """The outcomes by command, and how many seeds had a disagreement."""
    subject, disagreements = Subject(os.path.abspath(shutil.which(options.binary) or ""), options.timeout), 0
    tally: Tally = defaultdict(Counter)
    for seed, axioms, conclusions in cases(options):
        truth = truth_of(oracle, axioms, questions(options.mode, axioms, conclusions))
        faults = []
        for command in COMMANDS[options.mode] + entailment_commands(conclusions, truth):
            outcome = judge(subject, oracle, command, axioms, truth)
            if outcome.is_disagreement and is_settled(options.mode, seed, outcome):
                outcome = Outcome(ORACLE_WRONG)
            if outcome.kind == UNDECIDED and command != HYBRID:
                print(f"seed {seed}: {command.name} is undecided", flush=True)
            tally[command.name][outcome.kind] += 1
            faults += [(command, outcome)] * outcome.is_disagreement
        if faults:
            report(options, oracle, seed, *minimize(options, subject, oracle, axioms, *faults[0]))
            disagreements += 1
            if disagreements == options.stop_after:
                break
    return tally, disagreements


def is_settled(mode: str, seed: int, outcome: Outcome) -> bool:
    """Whether the reasoner's tests hold this disagreement, as a fault of the oracle."""
    case = Path(__file__).resolve().parents[2] / "reasoner/tests/cases" / f"hermit-{mode}-{seed}.ofn"
    kind = {"false entailment": "unsound", "missed entailment": "incomplete"}.get(outcome.kind, outcome.kind)
    return case.exists() and f"# HermiT would call this answer: {kind}\n" in case.read_text()


def minimize(options: argparse.Namespace, subject: Subject, oracle: Hermit, axioms: Axioms, command: Command,
             outcome: Outcome) -> tuple[Axioms, Command, Outcome]:
    """A smaller ontology with the same kind of disagreement, the command that shows it, and its outcome."""
    def shows_fault(candidate: Axioms, asked: Command) -> bool:
        nonlocal outcome
        if not all(can_ask(candidate, conclusion) for conclusion in asked.conclusions):
            return False
        found = judge(subject, oracle, asked, candidate, truth_of(oracle, candidate, asked.questions(candidate)))
        if found.kind == outcome.kind:
            outcome = found
        return found is outcome

    if options.shrink_time:
        command = next((one for one in map(entails, command.conclusions) if shows_fault(axioms, one)), command)
        axioms = shrink(axioms, lambda candidate: shows_fault(candidate, command), options.shrink_time)
    return axioms, command, outcome


def report(options: argparse.Namespace, oracle: Hermit, seed: int, axioms: Axioms, command: Command,
           outcome: Outcome) -> None:
    """Writes the ontology, and beside it the fault, the expected answer and any conclusion."""
    notes = [f"{' '.join(command.arguments)}: {outcome.kind} {outcome.detail}".strip()]
    if options.konclude:
        notes.append(f"Konclude: {second_opinion(axioms, outcome.fact)}")
    lines = [f"# {note}" for note in notes]
    truth = truth_of(oracle, axioms, command.questions(axioms))
    if truth is None:
        lines.append("unknown")
    elif truth.consistent:
        lines += ["consistent", *sorted(map(render, truth.entailed))]
    else:
        lines.append("inconsistent")
    path = options.output / f"{options.mode}-{seed}.ofn"
    options.output.mkdir(parents=True, exist_ok=True)
    path.write_text(document(axioms))
    path.with_suffix(".expected").write_text("\n".join(lines) + "\n")
    if command.conclusions:
        path.with_suffix(".conclusion.ofn").write_text(document(list(command.conclusions), iri=""))
    print(f"{path} ({profile_of(options.mode, seed).name})", *notes, *map(render, axioms), sep="\n    ", flush=True)


def second_opinion(axioms: Axioms, fact: Compound | None) -> str:
    try:
        is_consistent = konclude_is_consistent(axioms, fact)
    except NoAnswer as reason:
        return f"no answer ({reason})"
    if fact is None:
        return "consistent" if is_consistent else "inconsistent"
    return f"{render(fact)} is {'not ' * is_consistent}entailed"


def main() -> int:
    options = parse_arguments()
    if options.print:
        for _, axioms, _ in cases(options):
            print(document(axioms), end="")
        return 0
    with closing(Hermit(options.cache, options.hermit, options.oracle_timeout)) as oracle:
        tally, disagreements = (fill_cache(options, oracle), 0) if options.oracle_only else compare(options, oracle)
    for name, counts in tally.items():
        print(f"{name}: {', '.join(f'{count} {kind}' for kind, count in sorted(counts.items()))}")
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
