//! One input, and the documents that state it.

use std::collections::BTreeSet;
use std::{fmt, fs};

use minerva_reasoner::{Error, Input, KnowledgeBase, LoadOptions};

use crate::templates::Phrase;

pub const PREFIXES: [(&str, &str); 8] = [
    ("", "http://example.org/"),
    ("var", "urn:var#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("swrl", "http://www.w3.org/2003/11/swrl#"),
    ("swrlb", "http://www.w3.org/2003/11/swrlb#"),
];

/// Its automaton is larger than regular expression libraries allow by default.
pub const LARGE_PATTERN: &str = r#""^\\w{1,255}$""#;

/// Roundabout ways to say something, each with the plain one.
const PARAPHRASES: [(&str, &str); 4] = [
    (":kind", "rdf:type"),
    (":classBelow", "rdfs:subClassOf"),
    (":propertyBelow", "rdfs:subPropertyOf"),
    (LARGE_PATTERN, r#""^\\w+$""#),
];

const CATALOG: &str = r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
    <uri name="http://example.org/library" uri="library.ttl"/></catalog>"#;

#[derive(Clone, Debug)]
pub enum Rule {
    Swrl(String),
    Text(String),
}

/// What the ontology has besides its own axioms. An import comes with what the importer says of it.
#[derive(Clone, Debug)]
pub enum Extra {
    None,
    /// These axioms, found through a catalog.
    Import(&'static str, Vec<String>),
    MissingImport(&'static str),
    UnusedAxiom,
}

/// Statements are in Turtle, without their final dot.
#[derive(Clone, Debug)]
pub struct Case {
    pub axioms: Vec<String>,
    pub facts: Vec<String>,
    pub rules: Vec<Rule>,
    /// Axioms that must change no answer. `#` stands for the axiom's position.
    pub padding: Vec<String>,
    pub extra: Extra,
    /// The data range that `:T` names.
    pub definition: String,
    pub literals: &'static [&'static str],
    /// Triples that a store gains and loses again on its way to this input.
    pub transient: Vec<String>,
    /// A class expression whose members are asked for.
    pub query: Phrase,
    /// Chooses among questions that are too costly to ask them all.
    pub pick: usize,
}

/// The texts of an input, without their prefixes.
pub struct Documents {
    ontology: String,
    data: String,
    rules: String,
    library: Option<String>,
}

pub fn sentences<S: fmt::Display>(statements: impl IntoIterator<Item = S>) -> String {
    let sentence = |statement: S| format!("{statement} .\n");
    statements.into_iter().map(sentence).collect()
}

pub fn document(name: &str, text: &str) -> Input {
    Input::text(name, with_prefixes(text))
}

fn with_prefixes(text: &str) -> String {
    let prefixes =
        PREFIXES.map(|(prefix, namespace)| format!("@prefix {prefix}: <{namespace}> . "));
    format!("{}\n{text}", prefixes.concat())
}

impl Case {
    /// Whether part of the input is withheld from reasoning, so that nothing can be proved absent.
    pub fn is_partial(&self) -> bool {
        matches!(self.extra, Extra::MissingImport(_) | Extra::UnusedAxiom)
    }

    /// The names that the case uses anywhere.
    pub fn names(&self) -> BTreeSet<String> {
        let documents = self.undeclared(&self.axioms, &self.facts, true);
        let text = format!(
            "{documents} {} {}",
            self.transient.join(" "),
            self.query.turtle
        );
        let words = text.split(|c: char| !c.is_alphanumeric() && c != ':');
        words
            .filter(|word| word.contains(':'))
            .map(str::to_owned)
            .collect()
    }

    pub fn documents(&self) -> Documents {
        self.documents_with(&self.axioms, &self.facts)
    }

    /// The input with only these of its own axioms and facts.
    pub fn documents_with(&self, axioms: &[String], facts: &[String]) -> Documents {
        let mut documents = self.undeclared(axioms, facts, true);
        documents.ontology += &self.declarations(true);
        documents
    }

    /// The same meaning with no padding, no import and no paraphrase.
    pub fn plain_documents(&self) -> Documents {
        let mut documents = self.undeclared(&self.axioms, &self.facts, false);
        for text in [
            &mut documents.ontology,
            &mut documents.data,
            &mut documents.rules,
        ] {
            for (roundabout, plain) in PARAPHRASES {
                // A roundabout triple makes individuals of its terms, so it stays, without its meaning.
                let kept = text
                    .lines()
                    .filter(|line| roundabout.starts_with(':') && line.contains(roundabout));
                let kept: String = kept.map(|line| format!("{line}\n")).collect();
                *text = text.replace(roundabout, plain) + &kept;
            }
        }
        documents.ontology += &self.declarations(false);
        documents
    }

    fn undeclared(&self, axioms: &[String], facts: &[String], is_as_given: bool) -> Documents {
        let (mut ontology, mut rules, mut library) = (sentences(axioms), String::new(), None);
        for rule in &self.rules {
            match rule {
                Rule::Swrl(rule) => ontology += &sentences([rule]),
                Rule::Text(rule) => rules += &sentences([rule]),
            }
        }
        let import = |said| format!(":main a owl:Ontology ; owl:imports :library . {said}\n");
        match &self.extra {
            Extra::Import(_, axioms) if !is_as_given => ontology += &sentences(axioms),
            Extra::Import(said, axioms) => {
                ontology += &import(said);
                library = Some(format!(":library a owl:Ontology .\n{}", sentences(axioms)));
            }
            Extra::MissingImport(said) => ontology += &import(said),
            Extra::UnusedAxiom => ontology += ":A rdfs:subclassOf :B .\n",
            Extra::None => {}
        }
        if is_as_given {
            let padding = self.padding.iter().enumerate();
            ontology +=
                &sentences(padding.map(|(index, axiom)| axiom.replace('#', &index.to_string())));
        }
        Documents {
            ontology,
            data: sentences(facts),
            rules,
            library,
        }
    }

    fn declarations(&self, is_as_given: bool) -> String {
        let declaration = |name: String| {
            let paraphrase = PARAPHRASES
                .iter()
                .find(|(roundabout, _)| name == *roundabout);
            let said = match (name.as_str(), paraphrase) {
                (_, Some((_, plain))) if is_as_given => &format!("rdfs:subPropertyOf {plain}"),
                (_, Some(_)) => "a owl:ObjectProperty",
                (":A" | ":B" | ":C" | ":D", _) => "a owl:Class",
                (":r" | ":s" | ":t", _) => "a owl:ObjectProperty",
                (":p" | ":q" | ":w", _) => "a owl:DatatypeProperty",
                (":a" | ":b" | ":c", _) => "a owl:NamedIndividual",
                (":U", _) => "a rdfs:Datatype",
                (":T", _) => &format!("a rdfs:Datatype ; owl:equivalentClass {}", self.definition),
                _ if name.starts_with("var:") => "a swrl:Variable",
                _ if name.starts_with(":Pad") && is_as_given => "a owl:Class",
                _ if name.starts_with(":pad") && is_as_given => "a owl:ObjectProperty",
                _ => return None,
            };
            Some(format!("{name} {said} . "))
        };
        self.names()
            .into_iter()
            .filter_map(declaration)
            .collect::<String>()
            + "\n"
    }
}

impl Documents {
    /// The same input with more rules.
    pub fn with_rules(mut self, rules: &str) -> Self {
        self.rules += rules;
        self
    }

    pub fn load(&self) -> Result<KnowledgeBase, Error> {
        let mut options = LoadOptions::default();
        options.threads = 1.try_into().ok();
        if !self.rules.is_empty() {
            options.rules.push(document("input.rules", &self.rules));
        }
        let _folder = self.library.as_ref().map(|library| {
            let folder = tempfile::tempdir().unwrap();
            fs::write(folder.path().join("library.ttl"), with_prefixes(library)).unwrap();
            fs::write(
                options.catalog.insert(folder.path().join("catalog.xml")),
                CATALOG,
            )
            .unwrap();
            folder
        });
        let inputs = [
            document("ontology.ttl", &self.ontology),
            document("data.ttl", &self.data),
        ];
        KnowledgeBase::load(&inputs, &options)
    }
}

impl fmt::Display for Documents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let files = [
            ("ontology.ttl", self.ontology.as_str()),
            ("data.ttl", &self.data),
            ("input.rules", &self.rules),
            ("library.ttl", self.library.as_deref().unwrap_or_default()),
        ];
        let mut files = files.iter().filter(|(_, text)| !text.is_empty());
        files.try_for_each(|(name, text)| write!(f, "# {name}\n{text}"))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}# transient: {:?}, query: {}",
            self.documents(),
            self.transient,
            self.query.text
        )
    }
}
