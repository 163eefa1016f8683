//! The W3C's tests of the Graph Store Protocol, from their manifests.

use std::path::Path;

use minerva_rdf::{Dataset, Input, LoadOptions};
use minerva_sparql::{Query, RunOptions, View};
use oxrdf::Term;
use oxrdf::graph::CanonicalizationAlgorithm;

use crate::support::{Client, serve};

struct Manifest(Dataset);

impl Manifest {
    /// The terms that a path leads to from a node.
    fn all(&self, node: &Term, path: &str) -> Vec<Term> {
        let query = Query::parse(
            &format!("SELECT ?from ?to {{ ?from {path} ?to }}"),
            None,
            &self.0.prefixes,
        );
        let view = View::new(&self.0.dictionary, &[&self.0.graph]);
        let rows = minerva_sparql::select(&query.unwrap(), &view, &RunOptions::default()).unwrap();
        let own = rows.into_iter().filter(|row| row[0].as_ref() == Some(node));
        own.filter_map(|mut row| row.pop()?).collect()
    }

    fn text(&self, node: &Term, path: &str) -> Option<String> {
        match self.all(node, path).pop()? {
            Term::Literal(literal) => Some(literal.value().to_owned()),
            other => panic!("{other} is no text"),
        }
    }

    fn list(&self, node: &Term, path: &str) -> Vec<Term> {
        let cells = std::iter::successors(self.all(node, path).pop(), |cell| {
            self.all(cell, "rdf:rest").pop()
        });
        cells
            .flat_map(|cell| self.all(&cell, "rdf:first"))
            .collect()
    }

    fn headers(&self, message: &Term) -> Vec<[String; 2]> {
        let header = |header| {
            ["ht:fieldName", "ht:fieldValue"].map(|path| self.text(&header, path).unwrap())
        };
        self.list(message, "ht:headers")
            .into_iter()
            .map(header)
            .collect()
    }

    /// Sends a request and checks its response. `location` is the latest that the server gave.
    fn exchange(&self, request: &Term, client: &Client, location: &mut String) {
        let text = |path| {
            self.text(request, path)
                .unwrap_or_default()
                .replace("$LOCATION$", location)
        };
        let line = format!(
            "{} {}",
            text("ht:methodName"),
            text("ht:absolutePath").replacen("/gsp", "/store", 1)
        );
        let headers = Vec::from_iter(self.headers(request).iter().map(|header| header.join(": ")));
        let headers = Vec::from_iter(headers.iter().map(String::as_str));
        let response = client.send(&line, &headers, text("ht:body/cnt:chars"));
        let expected = self.all(request, "ht:resp").remove(0);
        let name = match response.status {
            200 => "#OK>",
            201 => "#Created>",
            204 => "#NoContent>",
            404 => "#NotFound>",
            _ => panic!("{line}: {response:?}"),
        };
        let statuses = self.all(&expected, "mf:expectedStatus");
        assert!(
            statuses
                .iter()
                .any(|status| status.to_string().ends_with(name)),
            "{line}: {response:?}"
        );
        for [name, value] in self.headers(&expected) {
            assert_eq!(response.header(&name), Some(&*value), "{line}");
        }
        if let Some(body) = self.text(&expected, "ht:body/cnt:chars") {
            assert_eq!(graph(&response.body), graph(&body), "{line}");
        }
        if self.text(&expected, "mf:expectedLocation").is_some() {
            response.header("Location").unwrap().clone_into(location);
        }
    }
}

fn graph(turtle: &str) -> oxrdf::Graph {
    let mut graph: oxrdf::Graph = oxttl::TurtleParser::new()
        .for_slice(turtle)
        .map(Result::unwrap)
        .collect();
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn w3c_graph_store_protocol() {
    let corpus = std::env::var("MINERVA_CORPUS").expect("MINERVA_CORPUS names the unpacked corpus");
    let folder = Path::new(&corpus).join("w3c-1.2/graph-store-protocol/graph-store-protocol");
    for (name, count) in [("manifest-direct.ttl", 4), ("manifest-indirect.ttl", 9)] {
        let (mut dataset, mut options) = (Dataset::default(), LoadOptions::default());
        options.base = Some("x:manifest".to_owned());
        dataset
            .load(&[Input::Path(folder.join(name))], &options)
            .unwrap();
        let manifest = Manifest(dataset);
        let tests = manifest.list(
            &oxrdf::NamedNode::new_unchecked("x:manifest").into(),
            "mf:entries",
        );
        assert_eq!(tests.len(), count);
        for test in tests {
            let (client, mut location) =
                (serve("", |options| options.writable = true), String::new());
            let requests = manifest.list(&test, "mf:action/ht:requests");
            assert!(!requests.is_empty(), "{test}");
            for request in requests {
                manifest.exchange(&request, &client, &mut location);
            }
        }
    }
}
