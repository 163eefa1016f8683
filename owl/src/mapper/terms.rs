//! Names, individuals and literals as horned-owl values.

use horned_owl::model::{AnonymousIndividual, Build, IRI, Individual, Literal, NamedIndividual};
use minerva_rdf::vocab::{self, xsd};
use minerva_rdf::{Dictionary, TermId, TermKind};

use super::{Mapper, Step, Stop};
use crate::{Name, NoteKind};

/// The IRI of a term, or its text if it has none.
pub fn new_iri(dictionary: &Dictionary, term: TermId) -> IRI<Name> {
    // A lasting `Build` would keep a tree of strings; our caches go by id instead.
    Build::new().iri(
        dictionary
            .iri(term)
            .unwrap_or_else(|| dictionary.text(term)),
    )
}

impl Mapper<'_> {
    pub(super) fn iri(&mut self, term: TermId) -> IRI<Name> {
        self.iris
            .entry(term)
            .or_insert_with(|| new_iri(self.view.dictionary, term))
            .clone()
    }

    pub(super) fn individual(&mut self, term: TermId) -> Step<Individual<Name>> {
        match self.view.kind(term) {
            TermKind::Iri => Ok(NamedIndividual(self.iri(term)).into()),
            TermKind::Blank => Ok(AnonymousIndividual(self.iri(term).underlying()).into()),
            TermKind::Literal => Err(Stop::Skip(NoteKind::WrongSort)),
        }
    }

    pub(super) fn literal(&mut self, term: TermId) -> Step<Literal<Name>> {
        let parts = self
            .view
            .dictionary
            .literal(term)
            .ok_or(Stop::Skip(NoteKind::WrongSort))?;
        // A long literal that is used many times is copied many times.
        self.spend(parts.lexical.len() / 1024)?;
        let literal = parts.lexical.into_owned();
        Ok(match parts.language {
            Some(language) => Literal::Language {
                literal,
                lang: language.to_owned(),
            },
            None if vocab::iri(xsd::STRING) == Some(parts.datatype) => Literal::Simple { literal },
            None => Literal::Datatype {
                literal,
                datatype_iri: Build::new().iri(parts.datatype),
            },
        })
    }
}
