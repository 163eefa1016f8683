"""Compares random stratified programs, with negation and aggregates, between minerva-rs and Nemo.

It needs PyPI's `nemo-python`:

    python reasoner/tests/against_nemo.py target/debug/minerva-rs --programs 200
"""

import argparse
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import nmo_python

# Predicates are numbered. By the number modulo 3, one is a class, a link or a value.
PREDICATES = 12
INDIVIDUALS = 5

Fact = tuple[int, int, int]
Atom = tuple[int, str, str]


def our_atom(atom: Atom) -> str:
    predicate, subject, value = atom
    return f":p{predicate}[?{subject}]" if predicate % 3 == 0 else f":p{predicate}[?{subject}, ?{value}]"


def their_atom(atom: Atom) -> str:
    predicate, subject, value = atom
    return f"p{predicate}(?{subject})" if predicate % 3 == 0 else f"p{predicate}(?{subject}, ?{value})"


def variables(atom: Atom) -> list[str]:
    return [atom[1]] if atom[0] % 3 == 0 else [atom[1], atom[2]]


def random_atom(rng: random.Random, below: int) -> Atom:
    predicate = rng.randrange(below)
    return predicate, rng.choice("xyz"), rng.choice("mn" if predicate % 3 == 2 else "xyz")


def random_rule(rng: random.Random, number: int) -> tuple[str, str] | None:
    """One rule for us, and the same for Nemo, which takes a helper for each negation and aggregate."""
    head = rng.randrange(3, PREDICATES)
    atoms = [random_atom(rng, head + 1) for _ in range(rng.randint(1, 2))]
    bound = sorted({name for atom in atoms for name in variables(atom)})
    ours, theirs, helpers = [our_atom(atom) for atom in atoms], [their_atom(atom) for atom in atoms], ""
    inner = [random_atom(rng, head) for _ in range(rng.randint(1, 2))]
    names = sorted({name for atom in inner for name in variables(atom)})
    our_inner, their_inner = ", ".join(map(our_atom, inner)), ", ".join(map(their_atom, inner))
    shared = [name for name in names if name in bound]
    if shared and rng.random() < 0.5:
        own = ", ".join(f"?{name}" for name in names if name not in bound)
        ours.append(f"NOT EXISTS {own} IN ({our_inner})" if own else f"NOT ({our_inner})")
        helper = f"h{number}({', '.join(f'?{name}' for name in shared)})"
        theirs.append(f"~{helper}")
        helpers = f"{helper} :- {their_inner} .\n"
    elif len(names) > 1:
        key = inner[0][1]
        of = rng.choice([name for name in names if name != key])
        function = rng.choice(["count", "sum", "min", "max"]) if of in "mn" else "count"
        distinct = rng.random() < 0.5 or function in ("min", "max")
        # Nemo takes each value once, unless further variables tell its matches apart.
        apart = [of] + [name for name in names if name not in (key, of) and not distinct]
        ours.append(f"AGGREGATE({our_inner} ON ?{key} BIND {function}({'DISTINCT' * distinct} ?{of}) AS ?r)")
        theirs.append(f"h{number}(?{key}, ?r)")
        helpers = f"h{number}(?{key}, #{function}({', '.join(f'?{name}' for name in apart)})) :- {their_inner} .\n"
        bound += [key, "r"]
    numbers = [name for name in bound if name in "mnr"]
    if numbers and rng.random() < 0.4:
        name = rng.choice(numbers)
        ours += [f"FILTER(?{name} < 6)", f"BIND(?{name} * 2 + 1 AS ?s)"]
        theirs += [f"?{name} < 6", f"?s = ?{name} * 2 + 1"]
        numbers.append("s")
    individuals = [name for name in bound if name in "xyz"]
    objects = numbers if head % 3 == 2 else individuals
    if not objects:
        return None
    atom = (head, rng.choice(individuals), rng.choice(objects))
    return f"{our_atom(atom)} :- {', '.join(ours)} .\n", f"{helpers}{their_atom(atom)} :- {', '.join(theirs)} .\n"


def by_nemo(rules: str, facts: set[Fact]) -> set[Fact]:
    stated = "".join(f"p{p}({s}) .\n" if p % 3 == 0 else f"p{p}({s}, {o}) .\n" for p, s, o in sorted(facts))
    engine = nmo_python.NemoEngine(nmo_python.load_string(rules + stated))
    engine.reason()
    heads = {int(number) for number in re.findall(r"^p(\d+)", rules, re.MULTILINE)}
    return facts | {(p, row[0], row[1] if p % 3 else 0) for p in heads for row in engine.result(f"p{p}")}


def by_us(binary: str, rules: str, facts: set[Fact]) -> set[Fact]:
    forms = [":i{1} a :p{0} .\n", ":i{1} :p{0} :i{2} .\n", ":i{1} :p{0} {2} .\n"]
    with tempfile.TemporaryDirectory() as folder:
        data, program = Path(folder, "data.ttl"), Path(folder, "rules.dlog")
        data.write_text("@prefix : <x:> .\n" + "".join(forms[fact[0] % 3].format(*fact) for fact in sorted(facts)))
        program.write_text(rules)
        command = [binary, "materialize", str(data), "--rules", str(program), "--require-complete"]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode:
        sys.exit(f"{run.stderr}\n{rules}")
    found = set()
    for line in run.stdout.splitlines():
        numbers = [int(number) for number in re.findall(r'(?:<x:[ip]|")(\d+)', line)]
        found.add((numbers[1], numbers[0], numbers[2] if len(numbers) == 3 else 0))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--programs", type=int, default=200)
    arguments = parser.parse_args()
    derived = 0
    for seed in range(arguments.programs):
        rng = random.Random(seed)
        rules = [rule for number in range(rng.randint(3, 7)) if (rule := random_rule(rng, number))]
        predicates = [rng.randrange(PREDICATES) for _ in range(40)]
        facts = {(p, rng.randrange(INDIVIDUALS), rng.randrange(INDIVIDUALS) if p % 3 else 0) for p in predicates}
        ours, theirs = "".join(rule[0] for rule in rules), "".join(rule[1] for rule in rules)
        found, expected = by_us(arguments.binary, ours, facts), by_nemo(theirs, facts)
        if found != expected:
            sys.exit(f"seed {seed}: only we have {found - expected}, only Nemo has {expected - found}\n{ours}")
        derived += len(found - facts)
    print(f"{arguments.programs} programs agree, on {derived} derived facts")


if __name__ == "__main__":
    main()
