//! One data file, as text.

use std::fmt::{Display, Write};

use super::{Format, RDF, XSD};

/// Writes triples, grouped by subject, whose classes and properties share one namespace.
///
/// Nothing is escaped: IRIs and texts are the generator's own, and hold no character that any of
/// the syntaxes reserves.
pub(crate) struct Document {
    format: Format,
    prefix: &'static str,
    namespace: &'static str,
    text: String,
    subject: String,
    /// Whether the subject has a triple yet.
    open: bool,
    triples: u64,
}

impl Document {
    pub fn new(format: Format, prefix: &'static str, namespace: &'static str) -> Self {
        Self {
            format,
            prefix,
            namespace,
            text: String::new(),
            subject: String::new(),
            open: false,
            triples: 0,
        }
    }

    /// Begins a new file in the same buffer.
    pub fn start(&mut self) {
        self.text.clear();
        self.triples = 0;
        let (prefix, namespace) = (self.prefix, self.namespace);
        match self.format {
            Format::NTriples => {}
            Format::Turtle => self.put(["@prefix ", prefix, ": <", namespace, "> .\n"]),
            Format::RdfXml => {
                self.put([
                    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF xmlns:rdf=\"",
                    RDF,
                ]);
                self.put(["\" xmlns:", prefix, "=\"", namespace, "\">\n"]);
            }
        }
    }

    /// The text, and the number of triples in it.
    pub fn finish(&mut self) -> (&str, u64) {
        self.close();
        if self.format == Format::RdfXml {
            self.put(["</rdf:RDF>\n"]);
        }
        (&self.text, self.triples)
    }

    /// Sets the subject of the triples that follow.
    pub fn about(&mut self, subject: impl Display) -> &mut Self {
        self.close();
        self.subject.clear();
        let _ = write!(self.subject, "{subject}");
        self
    }

    pub fn class(&mut self, class: &str) -> &mut Self {
        let (prefix, namespace) = (self.prefix, self.namespace);
        self.begin_triple();
        match self.format {
            Format::NTriples => self.put(["<", RDF, "type> <", namespace, class, "> .\n"]),
            Format::Turtle => self.put(["a ", prefix, ":", class]),
            Format::RdfXml => self.put(["<rdf:type rdf:resource=\"", namespace, class, "\"/>\n"]),
        }
        self
    }

    pub fn link(&mut self, property: &str, iri: impl Display) -> &mut Self {
        self.predicate(property);
        match self.format {
            Format::NTriples => self.enclose(" <", iri, "> .\n"),
            Format::Turtle => self.enclose(" <", iri, ">"),
            Format::RdfXml => self.enclose(" rdf:resource=\"", iri, "\"/>\n"),
        }
        self
    }

    /// Links to an individual that the ontology names.
    pub fn link_to_term(&mut self, property: &str, term: &str) -> &mut Self {
        let namespace = self.namespace;
        self.link(property, format_args!("{namespace}{term}"))
    }

    pub fn text(&mut self, property: &str, text: impl Display) -> &mut Self {
        self.predicate(property);
        match self.format {
            Format::NTriples => self.enclose(" \"", text, "\" .\n"),
            Format::Turtle => self.enclose(" \"", text, "\""),
            Format::RdfXml => {
                self.enclose(">", text, "</");
                self.put([self.prefix, ":", property, ">\n"]);
            }
        }
        self
    }

    /// `datatype` is a local name in XML Schema.
    pub fn typed(&mut self, property: &str, value: impl Display, datatype: &str) -> &mut Self {
        self.predicate(property);
        if self.format == Format::RdfXml {
            self.put([" rdf:datatype=\"", XSD, datatype, "\""]);
            self.enclose(">", value, "</");
            self.put([self.prefix, ":", property, ">\n"]);
        } else {
            let end = if self.format == Format::Turtle {
                ">"
            } else {
                "> .\n"
            };
            self.enclose(" \"", value, "\"^^<");
            self.put([XSD, datatype, end]);
        }
        self
    }

    fn predicate(&mut self, property: &str) {
        self.begin_triple();
        match self.format {
            Format::NTriples => self.put(["<", self.namespace, property, ">"]),
            Format::Turtle => self.put([self.prefix, ":", property]),
            Format::RdfXml => self.put(["<", self.prefix, ":", property]),
        }
    }

    fn begin_triple(&mut self) {
        let subject = self.subject.as_str();
        self.text.extend(match (self.format, self.open) {
            (Format::NTriples, _) => ["<", subject, "> "],
            (Format::Turtle, false) => ["\n<", subject, ">\n  "],
            (Format::Turtle, true) => [" ;\n", "", "  "],
            (Format::RdfXml, false) => ["<rdf:Description rdf:about=\"", subject, "\">\n  "],
            (Format::RdfXml, true) => ["", "", "  "],
        });
        self.open = true;
        self.triples += 1;
    }

    fn close(&mut self) {
        match (self.format, std::mem::take(&mut self.open)) {
            (Format::Turtle, true) => self.put([" .\n"]),
            (Format::RdfXml, true) => self.put(["</rdf:Description>\n"]),
            _ => {}
        }
    }

    fn enclose(&mut self, before: &str, value: impl Display, after: &str) {
        self.put([before]);
        let start = self.text.len();
        let _ = write!(self.text, "{value}");
        debug_assert!(!self.text[start..].contains(['"', '\\', '<', '>', '&', '\n']));
        self.put([after]);
    }

    fn put<const N: usize>(&mut self, pieces: [&str; N]) {
        self.text.extend(pieces);
    }
}
