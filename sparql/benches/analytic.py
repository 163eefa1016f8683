#!/usr/bin/env python3
"""Writes seeded examination records and analytic queries on them, as input for compare.py."""
import argparse
import random
from datetime import date, timedelta
from pathlib import Path

NS = "http://example.org/"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
XSD = "http://www.w3.org/2001/XMLSchema#"

QUERIES = {
    "count-by-date": """SELECT (COUNT(?s) AS ?n)
        { ?s a :Student . ?s :ends ?end . FILTER(?end < "2008-01-01"^^xsd:date) }""",
    "credits-of-one": """SELECT (SUM(?credits) AS ?n)
        { ?s :name "A0" . ?e :by ?s . ?e a :Exam . ?e :of ?u . ?e :mark ?m . ?u :credits ?credits . FILTER(?m >= 4) }""",
    "name-pattern": """SELECT ?s { ?s a :Student . ?s :name ?name . FILTER(REGEX(?name, "^A")) }""",
    "two-hops": """SELECT ?p ?o ?q ?v { ?s :name "A0" . ?s ?p ?o . ?o ?q ?v }""",
    "failure-rate": """SELECT ?u (SUM(IF(?m < 4, 1, 0)) / COUNT(?e) AS ?rate)
        { ?e a :Exam . ?e :of ?u . ?u a :Unit . ?e :mark ?m } GROUP BY ?u ORDER BY DESC(?rate) ?u LIMIT 1""",
    "busiest-examiner": """SELECT ?p (COUNT(?e) AS ?n)
        { ?p a :Professor . ?e :examiner ?p . ?e a :Exam } GROUP BY ?p ORDER BY DESC(?n) ?p LIMIT 1""",
    "best-students": """SELECT ?s (AVG(?m) AS ?mean)
        { ?t :name "Track0" . ?s :track ?t . ?e :by ?s . ?e :during ?term . ?term :name "Term5" . ?e :mark ?m }
        GROUP BY ?s ORDER BY DESC(?mean) ?s LIMIT 5""",
    "years-to-finish": """SELECT ?t (AVG(YEAR(?end) - YEAR(?start)) AS ?years) (MAX(?end - ?start) AS ?longest)
        { ?s a :Student . ?s :starts ?start . ?s :ends ?end . ?s :track ?t } GROUP BY ?t""",
    "marks-by-term": """SELECT ?name (AVG(?m) AS ?mean)
        { ?term :name ?name . ?e :during ?term . ?e a :Exam . ?e :mark ?m } GROUP BY ?name ORDER BY ?name""",
    "examined-students": """SELECT DISTINCT ?name
        { ?d :name "Department0" . ?p :in ?d . ?e :examiner ?p . ?e :by ?s . ?s a :Student . ?s :name ?name }""",
    "intake-by-term": """SELECT ?term (COUNT(?s) AS ?n)
        { ?term a :Term . ?term :opens ?from . ?term :closes ?to . ?s a :Student . ?s :starts ?day .
          FILTER(?day >= ?from && ?day <= ?to) } GROUP BY ?term""",
    "unmarked-exams": """SELECT (COUNT(*) AS ?n) { ?e a :Exam . OPTIONAL { ?e :mark ?m } FILTER(!BOUND(?m)) }""",
}


def value(thing) -> str:
    match thing:
        case date():
            return f'"{thing}"^^<{XSD}date>'
        case int():
            return f'"{thing}"^^<{XSD}integer>'
    return f"<{NS}{thing[1:]}>" if thing.startswith(":") else f'"{thing}"'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="gets data.nt and the .rq files")
    parser.add_argument("--students", type=int, default=50_000, help="about 245 triples each")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    for name, query in QUERIES.items():
        (args.folder / f"{name}.rq").write_text(f"PREFIX : <{NS}>\nPREFIX xsd: <{XSD}>\n{query}\n")

    rng, origin = random.Random(1), date(2000, 1, 1)
    with open(args.folder / "data.nt", "w") as out:
        def describe(kind: str, number: int, facts: dict) -> None:
            node = f"<{NS}{kind}{number}>"
            out.write(f"{node} {TYPE} <{NS}{kind}> .\n")
            out.writelines(f"{node} <{NS}{key}> {value(v)} .\n" for key, v in facts.items() if v is not None)

        for kind, count in (("Department", 10), ("Track", 40)):
            for n in range(count):
                describe(kind, n, {"name": f"{kind}{n}"})
        for n in range(20):
            opens = origin + timedelta(182 * n)
            describe("Term", n, {"name": f"Term{n}", "opens": opens, "closes": opens + timedelta(181)})
        for n in range(500):
            describe("Professor", n, {"in": f":Department{n % 10}"})
        for n in range(3000):
            describe("Unit", n, {"credits": rng.randint(1, 9)})
        for n in range(args.students):
            term = rng.randrange(15)
            starts = origin + timedelta(182 * term + rng.randrange(182))
            ends = starts + timedelta(rng.randint(900, 1500)) if rng.random() < 0.9 else None
            describe("Student", n, {"name": f"{chr(65 + n % 26)}{n}", "track": f":Track{rng.randrange(40)}",
                                    "starts": starts, "ends": ends})
            for exam in range(40):
                unit = rng.randrange(3000)
                describe("Exam", n * 40 + exam, {
                    "by": f":Student{n}", "of": f":Unit{unit}", "examiner": f":Professor{unit % 500}",
                    "during": f":Term{term + exam // 7}", "mark": rng.randint(1, 6) if rng.random() < 0.98 else None})


if __name__ == "__main__":
    main()
