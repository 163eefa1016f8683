//! Rules as chains of steps, each of which needs the facts of one worker at most.

use std::collections::{BTreeMap, VecDeque};

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

use super::Definition;
use minerva_rules::plan::Order;
use minerva_rules::plan::{self, Plan, Seeds};
use minerva_rules::{Atom, Call, Counting, Join, Predicate, Rule, Value, Variable};

/// The most unary atoms that a rule keeps for one variable.
const CONJUNCTS: usize = 6;

const X: Variable = Variable(0);
const Y: Variable = Variable(1);
const Z: Variable = Variable(2);

/// A step that reads the facts whose first value is that of its first variable.
#[derive(Clone, Copy)]
pub(super) enum Lookup {
    Holds(Atom),
    Lacks(Atom),
    /// Binds the second variable to each successor of the first.
    Extend(Predicate, Variable, Variable),
    /// Binds an atom to each of its facts, on every worker.
    Scan(Atom),
    /// Equates the successors, and ends the chain.
    Unify(Predicate, Variable),
    /// Goes on if there are so many different successors.
    Count(Predicate, Variable, u32, Counting),
}

pub(super) enum Action {
    Lookup(Lookup),
    /// Waits for the [`Oracle`](super::Oracle).
    Call(Call),
    Bind(Variable, Value),
    Compare(Variable, Value),
    Derive(Atom),
    Equate(Variable, Variable),
}

type Variables = SmallVec<[Variable; 2]>;

impl Action {
    /// The variables that it reads, and those that it binds.
    fn variables(&self) -> (Variables, Variables) {
        match *self {
            Self::Lookup(Lookup::Holds(atom) | Lookup::Lacks(atom)) | Self::Derive(atom) => {
                (atom.variables(), smallvec![])
            }
            Self::Lookup(Lookup::Extend(_, from, to)) => (smallvec![from], smallvec![to]),
            Self::Lookup(Lookup::Scan(atom)) => (smallvec![], atom.variables()),
            Self::Lookup(Lookup::Unify(_, x) | Lookup::Count(_, x, ..)) | Self::Compare(x, _) => {
                (smallvec![x], smallvec![])
            }
            Self::Call(ref call) => (call.inputs[..].into(), call.output.into_iter().collect()),
            Self::Bind(x, _) => (smallvec![], smallvec![x]),
            Self::Equate(x, y) => (smallvec![x, y], smallvec![]),
        }
    }
}

/// Unless its action ends the chain, the next step follows it.
pub(super) struct Step {
    pub action: Action,
    /// The variables that it or a later step reads, its own first. It is never empty.
    pub carried: Vec<Variable>,
}

/// A program, with the predicates that its chains add: reverse orders, the edges of closures, and
/// the parts of long conjunctions.
#[derive(Default)]
pub(super) struct Steps {
    pub steps: Vec<Step>,
    /// By predicate, the chains that a new fact starts, each with the atom that it binds.
    pub seeds: Vec<Vec<(Atom, usize)>>,
    /// By predicate.
    pub binary: Vec<bool>,
    /// For a closed predicate, the chain that takes a given fact as the first two variables.
    pub entries: HashMap<Predicate, usize>,
    /// The most variables of any chain.
    pub variables: usize,
    constants: HashMap<Predicate, Value>,
    reverses: HashMap<Predicate, Predicate>,
    /// For a closed predicate, the facts of which it is the closure.
    edges: HashMap<Predicate, Predicate>,
}

impl Steps {
    pub fn new(program: &Definition) -> Self {
        let mut this = Self {
            seeds: vec![Vec::new(); program.binary.len()],
            binary: program.binary.to_vec(),
            variables: 2,
            constants: program.constants.iter().copied().collect(),
            ..Self::default()
        };
        program.rules.iter().for_each(|rule| this.close(rule));
        program.rules.iter().for_each(|rule| this.rule(rule));
        this
    }

    /// A closure grows by one edge at a time, which spares joining it with itself. A fact that it
    /// already holds does not become an edge.
    fn close(&mut self, rule: &Rule) {
        let (Rule::Transitive(closed) | Rule::SymmetricTransitive(closed)) = *rule else {
            return;
        };
        if !self.edges.contains_key(&closed) {
            let edge = self.helper(true);
            self.copy(Atom::Binary(closed, X, Y), Atom::Binary(edge, X, Y));
            self.join(&Join {
                head: Atom::Binary(closed, X, Z),
                body: vec![Atom::Binary(edge, X, Y), Atom::Binary(closed, Y, Z)],
                calls: Vec::new(),
            });
            self.edges.insert(closed, edge);
            self.entries.insert(closed, self.steps.len());
            self.chain(self.conclude(Atom::Binary(closed, X, Y)));
        }
        if let Rule::SymmetricTransitive(_) = rule {
            let edge = self.edges[&closed];
            self.copy(Atom::Binary(edge, Y, X), Atom::Binary(edge, X, Y));
        }
    }

    fn rule(&mut self, rule: &Rule) {
        match *rule {
            Rule::Join(ref join) => self.join(join),
            Rule::Transitive(_) | Rule::SymmetricTransitive(_) => {}
            Rule::Equal(of) => self.seed(Atom::Binary(of, X, Y), vec![Action::Equate(X, Y)]),
            Rule::Functional(of) => self.seed(
                Atom::Binary(of, X, Y),
                vec![Action::Lookup(Lookup::Unify(of, X))],
            ),
            Rule::AtLeast {
                head,
                count,
                of,
                counting,
            } => {
                let count = Action::Lookup(Lookup::Count(of, X, count, counting));
                let derive = Action::Derive(Atom::Unary(head, X));
                self.seed(Atom::Binary(of, X, Y), vec![count, derive]);
            }
        }
    }

    fn join(&mut self, join: &Join) {
        let mut join = join.clone();
        self.shorten(&mut join.body);
        // Of the atoms that nothing leads to, the last is scanned; a constant needs no scan.
        (join.body).sort_by_key(|atom| self.constant(*atom).is_some());
        for seed in 0..join.body.len() {
            let mut actions = Vec::new();
            for step in Plan::new(&join, seed, Seeds::Recent).steps {
                self.translate(step, &mut actions);
            }
            actions.extend(self.conclude(join.head));
            self.seed(join.body[seed], actions);
        }
    }

    /// Each atom starts a chain through all the others, so a long conjunction becomes a tree.
    fn shorten(&mut self, body: &mut Vec<Atom>) {
        let mut classes = BTreeMap::<Variable, VecDeque<Atom>>::new();
        body.retain(|atom| match *atom {
            Atom::Unary(_, x) if self.constant(*atom).is_none() => {
                classes.entry(x).or_default().push_back(*atom);
                false
            }
            _ => true,
        });
        for (x, mut atoms) in classes {
            while atoms.len() > CONJUNCTS {
                let head = Atom::Unary(self.helper(false), x);
                let (body, calls) = (atoms.drain(..CONJUNCTS).collect(), Vec::new());
                self.join(&Join { head, body, calls });
                atoms.push_back(head);
            }
            body.extend(atoms);
        }
    }

    fn translate(&mut self, step: plan::Step, actions: &mut Vec<Action>) {
        match step {
            plan::Step::Check(atom) => actions.push(match self.constant(atom) {
                Some((x, value)) => Action::Compare(x, value),
                None => Action::Lookup(Lookup::Holds(atom)),
            }),
            plan::Step::Scan(atom) => actions.push(match self.constant(atom) {
                Some((x, value)) => Action::Bind(x, value),
                None => Action::Lookup(Lookup::Scan(atom)),
            }),
            plan::Step::Call(call) => actions.push(Action::Call(call.clone())),
            plan::Step::Extend(to, mut sources) => {
                sources.sort_by_key(|source| source.order == Order::Reverse);
                for (at, source) in sources.into_iter().enumerate() {
                    let (predicate, key) = (source.predicate, source.key);
                    actions.push(Action::Lookup(match (at, source.order) {
                        (0, Order::Forward) => Lookup::Extend(predicate, key, to),
                        (0, Order::Reverse) => Lookup::Extend(self.reverse(predicate), key, to),
                        (_, Order::Forward) => Lookup::Holds(Atom::Binary(predicate, key, to)),
                        (_, Order::Reverse) => Lookup::Holds(Atom::Binary(predicate, to, key)),
                    }));
                }
            }
        }
    }

    fn constant(&self, atom: Atom) -> Option<(Variable, Value)> {
        Some((atom.variables()[0], *self.constants.get(&atom.predicate())?))
    }

    fn conclude(&self, head: Atom) -> Vec<Action> {
        match (head, self.edges.get(&head.predicate())) {
            (Atom::Binary(_, x, y), Some(edge)) => vec![
                Action::Lookup(Lookup::Lacks(head)),
                Action::Derive(Atom::Binary(*edge, x, y)),
            ],
            _ => vec![Action::Derive(head)],
        }
    }

    /// A reversed fact arrives one iteration after the fact. So do the matches that the fact starts,
    /// and they wait for the facts of their iteration: two facts never miss each other.
    fn reverse(&mut self, predicate: Predicate) -> Predicate {
        if !self.reverses.contains_key(&predicate) {
            let reverse = self.helper(true);
            self.copy(Atom::Binary(reverse, Y, X), Atom::Binary(predicate, X, Y));
            self.reverses.insert(predicate, reverse);
        }
        self.reverses[&predicate]
    }

    fn helper(&mut self, binary: bool) -> Predicate {
        self.seeds.push(Vec::new());
        self.binary.push(binary);
        Predicate(self.binary.len() as u32 - 1)
    }

    fn copy(&mut self, head: Atom, from: Atom) {
        self.seed(from, vec![Action::Derive(head)]);
    }

    fn seed(&mut self, atom: Atom, actions: Vec<Action>) {
        self.make_room(&atom.variables());
        self.seeds[atom.predicate().index()].push((atom, self.steps.len()));
        self.chain(actions);
    }

    fn make_room(&mut self, variables: &[Variable]) {
        let ends = variables.iter().map(|x| x.index() + 1);
        self.variables = ends.fold(self.variables, usize::max);
    }

    fn chain(&mut self, actions: Vec<Action>) {
        let (start, mut live) = (self.steps.len(), Vec::new());
        for action in actions.into_iter().rev() {
            let (reads, binds) = action.variables();
            self.make_room(&binds);
            live.retain(|x| !binds.contains(x) && !reads.contains(x));
            live.splice(0..0, reads);
            let carried = if live.is_empty() {
                vec![X]
            } else {
                live.clone()
            };
            self.steps.push(Step { action, carried });
        }
        self.steps[start..].reverse();
    }
}
