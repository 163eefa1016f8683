//! Hands each finished model to `minerva-checker`, with the user's own axioms and facts.
//!
//! Debug builds do so for small models. With `MINERVA_CHECK_MODELS=1` in the environment, any build
//! does, and for larger ones too. A model that fails is a fault of the reasoner, which then panics.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::HashMap;
use horned_owl::model::{self as owl, AnonymousIndividual, Build, Component, Individual};
use minerva_checker::{Datum, Element, Interpretation};
use minerva_logic::normal::{Index, Kind};
use minerva_logic::tableau::{Auditor, NodeId, Tableau};
use minerva_owl::Name;
use minerva_rdf::{Dictionary, Table, TermId, Triple, vocab};

use crate::problem::Problem;

/// A model is unravelled this far past where it is blocked, and to this many more elements.
const DEPTH: usize = 3;
const MORE_ELEMENTS: usize = 60;

/// The models of one tableau are checked until their elements times the axioms and facts pass this.
static ALLOWANCE: LazyLock<usize> =
    LazyLock::new(|| match std::env::var_os("MINERVA_CHECK_MODELS") {
        Some(value) if value == "1" => 20_000_000,
        _ if cfg!(debug_assertions) => 200_000,
        _ => 0,
    });

/// Whether the problem is small enough for its models to be checked.
pub(crate) fn is_on(problem: &Problem) -> bool {
    *ALLOWANCE > 0 && size(problem).saturating_pow(2) <= *ALLOWANCE * 64
}

fn size(problem: &Problem) -> usize {
    problem.ontology.axioms.len() + problem.facts.len()
}

fn name(term: TermId, dictionary: &Dictionary) -> Name {
    dictionary
        .iri(term)
        .unwrap_or_else(|| dictionary.text(term))
        .into()
}

/// What checks the models of a tableau, given the node of each term. A normal form with limits
/// claims to have no models, so it gets none.
pub(crate) fn auditor<'t>(
    problem: &Problem<'t>,
    index: &'t Index,
    node_of: impl Fn(TermId) -> Option<NodeId>,
) -> Option<Auditor<'t>> {
    if !is_on(problem) || !index.form.limits.is_empty() {
        return None;
    }
    let (problem, form) = (*problem, &index.form);
    let tables = problem
        .facts
        .tables()
        .filter(|(table, _)| form.holds_facts(*table));
    let facts = Vec::from_iter(
        tables.flat_map(|(table, rows)| rows.iter().map(move |row| table.triple(*row))),
    );
    let terms = form
        .individuals(problem.facts, problem.literals.dictionary)
        .into_iter();
    let terms = terms
        .chain(facts.iter().map(|fact| fact.object))
        .chain(form.opaque_literals.iter().copied());
    let constants = form
        .safe_rules()
        .flat_map(|rule| rule.body.iter().chain([&rule.head]))
        .flat_map(|condition| condition.terms());
    let constants = constants.filter_map(|term| match term {
        minerva_logic::normal::Term::Constant(term) => Some(term),
        minerva_logic::normal::Term::Variable(_) => None,
    });
    let terms = terms.chain(constants).filter(|term| !form.is_fresh(*term));
    let nodes = HashMap::from_iter(terms.filter_map(|term| Some((term, node_of(term)?))));
    let spent = AtomicUsize::new(0);
    Some(Box::new(move |tableau| {
        let cost = (tableau.size() + MORE_ELEMENTS) * size(&problem);
        if spent.fetch_add(cost, Ordering::Relaxed) + cost > *ALLOWANCE
            || form.has_met_inexact_range()
        {
            return;
        }
        let (interpretation, assertions) = interpret(&problem, index, tableau, &nodes, &facts);
        let axioms = problem.ontology.axioms.iter().map(|axiom| &axiom.component);
        if let Some(axiom) =
            interpretation.first_violated(&Vec::from_iter(axioms.chain(&assertions)))
        {
            let axiom = minerva_owl::render(axiom, &|iri| format!("<{iri}>"));
            panic!("the tableau has finished a model in which `{axiom}` is false");
        }
    }))
}

/// The model in the user's names, and the facts as axioms. The tableau leaves out the links that no
/// axiom looks at, so all links are added to the model instead.
fn interpret(
    problem: &Problem,
    index: &Index,
    tableau: &Tableau,
    nodes: &HashMap<TermId, NodeId>,
    facts: &[Triple],
) -> (Interpretation, Vec<Component<Name>>) {
    let (form, dictionary) = (&index.form, problem.literals.dictionary);
    let name = |term: TermId| name(term, dictionary);
    let known = |term: &TermId| !form.is_fresh(*term);
    let model = tableau.unravel(DEPTH, MORE_ELEMENTS);
    let mut it = Interpretation::default();
    it.defined
        .extend(form.replaced.keys().map(|class| name(*class)));
    let mut positions = Vec::new();
    for element in model.elements {
        let names = element
            .atoms
            .iter()
            .filter_map(|atom| match form.kind(*atom) {
                Kind::Class(term) | Kind::Opaque(term) => Some(term),
                _ => None,
            });
        let names = names.filter(known).map(name).collect();
        if element.is_value {
            positions.push(it.data.len());
            it.data.push(Datum {
                value: element.value,
                datatypes: names,
            });
        } else {
            positions.push(it.elements.len());
            it.elements.push(Element {
                classes: names,
                is_named: element.is_named,
                is_cut: element.is_cut,
            });
        }
    }
    for (from, own, to) in model.edges {
        // A property of the reasoner's own shows as those above it.
        let is_named = form.roles.term(own).is_some();
        for &role in form
            .roles
            .supers(own)
            .iter()
            .filter(|role| **role == own || !is_named)
        {
            let (from, to) = if role.is_inverse() {
                (to, from)
            } else {
                (from, to)
            };
            let edges = if form.roles.is_data(role) {
                &mut it.values
            } else {
                &mut it.links
            };
            edges.extend(
                form.roles
                    .term(role)
                    .filter(known)
                    .map(|term| (positions[from], name(term), positions[to])),
            );
        }
    }
    let mut places = HashMap::from_iter(
        nodes
            .iter()
            .map(|(term, node)| (*term, positions[model.roots[&tableau.element(*node)]])),
    );
    for (term, at) in &places {
        match dictionary.literal(*term) {
            Some(literal) => {
                _ = it.literals.insert(
                    (literal.lexical.into_owned(), literal.datatype.to_owned()),
                    *at,
                )
            }
            None => _ = it.individuals.insert(name(*term), *at),
        }
    }

    let (build, mut assertions) = (Build::new(), Vec::new());
    let individual = |term: TermId| Individual::Anonymous(AnonymousIndividual(name(term)));
    for fact in facts {
        let pair = || vec![individual(fact.subject), individual(fact.object)];
        match Table::of(*fact, dictionary).0 {
            Table::Class(vocab::owl::NAMED_INDIVIDUAL) => {}
            Table::Class(class) => {
                let (ce, i) = (build.class(name(class)).into(), individual(fact.subject));
                assertions.push(owl::ClassAssertion { ce, i }.into());
            }
            Table::Link(vocab::owl::SAME_AS) => assertions.push(owl::SameIndividual(pair()).into()),
            Table::Link(vocab::owl::DIFFERENT_FROM) => {
                assertions.push(owl::DifferentIndividuals(pair()).into())
            }
            Table::Link(property) => {
                it.links
                    .push((places[&fact.subject], name(property), places[&fact.object]))
            }
            Table::Value(property) => {
                let value = *places.entry(fact.object).or_insert_with(|| {
                    // Asking `problem.literals` could leave a caveat, and so change the result.
                    let value =
                        minerva_owl::literal_value(dictionary, fact.object).and_then(Result::ok);
                    it.data.push(Datum {
                        value,
                        datatypes: Default::default(),
                    });
                    it.data.len() - 1
                });
                it.values
                    .push((places[&fact.subject], name(property), value));
            }
        }
    }
    (it, assertions)
}
