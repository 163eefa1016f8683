//! A program, indexed for small changes.

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::store::Closure;
use crate::{Atom, Counting, Join, Predicate, Row, Rule, Value, Variable};

/// What is known of a predicate apart from its rules.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    /// Whether it has two columns.
    pub binary: bool,
    /// Whether a fact of it holds under every alias of its values.
    pub follows_equality: bool,
    /// Whether a fact of it is a contradiction.
    pub is_clash: bool,
    /// Facts that always hold, ascending. They are kept among the derived ones.
    pub axioms: Vec<Row>,
}

/// A program to maintain.
#[derive(Clone, Debug, Default)]
pub struct Definition {
    /// By predicate, its signature.
    pub predicates: Vec<Signature>,
    /// The rules.
    pub rules: Vec<Rule>,
    /// The predicate that holds each pair of equal values, in both orders. A value is paired with
    /// itself only if that is given. Without one, no rule may derive equality.
    pub same: Option<Predicate>,
    /// A predicate whose pairs are different values, in either order.
    pub different: Option<Predicate>,
    /// Groups of values that are pairwise different.
    pub groups: Vec<Vec<Value>>,
}

/// A [`Rule::AtLeast`].
#[derive(Clone, Copy)]
pub(super) struct Count {
    pub head: Predicate,
    pub count: usize,
    pub of: Predicate,
    pub counting: Counting,
}

/// The rules that concern one predicate.
#[derive(Default)]
pub(super) struct Uses {
    /// The joins that read it, each with the position of the atom.
    pub readers: Vec<(usize, usize)>,
    /// The joins that derive it, shortest first.
    pub writers: Vec<usize>,
    /// The counts that read it.
    pub counted: Vec<Count>,
    /// The counts that derive it.
    pub counts: Vec<Count>,
    pub closure: Option<Closure>,
}

/// Computes how a program's least model changes.
pub struct Maintainer {
    pub(super) predicates: Vec<Signature>,
    pub(super) uses: Vec<Uses>,
    pub(super) joins: Vec<Join>,
    pub(super) same: Option<Predicate>,
    pub(super) different: Option<Predicate>,
    /// The groups that hold each value.
    pub(super) groups: HashMap<Value, SmallVec<[usize; 2]>>,
    /// The counts that depend on which values are different.
    pub(super) declared_counts: Vec<Count>,
}

const X: Variable = Variable(0);
const Y: Variable = Variable(1);
const Z: Variable = Variable(2);

fn join(head: Atom, body: &[Atom]) -> Join {
    Join {
        head,
        body: body.to_vec(),
        calls: Vec::new(),
    }
}

/// ```text
/// p(x, z)    x = y          p(z, x)    x = y
/// ────────────────          ────────────────
///     p(y, z)                   p(z, y)
/// ```
fn replacements(p: Predicate, binary: bool, same: Predicate) -> Vec<Join> {
    let equal = Atom::Binary(same, X, Y);
    if !binary {
        return vec![join(Atom::Unary(p, Y), &[equal, Atom::Unary(p, X)])];
    }
    vec![
        join(Atom::Binary(p, Y, Z), &[equal, Atom::Binary(p, X, Z)]),
        join(Atom::Binary(p, Z, Y), &[equal, Atom::Binary(p, Z, X)]),
    ]
}

impl Maintainer {
    /// Indexes a program.
    pub fn new(definition: Definition) -> Self {
        let Definition {
            predicates,
            rules,
            same,
            different,
            groups,
        } = definition;
        let mut this = Self {
            uses: predicates.iter().map(|_| Uses::default()).collect(),
            predicates,
            joins: Vec::new(),
            same,
            different,
            groups: HashMap::default(),
            declared_counts: Vec::new(),
        };
        for (group, values) in groups.iter().enumerate() {
            values
                .iter()
                .for_each(|value| this.groups.entry(*value).or_default().push(group));
        }
        rules.into_iter().for_each(|rule| this.add(rule));
        if let Some(same) = same {
            this.add(Rule::SymmetricTransitive(same));
            for (p, signature) in (0..).map(Predicate).zip(&this.predicates) {
                if signature.follows_equality && p != same {
                    this.joins.extend(replacements(p, signature.binary, same));
                }
            }
        }
        this.joins.sort_by_key(|join| join.body.len());
        for (at, join) in this.joins.iter().enumerate() {
            this.uses[join.head.predicate().index()].writers.push(at);
            for (position, atom) in join.body.iter().enumerate() {
                this.uses[atom.predicate().index()]
                    .readers
                    .push((at, position));
            }
        }
        this
    }

    fn add(&mut self, rule: Rule) {
        let equal = self.same.map(|same| Atom::Binary(same, Y, Z));
        let mut close = |p: Predicate, closure| {
            let known = &mut self.uses[p.index()].closure;
            *known = (*known).max(Some(closure));
        };
        match rule {
            Rule::Join(join) => self.joins.push(join),
            Rule::Transitive(p) => close(p, Closure::Transitive),
            Rule::SymmetricTransitive(p) => close(p, Closure::SymmetricTransitive),
            Rule::Equal(p) if Some(p) == self.same => {}
            Rule::Equal(p) => self
                .joins
                .extend(equal.map(|head| join(head, &[Atom::Binary(p, Y, Z)]))),
            Rule::Functional(p) => {
                let body = [Atom::Binary(p, X, Y), Atom::Binary(p, X, Z)];
                self.joins.extend(equal.map(|head| join(head, &body)));
            }
            Rule::AtLeast {
                head,
                count,
                of,
                counting,
            } => {
                let count = Count {
                    head,
                    count: count as usize,
                    of,
                    counting,
                };
                self.uses[head.index()].counts.push(count);
                self.uses[of.index()].counted.push(count);
                self.declared_counts
                    .extend((counting == Counting::Declared).then_some(count));
            }
        }
    }
}
