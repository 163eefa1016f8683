//! The document, its frames and their sections.

use minerva_rdf::vocab::swrl;

use super::expressions::Domain;
use super::{Parsed, Parser};
use crate::syntax::BUILT_INS;
use crate::syntax::keyword::{Entity, Keyword};
use crate::syntax::scanner::{Lines, Scanner};

/// How deeply annotations may annotate annotations.
const ANNOTATION_NESTING: usize = 64;

/// The longest subject of a frame, in bytes. It is read again for each axiom in the frame.
const SUBJECT_BYTES: usize = 16 << 10;

/// What a frame is about.
#[derive(Clone, Copy)]
struct Subject<'a> {
    entity: Entity,
    start: Scanner<'a>,
}

impl<'a> Parser<'a> {
    pub(super) fn document(&mut self) -> Parsed {
        if self.scanner.peek().is_none() {
            return Ok(());
        }
        self.header()?;
        self.find_declarations()?;
        let (mut lines, mut subject) = (Lines::default(), None);
        while self.scanner.peek().is_some() {
            self.builder
                .sink()
                .line(lines.at(self.scanner.text, self.scanner.offset));
            let heading = self.heading().ok_or_else(|| {
                self.scanner
                    .expected("a frame or a section, such as `Class:`")
            })?;
            let start = self.scanner.offset;
            self.eat_heading(heading);
            if let Some(entity) = frame_entity(heading) {
                subject = Some(self.frame(entity)?);
            } else if self.standalone(heading)? {
                subject = None;
            } else if let Some(subject) = subject {
                self.commas(|parser| parser.section(subject, heading, start))?;
            } else if heading == "Annotations" {
                self.annotation_list(0)?;
                let ended = self.builder.end_statement();
                self.here(ended)?;
            } else {
                return Err(self
                    .scanner
                    .error(start, format!("`{heading}:` cannot stand outside a frame")));
            }
        }
        Ok(())
    }

    fn header(&mut self) -> Parsed {
        // The OWL API writes these in rules without declaring them.
        self.namespaces.insert("swrl", swrl::NAMESPACE);
        self.namespaces.insert("swrlb", BUILT_INS);
        while self.eat_heading("Prefix") {
            let Some(prefix) = self.scanner.peek_word().strip_suffix(':') else {
                return Err(self.scanner.expected("a prefix with its colon"));
            };
            self.scanner.word();
            let namespace = self.name()?;
            self.namespaces.insert(prefix, &namespace);
            self.builder.sink().prefix(prefix, &namespace);
        }
        let has_header = self.eat_heading("Ontology");
        let mut optional = || {
            (has_header && self.at_name())
                .then(|| self.name())
                .transpose()
        };
        let (name, version) = (optional()?, optional()?);
        self.builder.ontology(name.as_deref(), version.as_deref());
        if self.namespaces.get("").is_none()
            && let Some(name) = name.or_else(|| self.namespaces.base.clone())
        {
            let separator = if name.ends_with(['#', '/']) { "" } else { "#" };
            self.namespaces.insert("", &[&name, separator].concat());
        }
        Ok(())
    }

    /// Looks ahead for the frames of properties and datatypes, which may follow their uses.
    fn find_declarations(&mut self) -> Parsed {
        let saved = self.scanner;
        while let Some(next) = self.scanner.peek() {
            let heading = self.heading();
            if let Some(entity) = heading.and_then(frame_entity) {
                self.eat_heading(heading.unwrap_or_default());
                let name = if self.at_name() && !self.scanner.peek_word().starts_with("_:") {
                    Some(self.name()?)
                } else {
                    None
                };
                match entity {
                    Entity::ObjectProperty => self.kinds.object_properties.extend(name),
                    Entity::DataProperty => self.kinds.data_properties.extend(name),
                    Entity::Datatype => self.kinds.datatypes.extend(name),
                    _ => {}
                }
            } else if next == b'"' {
                self.scanner.quoted()?;
            } else if next == b'<'
                && self.scanner.rest()[1..].starts_with(|c: char| c.is_alphabetic() || c == '#')
            {
                self.scanner.bracketed()?;
            } else if self.scanner.word().is_empty() {
                self.scanner.offset += 1;
            }
        }
        self.scanner = saved;
        Ok(())
    }

    /// Reads a frame's subject, and declares it if it is a name.
    fn frame(&mut self, entity: Entity) -> Parsed<Subject<'a>> {
        let mark = self.builder.mark();
        self.annotations(0)?;
        let subject = Subject {
            entity,
            start: self.scanner,
        };
        if self.at_name() && !self.scanner.peek_word().starts_with("_:") {
            let name = self.name()?;
            if self.scanner.peek().is_none() || self.heading().is_some() {
                self.builder.entity(entity, &name);
                return self.reduce(Keyword::Declaration, mark).map(|()| subject);
            }
            self.scanner = subject.start;
        }
        // Each axiom of the frame builds the expression for itself.
        self.builder.mute(true);
        self.item(entity)?;
        self.builder.mute(false);
        self.builder.discard(mark);
        if self.scanner.offset - subject.start.offset > SUBJECT_BYTES {
            return self.here(Err(format!(
                "the subject of a frame is longer than {SUBJECT_BYTES} bytes"
            )));
        }
        Ok(subject)
    }

    /// Pushes anything that can stand where such an entity can.
    fn item(&mut self, entity: Entity) -> Parsed {
        match entity {
            Entity::Class => self.expression(Domain::Object),
            Entity::Datatype => self.expression(Domain::Data),
            Entity::Individual => self.individual(),
            _ => self.property(),
        }
    }

    fn push_subject(&mut self, subject: Subject<'a>) -> Parsed {
        let saved = std::mem::replace(&mut self.scanner, subject.start);
        self.item(subject.entity)?;
        self.scanner = saved;
        Ok(())
    }

    /// Reads an axiom that belongs to no frame, if the heading starts one.
    fn standalone(&mut self, heading: &str) -> Parsed<bool> {
        // The object and the data form of an axiom on bare names have the same triples.
        let (keyword, entity) = match heading {
            "Import" => (Keyword::Import, Entity::Individual),
            "EquivalentClasses" => (Keyword::EquivalentClasses, Entity::Class),
            "DisjointClasses" => (Keyword::DisjointClasses, Entity::Class),
            "EquivalentProperties" => (Keyword::EquivalentObjectProperties, Entity::ObjectProperty),
            "DisjointProperties" => (Keyword::DisjointObjectProperties, Entity::ObjectProperty),
            "SameIndividual" => (Keyword::SameIndividual, Entity::Individual),
            "DifferentIndividuals" => (Keyword::DifferentIndividuals, Entity::Individual),
            "Rule" => return self.rule().map(|()| true),
            _ => return Ok(false),
        };
        let mark = self.builder.mark();
        self.annotations(0)?;
        self.commas(|parser| parser.item(entity))?;
        self.reduce(keyword, mark).map(|()| true)
    }

    /// Reads one axiom of a section.
    fn section(&mut self, subject: Subject<'a>, heading: &str, start: usize) -> Parsed {
        use {Entity as E, Keyword as K};
        let mark = self.builder.mark();
        self.annotations(0)?;
        if let Some((keyword, object)) = binary_section(subject.entity, heading) {
            self.push_subject(subject)?;
            self.item(object)?;
            if matches!(heading, "SuperClassOf" | "SuperPropertyOf" | "Types") {
                self.builder.swap();
            }
            return self.reduce(keyword, mark);
        }
        let keyword = match (subject.entity, heading) {
            (_, "Annotations") => {
                self.push_name()?;
                self.push_subject(subject)?;
                self.value().map(|_| K::AnnotationAssertion)?
            }
            (E::Class, "DisjointUnionOf") => {
                self.push_subject(subject)?;
                self.commas(|parser| parser.item(E::Class))
                    .map(|()| K::DisjointUnion)?
            }
            (E::Class, "HasKey") => {
                self.push_subject(subject)?;
                self.property()?;
                while self.scanner.eat(",")
                    || self.at_name()
                    || self.scanner.peek_word() == "inverse"
                {
                    self.property()?;
                }
                K::HasKey
            }
            (E::ObjectProperty | E::DataProperty, "Characteristics") => {
                self.push_subject(subject)?;
                self.characteristic()?
            }
            (E::ObjectProperty, "SubPropertyChain") => {
                let chain = self.builder.mark();
                self.property()?;
                while self.scanner.eat_word("o") {
                    self.property()?;
                }
                self.reduce(K::ObjectPropertyChain, chain)?;
                self.push_subject(subject)
                    .map(|()| K::SubObjectPropertyOf)?
            }
            (E::Individual, "Facts") => self.fact(subject)?,
            _ => {
                return Err(self.scanner.error(
                    start,
                    format!("`{heading}:` cannot stand in this kind of frame"),
                ));
            }
        };
        self.reduce(keyword, mark)
    }

    fn characteristic(&mut self) -> Parsed<Keyword> {
        let keyword = Keyword::named(&[self.scanner.peek_word(), "ObjectProperty"].concat());
        let keyword = keyword.filter(|keyword| keyword.entity().is_none());
        let keyword = keyword.ok_or_else(|| {
            self.scanner
                .expected("a characteristic, such as `Functional`")
        })?;
        self.scanner.word();
        Ok(keyword)
    }

    fn fact(&mut self, subject: Subject<'a>) -> Parsed<Keyword> {
        let denied = self.scanner.eat_word("not");
        self.property()?;
        self.push_subject(subject)?;
        let domain = Domain::of_value(self.value()?);
        Ok(if denied {
            domain.choose(
                Keyword::NegativeObjectPropertyAssertion,
                Keyword::NegativeDataPropertyAssertion,
            )
        } else {
            domain.choose(
                Keyword::ObjectPropertyAssertion,
                Keyword::DataPropertyAssertion,
            )
        })
    }

    /// Pushes the annotations that are next, if any are.
    pub(super) fn annotations(&mut self, depth: usize) -> Parsed {
        while self.eat_heading("Annotations") {
            self.annotation_list(depth)?;
        }
        Ok(())
    }

    fn annotation_list(&mut self, depth: usize) -> Parsed {
        if depth >= ANNOTATION_NESTING {
            return self.here(Err(format!(
                "annotations nest deeper than {ANNOTATION_NESTING} levels"
            )));
        }
        self.commas(|parser| {
            let mark = parser.builder.mark();
            parser.annotations(depth + 1)?;
            parser.push_name()?;
            parser.value()?;
            parser.reduce(Keyword::Annotation, mark)
        })
    }
}

fn frame_entity(heading: &str) -> Option<Entity> {
    if heading == "Individual" {
        Some(Entity::Individual)
    } else {
        Keyword::named(heading)?.entity()
    }
}

/// The axiom of a section that relates the subject to one other thing, and what that thing is.
fn binary_section(subject: Entity, heading: &str) -> Option<(Keyword, Entity)> {
    use {Entity as E, Keyword as K};
    Some(match (subject, heading) {
        (E::Class, "SubClassOf" | "SuperClassOf") => (K::SubClassOf, subject),
        (E::Class, "EquivalentTo") => (K::EquivalentClasses, subject),
        (E::Class, "DisjointWith") => (K::DisjointClasses, subject),
        (E::Datatype, "EquivalentTo") => (K::DatatypeDefinition, subject),
        (E::ObjectProperty, "Domain") => (K::ObjectPropertyDomain, E::Class),
        (E::ObjectProperty, "Range") => (K::ObjectPropertyRange, E::Class),
        (E::ObjectProperty, "SubPropertyOf" | "SuperPropertyOf") => {
            (K::SubObjectPropertyOf, subject)
        }
        (E::ObjectProperty, "EquivalentTo") => (K::EquivalentObjectProperties, subject),
        (E::ObjectProperty, "DisjointWith") => (K::DisjointObjectProperties, subject),
        (E::ObjectProperty, "InverseOf" | "Inverses") => (K::InverseObjectProperties, subject),
        (E::DataProperty, "Domain") => (K::DataPropertyDomain, E::Class),
        (E::DataProperty, "Range") => (K::DataPropertyRange, E::Datatype),
        (E::DataProperty, "SubPropertyOf" | "SuperPropertyOf") => (K::SubDataPropertyOf, subject),
        (E::DataProperty, "EquivalentTo") => (K::EquivalentDataProperties, subject),
        (E::DataProperty, "DisjointWith") => (K::DisjointDataProperties, subject),
        (E::AnnotationProperty, "Domain") => (K::AnnotationPropertyDomain, subject),
        (E::AnnotationProperty, "Range") => (K::AnnotationPropertyRange, subject),
        (E::AnnotationProperty, "SubPropertyOf" | "SuperPropertyOf") => {
            (K::SubAnnotationPropertyOf, subject)
        }
        (E::Individual, "Types") => (K::ClassAssertion, E::Class),
        (E::Individual, "SameAs") => (K::SameIndividual, subject),
        (E::Individual, "DifferentFrom") => (K::DifferentIndividuals, subject),
        _ => return None,
    })
}
