//! The annotation properties that stand for OBO's tags.

use minerva_rdf::TermId;
use minerva_rdf::vocab::{owl, rdfs};

/// An annotation property.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Property<'a> {
    Reserved(TermId),
    /// A local name under [`OBO`](super::ids::OBO).
    Obo(&'a str),
    /// A local name under [`OBO_IN_OWL`](super::ids::OBO_IN_OWL).
    Tag(&'a str),
}

/// The property of a tag that the mapping knows, and the label that it gets if it is used.
pub fn known(tag: &str) -> Option<(Property<'static>, Option<&'static str>)> {
    use Property::{Obo, Reserved, Tag};
    let (property, label) = match tag {
        "name" => return Some((Reserved(rdfs::LABEL), None)),
        "comment" | "remark" => return Some((Reserved(rdfs::COMMENT), None)),
        "is_obsolete" => return Some((Reserved(owl::DEPRECATED), None)),
        "def" => (Obo("IAO_0000115"), "definition"),
        "replaced_by" => (Obo("IAO_0100001"), "term replaced by"),
        "expand_expression_to" => (Obo("IAO_0000424"), "expand expression to"),
        "expand_assertion_to" => (Obo("IAO_0000425"), "expand assertion to"),
        "is_anti_symmetric" => (Obo("IAO_0000427"), "antisymmetric property"),
        "namespace" => (Tag("hasOBONamespace"), "has_obo_namespace"),
        "alt_id" => (Tag("hasAlternativeId"), "has_alternative_id"),
        "subset" => (Tag("inSubset"), "in_subset"),
        "xref" | "xref_analog" | "xref_unknown" => (Tag("hasDbXref"), "database_cross_reference"),
        "EXACT" | "exact_synonym" => (Tag("hasExactSynonym"), "has_exact_synonym"),
        "NARROW" | "narrow_synonym" => (Tag("hasNarrowSynonym"), "has_narrow_synonym"),
        "BROAD" | "broad_synonym" => (Tag("hasBroadSynonym"), "has_broad_synonym"),
        "RELATED" | "related_synonym" | "synonym" => {
            (Tag("hasRelatedSynonym"), "has_related_synonym")
        }
        "has_synonym_type" => (Tag("hasSynonymType"), "has_synonym_type"),
        "scope" => (Tag("hasScope"), "has_scope"),
        "subsetdef" => (Tag("SubsetProperty"), "subset_property"),
        "synonymtypedef" => (Tag("SynonymTypeProperty"), "synonym_type_property"),
        "format-version" => (Tag("hasOBOFormatVersion"), "has_obo_format_version"),
        "namespace-id-rule" => (Tag("NamespaceIdRule"), "namespace-id-rule"),
        "created_by" => (Tag("created_by"), "created by"),
        "creation_date" => (Tag("creation_date"), "creation date"),
        _ => {
            let name = *SELF_LABELLED.iter().find(|name| **name == tag)?;
            (Tag(name), name)
        }
    };
    Some((property, Some(label)))
}

const SELF_LABELLED: [&str; 10] = [
    "id",
    "consider",
    "shorthand",
    "logical-definition-view-relation",
    "treat-xrefs-as-equivalent",
    "treat-xrefs-as-genus-differentia",
    "treat-xrefs-as-has-subclass",
    "treat-xrefs-as-is_a",
    "treat-xrefs-as-relationship",
    "treat-xrefs-as-reverse-genus-differentia",
];

/// Whether a word is the scope of a synonym.
pub fn is_scope(word: &str) -> bool {
    matches!(word, "EXACT" | "NARROW" | "BROAD" | "RELATED")
}

/// Whether the value of a tag is `true` or `false`.
pub fn is_boolean(tag: &str) -> bool {
    tag == "builtin"
        || matches!(
            tag.strip_prefix("is_"),
            Some(
                "anonymous"
                    | "obsolete"
                    | "metadata_tag"
                    | "class_level"
                    | "cyclic"
                    | "transitive"
                    | "symmetric"
                    | "anti_symmetric"
                    | "asymmetric"
                    | "reflexive"
                    | "functional"
                    | "inverse_functional"
            )
        )
}
