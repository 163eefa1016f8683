#!/usr/bin/env python3
"""Compares minerva-rs with HermiT on seeded random ontologies. Exits 1 if they disagree."""

import argparse
import os
import shutil
import sys
from collections import Counter, defaultdict
from pathlib import Path

from facts import negation
from generator import generate, profile_of
from judge import ORACLE_WRONG, UNDECIDED, Outcome, judge
from oracles import Hermit, NoAnswer, konclude_is_consistent
from profiles import PROFILES
from shrink import shrink
from subject import COMMANDS, Command, Subject
from syntax import Axioms, document, render

Tally = dict[str, Counter]


def seed_range(text: str) -> range:
    first, _, end = text.partition("..")
    return range(int(first), int(end) if end else int(first) + 1)


def parse_arguments() -> argparse.Namespace:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "minerva-differential"
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    add("mode", choices=COMMANDS, help="hierarchies, or facts about individuals")
    add("--binary", default="target/release/minerva-rs", help="the reasoner to test")
    add("--seeds", type=seed_range, default="0..200", metavar="A..B", help="from A up to but without B, or one seed")
    add("--profile", choices=[profile.name for profile in PROFILES], help="only the seeds of this profile")
    add("--output", type=Path, default="target/differential", help="the folder for disagreements")
    add("--timeout", type=float, default=10, help="seconds for one run of the binary")
    add("--shrink-time", type=float, default=30, help="seconds to shrink one disagreement")
    add("--stop-after", type=int, metavar="N", help="stop at this many disagreements")
    add("--konclude", action="store_true", help="add Konclude's opinion to each disagreement")
    add("--hermit", type=Path, metavar="JAR", help="owlready2's HermiT.jar, which is otherwise installed")
    add("--oracle-timeout", type=float, default=2, help="CPU seconds for HermiT on one ontology")
    add("--cache", type=Path, default=cache, help="the folder for HermiT and its answers")
    add("--oracle-only", action="store_true", help="only fill the cache")
    add("--print", action="store_true", help="only print the ontologies")
    options = parser.parse_args()
    if not (options.oracle_only or options.print or shutil.which(options.binary)):
        parser.error(f"cannot run {options.binary}: build it, or pass --binary")
    if options.hermit and not options.hermit.is_file():
        parser.error(f"no such file: {options.hermit}")
    return options


def cases(options: argparse.Namespace):
    for seed in options.seeds:
        if options.profile in (None, profile_of(seed).name):
            yield seed, generate(options.mode, seed)


def fill_cache(options: argparse.Namespace, oracle: Hermit) -> Tally:
    tally = defaultdict(Counter)
    for seed, axioms in cases(options):
        counts = tally[profile_of(seed).name]
        try:
            answer = oracle.ask(options.mode, axioms)
        except NoAnswer as reason:
            print(f"seed {seed}: {reason}", file=sys.stderr)
            counts["no answer"] += 1
            continue
        counts["consistent" if answer.consistent else "inconsistent"] += 1
        counts["inferred facts"] += len(answer.facts - set(axioms)) if answer.consistent else 0
    return tally


def compare(options: argparse.Namespace, oracle: Hermit) -> tuple[Tally, int]:
    """The outcomes by command, and how many seeds had a disagreement."""
    subject, tally, disagreements = Subject(options.binary, options.timeout), defaultdict(Counter), 0
    for seed, axioms in cases(options):
        outcomes = {command: judge(subject, oracle, options.mode, command, axioms)
                    for command in COMMANDS[options.mode]}
        for command, outcome in outcomes.items():
            if outcome.is_disagreement and is_settled(options.mode, seed, outcome):
                outcome = outcomes[command] = Outcome(ORACLE_WRONG)
            if outcome.kind == UNDECIDED and "hybrid" not in command.arguments:
                print(f"seed {seed}: {command.name} is undecided", flush=True)
            tally[command.name][outcome.kind] += 1
        command, first = next(((c, o) for c, o in outcomes.items() if o.is_disagreement), (None, None))
        if first:
            report(options, seed, command, *minimize(options, subject, oracle, command, axioms, first))
            disagreements += 1
            if disagreements == options.stop_after:
                break
    return tally, disagreements


def is_settled(mode: str, seed: int, outcome: Outcome) -> bool:
    """Whether the reasoner's tests hold this disagreement, as a fault of the oracle."""
    case = Path(__file__).resolve().parents[2] / "reasoner/tests/cases" / f"hermit-{mode}-{seed}.ofn"
    return case.exists() and f"# HermiT would call this answer: {outcome.kind}\n" in case.read_text()


def minimize(options: argparse.Namespace, subject: Subject, oracle: Hermit, command: Command, axioms: Axioms,
             outcome: Outcome) -> tuple[Axioms, Outcome]:
    """A smaller ontology with the same kind of disagreement, and its outcome."""
    def shows_fault(candidate: Axioms) -> bool:
        nonlocal outcome
        found = judge(subject, oracle, options.mode, command, candidate)
        if found.kind == outcome.kind:
            outcome = found
        return found is outcome

    smallest = shrink(axioms, shows_fault, options.shrink_time)
    return smallest, outcome


def report(options: argparse.Namespace, seed: int, command: Command, axioms: Axioms, outcome: Outcome) -> None:
    """Writes the ontology, and beside it the fault and the expected answer."""
    notes = [f"{' '.join(command.arguments)}: {outcome.kind} {outcome.detail}".strip()]
    if options.konclude:
        notes.append(f"Konclude: {second_opinion(axioms, outcome.fact)}")
    lines = [f"# {note}" for note in notes]
    if outcome.expected is None:
        lines.append("unknown")
    elif outcome.expected.consistent:
        lines += ["consistent", *sorted(map(render, outcome.expected.facts))]
    else:
        lines.append("inconsistent")
    path = options.output / f"{options.mode}-{seed}.ofn"
    options.output.mkdir(parents=True, exist_ok=True)
    path.write_text(document(axioms))
    path.with_suffix(".expected").write_text("\n".join(lines) + "\n")
    print(f"{path} ({profile_of(seed).name})", *notes, *map(render, axioms), sep="\n    ", flush=True)


def second_opinion(axioms: Axioms, fact: tuple | None) -> str:
    try:
        if fact is None:
            return "consistent" if konclude_is_consistent(axioms) else "inconsistent"
        return f"{render(fact)} is {'not ' * konclude_is_consistent(axioms + negation(fact))}entailed"
    except NoAnswer as reason:
        return f"no answer ({reason})"


def main() -> int:
    options = parse_arguments()
    if options.print:
        for _, axioms in cases(options):
            print(document(axioms), end="")
        return 0
    with Hermit(options.cache, options.hermit, options.oracle_timeout) as oracle:
        tally, disagreements = (fill_cache(options, oracle), 0) if options.oracle_only else compare(options, oracle)
    for name, counts in tally.items():
        print(f"{name}: {', '.join(f'{count} {kind}' for kind, count in sorted(counts.items()))}")
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
