#!/usr/bin/env python3
"""Compares minerva-rs with rdflib, which shares no code with it.

It asks both the examples in suite/expressions.txt, seeded random expressions and seeded random
queries, and fails if an answer differs. The random ones keep to what rdflib evaluates as the
specification says: it lets type errors through, and takes a product of integers for a decimal.
"""

import argparse
import json
import logging
import math
import random
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import rdflib
from rdflib import XSD, Graph, Literal, URIRef
from rdflib.term import Node

PROLOGUE = f"""PREFIX : <http://example.org/> PREFIX xsd: <{XSD}>
PREFIX rdf: <{rdflib.RDF}> PREFIX owl: <{rdflib.OWL}> """
BATCH = 200

Row = dict[str, Node]


@dataclass
class Engines:
    """Both engines on one file of triples."""

    binary: str
    data: Path

    def ours(self, query: str) -> list[Row]:
        command = [self.binary, "query", str(self.data), "--reasoning", "none"]
        command += ["--results-format", "json", "--query-file", "-"]
        done = subprocess.run(command, input=PROLOGUE + query, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(f"{query}\n{done.stderr}")
        rows = json.loads(done.stdout)["results"]["bindings"]
        return [{name: term(cell) for name, cell in row.items()} for row in rows]

    def theirs(self, query: str) -> list[Row] | None:
        """None if rdflib raises an exception, as it does in place of some error values."""
        try:
            rows = Graph().parse(self.data).query(PROLOGUE + query).bindings
        except Exception:  # noqa: BLE001
            return None
        bound = ({str(name): cell for name, cell in row.items() if cell is not None} for row in rows)
        return [dict(row) for row in bound]


def term(cell: dict[str, str]) -> Node:
    if cell["type"] != "literal":
        return URIRef(cell["value"])
    return Literal(cell["value"], lang=cell.get("xml:lang"), datatype=cell.get("datatype"))


def agree(a: Node | None, b: Node | None) -> bool:
    """Literals agree by datatype and value, where a quotient may be cut off at different places."""
    if not (isinstance(a, Literal) and isinstance(b, Literal)):
        return a == b
    if (a.datatype or XSD.string, a.language) != (b.datatype or XSD.string, b.language):
        return False
    if isinstance(a.value, Decimal) and isinstance(b.value, Decimal):
        return bool(abs(a.value - b.value) <= max(Decimal("1e-18"), abs(a.value) / 10**26))
    if isinstance(a.value, float) and isinstance(b.value, float):
        return a.value == b.value or (math.isnan(a.value) and math.isnan(b.value))
    return str(a) == str(b) or (a.value is not None and bool(a.value == b.value))


class Generator:
    """Random expressions of a given type, and random queries over a tiny vocabulary."""

    FORMS = {  # noqa: RUF012
        "I": [
            "(@I + @I)",
            "(@I - @I)",
            "xsd:integer(STR(@i * @i))",
            "ABS(@I)",
            "STRLEN(@S)",
            "IF(@B, @I, @I)",
            "-(@I)",
            "xsd:integer(STR(@I))",
            "YEAR(@T)",
            "MONTH(@T)",
            "DAY(@T)",
            "HOURS(@T)",
            "MINUTES(@T)",
            "@i - @i - @i",
            "COALESCE(?unbound, @I)",
        ],
        "D": [
            "(@D + @I)",
            "(@D - @D)",
            "(@d * @d)",
            "ABS(@d)",
            "CEIL(@D)",
            "FLOOR(@D)",
            "ROUND(@D)",
            "xsd:decimal(@I)",
            "SECONDS(@T)",
        ],
        "F": ["(@F + @f)", "(@F - @I)", "(@F * @f)", "(@F / 3e0)", "xsd:double(@D)", "xsd:double(@I)"],
        "S": [
            "CONCAT(@S, @S)",
            "UCASE(@S)",
            "LCASE(@S)",
            "SUBSTR(@S, @n)",
            "SUBSTR(@S, @n, @n)",
            "STR(@I)",
            "STRBEFORE(@S, @s)",
            "STRAFTER(@S, @s)",
            "ENCODE_FOR_URI(@S)",
            "MD5(@S)",
            "SHA1(@S)",
            "SHA384(@S)",
            "SHA512(@S)",
            "REPLACE(@S, @r, '<$1>')",
            "IF(@B, @S, @S)",
            "TZ(@T)",
        ],
        "B": [
            "(@I @c @I)",
            "(@D @c @I)",
            "(@D @c @D)",
            "(@F @c @F)",
            "(@S @c @S)",
            "(@T @c @T)",
            "!(@B)",
            "(@B && @B)",
            "(@B || @B && @B)",
            "CONTAINS(@S, @s)",
            "STRSTARTS(@S, @s)",
            "STRENDS(@S, @s)",
            "REGEX(@S, @r)",
            "REGEX(@S, @r, 'i')",
            "(@I IN (@I, @i))",
            "isNumeric(@D)",
        ],
        "Q": ["(@I / 7)", "(@D / 0.3)", "(@i / @i)"],
    }

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def pick(self, choices: str) -> str:
        return self.random.choice(choices.split())

    def leaf(self, kind: str) -> str:
        r = self.random
        whole = r.choice([r.randint(-9, 9), r.randint(-(10**6), 10**6)])
        match kind:
            case "I":
                return str(r.choice([whole, r.choice([-1, 1]) * 2**63 + whole]))
            case "i":
                return str(whole)
            case "d" | "D" | "Q":
                return f"({whole}.{r.choice([0, 5, r.randrange(10**6)])})"
            case "f" | "F":
                return f"{abs(whole)}e{r.randint(-8, 8)}"
            case "s" | "S":
                return '"' + "".join(r.choices("abAB é𝄞-", k=r.randint(1, 2 if kind == "s" else 6))) + '"'
            case "T":
                date = f"{r.randint(1999, 2001)}-{r.randint(1, 12):02}-{r.randint(1, 28):02}"
                time = f"{r.randrange(24):02}:{r.randrange(60):02}:{r.randrange(60):02}"
                return f'"{date}T{time}{self.pick("Z +05:30 -11:00")}"^^xsd:dateTime'
            case "n":
                return str(r.randint(1, 4))
            case "r":
                return "'" + self.pick(r"(a+) ^(.) (b|A)$ ([^a-b]{2}) (.)\\1 (a.*?b) (\\d{1,3})") + "'"
            case "c":
                return self.pick("= != < <= > >=")
            case _:
                return self.pick("true false")

    def expression(self, kind: str, depth: int) -> str:
        if depth == 0 or kind not in self.FORMS:
            return self.leaf(kind)
        first, *holes = self.random.choice(self.FORMS[kind]).split("@")
        return "(" + first + "".join(self.expression(h[0], self.random.randrange(depth)) + h[1:] for h in holes) + ")"

    def data(self) -> str:
        node = ":a :b :c :d :e"
        links = [f"{self.pick(node)} {self.pick(':p :q')} {self.pick(node)} ." for _ in range(16)]
        values = [f"{self.pick(node)} :v {self.pick('1 2 3 9223372036854775808')} ." for _ in range(7)]
        return PROLOGUE + "\n".join(links + values)

    def triples(self) -> str:
        node = "?w ?x ?y ?w ?x ?y :a"
        count = self.random.randint(1, 2)
        return " ".join(f"{self.pick(node)} {self.pick(':p :q ^:p :p/:q')} {self.pick(node)} ." for _ in range(count))

    def query(self) -> str:
        extras = [
            self.triples(),
            f"OPTIONAL {{ {self.triples()} }}",
            f"{{ {self.triples()} }} UNION {{ {self.triples()} }}",
            f"MINUS {{ {self.triples()} }}",
            f"FILTER {self.pick('EXISTS NOT_EXISTS').replace('_', ' ')} {{ {self.triples()} }}",
            f"?s :v ?u FILTER(?u {self.pick('= = < !=')} ?v {self.pick('+0 +1')})",
        ]
        pattern = f"{{ ?x :v ?v . {self.triples()} {' '.join(self.random.sample(extras, self.random.randint(0, 2)))} }}"
        return self.random.choice(
            [
                f"SELECT ?w ?x ?y ?v {pattern}",
                f"SELECT DISTINCT ?x {self.pick('?w ?y ?v')} {pattern}",
                f"SELECT (COUNT(*) AS ?n) {pattern}",
                f"SELECT (COUNT(*) AS ?n) {{ SELECT DISTINCT ?x ?y {pattern} }}",
                f"SELECT ?x ({self.pick('COUNT SUM MIN MAX')}(?v) AS ?n) {pattern} GROUP BY ?x",
                f"SELECT ?v (COUNT(DISTINCT ?x) AS ?n) {pattern} GROUP BY ?v",
                f"SELECT ?x ?v {pattern} ORDER BY DESC(?v) ?x LIMIT 4",
            ]
        )


def examples() -> list[str]:
    lines = (Path(__file__).parent / "suite/expressions.txt").read_text().splitlines()
    return [line.split(" => ")[0] for line in lines if " => " in line and not line.startswith("#")]


def compare_expressions(engines: Engines, expressions: list[str]) -> Iterator[str]:
    for start in range(0, len(expressions), BATCH):
        columns = [f"({text} AS ?v{n})" for n, text in enumerate(expressions[start : start + BATCH])]
        ours = engines.ours(f"SELECT {' '.join(columns)} {{}}")[0]
        for n, column in enumerate(columns):
            theirs = (engines.theirs(f"SELECT {column} {{}}") or [{}])[0].get(f"v{n}")
            if not agree(ours.get(f"v{n}"), theirs):
                yield f"{expressions[start + n]}\n  {ours.get(f'v{n}')!r}, and rdflib has {theirs!r}"


def compare_queries(engines: Engines, generator: Generator, count: int) -> Iterator[str]:
    def bag(rows: list[Row]) -> Counter[frozenset[tuple[str, Node]]]:
        # With no solutions, rdflib's GROUP BY gives one empty row.
        return Counter(frozenset(row.items()) for row in rows if row)

    for _ in range(count):
        data, query = generator.data(), generator.query()
        engines.data.write_text(data)
        ours, theirs = engines.ours(query), engines.theirs(query)
        if theirs is None or bag(ours) != bag(theirs):
            yield f"{query}\n  on {' '.join(data.split())}\n  {ours}\n  and rdflib has {theirs}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the path of minerva-rs")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--expressions", type=int, default=2000)
    parser.add_argument("--queries", type=int, default=300)
    arguments = parser.parse_args()
    logging.disable()
    warnings.simplefilter("ignore")

    generator, confirmed = Generator(arguments.seed), examples()
    made = [generator.expression(generator.pick("I D F S B Q"), 3) for _ in range(arguments.expressions)]
    with tempfile.TemporaryDirectory() as folder:
        engines = Engines(arguments.binary, Path(folder) / "data.ttl")
        engines.data.write_text(generator.data())
        differences = [*compare_expressions(engines, confirmed + made)]
        differences += compare_queries(engines, generator, arguments.queries)
    for difference in differences:
        print(difference)
    print(f"{len(confirmed)} examples, {len(made)} expressions, {arguments.queries} queries: {len(differences)} differ")
    sys.exit(bool(differences))


if __name__ == "__main__":
    main()
