//! Update requests. The shorthands become the operations that SPARQL 1.1 Update equates them with.

use std::mem::take;

use oxrdf::{GraphName, NamedNode, NamedOrBlankNode, Quad, Variable};
use spargebra::algebra::{GraphPattern, GraphTarget, QueryDataset};
use spargebra::term::{NamedNodePattern, TriplePattern};

use super::lexer::Kind;
use super::parser::Parsed;
use super::pattern::join;
use super::triples::Place;
use super::{Parser, TripleTerms};
use crate::update::{Action, Operation, Transfer};

/// Triples, each with its graph unless that is the default graph.
pub(crate) type Quads = Vec<(TriplePattern, Option<NamedNodePattern>)>;

impl Parser<'_> {
    /// `UpdateUnit`
    pub fn update(&mut self) -> Parsed<Vec<Operation>> {
        let mut operations = Vec::new();
        loop {
            self.prologue()?;
            if self.next.kind == Kind::End {
                return Ok(operations);
            }
            if self.sees_any(&["ADD", "COPY", "MOVE"]) {
                operations.extend(self.transfer()?);
            } else {
                operations.push(Operation {
                    action: self.operation()?,
                    transfer: None,
                });
            }
            if !self.eat(";")? {
                return self
                    .take(Kind::End, "`;` or the end of the update")
                    .map(|_| operations);
            }
        }
    }

    fn operation(&mut self) -> Parsed<Action> {
        if self.eat("LOAD")? {
            let (silent, source) = (self.eat("SILENT")?, self.iri()?);
            let destination = if self.eat("INTO")? {
                self.graph_reference()?.into()
            } else {
                GraphName::DefaultGraph
            };
            Ok(Action::Load {
                silent,
                source,
                destination,
            })
        } else if self.eat("CREATE")? {
            Ok(Action::Create {
                silent: self.eat("SILENT")?,
                graph: self.graph_reference()?,
            })
        } else if self.sees_any(&["CLEAR", "DROP"]) {
            let drop = self.advance()?.text.eq_ignore_ascii_case("DROP");
            let silent = self.eat("SILENT")?;
            let target = match () {
                () if self.eat("DEFAULT")? => GraphTarget::DefaultGraph,
                () if self.eat("NAMED")? => GraphTarget::NamedGraphs,
                () if self.eat("ALL")? => GraphTarget::AllGraphs,
                () => self.graph_reference()?.into(),
            };
            Ok(Action::Clear {
                silent,
                target,
                drop,
            })
        } else {
            self.modify()
        }
    }

    fn graph_reference(&mut self) -> Parsed<NamedNode> {
        self.expect("GRAPH")?;
        self.iri()
    }

    /// `ADD`, `COPY` and `MOVE`
    fn transfer(&mut self) -> Parsed<Vec<Operation>> {
        let (keeps_target, keeps_source) = (self.sees("ADD"), !self.sees("MOVE"));
        self.advance()?;
        let graph = |this: &mut Self| {
            if this.eat("DEFAULT")? {
                return Ok(None);
            }
            this.eat("GRAPH")?;
            this.iri().map(Some)
        };
        let (silent, from) = (self.eat("SILENT")?, graph(self)?);
        self.expect("TO")?;
        let to = graph(self)?;
        if from == to {
            return Ok(Vec::new());
        }
        let drop = |graph: &Option<NamedNode>| Action::Clear {
            silent: true,
            target: graph.clone().map_or(GraphTarget::DefaultGraph, Into::into),
            drop: true,
        };
        let all_of = |graph: &Option<NamedNode>| {
            let [s, p, o] = ["s", "p", "o"].map(Variable::new_unchecked);
            vec![(
                TriplePattern {
                    subject: s.into(),
                    predicate: p.into(),
                    object: o.into(),
                },
                graph.clone().map(Into::into),
            )]
        };
        let mut actions = Vec::from_iter((!keeps_target).then(|| drop(&to)));
        actions.extend(to.clone().map(|graph| Action::Create {
            silent: true,
            graph,
        }));
        actions.push(Action::modify(
            [Vec::new(), all_of(&to)],
            &self.matching(&all_of(&from)),
            TripleTerms::default(),
            None,
            None,
        )?);
        actions.extend((!keeps_source).then(|| drop(&from)));
        let transfer = Some(Transfer {
            source: from,
            may_be_missing: silent || keeps_target,
        });
        let step = |action| Operation {
            action,
            transfer: transfer.clone(),
        };
        Ok(actions.into_iter().map(step).collect())
    }

    /// The operations that start with `WITH`, `DELETE` or `INSERT`.
    fn modify(&mut self) -> Parsed<Action> {
        let with = self.eat("WITH")?.then(|| self.iri()).transpose()?;
        if !self.sees_any(&["DELETE", "INSERT"]) {
            return self.expected("an operation, such as `INSERT` or `DELETE`");
        }
        let (mut templates, is_plain) = ([Vec::new(), Vec::new()], with.is_none());
        let deletes = self.eat("DELETE")?;
        if deletes {
            if is_plain && self.eat("DATA")? {
                return self.data(Place::DeleteData).map(Action::Delete);
            }
            let is_short = is_plain && self.eat("WHERE")?;
            templates[0] = self.quads(Place::Delete)?;
            if is_short {
                let pattern = self.matching(&templates[0]);
                return Action::modify(
                    templates,
                    &pattern,
                    take(&mut self.triple_terms),
                    None,
                    None,
                );
            }
        }
        if self.eat("INSERT")? {
            if is_plain && !deletes && self.eat("DATA")? {
                return self.data(Place::InsertData).map(Action::Insert);
            }
            templates[1] = self.quads(Place::Template)?;
        }
        let mut dataset = self.dataset("USING")?;
        self.expect("WHERE")?;
        // A label in a pattern names no node, so it means nothing to other operations.
        let labels = take(&mut self.labels);
        let pattern = self.group()?;
        self.labels = labels;
        if let Some(with) = with {
            for (_, graph) in templates.iter_mut().flatten() {
                graph.get_or_insert_with(|| with.clone().into());
            }
            dataset.get_or_insert(QueryDataset {
                default: vec![with],
                named: None,
            });
        }
        Action::modify(
            templates,
            &pattern,
            take(&mut self.triple_terms),
            dataset,
            self.base.clone(),
        )
    }

    /// `QuadData`
    fn data(&mut self, place: Place) -> Parsed<Vec<Quad>> {
        let start = self.next.at;
        (self.in_data, self.label_scope) = (true, self.fresh());
        let quads = self.quads(place)?;
        self.in_data = false;
        let ground = |(triple, graph): (TriplePattern, Option<NamedNodePattern>)| {
            let subject = self
                .ground(start, triple.subject)?
                .map(NamedOrBlankNode::try_from);
            let graph = graph.map_or(Ok(GraphName::DefaultGraph), |name| {
                NamedNode::try_from(name).map(Into::into)
            });
            match (
                subject,
                NamedNode::try_from(triple.predicate),
                self.ground(start, triple.object)?,
                graph,
            ) {
                (Some(Ok(subject)), Ok(predicate), Some(object), Ok(graph)) => {
                    Ok(Quad::new(subject, predicate, object, graph))
                }
                _ => self.fail(
                    start,
                    "this block has a triple term or a literal as a subject",
                ),
            }
        };
        quads.into_iter().map(ground).collect()
    }

    /// `QuadPattern`
    fn quads(&mut self, place: Place) -> Parsed<Quads> {
        let mut quads = Vec::new();
        self.expect("{")?;
        loop {
            quads.extend(
                self.triples(place)?
                    .triples
                    .into_iter()
                    .map(|triple| (triple, None)),
            );
            if !self.eat("GRAPH")? {
                return self.expect("}").map(|()| quads);
            }
            self.check_variable(place)?;
            let graph = Some(self.variable_or_iri()?);
            self.expect("{")?;
            quads.extend(
                self.triples(place)?
                    .triples
                    .into_iter()
                    .map(|triple| (triple, graph.clone())),
            );
            self.expect("}")?;
            self.eat(".")?;
        }
    }

    /// The pattern that matches some quads.
    fn matching(&self, quads: &Quads) -> GraphPattern {
        let blocks = quads.chunk_by(|a, b| a.1 == b.1).map(|block| {
            let patterns = block.iter().map(|(triple, _)| triple.clone()).collect();
            let triples = self.matching_block(patterns, Vec::new());
            match block[0].1.clone() {
                Some(name) => GraphPattern::Graph {
                    name,
                    inner: triples.into(),
                },
                None => triples,
            }
        });
        blocks.fold(GraphPattern::default(), join)
    }
}
