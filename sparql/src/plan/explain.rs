//! A plan as indented text.

use minerva_rdf::{Prefixes, TermId};

use super::{LeapStep, Leaper, Operator, SelectPlan, Source, Step};
use crate::algebra::{Node, Path, Rows, Var};
use crate::eval::Machine;
use crate::expression::Evaluator;
use crate::results::show;
use crate::view::Order;

/// One line a step, in the order in which they run, each with the rows expected after it.
pub(crate) fn explain(machine: &Machine<'_>, plan: &SelectPlan<'_>, prefixes: &Prefixes) -> String {
    let mut printer = Printer {
        machine,
        prefixes,
        text: String::new(),
        depth: 0,
    };
    printer.select(plan);
    printer.text
}

struct Printer<'p, 'a> {
    machine: &'p Machine<'a>,
    prefixes: &'p Prefixes,
    text: String,
    depth: usize,
}

impl Printer<'_, '_> {
    fn line(&mut self, line: &str) {
        self.text
            .extend(std::iter::repeat_n("  ", self.depth).chain([line.trim_end(), "\n"]));
    }

    fn nested(&mut self, heading: &str, body: impl FnOnce(&mut Self)) {
        self.line(heading);
        self.depth += 1;
        body(self);
        self.depth -= 1;
    }

    fn term(&self, id: TermId) -> String {
        show(self.machine.terms, id, self.prefixes)
    }

    fn vars(&self, vars: &[Var]) -> String {
        Vec::from_iter(
            vars.iter()
                .map(|var| self.machine.header.names[var.0].as_str()),
        )
        .join(" ")
    }

    fn node(&self, node: Node) -> String {
        match node {
            Node::Var(var) => self.vars(&[var]),
            Node::Constant(constant) => self.term(self.machine.constant(constant)),
        }
    }

    fn select(&mut self, plan: &SelectPlan<'_>) {
        let select = plan.select;
        let distinct = if select.distinct { "distinct " } else { "" };
        self.nested(
            &format!("select {distinct}{}", self.vars(&select.columns)),
            |this| {
                this.steps(&plan.pipeline.steps);
                for (key, descends) in &select.order {
                    this.line(&format!(
                        "order by {}{}",
                        key.text,
                        if *descends { " descending" } else { "" }
                    ));
                }
                if select.offset > 0 {
                    this.line(&format!("offset {}", select.offset));
                }
                if let Some(limit) = select.limit {
                    this.line(&format!("limit {limit}"));
                }
            },
        );
    }

    fn formula(&mut self, heading: &str, evaluator: &Evaluator<'_>) {
        self.nested(&format!("{heading} {}", evaluator.formula.text), |this| {
            evaluator
                .plans
                .iter()
                .for_each(|plan| this.nested("exists", |this| this.steps(plan)));
        });
    }

    fn steps(&mut self, steps: &[Step<'_>]) {
        for Step { operator, rows, .. } in steps {
            let rows = if *rows < 10.0 {
                format!("(~{rows:.1} rows)")
            } else {
                format!("(~{rows:.0} rows)")
            };
            match operator {
                Operator::Leap(LeapStep { var, leapers, .. }) => {
                    self.nested(&format!("leapjoin {} {rows}", self.vars(&[*var])), |this| {
                        leapers
                            .iter()
                            .for_each(|leaper| this.line(&this.leaper(*var, *leaper)));
                    })
                }
                Operator::Scan(nodes) => self.line(&format!(
                    "scan {} {rows}",
                    nodes.map(|node| self.node(node)).join(" ")
                )),
                Operator::Path(step) => {
                    let [subject, object] = step.ends.map(|end| self.node(end));
                    self.line(&format!(
                        "path {subject} {} {object} {rows}",
                        self.path(step.path)
                    ));
                }
                Operator::Table(step) => {
                    let on = if step.keys.is_empty() {
                        String::new()
                    } else {
                        format!(" on {}", self.vars(&step.keys))
                    };
                    self.nested(&format!("join{on} {rows}"), |this| {
                        match (&step.source, step.rows) {
                            (Some(Source::Select(plan)), _) => this.select(plan),
                            (Some(Source::Grouped(plan)), _) => {
                                let (keys, results) =
                                    step.columns.split_at(plan.grouping.keys.len());
                                let heading = format!(
                                    "group by ({}) for {}",
                                    this.vars(keys),
                                    this.vars(results)
                                );
                                this.nested(&heading, |this| this.steps(&plan.pipeline.steps));
                            }
                            (None, Rows::Values(all)) => this.line(&format!(
                                "values {} ({})",
                                this.vars(step.columns),
                                all.len()
                            )),
                            (None, _) => {}
                        }
                    });
                }
                Operator::Union(branches) => self.nested(&format!("union {rows}"), |this| {
                    branches
                        .iter()
                        .for_each(|branch| this.nested("branch", |this| this.steps(branch)));
                }),
                Operator::Graph(name, inner) => self
                    .nested(&format!("graph {} {rows}", self.node(*name)), |this| {
                        this.steps(inner)
                    }),
                Operator::Scope(hidden, inner) if hidden.is_empty() => {
                    self.nested("group", |this| this.steps(inner))
                }
                Operator::Scope(hidden, inner) => self
                    .nested(&format!("without {}", self.vars(hidden)), |this| {
                        this.steps(inner)
                    }),
                Operator::Equijoin(step) => self.nested(
                    &format!("hash join on {} {rows}", step.filter.formula.text),
                    |this| this.steps(&step.steps),
                ),
                Operator::Count(step) => self
                    .nested(if step.stops_at_one { "any" } else { "count" }, |this| {
                        this.steps(&step.steps)
                    }),
                Operator::Distinct(step) => self
                    .nested(&format!("distinct {}", self.vars(&step.vars)), |this| {
                        this.steps(&step.steps)
                    }),
                Operator::Optional(inner) => self.nested("optional", |this| this.steps(inner)),
                Operator::Minus { steps, .. } => self.nested("minus", |this| this.steps(steps)),
                Operator::Bind(var, evaluator) => {
                    self.formula(&format!("bind {} to", self.vars(&[*var])), evaluator)
                }
                Operator::Filter(evaluator) => self.formula("filter", evaluator),
            }
        }
    }

    fn leaper(&self, var: Var, leaper: Leaper) -> String {
        let var = self.vars(&[var]);
        match leaper {
            Leaper::Members(class) => format!("{var} a {}", self.term(class)),
            Leaper::Keys(property, Order::BySubject) => format!("{var} {} []", self.term(property)),
            Leaper::Keys(property, Order::ByObject) => format!("[] {} {var}", self.term(property)),
            Leaper::Values(property, Order::BySubject, key) => {
                format!("{} {} {var}", self.node(key), self.term(property))
            }
            Leaper::Values(property, Order::ByObject, key) => {
                format!("{var} {} {}", self.term(property), self.node(key))
            }
        }
    }

    fn path(&self, path: &Path) -> String {
        let caret = |inverse: &bool| if *inverse { "^" } else { "" };
        let list = |paths: &[Path], sign| {
            format!(
                "({})",
                Vec::from_iter(paths.iter().map(|path| self.path(path))).join(sign)
            )
        };
        match path {
            Path::Property { property, inverse } => {
                format!("{}{}", caret(inverse), self.node(Node::Constant(*property)))
            }
            Path::Negated { excluded, inverse } => {
                let names =
                    Vec::from_iter(excluded.iter().map(|&name| self.node(Node::Constant(name))));
                format!("{}!({})", caret(inverse), names.join("|"))
            }
            Path::Sequence(paths) => list(paths, "/"),
            Path::Alternative(paths) => list(paths, "|"),
            Path::Repeat {
                path, many: false, ..
            } => self.path(path) + "?",
            Path::Repeat { path, zero, .. } => self.path(path) + if *zero { "*" } else { "+" },
        }
    }
}
