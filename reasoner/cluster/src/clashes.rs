//! Tells every process of the contradictions that any has found.

use minerva_rdf::{Dictionary, TermId};
use minerva_rules::Equality;

use super::Fault;
use super::terms::Terms;
use minerva_logic::normal::Origin;
use minerva_pipeline::Problem;
use minerva_pipeline::show_term;
use minerva_pipeline::{Inconsistency, unexplained};

/// Each individual that is the same as a later one of its group of different individuals.
pub(super) fn conflicts(group: &[u32], equality: &Equality) -> impl Iterator<Item = TermId> {
    let mut members = Vec::from_iter(group.iter().map(|term| (equality.find(*term), *term)));
    members.sort_by_key(|(representative, _)| *representative);
    (1..members.len())
        .filter_map(move |at| (members[at - 1].0 == members[at].0).then_some(members[at - 1].1))
        .map(TermId)
}

/// The first clash of the cluster, or `all` of them, if it has any. They come without reasons,
/// which may lie with any process.
pub(super) fn gather(
    problem: &Problem,
    terms: &Terms,
    mut clashes: Vec<(TermId, Origin)>,
    all: bool,
) -> Result<Option<Inconsistency>, Fault> {
    let source = problem.source;
    clashes.sort_unstable();
    clashes.dedup();
    let count = terms.mesh.sum(clashes.len() as u64)? as usize;
    if count == 0 {
        return Ok(None);
    }
    let shown = if all { count } else { 1 };
    clashes.truncate(shown);
    let individuals = Vec::from_iter(clashes.iter().map(|(individual, _)| *individual));
    let described = terms.with_texts(&individuals, |texts| {
        let mut dictionary = Dictionary::new();
        let describe = |(text, (_, origin)): (&&str, &(TermId, Origin))| {
            let term = dictionary.intern_canonical(text);
            let individual = show_term(term, &dictionary, &source.dataset.prefixes);
            (individual, origin.0)
        };
        Vec::from_iter(texts.iter().zip(&clashes).map(describe))
    })?;
    let mut described = terms.mesh.gather(described)?.concat();
    described.sort_unstable();
    let clashes = described.into_iter().take(shown);
    let axiom =
        |origin| (problem.ontology.axiom(Origin(origin))).map(|axiom| source.show_axiom(axiom));
    let clashes = clashes.map(|(individual, origin)| (individual, axiom(origin)));
    Ok(Some(unexplained(count, clashes)))
}
