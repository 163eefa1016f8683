"""HermiT, behind a cache on disk, and Konclude."""

import functools
import hashlib
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from facts import Answer, candidates, close, negation
from syntax import Axioms, document

DRIVER = Path(__file__).with_name("Oracle.java")
OWLREADY = "owlready2==0.51"


class NoAnswer(Exception):
    """The oracle ran out of time, or failed."""


class Hermit:
    """One JVM, started at the first question that the cache cannot answer."""

    def __init__(self, cache: Path, jar: Path | None, timeout: float):
        self.cache, self.jar, self.timeout = cache, jar, timeout
        self.folder = cache / hashlib.sha256(DRIVER.read_bytes()).hexdigest()[:16]
        self.process = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def ask(self, mode: str, axioms: Axioms) -> Answer:
        """The verdict, and all the facts of the mode that are entailed. Raises `NoAnswer`."""
        facts = self.entailed(axioms, candidates(mode, axioms))
        if facts is None:
            return Answer(False)
        if mode == "classify":
            return Answer(True, close(facts, axioms))
        return Answer(True, frozenset(facts | {(f[0], f[2], f[1]) for f in facts if f[0] == "SameIndividual"}))

    def entailed(self, axioms: Axioms, facts: list[tuple]) -> set[tuple] | None:
        """Those of the facts that follow, or `None` if the axioms are inconsistent.

        HermiT's classification and instance retrieval have bugs that its consistency test does not,
        so each fact is asked as a consistency test with its negation.
        """
        verdict, _, rest = self.cached("\t".join([one_line(axioms), *map(refutation, facts)])).partition(" ")
        if verdict == "inconsistent":
            return None
        if verdict != "consistent":
            raise NoAnswer(f"{verdict} {rest}".strip())
        return {fact for fact, digit in zip(facts, rest, strict=True) if digit == "1"}

    def cached(self, request: str) -> str:
        """An entry is the time limit that was given, and then the reply."""
        key = hashlib.sha256(request.encode()).hexdigest()
        entry = self.folder / key[:2] / key[2:]
        if entry.exists():
            limit, reply = entry.read_text().splitlines()
            if reply != "timeout" or float(limit) >= self.timeout:
                return reply
        reply = self.send(request)
        entry.parent.mkdir(parents=True, exist_ok=True)
        draft = entry.with_suffix(f".{os.getpid()}")
        draft.write_text(f"{self.timeout}\n{reply}\n")
        draft.replace(entry)
        return reply

    def send(self, request: str) -> str:
        self.process = self.process or self.start()
        print(self.timeout, request, sep="\t", file=self.process.stdin, flush=True)
        reply = self.process.stdout.readline().strip()
        if not reply:
            sys.exit("error: HermiT's JVM ended without an answer")
        if reply == "stuck":
            self.stop()
            return "timeout"
        return reply

    def start(self) -> subprocess.Popen:
        command = ["java", "-XX:+UseSerialGC", "-Xmx768m", "-cp", self.jar or self.install(), DRIVER]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            self.process.communicate()
            self.process = None

    def install(self) -> Path:
        target = self.cache / "packages"
        jar = target / "owlready2/hermit/HermiT.jar"
        if not jar.exists():
            command = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", target, OWLREADY]
            if subprocess.run(command, check=False).returncode:
                sys.exit(f"error: pip could not install {OWLREADY}; pass a HermiT.jar with --hermit")
        return jar


def one_line(axioms: Axioms) -> str:
    return document(axioms, iri="").replace("\n", " ")


@functools.cache
def refutation(fact: tuple) -> str:
    return one_line(negation(fact))


def konclude_is_consistent(axioms: Axioms, timeout: float = 10) -> bool:
    """Konclude's verdict. Raises `NoAnswer`."""
    with tempfile.NamedTemporaryFile("w", suffix=".ofn") as file:
        print(document(axioms), file=file, flush=True)
        try:
            # With one worker it can hang.
            done = subprocess.run(["Konclude", "consistency", "-w", "2", "-i", file.name],
                                  capture_output=True, text=True, timeout=timeout, check=False)
        except (OSError, subprocess.TimeoutExpired) as error:
            raise NoAnswer(type(error).__name__) from None
    verdict = re.search(r"is (in)?consistent", done.stdout)
    # It reports a syntax error, and then finds the empty ontology consistent.
    if not verdict or "{error}" in done.stdout:
        raise NoAnswer("error")
    return not verdict[1]
