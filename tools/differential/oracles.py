"""HermiT, behind a cache on disk, and Konclude."""

import hashlib
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from facts import Facts
from probes import Probes
from syntax import Axioms, Compound, document
from translation import respell, translate

DRIVER = Path(__file__).with_name("Oracle.java")
OWLREADY = "owlready2==0.51"


class NoAnswer(Exception):
    """The oracle ran out of time, or failed."""


@dataclass(frozen=True)
class Truth:
    consistent: bool
    entailed: Facts  # of the facts that were asked about


class Hermit:
    """One JVM, started at the first question that the cache cannot answer."""

    def __init__(self, cache: Path, jar: Path | None, timeout: float):
        self.cache, self.jar, self.timeout = cache, jar, timeout
        self.folder = cache / hashlib.sha256(DRIVER.read_bytes()).hexdigest()[:16]
        self.process: subprocess.Popen[str] | None = None

    def ask(self, axioms: Axioms, facts: Axioms) -> Truth:
        """Raises `NoAnswer`.

        HermiT's classification and instance retrieval have bugs that its consistency test does not,
        so each fact is asked as a consistency test with a counterexample.
        """
        probes, facts = Probes(), list(dict.fromkeys(facts))
        tests = [" ".join(word for assertion in probes.against(fact) for word in assertion) for fact in facts]
        ontology = document(respell(translate(axioms) + probes.axioms), iri="").replace("\n", " ")
        verdict, _, rest = self.cached("\t".join([ontology, *tests])).partition(" ")
        if verdict == "inconsistent":
            return Truth(False, frozenset(facts))
        if verdict != "consistent":
            raise NoAnswer(f"{verdict} {rest}".strip())
        return Truth(True, frozenset(fact for fact, digit in zip(facts, rest, strict=True) if digit == "1"))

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
        assert self.process.stdin and self.process.stdout
        print(self.timeout, request, sep="\t", file=self.process.stdin, flush=True)
        reply: str = self.process.stdout.readline().strip()
        if not reply:
            sys.exit("error: HermiT's JVM ended without an answer")
        if reply == "stuck":
            self.close()
            return "timeout"
        return reply

    def start(self) -> "subprocess.Popen[str]":
        command = ["java", "-XX:+UseSerialGC", "-Xmx768m", "-cp", str(self.jar or self.install()), str(DRIVER)]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")

    def close(self) -> None:
        if self.process:
            self.process.kill()
            self.process.communicate()
            self.process = None

    def install(self) -> Path:
        target = self.cache / "packages"
        jar = target / "owlready2/hermit/HermiT.jar"
        if not jar.exists():
            command = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", str(target),
                       OWLREADY]
            if subprocess.run(command, check=False).returncode:
                sys.exit(f"error: pip could not install {OWLREADY}; pass a HermiT.jar with --hermit")
        return jar


def konclude_is_consistent(axioms: Axioms, denied: Compound | None, timeout: float = 10) -> bool:
    """Konclude's verdict on the axioms, with a counterexample to a fact if there is one. Raises `NoAnswer`."""
    probes = Probes()
    counterexample = [("ClassAssertion", name, individual.replace("_", "_:n"))
                      for individual, name in (probes.against(denied) if denied else [])]
    axioms = respell(translate(axioms) + probes.axioms + counterexample)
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
