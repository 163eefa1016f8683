"""Data exchange by Oxigraph's SPARQL engine and sparq's OWL 2 RL reasoner.

Usage: oxigraph_exchange.py SOURCE DATA TARGET MAPPINGS OUTPUT
Needs the packages pyoxigraph and sparq-rdf.
"""
import os
import sys

import sparq
from pyoxigraph import Quad, QueryResultsFormat, RdfFormat, Store, Triple, parse_query_results, serialize

EVERYTHING = "SELECT ?s ?p ?o { ?s ?p ?o FILTER(!isLiteral(?s)) }"
# The target's data: nothing about its classes and properties, and nothing in the reserved vocabulary.
DATA = """SELECT ?s ?p ?o {
  ?s ?p ?o
  FILTER(!isLiteral(?s))
  FILTER(!STRSTARTS(STR(IF(?p = <http://www.w3.org/1999/02/22-rdf-syntax-ns#type>, ?o, ?p)), "http://www.w3.org/"))
}"""


def read(path):
    with open(path, encoding="utf-8") as file:
        return file.read()


def closure(turtle, query):
    graph = sparq.Graph.load(turtle, format="turtle")
    graph.reason("owl")
    return parse_query_results(graph.query_json(query), QueryResultsFormat.JSON)


def main(source, data, target, mappings, output):
    store = Store()
    store.bulk_extend(Quad(*row) for row in closure(read(source) + read(data), EVERYTHING))
    parts = [read(target)]
    for name in os.listdir(mappings):
        parts.append(store.query(read(os.path.join(mappings, name))).serialize(format=RdfFormat.N_TRIPLES).decode())
    serialize((Triple(*row) for row in closure("".join(parts), DATA)), output, RdfFormat.N_TRIPLES)


if __name__ == "__main__":
    if len(sys.argv) != 6:
        sys.exit(__doc__)
    main(*sys.argv[1:])
