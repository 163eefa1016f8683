//! Triples with their abbreviations, and property paths.

use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, NamedNode, Term};
use spargebra::algebra::{GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::Parser;
use super::lexer::Kind;
use super::parser::Parsed;

/// Where triples stand, which decides what they may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Pattern,
    /// `CONSTRUCT` and `INSERT`
    Template,
    Delete,
    InsertData,
    DeleteData,
}

/// Triples that have been read, and the paths that are more than a chain of triples.
pub(super) struct Block {
    pub place: Place,
    pub triples: Vec<TriplePattern>,
    pub paths: Vec<GraphPattern>,
}

#[derive(Clone)]
enum Verb {
    Single(NamedNodePattern),
    Path(Path),
}

impl Parser<'_> {
    /// `TriplesBlock` and `TriplesTemplate`: statements with dots between them. There may be none.
    pub(super) fn triples(&mut self, place: Place) -> Parsed<Block> {
        let mut block = Block {
            place,
            triples: Vec::new(),
            paths: Vec::new(),
        };
        while self.sees_node() {
            let before = block.triples.len() + block.paths.len();
            let subject = self.node(&mut block)?;
            let has_own_triples = block.triples.len() + block.paths.len() > before;
            if !has_own_triples || self.sees_verb() {
                self.properties(&subject, &mut block)?;
            }
            if !self.eat(".")? {
                break;
            }
        }
        Ok(block)
    }

    fn sees_node(&self) -> bool {
        let is_term = !matches!(self.next.kind, Kind::Word | Kind::Sign | Kind::End);
        is_term || self.sees_any(&["(", "[", "<<", "<<(", "true", "false"])
    }

    fn sees_verb(&self) -> bool {
        self.sees_variable() || self.sees_iri() || ["a", "^", "!", "("].contains(&self.next.text)
    }

    /// `PropertyListPathNotEmpty`
    pub(super) fn properties(&mut self, subject: &TermPattern, block: &mut Block) -> Parsed<()> {
        loop {
            let verb = match block.place {
                Place::Pattern if !self.sees_variable() => match self.path()? {
                    Path::NamedNode(property) => Verb::Single(property.into()),
                    path => Verb::Path(path),
                },
                place => Verb::Single(self.verb(place)?),
            };
            loop {
                let object = self.node(block)?;
                let annotated = self.sees_any(&["~", "{|"]).then(|| object.clone());
                self.link(subject.clone(), verb.clone(), object, block);
                match (annotated, &verb) {
                    (Some(object), Verb::Single(predicate)) => {
                        self.annotation(
                            [subject.clone(), predicate.clone().into(), object],
                            block,
                        )?;
                    }
                    (Some(_), Verb::Path(_)) => {
                        return self.fail(
                            self.next.at,
                            "a path is no triple, so it cannot be annotated",
                        );
                    }
                    (None, _) => {}
                }
                if !self.eat(",")? {
                    break;
                }
            }
            let goes_on = self.sees(";");
            while self.eat(";")? {}
            if !goes_on || !self.sees_verb() {
                return Ok(());
            }
        }
    }

    /// `Verb`
    pub(super) fn verb(&mut self, place: Place) -> Parsed<NamedNodePattern> {
        if !self.sees_variable() {
            return self.property().map(Into::into);
        }
        self.check_variable(place)?;
        self.variable().map(Into::into)
    }

    /// Adds a statement. Inverses and sequences become triples, which the planner can reorder.
    fn link(&mut self, subject: TermPattern, verb: Verb, object: TermPattern, block: &mut Block) {
        let predicate = match verb {
            Verb::Single(predicate) => predicate,
            Verb::Path(Path::NamedNode(property)) => property.into(),
            Verb::Path(Path::Reverse(path)) => {
                return self.link(object, Verb::Path(*path), subject, block);
            }
            Verb::Path(Path::Sequence(first, second)) => {
                let middle = TermPattern::from(self.anonymous());
                self.link(subject, Verb::Path(*first), middle.clone(), block);
                return self.link(middle, Verb::Path(*second), object, block);
            }
            Verb::Path(path) => {
                return block.paths.push(GraphPattern::Path {
                    subject,
                    path,
                    object,
                });
            }
        };
        block.triples.push(TriplePattern {
            subject,
            predicate,
            object,
        });
    }

    /// `GraphNodePath`
    pub(super) fn node(&mut self, block: &mut Block) -> Parsed<TermPattern> {
        let token = self.next;
        if self.sees_variable() {
            self.check_variable(block.place)?;
            return self.variable().map(Into::into);
        }
        let node = if token.kind == Kind::BlankNode {
            let label = &self.advance()?.text[2..];
            if block.place != Place::Template
                && *self.labels.entry(label).or_insert(self.label_scope) != self.label_scope
            {
                let cause = format!(
                    "`_:{label}` is used in another pattern or operation; use a variable or a new label"
                );
                return self.fail(token.at, cause);
            }
            BlankNode::new_unchecked(label).into()
        } else if self.eat("[")? {
            let node = self.anonymous().into();
            if !self.sees("]") {
                self.properties(&node, block)?;
            }
            self.expect("]")?;
            node
        } else if self.eat("(")? {
            let mut list = TermPattern::from(NamedNode::from(rdf::NIL));
            for item in self.until(")", |this| this.node(block))?.into_iter().rev() {
                let cell = TermPattern::from(self.anonymous());
                for (property, object) in [(rdf::FIRST, item), (rdf::REST, list)] {
                    block.triples.push(TriplePattern {
                        subject: cell.clone(),
                        predicate: property.into_owned().into(),
                        object,
                    });
                }
                list = cell;
            }
            list
        } else if self.sees_any(&["<<", "<<("]) {
            return self.nested_triple(block);
        } else {
            return self.constant("a term").map(|term| Term::from(term).into());
        };
        if let TermPattern::BlankNode(_) = node {
            self.check_blank_node(token.at, block.place)?;
        }
        Ok(node)
    }

    fn check_blank_node(&self, at: usize, place: Place) -> Parsed<()> {
        if let Place::Delete | Place::DeleteData = place {
            return self.fail(
                at,
                "DELETE cannot have blank nodes; match them with a variable",
            );
        }
        Ok(())
    }

    /// A blank node for what is written, or left out, at an offset.
    pub(super) fn new_node(&mut self, at: usize, place: Place) -> Parsed<TermPattern> {
        self.check_blank_node(at, place)
            .map(|()| self.anonymous().into())
    }

    pub(super) fn check_variable(&self, place: Place) -> Parsed<()> {
        if self.sees_variable() && matches!(place, Place::InsertData | Place::DeleteData) {
            return self.fail(self.next.at, "a DATA block cannot have variables");
        }
        Ok(())
    }

    /// A blank node that no label can name.
    pub(super) fn anonymous(&mut self) -> BlankNode {
        BlankNode::new_unchecked(format!("[{}]", self.fresh()))
    }

    pub(super) fn property(&mut self) -> Parsed<NamedNode> {
        match self.next.text {
            "a" => self.advance().map(|_| rdf::TYPE.into()),
            _ if self.sees_iri() => self.iri(),
            _ => self.expected("a property"),
        }
    }

    fn path(&mut self) -> Parsed<Path> {
        self.chain(
            "|",
            |this| this.chain("/", Self::path_element, Path::Sequence),
            Path::Alternative,
        )
    }

    /// `PathEltOrInverse`
    fn path_element(&mut self) -> Parsed<Path> {
        let is_inverse = self.eat("^")?;
        let mut path = if self.eat("(")? {
            let inner = self.path()?;
            self.expect(")")?;
            inner
        } else if self.eat("!")? {
            self.negated_set()?
        } else {
            Path::NamedNode(self.property()?)
        };
        if self.sees_any(&["?", "*", "+"]) {
            path = match self.advance()?.text {
                "?" => Path::ZeroOrOne(path.into()),
                "*" => Path::ZeroOrMore(path.into()),
                _ => Path::OneOrMore(path.into()),
            };
        }
        Ok(if is_inverse {
            Path::Reverse(path.into())
        } else {
            path
        })
    }

    fn negated_set(&mut self) -> Parsed<Path> {
        let (is_list, mut sets) = (self.eat("(")?, [Vec::new(), Vec::new()]);
        let mut goes_on = !(is_list && self.sees(")"));
        while goes_on {
            sets[usize::from(self.eat("^")?)].push(self.property()?);
            goes_on = is_list && self.eat("|")?;
        }
        if is_list {
            self.expect(")")?;
        }
        let are_empty = sets.each_ref().map(Vec::is_empty);
        let [forwards, backwards] = sets.map(Path::NegatedPropertySet);
        Ok(match are_empty {
            [_, true] => forwards,
            [true, false] => Path::Reverse(backwards.into()),
            [false, false] => {
                Path::Alternative(forwards.into(), Path::Reverse(backwards.into()).into())
            }
        })
    }
}
