//! The facts that are compared, and how each kind of result states them.

use std::collections::BTreeSet;
use std::fmt;

use minerva_reasoner::oxrdf::{Term, vocab::xsd};
use minerva_reasoner::{Classification, Entity};

use crate::case::{Case, PREFIXES};

pub const TYPE: &str = "rdf:type";
pub const SAME_AS: &str = "owl:sameAs";
pub const SUB_CLASS_OF: &str = "rdfs:subClassOf";
pub const SUB_PROPERTY_OF: &str = "rdfs:subPropertyOf";
const ANNOTATIONS: [(&str, &str); 2] = [("rdfs:label", r#""name""#), ("rdfs:seeAlso", ":page")];
const BOTTOMS: [&str; 3] = [
    "owl:Nothing",
    "owl:bottomObjectProperty",
    "owl:bottomDataProperty",
];

/// A triple in Turtle.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact {
    pub subject: String,
    pub predicate: String,
    pub object: String,
}

pub type Facts = BTreeSet<Fact>;

impl Fact {
    pub fn new(subject: &str, predicate: &str, object: &str) -> Self {
        Self {
            subject: subject.to_owned(),
            predicate: predicate.to_owned(),
            object: object.to_owned(),
        }
    }

    pub fn of(terms: [Term; 3]) -> Self {
        let [subject, predicate, object] = terms.each_ref().map(turtle);
        Self {
            subject,
            predicate,
            object,
        }
    }

    pub fn is_inclusion(&self) -> bool {
        [SUB_CLASS_OF, SUB_PROPERTY_OF].contains(&self.predicate.as_str())
    }

    pub fn is_annotation(&self) -> bool {
        ANNOTATIONS
            .iter()
            .any(|(property, _)| self.predicate == *property)
    }

    /// Whether a result states it. What is below the bottom is not listed below everything else.
    pub fn is_in(&self, result: &Facts) -> bool {
        let is_below = |bottom| result.contains(&Self::new(&self.subject, &self.predicate, bottom));
        result.contains(self) || self.is_inclusion() && BOTTOMS.into_iter().any(is_below)
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.subject, self.predicate, self.object)
    }
}

pub fn expand(name: &str) -> String {
    let (prefix, local) = name.split_once(':').unwrap();
    let (_, namespace) = PREFIXES.iter().find(|known| known.0 == prefix).unwrap();
    format!("{namespace}{local}")
}

fn abbreviate(iri: &str) -> String {
    let short = |(prefix, namespace)| Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?));
    PREFIXES
        .into_iter()
        .find_map(short)
        .unwrap_or_else(|| format!("<{iri}>"))
}

pub fn turtle(term: &Term) -> String {
    match term {
        Term::NamedNode(name) => abbreviate(name.as_str()),
        Term::Literal(literal) if literal.datatype() != xsd::STRING => {
            format!(
                "{:?}^^{}",
                literal.value(),
                abbreviate(literal.datatype().as_str())
            )
        }
        other => other.to_string(),
    }
}

/// The individuals of a case.
pub fn individuals(case: &Case) -> Vec<&'static str> {
    let names = case.names();
    [":a", ":b", ":c"]
        .into_iter()
        .filter(|name| names.contains(*name))
        .collect()
}

/// Every fact over the names and values of a case, true or not, but for those that always hold.
pub fn candidates(case: &Case) -> Facts {
    let names = case.names();
    let used = |all: &[&'static str]| -> Vec<&str> {
        all.iter()
            .copied()
            .filter(|name| names.contains(*name))
            .collect()
    };
    let (individuals, classes) = (individuals(case), used(&[":A", ":B", ":C", ":D"]));
    let (roles, attributes) = (used(&[":r", ":s", ":t"]), used(&[":p", ":q"]));
    let mut facts = Facts::new();
    let mut add = |subjects: &[&str], predicates: &[&str], objects: &[&str]| {
        for (subject, predicate) in subjects
            .iter()
            .flat_map(|s| predicates.iter().map(move |p| (s, p)))
        {
            facts.extend(
                objects
                    .iter()
                    .map(|object| Fact::new(subject, predicate, object)),
            );
        }
    };
    add(&individuals, &[TYPE], &classes);
    add(&individuals, &[SAME_AS], &individuals);
    add(&individuals, &roles, &individuals);
    add(&individuals, &attributes, case.literals);
    add(&individuals, &used(&[":w"]), &[r#""x"^^:U"#, r#""y"^^:U"#]);
    for (property, value) in ANNOTATIONS {
        add(&individuals, &used(&[property]), &[value]);
    }
    add(
        &classes,
        &[SUB_CLASS_OF],
        &[&classes[..], &["owl:Nothing"]].concat(),
    );
    add(&roles, &[SUB_PROPERTY_OF], &roles);
    add(&attributes, &[SUB_PROPERTY_OF], &attributes);
    facts.retain(|fact| fact.subject != fact.object || roles.contains(&fact.predicate.as_str()));
    facts
}

/// The closed hierarchies.
pub fn inclusions(classification: &Classification) -> Facts {
    let mut facts = Facts::new();
    for (predicate, hierarchy) in [
        (SUB_CLASS_OF, &classification.classes),
        (SUB_PROPERTY_OF, &classification.object_properties),
        (SUB_PROPERTY_OF, &classification.data_properties),
    ] {
        let mut add = |low: &Entity, high: &Entity| {
            facts.insert(Fact::new(
                &abbreviate(low.iri()),
                predicate,
                &abbreviate(high.iri()),
            ));
        };
        let mut above: Vec<Vec<&Entity>> = Vec::new();
        for node in &hierarchy.nodes {
            let inherited = node
                .parents
                .iter()
                .flat_map(|parent| above[*parent].iter().copied());
            let all: Vec<_> = node.members.iter().chain(inherited).collect();
            for low in &node.members {
                all.iter().for_each(|high| add(low, high));
            }
            above.push(all);
        }
        for low in &hierarchy.unsatisfiable {
            add(low, &hierarchy.bottom);
        }
    }
    facts
}
