//! Turtle and TriG for people: grouped by subject, with prefixes, `[ … ]` and `( … )`.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::mem::take;
use std::sync::{Mutex, PoisonError};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::pieces::{of_subjects, write_pieces};
use super::{by_subject, descriptions, drain, properties};
use crate::read::token::{Token, scan};
use crate::vocab::{rdf, xsd};
use crate::{Dictionary, Graph, Prefixes, TermId, TermKind, Triple, triple_term};

/// A blank node that lies deeper than this is written by its label, and described apart.
const DEEPEST_NESTING: usize = 12;

/// The triples of one graph in order, with its name unless it is the default graph.
type Block = (Option<TermId>, Vec<Triple>);

pub(super) fn write(
    out: &mut dyn Write,
    default: &[&Graph],
    named: &BTreeMap<TermId, Graph>,
    dictionary: &Dictionary,
    prefixes: &Prefixes,
) -> io::Result<()> {
    let named = (named.iter()).map(|(name, graph)| (Some(*name), by_subject(&[graph])));
    let blocks = Vec::from_iter([(None, by_subject(default))].into_iter().chain(named));
    let mentions = mentions(&blocks, dictionary);
    let writer = |triples| Writer {
        triples,
        dictionary,
        prefixes,
        mentions: &mentions,
        written: HashSet::default(),
        text: String::new(),
    };
    out.write_all(writer(&[]).declarations(&blocks).as_bytes())?;
    for (name, triples) in &blocks {
        if let Some(name) = name {
            let mut opening = writer(&[]);
            opening.push_term(*name);
            write!(out, "\n{} {{", opening.text)?;
        }
        write_statements(out, || writer(triples))?;
        if name.is_some() {
            out.write_all(b"}\n")?;
        }
    }
    Ok(())
}

/// How often each blank node is an object. One that needs its label elsewhere counts as mentioned
/// twice: it names a graph, is in more than one, or is in a triple term.
fn mentions(blocks: &[Block], dictionary: &Dictionary) -> HashMap<TermId, usize> {
    let is_blank = |term: &TermId| dictionary.kind(*term) == TermKind::Blank;
    let (mut mentions, mut homes) = (HashMap::default(), HashMap::default());
    for (name, triples) in blocks {
        mentions.extend(name.filter(is_blank).map(|name| (name, 2)));
        for triple in triples {
            if is_blank(&triple.object) {
                *mentions.entry(triple.object).or_default() += 1;
            } else if dictionary.kind(triple.object) == TermKind::Literal {
                let nodes = triple_term::blank_nodes(dictionary.text(triple.object));
                mentions.extend(nodes.filter_map(|label| Some((dictionary.find_text(label)?, 2))));
            }
        }
        if blocks.len() > 1 {
            let nodes = triples
                .iter()
                .flat_map(|triple| [triple.subject, triple.object]);
            for node in nodes.filter(is_blank) {
                if *homes.entry(node).or_insert(name) != name {
                    mentions.insert(node, 2);
                }
            }
        }
    }
    mentions
}

/// Writes one graph, for which `writer` makes writers.
fn write_statements<'a>(
    out: &mut dyn Write,
    writer: impl Fn() -> Writer<'a> + Sync,
) -> io::Result<()> {
    let mut last = writer();
    // A node that nests is mentioned once, so no two pieces meet the same one.
    let nested = Mutex::new(HashSet::default());
    write_pieces(out, &of_subjects(last.triples), |text, piece| {
        let mut writer = writer();
        writer.text = take(text);
        for description in descriptions(piece) {
            if !writer.is_mentioned_once(description[0].subject) {
                writer.push_statement(description);
            }
        }
        *text = writer.text;
        (nested.lock().unwrap_or_else(PoisonError::into_inner)).extend(writer.written);
    })?;

    // What is left are nodes in a cycle, and those that lay too deep.
    last.written = nested.into_inner().unwrap_or_else(PoisonError::into_inner);
    let has_mentions = !last.mentions.is_empty();
    for description in descriptions(last.triples).take_while(|_| has_mentions) {
        if last.nests(description[0].subject) {
            last.written.insert(description[0].subject);
            last.push_statement(description);
            drain(&mut last.text, out)?;
        }
    }
    out.write_all(last.text.as_bytes())
}

struct Writer<'a> {
    triples: &'a [Triple],
    dictionary: &'a Dictionary,
    prefixes: &'a Prefixes,
    /// How often each blank node is an object.
    mentions: &'a HashMap<TermId, usize>,
    /// The blank nodes that have been described in place.
    written: HashSet<TermId>,
    text: String,
}

impl<'a> Writer<'a> {
    /// Declares the prefixes that some term can use, even if it is then written without.
    fn declarations(&self, blocks: &[Block]) -> String {
        let mut shown = vec![false; self.dictionary.len()];
        for name in blocks.iter().filter_map(|(name, _)| *name) {
            shown[name.index()] = true;
        }
        for triple in blocks.iter().flat_map(|(_, triples)| triples) {
            shown[triple.subject.index()] = true;
            shown[triple.predicate.index()] |= triple.predicate != rdf::TYPE;
            shown[triple.object.index()] = true;
        }
        let binding = |(term, &shown): (usize, &bool)| {
            let term = shown.then_some(TermId(term as u32))?;
            let iri = (self.dictionary.iri(term)).or_else(|| self.shown_datatype(term))?;
            let (prefix, local) = self.prefixes.split(iri)?;
            Some((prefix, &iri[..iri.len() - local.len()]))
        };
        let used = (shown.par_iter().enumerate().filter_map(binding))
            .fold(BTreeSet::new, |mut used, binding| {
                used.insert(binding);
                used
            })
            .reduce(BTreeSet::new, |a, b| &a | &b);
        (used.into_iter())
            .flat_map(|(prefix, namespace)| ["@prefix ", prefix, ": <", namespace, "> .\n"])
            .collect()
    }

    fn shown_datatype(&self, term: TermId) -> Option<&'a str> {
        let text = self.dictionary.text(term);
        text.strip_suffix('>')
            .filter(|text| text.starts_with('"'))?
            .rsplit_once("\"^^<")
            .map(|(_, datatype)| datatype)
    }

    fn is_mentioned_once(&self, term: TermId) -> bool {
        self.dictionary.kind(term) == TermKind::Blank && self.mentions.get(&term) == Some(&1)
    }

    /// Whether the term is a blank node that can still be described where it is mentioned.
    fn nests(&self, term: TermId) -> bool {
        self.is_mentioned_once(term) && !self.written.contains(&term)
    }

    fn description_of(&self, subject: TermId) -> &'a [Triple] {
        let rest = &self.triples[self
            .triples
            .partition_point(|triple| triple.subject < subject)..];
        &rest[..rest.partition_point(|triple| triple.subject == subject)]
    }

    fn push_statement(&mut self, description: &[Triple]) {
        self.text.push('\n');
        self.push_term(description[0].subject);
        self.text.push(' ');
        self.push_properties(description, 1);
        self.text.push_str(" .\n");
    }

    fn new_line(&mut self, depth: usize) {
        self.text.push('\n');
        (0..depth).for_each(|_| self.text.push_str("    "));
    }

    fn push_properties(&mut self, description: &[Triple], depth: usize) {
        for (position, property) in properties(description).enumerate() {
            if position > 0 {
                self.text.push_str(" ;");
                self.new_line(depth);
            }
            match property[0].predicate {
                rdf::TYPE => self.text.push('a'),
                predicate => self.push_term(predicate),
            }
            self.text.push(' ');
            for (position, triple) in property.iter().enumerate() {
                if position > 0 {
                    self.text.push(',');
                    self.new_line(depth + 1);
                }
                self.push_object(triple.object, depth + usize::from(position > 0));
            }
        }
    }

    fn push_object(&mut self, object: TermId, depth: usize) {
        if depth > DEEPEST_NESTING || !self.nests(object) {
            return self.push_term(object);
        }
        if let Some(cells) = self.list_at(object) {
            self.written.extend(cells.iter().map(|cell| cell.subject));
            self.text.push_str("( ");
            for cell in cells {
                self.push_object(cell.object, depth + 1);
                self.text.push(' ');
            }
            return self.text.push(')');
        }
        self.written.insert(object);
        self.text.push('[');
        let description = self.description_of(object);
        if !description.is_empty() {
            self.new_line(depth + 1);
            self.push_properties(description, depth + 1);
            self.new_line(depth);
        }
        self.text.push(']');
    }

    /// The `rdf:first` triples of the list that starts here, if `( … )` says all about its cells.
    ///
    /// It cannot loop: each cell is mentioned once, and the first from outside the list.
    fn list_at(&self, mut cell: TermId) -> Option<Vec<Triple>> {
        let mut cells = Vec::new();
        while cell != rdf::NIL {
            match *self.description_of(cell) {
                [
                    first @ Triple {
                        predicate: rdf::FIRST,
                        ..
                    },
                    rest @ Triple {
                        predicate: rdf::REST,
                        ..
                    },
                ] if self.nests(cell) => {
                    cells.push(first);
                    cell = rest.object;
                }
                _ => return None,
            }
        }
        Some(cells)
    }

    fn push_term(&mut self, term: TermId) {
        let text = self.dictionary.text(term);
        if let Some(iri) = self.dictionary.iri(term) {
            self.push_iri(iri);
        } else if let Some(datatype) = self.shown_datatype(term) {
            let quoted = &text[..text.len() - datatype.len() - "^^<>".len()];
            let lexical = &quoted[1..quoted.len() - 1];
            if datatype
                .strip_prefix(xsd::NAMESPACE)
                .is_some_and(|local| is_bare(lexical, local))
            {
                return self.text.push_str(lexical);
            }
            self.text.extend([quoted, "^^"]);
            self.push_iri(datatype);
        } else {
            self.text.push_str(text);
        }
    }

    fn push_iri(&mut self, iri: &str) {
        match self.prefixes.split(iri) {
            Some((prefix, local)) => self.text.extend([prefix, ":", local]),
            None => self.text.extend(["<", iri, ">"]),
        }
    }
}

/// Whether the lexical form, without quotes, would be read back with this XSD type.
fn is_bare(lexical: &str, datatype: &str) -> bool {
    match scan(lexical, &mut String::new()) {
        Ok((Token::Number(read), length)) => read == datatype && length == lexical.len(),
        _ => datatype == "boolean" && matches!(lexical, "true" | "false"),
    }
}
