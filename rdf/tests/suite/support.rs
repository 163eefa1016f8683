//! Ways to load a document and to compare what comes out.

use std::path::PathBuf;

use minerva_rdf::{Dataset, Format, Input, LoadError, LoadOptions, Triple};
use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::{GraphName, NamedOrBlankNode, Quad};

/// One triple with a letter outside ASCII, in each syntax.
pub const SAMPLES: [(Format, &str); 6] = [
    (
        Format::NTriples,
        "# a comment\n<urn:s> <urn:x:p> \"café\" .\n",
    ),
    (Format::NQuads, "<urn:s> <urn:x:p> \"café\" <urn:g> .\n"),
    (
        Format::Turtle,
        "# a comment\n@prefix : <urn:x:> .\n<urn:s>\n  :p 'café' .\n",
    ),
    (Format::TriG, "<urn:g> {\n<urn:s> <urn:x:p> 'café'\n}\n"),
    (
        Format::RdfXml,
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'\n xmlns='urn:x:'>\n\
         <rdf:Description rdf:about='urn:s'>\n<p>café</p>\n</rdf:Description>\n</rdf:RDF>\n",
    ),
    (
        Format::JsonLd,
        "{\n\"@id\": \"urn:s\",\n\"urn:x:p\": \"café\"\n}\n",
    ),
];
pub const SAMPLE_TRIPLE: &str = "<urn:s> <urn:x:p> \"café\"";

pub fn options(change: impl FnOnce(&mut LoadOptions)) -> LoadOptions {
    let mut options = LoadOptions::default();
    change(&mut options);
    options
}

pub fn load_inputs(inputs: &[Input], options: &LoadOptions) -> Result<Dataset, LoadError> {
    let mut dataset = Dataset::default();
    dataset.load(inputs, options).map(|()| dataset)
}

pub fn load(name: &str, text: &str) -> Result<Dataset, LoadError> {
    load_inputs(&[Input::text(name, text)], &LoadOptions::default())
}

/// Loads bytes from a real file.
pub fn load_file(name: &str, bytes: &[u8], options: &LoadOptions) -> Result<Dataset, LoadError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    load_inputs(&[path.into()], options)
}

pub fn error(name: &str, text: &str) -> String {
    load(name, text)
        .map(|dataset| lines(&dataset))
        .unwrap_err()
        .to_string()
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}

/// The triples as sorted lines of N-Triples, without their full stops.
pub fn lines(dataset: &Dataset) -> Vec<String> {
    let text = |id| dataset.dictionary.text(id);
    let line = |t: Triple| [text(t.subject), text(t.predicate), text(t.object)].join(" ");
    let mut lines: Vec<_> = dataset.graph.triples().map(line).collect();
    lines.sort();
    lines
}

pub fn written(dataset: &Dataset, format: Format) -> std::io::Result<String> {
    let Dataset {
        graph,
        dictionary,
        prefixes,
        ..
    } = dataset;
    let mut out = Vec::new();
    minerva_rdf::write(&mut out, &[graph], dictionary, prefixes, format)?;
    Ok(String::from_utf8(out).unwrap())
}

/// A blank node in place of a triple term, which it describes in `parts`.
fn unfolded(term: oxrdf::Term, parts: &mut Vec<Quad>) -> oxrdf::Term {
    let Some(split) = minerva_rdf::triple_term::split(term.as_ref()) else {
        return term;
    };
    let node = oxrdf::BlankNode::default();
    for (position, part) in split.into_iter().enumerate() {
        let (predicate, part) = (
            oxrdf::NamedNode::new_unchecked(format!("part:{position}")),
            unfolded(part, parts),
        );
        parts.push(Quad::new(
            node.clone(),
            predicate,
            part,
            GraphName::DefaultGraph,
        ));
    }
    node.into()
}

fn canonical(quads: impl IntoIterator<Item = Quad>) -> oxrdf::Dataset {
    let mut parts = Vec::new();
    let mut dataset = oxrdf::Dataset::from_iter(quads.into_iter().map(|quad| Quad {
        object: unfolded(quad.object, &mut parts),
        ..quad
    }));
    dataset.extend(parts);
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    dataset
}

/// The named graphs, with the union as the default graph, and blank nodes named canonically.
pub fn shape(dataset: &Dataset) -> oxrdf::Dataset {
    let term = |id| dataset.dictionary.term(id);
    let node = |id| NamedOrBlankNode::try_from(term(id)).unwrap();
    let named = dataset
        .named_graphs
        .iter()
        .map(|(&name, graph)| (node(name).into(), graph));
    canonical(
        named
            .chain([(GraphName::DefaultGraph, &dataset.graph)])
            .flat_map(|(name, graph)| {
                graph.triples().map(move |triple| {
                    let predicate = oxrdf::NamedNode::try_from(term(triple.predicate)).unwrap();
                    Quad::new(
                        node(triple.subject),
                        predicate,
                        term(triple.object),
                        name.clone(),
                    )
                })
            }),
    )
}

/// The [`shape`] that oxttl finds in N-Quads, unless it finds an error.
pub fn oxttl_shape(text: &[u8]) -> Option<oxrdf::Dataset> {
    let quads: Result<Vec<Quad>, _> = oxttl::NQuadsParser::new().for_slice(text).collect();
    let in_union = |quad: &Quad| Quad {
        graph_name: GraphName::DefaultGraph,
        ..quad.clone()
    };
    Some(canonical(
        quads
            .ok()?
            .into_iter()
            .flat_map(|quad| [in_union(&quad), quad]),
    ))
}

pub fn corpus() -> PathBuf {
    std::env::var_os("MINERVA_CORPUS")
        .expect("MINERVA_CORPUS names the unpacked corpus")
        .into()
}
