//! Reading the input, its imports and its rules.

use horned_owl::model::Component;
use minerva_owl::{Axiom, ImportError, ImportWarning, MappingError, Note};
use minerva_rdf::{Input, Place, TermId, Triple, vocab};

use minerva_logic::normal::{Limit, Normalizer, Ontology};

use super::{RuleFile, Source};
use crate::error::InputError;
use crate::options::LoadOptions;
use crate::user_rules;

impl Source {
    /// Reads more input, with its imports and the rules, and finds the axioms.
    pub fn read(&mut self, inputs: &[Input], options: &LoadOptions) -> Result<(), InputError> {
        self.dataset
            .load(inputs, &self.reading)
            .map_err(InputError::load)?;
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

        self.schema = minerva_owl::map(&self.dataset.graph, &self.dataset.dictionary)
            .map_err(|error| self.malformed(error))?;
        if options.strict {
            self.require_dl()?;
        }
        let notes = self
            .schema
            .notes
            .iter()
            .filter(|note| !note.kind.is_missing_declaration());
        let notes: Vec<String> = notes.map(|note| self.describe_note(note)).collect();
        self.warnings.extend(notes);
        let mismatch = minerva_owl::namespace_mismatch(
            &self.dataset.graph,
            &self.dataset.dictionary,
            &self.schema,
        );
        self.warnings
            .extend(mismatch.map(|mismatch| mismatch.to_string()));

        options
            .rules
            .iter()
            .try_for_each(|input| self.read_rules(input))?;
        for axiom in &self.schema.axioms {
            if let Component::Rule(rule) = &axiom.component
                && let Err(error) = user_rules::check(rule)
            {
                return Err(InputError::at(
                    self.place(axiom.triple),
                    format!("the rule `{}` {error}", self.show_axiom(axiom)),
                ));
            }
        }
        self.lifting = self.need_of_lifting();
        Ok(())
    }

    pub(crate) fn malformed(&self, error: MappingError) -> InputError {
        InputError::at(
            self.place(error.triple),
            format!("{error}, in `{}`", self.show_triple(error.triple)),
        )
    }

    pub(crate) fn describe_note(&self, note: &Note) -> String {
        let times = if note.count > 1 {
            format!("{} times, as ", note.count)
        } else {
            String::new()
        };
        format!(
            "{} ({times}in `{}`)",
            note.kind,
            self.show_triple(note.example)
        )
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

    fn read_rules(&mut self, input: &Input) -> Result<(), InputError> {
        let (file, text) = match input {
            Input::Text { name, text, .. } => (name.clone(), Ok(text.clone())),
            Input::Path(path) => (path.display().to_string(), std::fs::read_to_string(path)),
            _ => (
                "standard input".to_owned(),
                std::io::read_to_string(std::io::stdin()),
            ),
        };
        let text = text.map_err(|error| {
            InputError::at(
                Some(Place {
                    file: file.clone(),
                    line: None,
                }),
                error.to_string(),
            )
        })?;
        let rules = user_rules::parse(
            &text,
            &mut self.dataset.prefixes,
            &mut self.schema,
            &mut self.dataset.dictionary,
        );
        for (rule, line) in rules.map_err(|error| InputError::syntax(&file, error))? {
            let name = TermId(minerva_rdf::ids::from_top(self.rule_places.len(), "rules"));
            let triple = Triple {
                subject: name,
                predicate: vocab::swrl::BODY,
                object: name,
            };
            self.rule_places.insert(
                triple,
                Place {
                    file: file.clone(),
                    line: Some(line),
                },
            );
            self.schema.axioms.push(Axiom {
                component: rule.into(),
                triple,
            });
        }
        self.rule_files.push(RuleFile { name: file, text });
        Ok(())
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
