//! SWRL rules.

use horned_owl::model::{Atom, ClassExpression, DArgument, IArgument, Rule, Variable};
use minerva_rdf::vocab::swrl;
use minerva_rdf::{TermId, TermKind, Triple};

use super::sorts::Sort;
use super::{Defects, Mapper, Step, Stop};
use crate::{Malformed, Name, NoteKind};

/// The namespace of the built-ins with which SWRLTab saves queries among the rules.
const SQWRL: &str = "http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#";

impl Mapper<'_> {
    pub(super) fn rule(&mut self, triple: Triple) -> Step {
        if self.defects == Defects::Note && self.is_query(triple.subject)? {
            return Err(Stop::Skip(NoteKind::SavedQuery));
        }
        let mut guards = Vec::new();
        let mut atoms = |part| match self.view.optional(triple.subject, part)? {
            Some(list) => self.list(list, |mapper, atom| mapper.atom(atom, &mut guards)),
            // An empty head would make the body a contradiction, so it must be stated.
            None if part == swrl::HEAD => Err(Malformed::Missing("head").into()),
            None => Ok(Vec::new()),
        };
        let (mut body, head) = (atoms(swrl::BODY)?, atoms(swrl::HEAD)?);
        body.extend(guards);
        self.emit(Rule { head, body });
        Ok(())
    }

    /// Whether a rule's head only selects results, so that it holds in every interpretation.
    fn is_query(&mut self, rule: TermId) -> Step<bool> {
        let view = self.view;
        let Some(head) = view.optional(rule, swrl::HEAD)? else {
            return Ok(false);
        };
        let selects = |atom: &TermId| {
            let builtin = view.objects(*atom, swrl::BUILTIN).next();
            let iri = builtin.and_then(|builtin| view.dictionary.iri(builtin));
            iri.is_some_and(|iri| iri.starts_with(SQWRL))
        };
        let mut atoms = Vec::new();
        let is_list = view.list(head, &mut atoms).is_ok();
        let is_query = is_list && !atoms.is_empty() && atoms.iter().all(selects);
        // Any other head is paid for when it is read.
        self.spend(if is_query { atoms.len() } else { 0 })?;
        Ok(is_query)
    }

    /// Reads an atom, and adds to `guards` what the body must also hold for it.
    fn atom(&mut self, node: TermId, guards: &mut Vec<Atom<Name>>) -> Step<Atom<Name>> {
        let view = self.view;
        let first = || view.required(node, swrl::ARGUMENT1);
        let second = || view.required(node, swrl::ARGUMENT2);
        if let Some(class) = view.optional(node, swrl::CLASS_PREDICATE)? {
            Ok(Atom::ClassAtom {
                pred: self.class(class)?,
                arg: self.argument(first()?)?,
            })
        } else if let Some(range) = view.optional(node, swrl::DATA_RANGE)? {
            Ok(Atom::DataRangeAtom {
                pred: self.range(range)?,
                arg: self.value(first()?)?,
            })
        } else if let Some(builtin) = view.optional(node, swrl::BUILTIN)? {
            let args = self.list(view.required(node, swrl::ARGUMENTS)?, Self::value)?;
            Ok(Atom::BuiltInAtom {
                pred: self.iri(builtin),
                args,
            })
        } else if let Some(property) = view.optional(node, swrl::PROPERTY_PREDICATE)? {
            let is_data = view.is_a(node, swrl::DATAVALUED_PROPERTY_ATOM)
                || view.kind(second()?) == TermKind::Literal
                || (!view.is_a(node, swrl::INDIVIDUAL_PROPERTY_ATOM)
                    && self.usual_sort(property)? == Some(Sort::Data));
            if is_data {
                let args = (self.data_subject(first()?, guards)?, self.value(second()?)?);
                Ok(Atom::DataPropertyAtom {
                    pred: self.data_property(property)?,
                    args,
                })
            } else {
                let args = (self.argument(first()?)?, self.argument(second()?)?);
                Ok(Atom::ObjectPropertyAtom {
                    pred: self.role(property)?,
                    args,
                })
            }
        } else if view.is_a(node, swrl::SAME_INDIVIDUAL_ATOM) {
            Ok(Atom::SameIndividualAtom(
                self.argument(first()?)?,
                self.argument(second()?)?,
            ))
        } else if view.is_a(node, swrl::DIFFERENT_INDIVIDUALS_ATOM) {
            Ok(Atom::DifferentIndividualsAtom(
                self.argument(first()?)?,
                self.argument(second()?)?,
            ))
        } else {
            Err(Malformed::BadAtom.into())
        }
    }

    fn argument(&mut self, term: TermId) -> Step<IArgument<Name>> {
        Ok(if self.view.is_a(term, swrl::VARIABLE) {
            IArgument::Variable(Variable(self.iri(term)))
        } else {
            IArgument::Individual(self.individual(term)?)
        })
    }

    /// Only a variable can stand for a value without being a literal, so it need not be declared.
    fn value(&mut self, term: TermId) -> Step<DArgument<Name>> {
        Ok(match self.view.kind(term) {
            TermKind::Literal => DArgument::Literal(self.literal(term)?),
            _ => DArgument::Variable(Variable(self.iri(term))),
        })
    }

    /// horned-owl has no room for an individual here, so one becomes a variable that a guard binds.
    fn data_subject(
        &mut self,
        term: TermId,
        guards: &mut Vec<Atom<Name>>,
    ) -> Step<DArgument<Name>> {
        let variable = Variable(self.iri(term));
        if let IArgument::Individual(individual) = self.argument(term)? {
            let pred = ClassExpression::ObjectOneOf(vec![individual]);
            guards.push(Atom::ClassAtom {
                pred,
                arg: IArgument::Variable(variable.clone()),
            });
        }
        Ok(DArgument::Variable(variable))
    }
}
