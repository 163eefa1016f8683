//! Readers of OWL's own syntaxes. Each turns a document into the triples of its RDF form.

mod builder;
mod functional;
mod keyword;
mod manchester;
mod namespaces;
mod obo;
mod owl_xml;
mod scanner;

use minerva_datatypes::builtins::NAMESPACE as BUILT_INS;
use minerva_rdf::{ForeignSyntax, limits};

pub use self::functional::Functional;
pub use self::manchester::{Manchester, parse_class_expression};
pub use self::obo::Obo;
pub use self::owl_xml::OwlXml;

/// Every syntax that this crate reads, for the loader.
pub static SYNTAXES: &[&dyn ForeignSyntax] = &[&Functional, &OwlXml, &Manchester, &Obo];

fn too_deep() -> String {
    format!(
        "the nesting is deeper than the limit of {} levels",
        limits::NESTING
    )
}
