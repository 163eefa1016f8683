//! An OWL 2 reasoner that is fast on data, and says whether its answers are complete.
//!
//! A classifier handles the ontology, its result is compiled to Horn rules, and those run in
//! parallel over the data. A tableau then decides whatever the rules may have missed.
//!
//! ```
//! use minerva_reasoner::{Input, KnowledgeBase, LoadOptions, Options};
//!
//! let text = "
//!     @prefix : <http://example.org/> .
//!     @prefix owl: <http://www.w3.org/2002/07/owl#> .
//!     @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
//!     :Ferry rdfs:subClassOf [ owl:unionOf ( :Sailboat :Steamer ) ] .
//!     :Sailboat rdfs:subClassOf :Boat .
//!     :Steamer rdfs:subClassOf :Boat .
//!     :pearl a :Ferry .";
//! let mut base = KnowledgeBase::load(&[Input::text("harbour.ttl", text)], &LoadOptions::default())?;
//! let graph = base.materialize(&Options::default())?;
//!
//! assert!(graph.report().completeness.is_proved());
//! assert!(graph.inferred().any(|triple| {
//!     triple.subject.to_string() == "<http://example.org/pearl>"
//!         && triple.object.to_string() == "<http://example.org/Boat>"
//! }));
//! # Ok::<(), minerva_reasoner::Error>(())
//! ```
//!
//! # Stability
//!
//! Everything that this documentation shows is stable. Enums, options and reports are
//! non-exhaustive: start options from their default, and end a `match` with `_`. The wording of
//! messages, the labels of blank nodes and the order of triples are not part of the promise, and
//! neither are the conversions to types of `minerva-pipeline`, which serve the other crates of minerva-rs.
//!
//! Terms and triples are those of [`oxrdf`], which is exported so that its version matches. An RDF 1.2 triple
//! term comes as a literal of the datatype `triple term`, which is no IRI, with its N-Triples as the value. A
//! base direction is part of the language, as in `ar--rtl`.

mod api;

pub use api::{
    Answer, Classification, Entity, Hierarchy, Instances, KnowledgeBase, Materialization, Node,
    Relation, RelationKind,
};
pub use minerva_pipeline::{
    Clash, Completeness, Doubt, DoubtKind, Engine, Error, Explanation, Explanations, Focus,
    Inconsistency, InputError, LoadOptions, Observer, Options, Question, Reasoning, Report,
    RustModule, Stage, Step, Verdict,
};
pub use minerva_rdf::{Format, Input};
pub use oxrdf;
