//! The class hierarchy, read off the materialised graph, with the number of instances of each class.

use std::collections::{BTreeSet, HashMap};

use hyper::body::Bytes;
use oxrdf::Term;
use serde_json::{Value, json};

use super::Browser;
use super::reader::{Reader, is_built_in};
use crate::parameters::Parameters;
use crate::reply::{self, Refusal, Reply};

const DECLARED: &str =
    "SELECT ?class { VALUES ?kind { owl:Class rdfs:Class } ?class a ?kind FILTER isIRI(?class) }";
const COUNTS: &str = "SELECT ?class (COUNT(*) AS ?count) { ?member a ?class } GROUP BY ?class";
const INCLUSIONS: &str = "SELECT ?sub ?super {
    { ?sub rdfs:subClassOf ?super } UNION { ?sub owl:equivalentClass ?super } UNION { ?super owl:equivalentClass ?sub }
    FILTER(isIRI(?sub) && isIRI(?super))
}";
const NOTHING: &str = "http://www.w3.org/2002/07/owl#Nothing";

pub(super) fn hierarchy(
    browser: &Browser,
    reader: &Reader<'_>,
    _: &Parameters,
) -> Result<Reply, Refusal> {
    let make = || {
        Ok(Bytes::from(
            Classes::read(reader)?.json(reader)?.to_string(),
        ))
    };
    let body = browser
        .classes
        .with(reader.snapshot, make, |body| body.clone())?;
    Ok(reply::content("application/json", body))
}

struct Class {
    term: Term,
    instances: u64,
    is_unsatisfiable: bool,
    /// The positions of all the other classes that include it. Reasoning has closed this relation.
    above: BTreeSet<usize>,
}

#[derive(Default)]
struct Classes {
    classes: Vec<Class>,
    positions: HashMap<Term, usize>,
}

impl Classes {
    fn read(reader: &Reader<'_>) -> Result<Self, Refusal> {
        let mut this = Self::default();
        for [class] in reader.select(DECLARED)? {
            this.add(class);
        }
        for [class, count] in reader.select(COUNTS)? {
            if let (Some(at), Term::Literal(count)) = (this.add(class), count) {
                this.classes[at].instances = count.value().parse().unwrap_or_default();
            }
        }
        for [lower, upper] in reader.select(INCLUSIONS)? {
            let is_nothing = matches!(&upper, Term::NamedNode(iri) if iri.as_str() == NOTHING);
            if let (Some(lower), upper) = (this.add(lower), this.add(upper)) {
                this.classes[lower].is_unsatisfiable |= is_nothing;
                this.classes[lower]
                    .above
                    .extend(upper.filter(|upper| *upper != lower));
            }
        }
        Ok(this)
    }

    /// The position of a class, unless it is unnamed or built in.
    fn add(&mut self, term: Term) -> Option<usize> {
        if !term.is_named_node() || is_built_in(&term) {
            return None;
        }
        Some(*self.positions.entry(term).or_insert_with_key(|term| {
            let (term, above) = (term.clone(), BTreeSet::new());
            self.classes.push(Class {
                term,
                instances: 0,
                is_unsatisfiable: false,
                above,
            });
            self.classes.len() - 1
        }))
    }

    fn is_below(&self, lower: usize, upper: usize) -> bool {
        self.classes[lower].above.contains(&upper)
    }

    /// The classes directly above one. An unsatisfiable class stands alone.
    fn parents(&self, at: usize) -> Vec<usize> {
        let is_satisfiable = |class: usize| !self.classes[class].is_unsatisfiable;
        let mut above = Vec::from_iter(self.classes[at].above.iter().copied());
        above.retain(|&upper| {
            is_satisfiable(at) && is_satisfiable(upper) && !self.is_below(upper, at)
        });
        // A class has more classes above it than any of those has, so the lowest come first.
        above.sort_by_key(|&upper| std::cmp::Reverse(self.classes[upper].above.len()));
        let mut parents = Vec::new();
        for upper in above {
            if !parents.iter().any(|&parent| self.is_below(parent, upper)) {
                parents.push(upper);
            }
        }
        parents
    }

    /// One node for each set of equivalent classes, with the positions of its parents.
    fn json(&self, reader: &Reader<'_>) -> Result<Value, Refusal> {
        let (mut nodes, mut node_of) = (Vec::<Vec<usize>>::new(), Vec::<usize>::new());
        for (at, class) in self.classes.iter().enumerate() {
            let equal = class
                .above
                .range(..at)
                .find(|&&other| self.is_below(other, at));
            let node = equal.map_or(nodes.len(), |&other| node_of[other]);
            nodes.resize_with(nodes.len().max(node + 1), Vec::new);
            nodes[node].push(at);
            node_of.push(node);
        }
        let labels = reader.labels(self.classes.iter().map(|class| &class.term))?;
        let node = |members: &Vec<usize>| {
            let first = &self.classes[members[0]];
            json!({
                "members": Vec::from_iter(members.iter().map(|&at| labels.json(&self.classes[at].term))),
                "parents": Vec::from_iter(self.parents(members[0]).into_iter().map(|at| node_of[at])),
                "instances": first.instances,
                "unsatisfiable": first.is_unsatisfiable,
            })
        };
        Ok(nodes.iter().map(node).collect())
    }
}
