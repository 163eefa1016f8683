//! Rules as text, in the syntax that `--rules` reads.

use std::fmt::Write;

use minerva_rdf::{Prefixes, TermId};

use crate::horn::Horn;
use crate::horn::{counted, premise};
use crate::literals::Literals;
use crate::source::show_term;
use crate::user_rules::HELPER_NAMESPACE;
use minerva_logic::normal::{Atom, Concept, Index, Kind, RangeId, Role, Shape};
use minerva_logic::normal::{Condition, Operation, Term, X, Y, Z};

/// A count of different successors is written out up to this many.
const MAX_WRITTEN_OUT: u64 = 6;

/// Expressions nested deeper than this are shown by a helper's number.
const MAX_DEPTH: usize = 12;

pub(crate) struct Printer<'a> {
    pub index: &'a Index,
    pub literals: &'a Literals<'a>,
    pub prefixes: &'a Prefixes,
}

/// The terms of a condition as the text has them, where no property is inverse.
fn written_terms(condition: &Condition) -> Vec<Term> {
    match *condition {
        Condition::Edge(role, from, to) if role.is_inverse() => vec![to, from],
        _ => condition.terms(),
    }
}

/// The head and the body of a rule. There are none for a count that is too large.
pub(super) fn written_out(horn: &Horn, index: &Index) -> Option<(Condition, Vec<Condition>)> {
    Some(match horn {
        Horn::Plain { head, body } => (head.clone(), body.clone()),
        Horn::Transitive(role) => (
            Condition::Edge(*role, X, Z),
            vec![Condition::Edge(*role, X, Y), Condition::Edge(*role, Y, Z)],
        ),
        Horn::Functional(guard, at_most) => {
            let successors = [Y, Z]
                .into_iter()
                .filter_map(|successor| counted(index, *at_most, successor))
                .flatten();
            (
                Condition::Same(Y, Z),
                premise(*guard, X).into_iter().chain(successors).collect(),
            )
        }
        Horn::Exceeds(_, at_most) if at_most.count >= MAX_WRITTEN_OUT => return None,
        Horn::Exceeds(atom, at_most) => {
            let successors = || (1..=at_most.count as u32 + 1).map(Term::Variable);
            let mut body: Vec<_> = successors()
                .filter_map(|successor| counted(index, *at_most, successor))
                .flatten()
                .collect();
            for (at, a) in successors().enumerate() {
                body.extend(
                    successors()
                        .skip(at + 1)
                        .map(|b| Condition::Different(a, b)),
                );
            }
            (Condition::IsNot(*atom, X), body)
        }
        Horn::Key(at) => (Condition::Same(X, Y), index.form.keys[*at].conditions()),
    })
}

impl Printer<'_> {
    /// One line. There is none for a count too large to write out, whose head says what it counts.
    pub fn rule(&self, horn: &Horn) -> Option<String> {
        let (head, body) = written_out(horn, self.index)?;
        let mut variables: Vec<Term> = Vec::new();
        for term in [&head].into_iter().chain(&body).flat_map(written_terms) {
            variables.extend(
                (matches!(term, Term::Variable(_)) && !variables.contains(&term)).then_some(term),
            );
        }
        let head = self.condition(&head, &variables);
        // The built-in that follows such a function says it too.
        let is_part = |condition: &Condition| matches!(condition, Condition::Test(Operation::Builtin(builtin, _), _) if builtin.is_part());
        let body = body
            .iter()
            .filter(|condition| !is_part(condition))
            .map(|condition| self.condition(condition, &variables))
            .collect::<Vec<_>>()
            .join(", ");
        // An expression has one name for implying it and one for following from it, which print alike.
        (head != body).then(|| {
            if body.is_empty() {
                format!("{head} .")
            } else {
                format!("{head} :- {body} .")
            }
        })
    }

    fn condition(&self, condition: &Condition, variables: &[Term]) -> String {
        let terms: Vec<String> = written_terms(condition)
            .into_iter()
            .map(|term| self.term(term, variables))
            .collect();
        let predicate = match condition {
            Condition::False(_) => return "false".to_owned(),
            Condition::Same(..) | Condition::Test(Operation::SameValue, _) => {
                return terms.join(" = ");
            }
            Condition::Different(..) | Condition::Test(Operation::DifferentValue, _) => {
                return terms.join(" != ");
            }
            Condition::Edge(role, ..) => self.role(role.forward()),
            Condition::Is(atom, _) => self.atom(*atom, true),
            Condition::IsNot(atom, _) => self.atom(*atom, false),
            Condition::Test(Operation::In(range), _) => format!("[{}]", self.range(*range, true)),
            Condition::Test(Operation::NotIn(range), _) => {
                format!("[{}]", self.range(*range, false))
            }
            Condition::Test(Operation::Opaque(term), _) => format!("[{}]", self.opaque(*term)),
            Condition::Test(Operation::Builtin(_, iri), _) => {
                self.prefixes.compact(iri).into_owned()
            }
            Condition::Test(Operation::Canonical | Operation::CanonicalOrSelf, _) => {
                return terms.join(" = ");
            }
        };
        format!("{predicate}({})", terms.join(", "))
    }

    /// Variables are named in the order of their first use.
    fn term(&self, term: Term, variables: &[Term]) -> String {
        match (
            term,
            variables.iter().take_while(|other| **other != term).count(),
        ) {
            (Term::Constant(term), _) => self.name(term),
            (_, at @ 0..3) => ["?x", "?y", "?z"][at].to_owned(),
            (_, at) => format!("?v{at}"),
        }
    }

    fn name(&self, term: TermId) -> String {
        if (term.0 as usize) < self.literals.dictionary.len() {
            return show_term(term, self.literals.dictionary, self.prefixes);
        }
        self.literals.value(term).map_or_else(
            || self.helper(format!("term{}", u32::MAX - term.0)),
            |value| value.to_literal().to_string(),
        )
    }

    fn helper(&self, name: String) -> String {
        self.prefixes
            .compact(&format!("{HELPER_NAMESPACE}{name}"))
            .into_owned()
    }

    fn role(&self, role: Role) -> String {
        let name = self.index.form.roles.term(role).map_or_else(
            || self.helper(format!("property{}", role.0 / 2)),
            |term| self.name(term),
        );
        if role.is_inverse() {
            format!("inverse {name}")
        } else {
            name
        }
    }

    fn atom(&self, atom: Atom, holds: bool) -> String {
        let info = self.index.form.atoms[atom];
        let expression = info
            .concept
            .and_then(|concept| self.concept(if holds { concept } else { !concept }, 0));
        match (info.kind, expression) {
            (Kind::Class(_), Some(name)) if holds => name,
            (_, Some(name)) if atom == Atom::TOP => name,
            (_, Some(expression)) => format!("[{expression}]"),
            (_, None) => self.helper(format!(
                "{}{}",
                if holds { "class" } else { "notClass" },
                atom.0
            )),
        }
    }

    fn opaque(&self, term: TermId) -> String {
        let name = self.name(term);
        if name.starts_with('"') {
            format!("{{{name}}}")
        } else {
            name
        }
    }

    fn range(&self, range: RangeId, holds: bool) -> String {
        let form = &self.index.form;
        let (concept, set) = (form.range_concepts[range], &form.ranges[range]);
        let negated = concept.is_negated();
        let positive = if negated {
            set.complement()
        } else {
            set.clone()
        };
        let text = match form
            .range_syntax
            .get(&if negated { !concept } else { concept })
        {
            Some(syntax) => {
                minerva_owl::render_range(syntax, &|iri| self.prefixes.compact(iri).into_owned())
            }
            None => format!(
                "{{{}}}",
                positive
                    .values(1)
                    .iter()
                    .map(|value| value.to_literal().to_string())
                    .collect::<String>()
            ),
        };
        if holds == negated {
            format!("not ({text})")
        } else {
            text
        }
    }

    /// A concept in Manchester syntax, unless it has no name or is too deep.
    fn concept(&self, concept: Concept, depth: usize) -> Option<String> {
        let nested = |part: Concept| {
            let text = self.concept(part, Some(depth + 1).filter(|depth| *depth <= MAX_DEPTH)?)?;
            Some(if text.contains(' ') {
                format!("({text})")
            } else {
                text
            })
        };
        let negated = concept.is_negated();
        let mut text = String::from(if negated { "not " } else { "" });
        match self.index.form.concepts.shape(concept) {
            Shape::Top => {
                return Some(self.name(if negated {
                    minerva_rdf::vocab::owl::NOTHING
                } else {
                    minerva_rdf::vocab::owl::THING
                }));
            }
            Shape::Fresh(_) => return None,
            Shape::Range(range) => return Some(self.range(*range, !negated)),
            Shape::And(parts) => {
                let parts: Option<Vec<_>> = parts
                    .iter()
                    .map(|part| nested(if negated { !*part } else { *part }))
                    .collect();
                return Some(parts?.join(if negated { " or " } else { " and " }));
            }
            &Shape::AtLeast(count, role, filler) => {
                let (word, filler) = match (count, negated) {
                    (1, false) => ("some".to_owned(), filler),
                    (1, true) => ("only".to_owned(), !filler),
                    (_, false) => (format!("min {count}"), filler),
                    (_, true) => (format!("max {}", count - 1), filler),
                };
                let filler = match filler {
                    Concept::TOP if count > 1 => {
                        return Some(format!("{} {word}", self.role(role)));
                    }
                    Concept::TOP if self.index.form.roles.is_data(role) => {
                        self.name(minerva_rdf::vocab::rdfs::LITERAL)
                    }
                    Concept::BOTTOM if self.index.form.roles.is_data(role) => {
                        return Some(format!("{} max 0", self.role(role)));
                    }
                    _ => nested(filler)?,
                };
                return Some(format!("{} {word} {filler}", self.role(role)));
            }
            Shape::Class(class) => text.push_str(&self.name(*class)),
            Shape::Opaque(term) => text.push_str(&self.opaque(*term)),
            Shape::Nominal(individual) => write!(text, "{{{}}}", self.name(*individual)).ok()?,
            Shape::Loop(role) => write!(text, "({} Self)", self.role(*role)).ok()?,
        }
        Some(text)
    }
}
