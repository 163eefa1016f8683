"""curl, SPARQLWrapper and rdflib, each with its own defaults; and the command's arguments."""

import json
import subprocess
import tempfile
import unittest

import rdflib
import SPARQLWrapper as sw
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.plugins.stores.sparqlstore import SPARQLStore, SPARQLUpdateStore

from serving import BINARY, HARBOUR, NAMESPACE, serve

H = rdflib.Namespace(NAMESPACE)
TOKEN = "a-token-for-these-tests"
LINERS = "SELECT ?liner { ?liner a :Liner }"


def curl(*arguments):
    return subprocess.run(["curl", "--silent", *arguments], check=True, capture_output=True, text=True).stdout


def ask(endpoint, pattern):
    return json.loads(curl(endpoint, "--data-urlencode", f"query=ASK {{ {pattern} }}"))["boolean"]


class Clients(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.endpoint = cls.enterClassContext(serve(*HARBOUR, "--writable", MINERVA_TOKEN=TOKEN)) + "sparql"

    def wrapper(self, query, return_format=sw.XML, method=sw.GET):
        client = sw.SPARQLWrapper(self.endpoint, returnFormat=return_format)
        client.setQuery(query)
        client.setMethod(method)
        return client

    def test_curl_queries_and_sees_the_completeness_header(self):
        reply = curl("-i", "-G", self.endpoint, "-H", "Accept: text/csv", "--data-urlencode", f"query={LINERS}")
        self.assertIn("minerva-completeness: proved\n", reply)
        self.assertTrue(reply.endswith(f"\nliner\n{H.heron}\n"), reply)

    def test_curl_updates_only_with_the_token(self):
        update = [self.endpoint, "--data-urlencode", "update=INSERT DATA { :pilot2 a :Pilot }"]
        self.assertIn("needs the server's token", curl(*update))
        self.assertFalse(ask(self.endpoint, ":pilot2 a :Seafarer"))
        curl(*update, "--oauth2-bearer", TOKEN)
        self.assertTrue(ask(self.endpoint, ":pilot2 a :Seafarer"))

    def test_sparqlwrapper_selects_in_every_format(self):
        for method in (sw.GET, sw.POST):
            answer = lambda form, method=method: self.wrapper(LINERS, form, method).queryAndConvert()
            self.assertEqual(answer(sw.JSON)["results"]["bindings"][0]["liner"]["value"], str(H.heron))
            self.assertEqual(answer(sw.XML).getElementsByTagName("uri")[0].firstChild.data, str(H.heron))
            self.assertEqual(answer(sw.CSV).decode().split(), ["liner", str(H.heron)])
            self.assertEqual(answer(sw.TSV).decode().split(), ["?liner", H.heron.n3()])

    def test_sparqlwrapper_constructs_in_every_format(self):
        for form in (sw.XML, sw.RDFXML, sw.JSONLD, sw.TURTLE, sw.N3):
            graph = self.wrapper("CONSTRUCT WHERE { ?liner a :Liner }", form).queryAndConvert()
            if isinstance(graph, bytes):
                graph = rdflib.Graph().parse(data=graph)
            self.assertEqual(list(graph.triples((None,) * 3)), [(H.heron, rdflib.RDF.type, H.Liner)], form)

    def test_sparqlwrapper_updates_with_the_token_as_its_password(self):
        client = self.wrapper("INSERT DATA { :pilot3 a :Pilot }", method=sw.POST)
        self.assertRaises(sw.SPARQLExceptions.Unauthorized, client.query)
        client.setCredentials("anyone", TOKEN)
        client.query()
        self.assertTrue(ask(self.endpoint, ":pilot3 a :Seafarer"))

    def test_sparqlwrapper_recognises_a_syntax_error(self):
        self.assertRaises(sw.SPARQLExceptions.QueryBadFormed, self.wrapper("SELECT * {").query)

    def test_rdflib_reads_the_graph_and_the_service_description(self):
        graph = rdflib.Graph(SPARQLStore(self.endpoint))
        self.assertEqual([row.liner for row in graph.query(LINERS)], [H.heron])
        self.assertEqual(graph.value(H.heron, H.burns), rdflib.Literal("diesel"))
        self.assertIn(rdflib.URIRef(self.endpoint), set(rdflib.Graph().parse(self.endpoint).objects()))

    def test_rdflib_adds_and_removes_facts(self):
        for name in (DATASET_DEFAULT_GRAPH_ID, H.log):
            graph = rdflib.Graph(SPARQLUpdateStore(self.endpoint, self.endpoint, auth=("anyone", TOKEN)), name)
            fact = (H.pilot4, rdflib.RDF.type, H.Pilot)
            graph.add(fact)
            self.assertIn(fact, graph)
            self.assertTrue(ask(self.endpoint, ":pilot4 a :Seafarer"))
            graph.remove(fact)
            self.assertFalse(ask(self.endpoint, ":pilot4 a :Seafarer"))


class Command(unittest.TestCase):
    def refusal(self, *arguments):
        ended = subprocess.run([BINARY, "serve", *arguments], capture_output=True, text=True, timeout=120, check=False)
        self.assertEqual(ended.returncode, 2, ended.stderr)
        return ended.stderr

    def test_a_missing_token_is_reported_before_the_input_is_read(self):
        self.assertIn("MINERVA_TOKEN", self.refusal("absent.ttl", "--writable", "--bind", "0.0.0.0:0"))

    def test_a_port_in_use_is_named(self):
        with serve(*HARBOUR) as url:
            address = url.split("/")[2]
            self.assertIn(f"cannot listen on {address}", self.refusal(*HARBOUR, "--bind", address))

    def test_an_acknowledged_update_outlives_a_killed_server(self):
        with tempfile.TemporaryDirectory() as store:
            subprocess.run([BINARY, "load", "--store", store, *HARBOUR], check=True, capture_output=True)
            with serve("--store", store, "--writable") as url:
                self.assertEqual(curl(url + "sparql", "--data-urlencode", "update=INSERT DATA { :p a :Pilot }"), "")
                self.assertIn("another writer", self.refusal("--store", store, "--writable", "--bind", "0"))
            with serve("--store", store) as url:
                self.assertTrue(ask(url + "sparql", ":p a :Seafarer"))
