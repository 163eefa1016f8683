//! The operations that rules call, on literals that other processes may keep.

use std::sync::Arc;

use crate::engine::{Oracle, Question};
use foldhash::HashMap;
use minerva_datatypes::Value;
use minerva_rdf::{Dictionary, TermId};
use minerva_rules::Externals;

use super::Fault;
use super::terms::{self, Terms, Texts, hash};
use minerva_logic::normal::NormalForm;
use minerva_logic::normal::Operation;
use minerva_pipeline::Error;
use minerva_pipeline::MAX_INVENTED;
use minerva_pipeline::literals::{Caveats, Literals, MAX_INVENTED_BYTES, Operations};

/// Fetches the literals of each batch of questions, and makes the calls that one machine does.
pub(super) struct Values<'a, 'm> {
    terms: &'a mut Terms<'m>,
    form: &'a NormalForm,
    operations: &'a [Operation],
    /// The skeleton's terms, which the operations name. It is cheap to copy.
    skeleton: Dictionary,
    /// For each value whose hash names this process, the first literal met with it.
    canonical: HashMap<Value, u32>,
    /// The terms of the cluster, and the bytes of this process's, that invention may reach.
    limits: (u64, usize),
    /// What this process has met and could not decide.
    pub caveats: Caveats,
}

/// The answer to a question, or where it will be.
enum Answer {
    Known(Option<u32>),
    /// It is the next reply of this process.
    Canonical(usize),
    /// It is this literal of the batch's dictionary.
    Computed(TermId),
}

impl<'a, 'm> Values<'a, 'm> {
    pub fn new(
        terms: &'a mut Terms<'m>,
        skeleton: &Dictionary,
        form: &'a NormalForm,
        operations: &'a [Operation],
    ) -> Result<Self, Fault> {
        let read = terms.mesh.sum(terms.len() as u64)?;
        Ok(Self {
            limits: (
                2 * read + MAX_INVENTED as u64,
                terms.bytes + MAX_INVENTED_BYTES,
            ),
            terms,
            form,
            operations,
            skeleton: match operations {
                [] => Dictionary::new(),
                _ => Dictionary::over(Arc::new(skeleton.clone()), 0),
            },
            canonical: HashMap::default(),
            caveats: Caveats::default(),
        })
    }

    /// For each literal, the one that stands for its value.
    fn canonical(&mut self, requests: Vec<(Texts, Vec<u32>)>) -> Result<Vec<Vec<u32>>, Fault> {
        let (mesh, mut replies) = (self.terms.mesh, Vec::new());
        for (texts, mut ids) in mesh.exchange(requests)? {
            let mut dictionary = self.skeleton.clone();
            let terms = terms::each(&texts).map(|text| dictionary.intern_canonical(text));
            let terms = Vec::from_iter(terms);
            let literals = Literals::new(&dictionary);
            for (term, id) in terms.into_iter().zip(&mut ids) {
                if let Some(value) = literals.value(term) {
                    *id = *self.canonical.entry(value).or_insert(*id);
                }
            }
            replies.push(ids);
        }
        mesh.exchange(replies)
    }

    /// The global ids of computed literals.
    fn intern<'t>(&mut self, texts: impl Iterator<Item = &'t str>) -> Result<Vec<TermId>, Fault> {
        let ids = self.terms.intern(texts)?;
        let count = self.terms.mesh.sum(self.terms.len() as u64)?;
        if count > self.limits.0 || self.terms.bytes > self.limits.1 {
            return Err(Fault::common(Error::TooManyValues));
        }
        Ok(ids)
    }
}

impl Oracle for Values<'_, '_> {
    fn answer(&mut self, questions: &[Question]) -> Result<Vec<Option<u32>>, Fault> {
        let inputs = questions.iter().flat_map(|(_, inputs)| *inputs);
        let mut used = Vec::from_iter(inputs.copied().map(TermId));
        used.sort_unstable();
        used.dedup();
        let mut dictionary = self.skeleton.clone();
        let ids = self.terms.with_texts(&used, |texts| {
            Vec::from_iter(texts.iter().map(|text| dictionary.intern_canonical(text)))
        })?;

        let literals = Literals::new(&dictionary);
        let operations = Operations {
            literals: &literals,
            form: self.form,
            all: self.operations,
        };
        let mut requests = vec![(Texts::default(), Vec::new()); self.terms.mesh.processes()];
        let answer = |&(call, global): &Question| {
            let id = |input: &u32| ids[used.partition_point(|term| term.0 < *input)].0;
            let inputs = Vec::from_iter(global.iter().map(id));
            match &self.operations[call.function.0 as usize] {
                _ if call.output.is_none() => {
                    Answer::Known(operations.test(call.function, &inputs).then_some(0))
                }
                operation @ (Operation::Canonical | Operation::CanonicalOrSelf) => {
                    let Some(value) = literals.value(TermId(inputs[0])) else {
                        let stands_alone = *operation == Operation::CanonicalOrSelf;
                        return Answer::Known(stands_alone.then_some(global[0]));
                    };
                    let keeper = (hash(value) % requests.len() as u64) as usize;
                    terms::push(&mut requests[keeper].0, dictionary.text(TermId(inputs[0])));
                    requests[keeper].1.push(global[0]);
                    Answer::Canonical(keeper)
                }
                _ => (operations.compute(call.function, &inputs))
                    .map_or(Answer::Known(None), |id| Answer::Computed(TermId(id))),
            }
        };
        let answers = Vec::from_iter(questions.iter().map(answer));
        let caveats = literals.partial_caveats();
        self.caveats.open_value |= caveats.open_value;
        self.caveats.too_long |= caveats.too_long;
        self.caveats.unevaluated = self.caveats.unevaluated.take().or(caveats.unevaluated);
        if literals.has_overflowed() {
            return Err(Fault::common(Error::TooManyValues));
        }
        for literal in literals.new_literals() {
            dictionary.intern(literal.as_ref().into());
        }

        let computed = answers.iter().filter_map(|answer| match answer {
            Answer::Computed(term) => Some(dictionary.text(*term)),
            _ => None,
        });
        let mut computed = self.intern(computed)?.into_iter();
        let mut canonical =
            Vec::from_iter(self.canonical(requests)?.into_iter().map(Vec::into_iter));
        let settle = |answer| match answer {
            Answer::Known(known) => known,
            Answer::Canonical(keeper) => canonical[keeper].next(),
            Answer::Computed(_) => computed.next().map(|term| term.0),
        };
        Ok(answers.into_iter().map(settle).collect())
    }
}
