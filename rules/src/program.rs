//! The rule language.

use smallvec::{SmallVec, smallvec};

/// A constant.
pub type Value = u32;

/// A relation's index in a [`Database`](crate::Database).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Predicate(pub u32);

impl Predicate {
    /// The index, for tables by predicate.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable, numbered from zero within its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u32);

impl Variable {
    /// The index, for bindings.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A predicate over variables. A constant is a unary predicate with one fact, so that equality
/// never has to rewrite a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    /// `p(x)`
    Unary(Predicate, Variable),
    /// `p(x, y)`
    Binary(Predicate, Variable, Variable),
}

impl Atom {
    /// The relation that the atom reads or writes.
    pub fn predicate(self) -> Predicate {
        let (Self::Unary(predicate, _) | Self::Binary(predicate, ..)) = self;
        predicate
    }

    /// The arguments, in order.
    pub fn variables(self) -> SmallVec<[Variable; 2]> {
        match self {
            Self::Unary(_, x) => smallvec![x],
            Self::Binary(_, x, y) => smallvec![x, y],
        }
    }
}

/// Names an operation of the caller's [`Externals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Function(pub u32);

/// A test or a computation in a rule's body.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Call {
    /// What to call.
    pub function: Function,
    /// The variables that it reads.
    pub inputs: Vec<Variable>,
    /// The variable that it binds, which no body atom may mention. A test has none.
    pub output: Option<Variable>,
}

/// The operations that rules call. The values that they see must never be merged by equality.
pub trait Externals: Sync {
    /// Whether a test holds.
    fn test(&self, function: Function, inputs: &[Value]) -> bool;

    /// The result of a computation. The engine makes these calls one at a time in a fixed order,
    /// so that invented values can be numbered the same way in every run.
    fn compute(&self, function: Function, inputs: &[Value]) -> Option<Value>;
}

/// The [`Externals`] of a program without calls: every call fails.
pub struct NoExternals;

impl Externals for NoExternals {
    fn test(&self, _: Function, _: &[Value]) -> bool {
        false
    }

    fn compute(&self, _: Function, _: &[Value]) -> Option<Value> {
        None
    }
}

/// A Horn rule. It must be [safe](Join::is_safe).
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Join {
    /// What is derived.
    pub head: Atom,
    /// The atoms that must all hold.
    pub body: Vec<Atom>,
    /// The calls that must all succeed, each after those whose output it reads.
    pub calls: Vec<Call>,
}

impl Join {
    /// Whether the body has an atom and binds every variable that the calls and the head read.
    pub fn is_safe(&self) -> bool {
        let mut bound: Vec<_> = self.body.iter().flat_map(|atom| atom.variables()).collect();
        for call in &self.calls {
            let ready = call.inputs.iter().all(|input| bound.contains(input));
            if !ready || call.output.is_some_and(|output| bound.contains(&output)) {
                return false;
            }
            bound.extend(call.output);
        }
        !self.body.is_empty() && self.head.variables().iter().all(|x| bound.contains(x))
    }
}

/// Which values an [`Rule::AtLeast`] may count as different.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Counting {
    /// Those that share one of the database's groups of distinct values.
    Declared,
    /// All of them.
    UniqueNames,
}

/// A way to derive facts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    /// `head :- body`
    Join(Join),
    /// `p(x, z) :- p(x, y), p(y, z)`
    Transitive(Predicate),
    /// [`Rule::Transitive`] and `p(y, x) :- p(x, y)`
    SymmetricTransitive(Predicate),
    /// `x = y :- p(x, y)`
    Equal(Predicate),
    /// `y = z :- p(x, y), p(x, z)`
    Functional(Predicate),
    /// `head(x) :- of(x, y₁), …, of(x, yₙ), yᵢ ≠ yⱼ`
    AtLeast {
        /// The unary predicate that is derived.
        head: Predicate,
        /// How many different successors it takes.
        count: u32,
        /// The binary predicate that gives the successors.
        of: Predicate,
        /// What proves two of them different.
        counting: Counting,
    },
}

impl Rule {
    /// The predicate that the rule derives; none if it derives equality.
    pub fn head(&self) -> Option<Predicate> {
        match self {
            Self::Join(join) => Some(join.head.predicate()),
            Self::Transitive(head)
            | Self::SymmetricTransitive(head)
            | Self::AtLeast { head, .. } => Some(*head),
            Self::Equal(_) | Self::Functional(_) => None,
        }
    }

    /// The predicates that the rule reads.
    pub fn body(&self) -> SmallVec<[Predicate; 4]> {
        match self {
            Self::Join(join) => join.body.iter().map(|atom| atom.predicate()).collect(),
            Self::Transitive(of)
            | Self::SymmetricTransitive(of)
            | Self::Equal(of)
            | Self::Functional(of)
            | Self::AtLeast { of, .. } => smallvec![*of],
        }
    }
}
