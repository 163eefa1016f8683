//! The normal form of a group: one wide join, then the operators whose order matters.

use super::{Expr, Formula, Part, Pattern, Rows, Var, VarSet};

/// The join of `parts`, restricted by `filters`, then passed through `tail` in order.
#[derive(Clone, Default)]
pub(crate) struct Group {
    pub parts: Vec<Part>,
    /// No variable that these read can be bound by the tail.
    pub filters: Vec<Formula>,
    pub tail: Vec<Tail>,
    pub certain: VarSet,
    pub possible: VarSet,
    /// The variables that a filter or the tail must see unbound unless the group itself binds them.
    ///
    /// Values of any other variable can be passed in from a neighbour without changing the join.
    pub sensitive: VarSet,
    /// The variables that the tail may be the first to bind.
    late: VarSet,
    volatile: bool,
}

#[derive(Clone)]
pub(crate) enum Tail {
    /// The pattern, and the conditions that also read the left side.
    Optional(Group, Vec<Formula>),
    Minus(Group),
    Bind(Var, Formula),
    Filter(Formula),
}

impl Group {
    pub fn of(part: Part) -> Self {
        let (certain, possible) = (part.certain.clone(), part.possible.clone());
        Self {
            parts: vec![part],
            certain,
            possible,
            ..Self::default()
        }
    }

    /// Merges the two joins into one, where the tails commute with it.
    pub fn join(self, other: Self) -> Self {
        let blocks = |group: &Self, neighbour: &Self| {
            group.volatile
                || group.sensitive.meets(&neighbour.possible)
                || group.late.meets(&neighbour.possible)
        };
        let (nest_left, nest_right) = (blocks(&self, &other), blocks(&other, &self));
        let mut left = if nest_left { self.nested() } else { self };
        let right = if nest_right { other.nested() } else { other };
        left.parts.extend(right.parts);
        left.filters.extend(right.filters);
        left.tail.extend(right.tail);
        left.certain.add(&right.certain);
        left.possible.add(&right.possible);
        left.sensitive.add(&right.sensitive);
        left.late.add(&right.late);
        left
    }

    fn nested(self) -> Self {
        let (certain, possible) = (self.certain.clone(), self.possible.clone());
        Self::of(Part {
            pattern: Pattern::Group(Box::new(self)),
            certain,
            possible,
        })
    }

    pub fn filter(&mut self, filter: Formula) {
        self.reads(&filter);
        if filter.volatile || filter.vars.meets(&self.late) {
            return self.tail.push(Tail::Filter(filter));
        }
        match filter
            .expr
            .as_choice()
            .filter(|(var, _)| self.certain.contains(*var))
        {
            Some((var, mut choices)) => {
                choices.sort_unstable();
                choices.dedup();
                let rows = Rows::Values(choices.into_iter().map(|term| vec![Some(term)]).collect());
                let pattern = Pattern::Table(vec![var], Box::new(rows));
                self.parts.push(Part {
                    pattern,
                    certain: filter.vars.clone(),
                    possible: filter.vars,
                });
            }
            None => self.filters.push(filter),
        }
    }

    pub fn optional(&mut self, mut right: Self, conditions: Vec<Formula>) {
        let mut shared = Vec::new();
        for condition in conditions {
            if condition.vars.is_within(&right.certain) {
                right.filter(condition);
            } else {
                self.reads(&condition);
                shared.push(condition);
            }
        }
        let new = right.possible.without(&self.certain);
        self.sensitive.add(&new);
        self.late.add(&new);
        self.possible.add(&new);
        self.tail.push(Tail::Optional(right, shared));
    }

    pub fn minus(&mut self, right: Self) {
        if right.possible.meets(&self.possible) {
            self.sensitive.add(&right.possible.without(&self.certain));
            self.tail.push(Tail::Minus(right));
        }
    }

    pub fn bind(&mut self, var: Var, formula: Formula) {
        self.reads(&formula);
        match formula.expr {
            Expr::Constant(..) => self.certain.insert(var),
            Expr::Var(source) if self.certain.contains(source) => self.certain.insert(var),
            _ => {}
        }
        self.possible.insert(var);
        self.late.insert(var);
        self.tail.push(Tail::Bind(var, formula));
    }

    fn reads(&mut self, formula: &Formula) {
        self.sensitive.add(&formula.vars.without(&self.certain));
        self.volatile |= formula.volatile;
    }
}
