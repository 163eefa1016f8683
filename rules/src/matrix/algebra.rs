//! Rules as expressions of the algebra of binary relations.
//!
//! A body is a graph whose vertices are its variables. Eliminating one with two neighbours composes
//! its edges, and parallel edges are intersected, until only the head's are left. That projects each
//! variable away as early as possible, and works for any series-parallel body:
//!
//! ```text
//! p(x, y) :- a(x, u), p(u, y), b(x, v), p(v, y)          p ⊇ (a ∘ p) ∩ (b ∘ p)
//! ```
//!
//! A unary relation is the diagonal of its members, so composing with it filters.

use std::rc::Rc;

use foldhash::HashMap;

use crate::{Atom, Join, Predicate, Rule, Variable};

/// Longer bodies are left to the leapjoins.
const MAX_ATOMS: usize = 32;

/// An operation on matrices, which are given by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Copy(usize),
    Compose(usize, usize),
    Intersect(usize, usize),
    /// `(x, x)` for each `x` that has a successor.
    Domain(usize),
    /// `(x, x)` for each `x` that is its own.
    Loops(usize),
}

/// How a matrix gets its entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Stored(Predicate),
    Transpose(usize),
    Helper(Term),
}

/// Matrices, each after those that it is made from, and what rules add to the stored ones.
#[derive(Default)]
pub(super) struct Circuit {
    pub nodes: Vec<Node>,
    pub heads: Vec<(Predicate, usize, Vec<Term>)>,
    numbers: HashMap<Node, usize>,
}

/// A relation between two variables, from the first to the second.
enum Tree {
    Stored(Predicate),
    Converse(Rc<Tree>),
    Compose(Rc<Tree>, Rc<Tree>),
    Intersect(Rc<Tree>, Rc<Tree>),
    Domain(Rc<Tree>),
    Loops(Rc<Tree>),
    /// A unary relation.
    Members(Predicate),
}

#[derive(Clone)]
struct Edge {
    ends: [Variable; 2],
    tree: Rc<Tree>,
    /// A guess at its size.
    size: f64,
}

impl Edge {
    fn new(ends: [Variable; 2], tree: Tree, size: f64) -> Self {
        let tree = Rc::new(tree);
        Self { ends, tree, size }
    }

    fn from(self, start: Variable) -> Self {
        match self.ends {
            [x, y] if x != start => Self::new([y, x], Tree::Converse(self.tree), self.size),
            _ => self,
        }
    }

    fn then(self, next: Self) -> Self {
        let (ends, size) = ([self.ends[0], next.ends[1]], self.size.max(next.size));
        Self::new(ends, Tree::Compose(self.tree, next.tree), size)
    }
}

/// The edges of a body. No two have the same ends.
#[derive(Default)]
struct Body(Vec<Edge>);

impl Body {
    fn position(&self, [x, y]: [Variable; 2]) -> Option<usize> {
        (self.0.iter()).position(|edge| edge.ends == [x, y] || edge.ends == [y, x])
    }

    fn take(&mut self, ends: [Variable; 2]) -> Option<Edge> {
        Some(self.0.remove(self.position(ends)?).from(ends[0]))
    }

    fn add(&mut self, edge: Edge) {
        let edge = match self.take(edge.ends) {
            Some(old) => Edge::new(
                edge.ends,
                Tree::Intersect(old.tree, edge.tree),
                old.size.min(edge.size),
            ),
            None => edge,
        };
        self.0.push(edge);
    }

    /// The other ends of a variable's edges, each with the size of its edge.
    fn neighbours(&self, of: Variable) -> Vec<(Variable, f64)> {
        let other = |edge: &Edge| match edge.ends {
            [x, y] | [y, x] if x == of && y != of => Some((y, edge.size)),
            _ => None,
        };
        self.0.iter().filter_map(other).collect()
    }

    /// The edge from `x` to `y`, with the filter of `y`.
    fn take_filtered(&mut self, [x, y]: [Variable; 2]) -> Option<Edge> {
        let edge = self.take([x, y])?;
        Some(self.take([y, y]).into_iter().fold(edge, Edge::then))
    }

    fn eliminate(&mut self, variable: Variable) -> Option<()> {
        let mut neighbours = self.neighbours(variable);
        neighbours.sort_by(|a, b| a.1.total_cmp(&b.1));
        let x = neighbours.first()?.0;
        let near = self.take_filtered([x, variable])?;
        let edge = match neighbours.get(1) {
            None => Edge::new([x, x], Tree::Domain(near.tree), near.size),
            Some(&(y, _)) => {
                // In a triangle, the third atom is better used to prune than to check afterwards.
                let third = self.position([x, y]).map(|at| &*self.0[at].tree);
                (!matches!(third, Some(Tree::Stored(_)))).then_some(())?;
                near.then(self.take([variable, y])?)
            }
        };
        self.add(edge);
        Some(())
    }
}

/// The relation that a join derives, if its body is connected and series-parallel.
fn tree(join: &Join, size: &dyn Fn(Predicate) -> f64) -> Option<Rc<Tree>> {
    let Atom::Binary(_, x, y) = join.head else {
        return None;
    };
    (join.calls.is_empty() && join.body.len() <= MAX_ATOMS).then_some(())?;
    let mut body = Body::default();
    for atom in &join.body {
        let (ends, tree) = match *atom {
            Atom::Unary(p, x) => ([x, x], Tree::Members(p)),
            Atom::Binary(p, x, y) if x == y => ([x, x], Tree::Loops(Tree::Stored(p).into())),
            Atom::Binary(p, x, y) => ([x, y], Tree::Stored(p)),
        };
        body.add(Edge::new(ends, tree, size(atom.predicate())));
    }
    loop {
        let inner = (body.0.iter().flat_map(|edge| edge.ends)).filter(|v| ![x, y].contains(v));
        let cost = |variable: Variable| {
            let neighbours = body.neighbours(variable);
            (
                neighbours.len(),
                neighbours.iter().map(|one| one.1).product::<f64>(),
                variable,
            )
        };
        match inner
            .map(cost)
            .min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
        {
            Some((1 | 2, _, variable)) => body.eliminate(variable)?,
            Some(_) => return None,
            None => break,
        }
    }
    let edge = body.take_filtered([x, y])?;
    let edge = body
        .take([x, x])
        .into_iter()
        .fold(edge, |edge, filter| filter.then(edge));
    Some(edge.tree)
}

impl Circuit {
    /// The circuit of the rules of one component, if each of them is such an expression.
    pub fn new(rules: &[&Rule], size: &dyn Fn(Predicate) -> f64) -> Option<Self> {
        let mut this = Self::default();
        for rule in rules {
            let head = rule.head()?;
            let matrix = this.node(Node::Stored(head));
            let term = match rule {
                Rule::Join(join) => this.term(&*tree(join, size)?, false),
                Rule::Transitive(_) => Term::Compose(matrix, matrix),
                _ => return None,
            };
            match this.heads.iter_mut().find(|known| known.0 == head) {
                Some((.., terms)) => terms.push(term),
                None => this.heads.push((head, matrix, vec![term])),
            }
        }
        Some(this)
    }

    fn node(&mut self, node: Node) -> usize {
        *self.numbers.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    fn matrix(&mut self, tree: &Tree, is_turned: bool) -> usize {
        match self.term(tree, is_turned) {
            Term::Copy(matrix) => matrix,
            term => self.node(Node::Helper(term)),
        }
    }

    /// A tree, or its converse. Only stored relations are ever transposed.
    fn term(&mut self, tree: &Tree, is_turned: bool) -> Term {
        match tree {
            Tree::Stored(p) if is_turned => {
                let stored = self.node(Node::Stored(*p));
                Term::Copy(self.node(Node::Transpose(stored)))
            }
            Tree::Stored(p) | Tree::Members(p) => Term::Copy(self.node(Node::Stored(*p))),
            Tree::Converse(inner) => self.term(inner, !is_turned),
            Tree::Compose(a, b) if is_turned => {
                Term::Compose(self.matrix(b, true), self.matrix(a, true))
            }
            Tree::Compose(a, b) => Term::Compose(self.matrix(a, false), self.matrix(b, false)),
            Tree::Intersect(a, b) => {
                Term::Intersect(self.matrix(a, is_turned), self.matrix(b, is_turned))
            }
            Tree::Domain(inner) => Term::Domain(self.matrix(inner, false)),
            Tree::Loops(inner) => Term::Loops(self.matrix(inner, false)),
        }
    }

    /// The predicates that it reads or derives, each with its matrix.
    pub fn stored(&self) -> impl Iterator<Item = (usize, Predicate)> {
        (self.nodes.iter().enumerate()).filter_map(|(at, node)| match node {
            Node::Stored(predicate) => Some((at, *predicate)),
            _ => None,
        })
    }
}
