//! Random rules with negation, aggregates and expressions, over a few classes and properties.

use std::fmt::Write;

use fastrand::Rng;

pub const INDIVIDUALS: i64 = 4;

/// Predicates are numbered. By the number modulo 3, one is a class, a link or a value.
const PREDICATES: usize = 12;

/// A predicate, a subject and an object, which is 0 for a class.
pub type Fact = (usize, i64, i64);

/// Variables below this stand for individuals, and the rest for integers.
const INTEGERS: usize = 10;

#[derive(Clone, Copy)]
pub struct Atom {
    pub predicate: usize,
    pub subject: usize,
    /// None for a class.
    pub object: Option<usize>,
}

#[derive(Clone)]
pub enum Literal {
    Atom(Atom),
    /// With the variables that are its own.
    Not(Vec<usize>, Vec<Literal>),
    /// `a < b`, or `a != b` for individuals.
    Filter(usize, usize),
    /// The last is the least of `a + b` and 5.
    Bind(usize, usize, usize),
    Aggregate {
        body: Vec<Literal>,
        on: usize,
        function: &'static str,
        distinct: bool,
        of: usize,
        result: usize,
    },
}

pub struct Rule {
    pub head: Atom,
    /// In an order that binds what each needs.
    pub body: Vec<Literal>,
    /// The axiom in Turtle that says it, if it is no user's rule.
    pub axiom: Option<String>,
}

fn name(predicate: usize) -> String {
    format!(":{}{predicate}", ["C", "r", "v"][predicate % 3])
}

pub fn turtle((predicate, subject, object): Fact) -> String {
    match predicate % 3 {
        0 => format!(":i{subject} a {} .\n", name(predicate)),
        1 => format!(":i{subject} {} :i{object} .\n", name(predicate)),
        _ => format!(":i{subject} {} {object} .\n", name(predicate)),
    }
}

pub fn fact(random: &mut Rng) -> Fact {
    let predicate = random.usize(..PREDICATES).min(random.usize(..PREDICATES));
    let objects = if predicate.is_multiple_of(3) {
        1
    } else {
        INDIVIDUALS
    };
    (
        predicate,
        random.i64(0..INDIVIDUALS),
        random.i64(0..objects),
    )
}

/// The variables that a body has bound so far.
#[derive(Clone)]
struct Scope {
    bound: Vec<usize>,
    /// The next unused variable of each sort.
    next: [usize; 2],
}

impl Scope {
    fn fresh(&mut self, is_integer: bool) -> usize {
        let variable = self.next[usize::from(is_integer)];
        self.next[usize::from(is_integer)] += 1;
        self.bound.push(variable);
        variable
    }

    fn known(&self, is_integer: bool, random: &mut Rng) -> Option<usize> {
        let fitting = self
            .bound
            .iter()
            .filter(|at| (**at >= INTEGERS) == is_integer);
        random.choice(Vec::from_iter(fitting.copied()))
    }

    fn any(&mut self, is_integer: bool, random: &mut Rng) -> usize {
        let is_full = self.next[0] >= INTEGERS && !is_integer;
        let known = self
            .known(is_integer, random)
            .filter(|_| is_full || random.u8(..3) > 0);
        known.unwrap_or_else(|| self.fresh(is_integer))
    }

    fn atom(&mut self, below: usize, random: &mut Rng) -> Atom {
        let predicate = random.usize(..below);
        Atom {
            predicate,
            subject: self.any(false, random),
            object: (!predicate.is_multiple_of(3)).then(|| self.any(predicate % 3 == 2, random)),
        }
    }

    /// Mostly, it negates only predicates below the head's, so that there are strata.
    fn literal(&mut self, head: usize, depth: usize, random: &mut Rng) -> Option<Literal> {
        let below = if random.u8(..12) == 0 {
            PREDICATES
        } else {
            head
        };
        let mut inner = self.clone();
        let mut body = |inner: &mut Self, random: &mut Rng| {
            let mut body = vec![Literal::Atom(inner.atom(below, random))];
            body.extend(
                random
                    .bool()
                    .then(|| inner.literal(below.max(2) - 1, depth + 1, random))
                    .flatten(),
            );
            self.next = inner.next;
            body
        };
        Some(match random.u8(..if depth < 2 { 10 } else { 5 }) {
            0..3 => Literal::Atom(self.atom((head + 3).min(PREDICATES), random)),
            3 => {
                let is_integer = random.bool();
                Literal::Filter(
                    self.known(is_integer, random)?,
                    self.known(is_integer, random)?,
                )
            }
            4 => Literal::Bind(
                self.known(true, random)?,
                self.known(true, random)?,
                self.any(true, random),
            ),
            5..8 => {
                let outer = inner.bound.len();
                let body = body(&mut inner, random);
                Literal::Not(inner.bound.split_off(outer), body)
            }
            _ => {
                let on = inner.known(false, random)?;
                inner.bound = vec![on];
                let body = body(&mut inner, random);
                let binds = |literal: &Literal| matches!(literal, Literal::Atom(atom) if atom.subject == on || atom.object == Some(on));
                binds(&body[0]).then_some(())?;
                let (function, of) = match inner.known(true, random) {
                    Some(of) => (random.choice(["COUNT", "SUM", "MIN", "MAX"])?, of),
                    None => ("COUNT", inner.known(false, random)?),
                };
                let (distinct, result) = (random.bool(), self.any(true, random));
                Literal::Aggregate {
                    body,
                    on,
                    function,
                    distinct,
                    of,
                    result,
                }
            }
        })
    }
}

fn user_rule(random: &mut Rng) -> Option<Rule> {
    let predicate = random.usize(3..PREDICATES);
    let (bound, next) = (Vec::new(), [0, INTEGERS]);
    let mut scope = Scope { bound, next };
    let mut body = vec![Literal::Atom(scope.atom(predicate + 1, random))];
    body.extend((0..random.u8(1..4)).filter_map(|_| scope.literal(predicate, 0, random)));
    let object = match predicate % 3 {
        0 => None,
        sort => Some(scope.known(sort == 2, random)?),
    };
    let subject = scope.known(false, random)?;
    let (head, axiom) = (
        Atom {
            predicate,
            subject,
            object,
        },
        None,
    );
    Some(Rule { head, body, axiom })
}

fn axiom(random: &mut Rng) -> Rule {
    let atom = |predicate, subject, object| Atom {
        predicate,
        subject,
        object,
    };
    let low = random.usize(..3) * 3;
    let high = low + 3;
    let (r, s, c) = (low + 1, high + 1, name(high));
    let link = atom(r, 0, Some(1));
    let (head, body, text) = match random.u8(..5) {
        0 => (
            atom(high, 0, None),
            vec![atom(low, 0, None)],
            format!("{} rdfs:subClassOf {c}", name(low)),
        ),
        1 => (
            atom(high, 1, None),
            vec![link],
            format!("{} rdfs:range {c}", name(r)),
        ),
        2 => (
            atom(s, 1, Some(0)),
            vec![link],
            format!(
                "{} rdfs:subPropertyOf [ owl:inverseOf {} ]",
                name(r),
                name(s)
            ),
        ),
        3 => (
            atom(s, 0, Some(2)),
            vec![atom(s, 0, Some(1)), atom(s, 1, Some(2))],
            format!("{} a owl:TransitiveProperty", name(s)),
        ),
        _ => (
            atom(high, 0, None),
            vec![link, atom(high, 1, None)],
            format!(
                "[ a owl:Restriction ; owl:onProperty {} ; owl:someValuesFrom {c} ] rdfs:subClassOf {c}",
                name(r)
            ),
        ),
    };
    let (body, axiom) = (body.into_iter().map(Literal::Atom).collect(), Some(text));
    Rule { head, body, axiom }
}

pub fn rules(random: &mut Rng) -> Vec<Rule> {
    let mut rules = Vec::from_iter((0..random.u8(2..8)).filter_map(|_| user_rule(random)));
    rules.extend((0..random.u8(..4)).map(|_| axiom(random)));
    rules
}

/// The axioms among some rules. Without `declares`, sorts are left to be worked out.
pub fn ontology(rules: &[Rule], declares: bool) -> String {
    let mut text = String::new();
    for predicate in (0..PREDICATES).filter(|predicate| declares || predicate % 3 < 2) {
        let kind = ["Class", "ObjectProperty", "DatatypeProperty"][predicate % 3];
        _ = writeln!(text, "{} a owl:{kind} .", name(predicate));
    }
    let axioms = rules.iter().filter_map(|rule| rule.axiom.as_ref());
    text + &String::from_iter(axioms.map(|axiom| format!("{axiom} .\n")))
}

/// An atom in any of the ways to write it.
fn atom_text(atom: &Atom, random: &mut Rng) -> String {
    let (name, subject) = (name(atom.predicate), atom.subject);
    match (atom.object, random.u8(..3)) {
        (None, 0) => format!("[?x{subject}, a, {name}]"),
        (None, 1) => format!("{name}[?x{subject}]"),
        (None, _) => format!("{name}(?x{subject})"),
        (Some(object), 0) => format!("[?x{subject}, {name}, ?x{object}]"),
        (Some(object), 1) => format!("{name}[?x{subject}, ?x{object}]"),
        (Some(object), _) => format!("{name}(?x{subject}, ?x{object})"),
    }
}

/// A body, in any order.
fn body_text(body: &[Literal], random: &mut Rng) -> String {
    let mut texts = Vec::from_iter(body.iter().map(|literal| match literal {
        Literal::Atom(atom) => atom_text(atom, random),
        Literal::Not(own, body) if own.is_empty() => format!("NOT ({})", body_text(body, random)),
        Literal::Not(own, body) => {
            let own = Vec::from_iter(own.iter().map(|variable| format!("?x{variable}")));
            format!(
                "NOT EXISTS {} IN ({})",
                own.join(", "),
                body_text(body, random)
            )
        }
        Literal::Filter(a @ INTEGERS.., b) => format!("FILTER(?x{a} < ?x{b})"),
        Literal::Filter(a, b) => format!("FILTER(?x{a} != ?x{b})"),
        Literal::Bind(a, b, sum) => {
            format!("BIND(IF(?x{a} + ?x{b} < 5, ?x{a} + ?x{b}, 5) AS ?x{sum})")
        }
        Literal::Aggregate {
            body,
            on,
            function,
            distinct,
            of,
            result,
        } => {
            let (body, distinct) = (
                body_text(body, random),
                if *distinct { "DISTINCT " } else { "" },
            );
            format!("AGGREGATE({body} ON ?x{on} BIND {function}({distinct}?x{of}) AS ?x{result})")
        }
    }));
    random.shuffle(&mut texts);
    texts.join(", ")
}

pub fn text(rules: &[Rule], random: &mut Rng) -> String {
    let own = rules.iter().filter(|rule| rule.axiom.is_none());
    let mut line = |rule: &Rule| {
        format!(
            "{} :- {} .\n",
            atom_text(&rule.head, random),
            body_text(&rule.body, random)
        )
    };
    own.map(&mut line).collect()
}

pub fn is_integer(variable: usize) -> bool {
    variable >= INTEGERS
}
