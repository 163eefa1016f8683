//! Reading the input, its imports and its rules.

use minerva_logic::normal::{Limit, Normalizer, Ontology};
use minerva_owl::{ImportError, ImportWarning, MappingError, Note, NoteKind};
use minerva_rdf::{Graph, Input, Place, Triple, triple_term};

use super::Source;
use crate::error::{Error, InputError};
use crate::options::LoadOptions;
use crate::user_rules;

/// Finding a place reads the input again, which for a mere oversight is worth it up to this size.
const PLACED_TRIPLES: usize = 1_000_000;

impl Source {
    /// Reads more input, and nothing that it imports. [`read`](Self::read) must follow.
    pub fn read_documents(&mut self, inputs: &[Input]) -> Result<(), InputError> {
        if inputs.is_empty() {
            return Ok(());
        }
        minerva_owl::forget_deleted_ontologies(&mut self.dataset);
        (self.dataset.load(inputs, &self.reading)).map_err(InputError::load)
    }

    /// Reads more input, with its imports and the rules, and finds the axioms.
    pub fn read(&mut self, inputs: &[Input], options: &LoadOptions) -> Result<(), InputError> {
        self.read_documents(inputs)?;
        let imports = minerva_owl::resolve_imports(
            &mut self.dataset,
            &self.reading,
            options.catalog.as_deref(),
        )
        .map_err(|error| match error {
            ImportError::Load(error) => InputError::load(error),
            other => InputError::at(None, other.to_string()),
        })?;
        if let Some(warning) = imports.first().filter(|_| options.strict) {
            return Err(InputError::at(None, warning.to_string()));
        }
        // A catalog is passed over as RDF, but it has been read.
        let is_of_catalog = |warning: &&minerva_rdf::Warning| {
            warning.count == 1 && warning.place.file.ends_with("catalog-v001.xml")
        };
        let warnings = self
            .dataset
            .warnings
            .iter()
            .filter(|warning| !is_of_catalog(warning));
        self.warnings.extend(warnings.map(ToString::to_string));
        self.warnings
            .extend(imports.iter().map(ToString::to_string));
        let missing = imports.iter().filter_map(|warning| {
            if let ImportWarning::NotFound(iris) = warning {
                Some(iris)
            } else {
                None
            }
        });
        self.missing_imports = missing.flatten().cloned().collect();

        let (graph, dictionary) = (&self.dataset.graph, &self.dataset.dictionary);
        let schema = match options.strict {
            true => minerva_owl::map_with(graph, dictionary, &Default::default()),
            false => minerva_owl::map(graph, dictionary),
        };
        self.schema = schema.map_err(|error| self.malformed(error))?;
        let mut remarks = Vec::new();
        for (axiom, error) in self.schema.set_aside_rules(user_rules::check) {
            let what = format!("the rule `{}` {error}", self.show_axiom(&axiom));
            if options.strict {
                return Err(InputError::at(self.place(axiom.triple), what));
            }
            remarks.push((Some(axiom.triple), format!("{what}, so it was not used")));
        }
        if options.strict {
            self.require_dl()?;
        }
        let notes = self.schema.notes.iter().filter(|note| {
            !note.kind.is_missing_declaration() && note.kind != NoteKind::UnusableRule
        });
        remarks.extend(notes.map(|note| {
            let defect = note.kind.is_defect().then_some(note.example);
            (defect, self.describe_note(note))
        }));
        let oversights = minerva_owl::oversights(graph, dictionary, &self.schema);
        remarks.extend(oversights.iter().map(|found| {
            let placed = (graph.len() <= PLACED_TRIPLES).then_some(found.example);
            (
                placed,
                self.describe(found.kind, found.count, found.example),
            )
        }));
        self.warnings.extend(self.dataset.with_places(remarks));
        let mismatch = minerva_owl::namespace_mismatch(
            &self.dataset.graph,
            &self.dataset.dictionary,
            &self.schema,
        );
        self.warnings
            .extend(mismatch.map(|mismatch| mismatch.to_string()));

        self.read_rules(&options.rules)?;
        self.lifting = self.need_of_lifting();
        Ok(())
    }

    /// Refuses an ontology with more broken constructs of some kind than it had `before` a change.
    pub fn refuse_new_defects<E: From<Error>>(
        &self,
        before: impl FnOnce() -> Result<Self, E>,
    ) -> Result<(), E> {
        if self.schema.broken().next().is_none() {
            return Ok(());
        }
        let before = before()?;
        let is_new = |new: &&Note| {
            !(before.schema.broken()).any(|old| old.kind == new.kind && old.count >= new.count)
        };
        self.schema.broken().find(is_new).map_or(Ok(()), |note| {
            let what = format!(
                "the change would break the ontology: {}",
                self.describe_note(note)
            );
            Err(Error::from(InputError::at(None, what)).into())
        })
    }

    /// A triple term is compared as a whole, so one with a blank node, which in a conclusion stands
    /// for anything, would wrongly be found not to follow.
    pub(crate) fn refuse_open_triple_terms(&self, conclusion: &Graph) -> Result<(), InputError> {
        let is_open = |triple: &Triple| {
            let text = self.dataset.dictionary.text(triple.object);
            triple_term::blank_nodes(text).next().is_some()
        };
        conclusion.triples().find(is_open).map_or(Ok(()), |triple| {
            let what = "a conclusion cannot have a blank node inside a triple term";
            Err(InputError::at(self.place(triple), what).with_help("ask with a SPARQL query"))
        })
    }

    pub(crate) fn malformed(&self, error: MappingError) -> InputError {
        InputError::at(
            self.place(error.triple),
            format!("{error}, in `{}`", self.show_triple(error.triple)),
        )
    }

    pub(crate) fn describe_note(&self, note: &Note) -> String {
        self.describe(note.kind, note.count, note.example)
    }

    fn describe(&self, kind: impl std::fmt::Display, count: usize, example: Triple) -> String {
        let times = if count > 1 {
            format!("{count} times, as ")
        } else {
            String::new()
        };
        format!("{kind} ({times}in `{}`)", self.show_triple(example))
    }

    fn require_dl(&self) -> Result<(), InputError> {
        let refusal = |triple: Triple, what: String| {
            Err(InputError::at(
                self.place(triple),
                format!("the input is outside OWL 2 DL: {what}"),
            )
            .with_help("without strict reading, what has a clear meaning is used"))
        };
        if let Some(note) = self.schema.notes.first() {
            return refusal(note.example, self.describe_note(note));
        }
        let ontology = Ontology::new(&self.schema, &self.dataset.graph, &self.dataset.dictionary);
        let limits = Normalizer::new(&ontology).finish().limits;
        match limits
            .iter()
            .filter(|(limit, _)| *limit != Limit::TooLarge)
            .find_map(|(limit, origin)| Some((limit, ontology.axiom(*origin)?)))
        {
            Some((limit, axiom)) => refusal(
                axiom.triple,
                format!("{limit} (in `{}`)", self.show_axiom(axiom)),
            ),
            None => Ok(()),
        }
    }

    /// Where triples were stated. This reads the input again.
    pub(crate) fn places(&self, triples: &[Triple]) -> Vec<Option<Place>> {
        let stated: Vec<Triple> = triples
            .iter()
            .copied()
            .filter(|triple| !self.rule_places.contains_key(triple))
            .collect();
        let mut found = self.dataset.locate(&stated).into_iter();
        triples
            .iter()
            .map(|triple| {
                self.rule_places
                    .get(triple)
                    .cloned()
                    .or_else(|| found.next().flatten())
            })
            .collect()
    }

    fn place(&self, triple: Triple) -> Option<Place> {
        self.places(&[triple]).pop().flatten()
    }
}
