//! The kinds of correspondence between two ontologies, and their CONSTRUCT queries.

use super::population::INDIVIDUALS;
use super::vocabulary::{AttributeId, ClassId, RelationId, Vocabulary};

/// One end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Subject,
    Object,
}

/// One query. `from` and `link` are in the source, and the other fields in the target.
#[derive(Clone, Copy, Debug)]
pub(super) enum Mapping {
    /// The members of a class get another.
    Class { from: ClassId, to: ClassId },
    /// Values move to another property.
    Value { from: AttributeId, to: AttributeId },
    /// Links move to another property.
    Link { from: RelationId, to: RelationId },
    /// Links move to another property, and turn round.
    ReversedLink { from: RelationId, to: RelationId },
    /// Each member of a class gets a new part, to which the part for `to`'s domain links.
    Part { from: ClassId, to: RelationId },
    /// Values move to the part for their new property's domain.
    PartValue { from: AttributeId, to: AttributeId },
    /// Each link becomes a new individual.
    Pair { link: RelationId, to: ClassId },
    /// That individual gets the values of one end of the link.
    PairValue {
        link: RelationId,
        end: End,
        from: AttributeId,
        to: AttributeId,
    },
}

impl Mapping {
    /// The queries ask for the domain of a property, which only reasoning over the source gives,
    /// and they leave to reasoning over the target whatever it can derive.
    pub fn sparql(self, source: &Vocabulary, target: &Vocabulary) -> String {
        let class = |side: &Vocabulary, id| side.compact(&side.class(id).iri);
        let attribute = |side: &Vocabulary, id| side.compact(&side.attribute(id).iri);
        let relation = |side: &Vocabulary, id| side.compact(&side.relation(id).iri);
        let value = |subject: &str, id| {
            let domain = class(source, source.attribute(id).domain);
            format!("{subject} a {domain} ; {} ?value .", attribute(source, id))
        };
        let link = |id| format!("?x {} ?y .", relation(source, id));
        let part = |ClassId(number), variable: &str| match number {
            0 => format!("BIND(?x AS {variable})"),
            _ => format!("BIND(IRI(CONCAT(STR(?x), \"-part{number}\")) AS {variable})"),
        };
        let pair = || {
            format!(
                "BIND(IRI(CONCAT(STR(?x), \"-\", STRAFTER(STR(?y), \"{INDIVIDUALS}\"))) AS ?pair)"
            )
        };

        let (template, pattern) = match self {
            Self::Class { from, to } => (
                format!("?x a {}", class(target, to)),
                vec![format!("?x a {} .", class(source, from))],
            ),
            Self::Value { from, to } => (
                format!("?x {} ?value", attribute(target, to)),
                vec![value("?x", from)],
            ),
            Self::Link { from, to } => {
                (format!("?x {} ?y", relation(target, to)), vec![link(from)])
            }
            Self::ReversedLink { from, to } => {
                (format!("?y {} ?x", relation(target, to)), vec![link(from)])
            }
            Self::Part { from, to } => (
                format!("?whole {} ?part", relation(target, to)),
                vec![
                    format!("?x a {} .", class(source, from)),
                    part(target.relation(to).domain, "?whole"),
                    part(target.relation(to).range, "?part"),
                ],
            ),
            Self::PartValue { from, to } => (
                format!("?part {} ?value", attribute(target, to)),
                vec![
                    value("?x", from),
                    part(target.attribute(to).domain, "?part"),
                ],
            ),
            Self::Pair { link: id, to } => (
                format!("?pair a {}", class(target, to)),
                vec![link(id), pair()],
            ),
            Self::PairValue {
                link: id,
                end,
                from,
                to,
            } => {
                let owner = if end == End::Subject { "?x" } else { "?y" };
                (
                    format!("?pair {} ?value", attribute(target, to)),
                    vec![link(id), value(owner, from), pair()],
                )
            }
        };
        let prefixes = source.prefixes().iter().chain(target.prefixes());
        let prefixes: String = prefixes
            .map(|(prefix, namespace)| format!("PREFIX {prefix}: <{namespace}>\n"))
            .collect();
        format!(
            "{prefixes}\nCONSTRUCT {{ {template} }}\nWHERE {{\n  {}\n}}\n",
            pattern.join("\n  ")
        )
    }
}
