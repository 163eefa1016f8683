"""Runs the output of `minerva-rs rules` over N-Triples in DuckDB, and prints the number of facts derived.

    duckdb_rules.py RULES DATA.nt

It is a baseline for LUBM, with every advantage: the rules come ready made, IRIs go unchecked, and
nothing is written. It knows only rules over variables, and only literals without escapes.
"""
import os
import re
import sys
from collections import deque, namedtuple
from pathlib import Path

import duckdb

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
Atom = namedtuple("Atom", "predicate variables")
Rule = namedtuple("Rule", "head body")


def parse(text: str) -> list:
    """The rules, with each predicate as an IRI in brackets, or as the name of a class expression."""
    prefixes = dict(re.findall(r"^@prefix (\S*): <(.*)> \.$", text, re.MULTILINE))

    def atom(name: str, arguments: str) -> Atom:
        prefix, _, local = name.partition(":")
        return Atom(name if name[0] in "[<" else f"<{prefixes[prefix]}{local}>", tuple(arguments.split(", ")))

    rules = []
    for line in text.splitlines():
        if " :- " in line and not line.startswith("#"):
            head, *body = (atom(*found) for found in re.findall(r"(\[[^]]*]|[^\s(]+)\((\?\w+(?:, \?\w+)?)\)", line))
            rules.append(Rule(head, tuple(body)))
    return list(dict.fromkeys(rules))


def load(database, path: str) -> None:
    """Fills `facts` with the numbers of `words`."""
    database.execute("""
        CREATE TABLE line AS FROM read_csv($path, sep = ' ', header = false, auto_detect = false,
            columns = {subject: 'VARCHAR', verb: 'VARCHAR', object: 'VARCHAR', stop: 'VARCHAR'})""", {"path": path})
    database.execute("""
        CREATE TABLE words AS SELECT word, CAST(row_number() OVER () AS INTEGER) AS number
            FROM (SELECT DISTINCT unnest([subject, verb, object]) AS word FROM line);
        CREATE TABLE facts AS SELECT DISTINCT s.number AS subject, v.number AS verb, o.number AS object
            FROM line, words s, words v, words o
            WHERE s.word = line.subject AND v.word = line.verb AND o.word = line.object ORDER BY verb, object;
        DROP TABLE line""")


def make_tables(database, rules: list) -> dict:
    """Makes a table with the stated facts of each predicate, and gives their names."""
    arities = {atom.predicate: len(atom.variables) for rule in rules for atom in (rule.head, *rule.body)}
    numbers = dict(database.execute("FROM words WHERE list_contains($1, word)", [[TYPE, *arities]]).fetchall())
    tables = {predicate: f"relation_{at}" for at, predicate in enumerate(arities)}
    for predicate, table in tables.items():
        number = numbers.get(predicate, 0)
        database.execute(f"CREATE TABLE {table} AS " + (
            f"SELECT subject AS c0 FROM facts WHERE verb = {numbers[TYPE]} AND object = {number}"
            if arities[predicate] == 1 else f"SELECT subject AS c0, object AS c1 FROM facts WHERE verb = {number}"))
    return tables


def insertion(rule: Rule, tables: dict) -> str:
    """A natural join, over columns that are named after the variables."""
    def names(atom: Atom) -> str:
        return ", ".join(f"v_{variable[1:]}" for variable in atom.variables)

    joined = " NATURAL JOIN ".join(f"{tables[atom.predicate]} AS b{at}({names(atom)})" for at, atom in enumerate(rule.body))
    head = tables[rule.head.predicate]
    return f"INSERT INTO {head} SELECT {names(rule.head)} FROM {joined} EXCEPT FROM {head}"


def saturate(database, rules: list, tables: dict) -> int:
    """Runs each rule again whenever a table that it reads has grown, properties' rules first."""
    waiting, derived = deque(sorted(rules, key=lambda rule: -len(rule.head.variables))), 0
    while waiting:
        head = waiting[0].head.predicate
        [(count,)] = database.execute(insertion(waiting.popleft(), tables)).fetchall()
        derived += count * head.startswith("<")
        if count:
            waiting += [rule for rule in rules
                        if rule not in waiting and any(atom.predicate == head for atom in rule.body)]
    return derived


if __name__ == "__main__":
    program = parse(Path(sys.argv[1]).read_text())
    connection = duckdb.connect(config={"preserve_insertion_order": False, "autoinstall_known_extensions": False})
    load(connection, sys.argv[2])
    print(saturate(connection, program, make_tables(connection, program)), flush=True)
    os._exit(0)  # minerva-rs does not free its memory either
