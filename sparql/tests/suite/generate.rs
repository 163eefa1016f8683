//! Random data and queries over a tiny vocabulary, so that most patterns match something.

use fastrand::Rng;
use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode, Term, Triple};

use crate::support::NAMESPACE;

pub const NODES: [&str; 5] = ["a", "b", "c", "d", "e"];
const VARIABLES: [&str; 4] = ["?w", "?x", "?y", "?z"];

pub fn iri(local: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("{NAMESPACE}{local}"))
}

pub struct Generator {
    pub random: Rng,
    /// Whether to use `owl:sameAs`, and the paths whose multiplicities differ in spareval.
    pub anything: bool,
    aliases: usize,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self {
            random: Rng::with_seed(seed),
            anything: false,
            aliases: 0,
        }
    }

    fn pick<'t>(&mut self, choices: &[&'t str]) -> &'t str {
        choices[self.random.usize(..choices.len())]
    }

    pub fn triples(&mut self, count: usize) -> Vec<Triple> {
        (0..count).map(|_| self.triple()).collect()
    }

    fn triple(&mut self) -> Triple {
        let (predicate, object): (_, Term) = match self.random.u8(..10) {
            0..2 => (rdf::TYPE.into(), iri(self.pick(&["C", "D"])).into()),
            2..4 => (
                iri(self.pick(&["v", "q"])),
                Literal::from(self.random.i64(..3).rem_euclid(3)).into(),
            ),
            4 if self.anything => (
                NamedNode::new_unchecked("http://www.w3.org/2002/07/owl#sameAs"),
                iri(self.pick(&NODES)).into(),
            ),
            _ => (iri(self.pick(&["p", "q"])), iri(self.pick(&NODES)).into()),
        };
        Triple::new(iri(self.pick(&NODES)), predicate, object)
    }

    fn var(&mut self) -> &'static str {
        self.pick(&VARIABLES)
    }

    fn node(&mut self) -> String {
        if self.random.u8(..6) == 0 {
            format!(":{}", self.pick(&NODES))
        } else {
            self.var().to_owned()
        }
    }

    pub fn path(&mut self, depth: u8) -> String {
        match if depth == 0 { 0 } else { self.random.u8(..7) } {
            0 => self.pick(&[":p", ":q", "a"]).to_owned(),
            1 => format!("^({})", self.path(depth - 1)),
            2 => format!("({}/{})", self.path(depth - 1), self.path(depth - 1)),
            3 if self.anything => format!("({}|{})", self.path(depth - 1), self.path(depth - 1)),
            4 if self.anything => self.pick(&["!:p", "!(:q|^:p)"]).to_owned(),
            5 if self.anything => format!("({}){}", self.path(depth - 1), self.pick(&["*", "?"])),
            _ => format!("({})+", self.path(depth - 1)),
        }
    }

    fn pattern(&mut self) -> String {
        let subject = self.node();
        match self.random.u8(..13) {
            0..2 => format!("{subject} a {} .", self.pick(&[":C", ":D", "?z"])),
            2 => format!("{subject} :v {} .", self.pick(&["1", "?y", "?z"])),
            3 => format!("{subject} {} {} .", self.pick(&["?w", "?p"]), self.node()),
            4 => format!("{subject} {} {} .", self.path(2), self.node()),
            5 if self.anything => format!("{subject} owl:sameAs {} .", self.node()),
            _ => format!("{subject} {} {} .", self.pick(&[":p", ":q"]), self.node()),
        }
    }

    fn condition(&mut self, depth: u8) -> String {
        let (a, b) = (self.var(), self.node());
        match self.random.u8(..if depth == 0 { 6 } else { 10 }) {
            0 => format!("{}BOUND({a})", self.pick(&["", "!"])),
            1 => format!("{a} {} {b}", self.pick(&["=", "!="])),
            2 => format!("{a} + 1 {} 2", self.pick(&["<", ">=", "="])),
            3 => format!("{a} IN (:a, :b, :a, {b})"),
            4 => format!("sameTerm({a}, {b})"),
            5 => format!("STR({a}) < STR({b})"),
            6 | 7 => format!(
                "({} {} {})",
                self.condition(depth - 1),
                self.pick(&["&&", "||"]),
                self.condition(depth - 1)
            ),
            _ => format!(
                "{} {{ {} {} }}",
                self.pick(&["EXISTS", "NOT EXISTS"]),
                self.pattern(),
                self.pattern()
            ),
        }
    }

    fn group(&mut self, depth: u8) -> String {
        let mut text = String::new();
        for _ in 0..self.random.usize(1..4) {
            text = match if depth == 0 {
                self.random.u8(..7)
            } else {
                self.random.u8(..17)
            } {
                0..6 => format!("{text} {}", self.pattern()),
                6 | 7 => format!("{text} FILTER({})", self.condition(1)),
                8 | 9 => format!("{text} OPTIONAL {}", self.group(depth - 1)),
                10 => format!(
                    "{text} {} UNION {}",
                    self.group(depth - 1),
                    self.group(depth - 1)
                ),
                11 => format!("{text} MINUS {}", self.group(depth - 1)),
                12 => format!("{text} {}", self.group(depth - 1)),
                13 => format!("{text} {{ {} }}", self.select(depth - 1)),
                14 => {
                    let rows = self.pick(&[
                        "(:a :b) (:a UNDEF) (UNDEF 1)",
                        "(:c :c) (:c :c) (:b :d)",
                        "(:nowhere :a)",
                    ]);
                    format!(
                        "{text} VALUES ({} ?z) {{ {rows} }}",
                        self.pick(&VARIABLES[..3])
                    )
                }
                15 => match self.var() {
                    used if text.contains(used) => format!("{text} {}", self.pattern()),
                    new => format!(
                        "{text} BIND({} AS {new})",
                        self.pick(&["?x", "?y + 1", ":a", "COALESCE(?z, :b)"])
                    ),
                },
                _ => format!(
                    "{text} GRAPH {} {{ {} {} }}",
                    self.pick(&[":g", "?g", "?x"]),
                    self.pattern(),
                    self.pattern()
                ),
            };
        }
        format!("{{{text} }}")
    }

    pub fn select(&mut self, depth: u8) -> String {
        let (group, a, b) = (
            self.group(depth),
            self.pick(&VARIABLES[..2]),
            self.pick(&VARIABLES[2..]),
        );
        match self.random.u8(..9) {
            0 => format!("SELECT {a} {b} {group}"),
            4 | 5 => {
                self.aliases += 1;
                let (alias, rows) = (self.aliases, format!("SELECT DISTINCT {a} {b} {group}"));
                match self.random.bool() {
                    true => format!("SELECT {a} (COUNT(*) AS ?n{alias}) {{ {rows} }} GROUP BY {a}"),
                    false => format!(
                        "SELECT {a} (COUNT(DISTINCT {b}) AS ?n{alias}) {group} GROUP BY {a}"
                    ),
                }
            }
            1 => format!("SELECT DISTINCT {a} {b} {group}"),
            2 => format!(
                "SELECT {a} {b} {group} ORDER BY DESC({a}) {b} LIMIT 3 OFFSET {}",
                self.random.u8(..2)
            ),
            3 => {
                self.aliases += 1;
                let function =
                    self.pick(&["COUNT(", "COUNT(DISTINCT ", "SUM(", "AVG(", "MIN(", "MAX("]);
                format!(
                    "SELECT {a} ({function}{b}) AS ?n{0}) (COUNT(*) AS ?m{0}) {group} GROUP BY {a}",
                    self.aliases
                )
            }
            _ => format!("SELECT * {group}"),
        }
    }
}

/// How many seeds a property is tried with. `MINERVA_CASES` sets it.
pub fn cases(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("MINERVA_CASES").map_or(usual, |count| count.parse().unwrap())
}
