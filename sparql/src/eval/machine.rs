//! Everything that the steps of one run share on one thread.

use std::cell::{Cell, OnceCell, RefCell};

use foldhash::HashMap;
use minerva_datatypes::Unevaluated;
use minerva_datatypes::xpath::{Atomic, NotAtomic, Pattern};
use minerva_rdf::{Dictionary, TermId, triple_term};
use oxrdf::Term;

use super::{Budget, Graphs, Halt};
use crate::algebra::{Constant, Header, Node, Program};
use crate::expression::{Memo, Value};
use crate::plan::{SelectPlan, plan};
use crate::terms::{Terms, UNBOUND};
use crate::{Cancellation, QueryError, RunOptions, View};

/// The stack that planning and running may need for each operator of a query.
const STACK_PER_OPERATOR: usize = if cfg!(debug_assertions) {
    16 << 10
} else {
    4 << 10
};

impl Program {
    /// Plans the pattern, and lets `task` run the plan, on a stack that is deep enough.
    pub fn with_plan<T>(
        &self,
        view: &View<'_>,
        terms: Terms<'_>,
        options: &RunOptions,
        task: impl for<'a> FnOnce(&Machine<'a>, &SelectPlan<'a>) -> Result<T, Halt>,
    ) -> Result<T, QueryError> {
        let stack = (self.size + 32) * STACK_PER_OPERATOR;
        let run = || {
            let _supervised = options.supervise();
            let (mut merged, budget) = (None, Budget::new(options));
            let graphs = Graphs::new(view, self.header.dataset.as_ref(), &mut merged, &budget);
            let machine = Machine {
                header: &self.header,
                budget,
                graphs,
                constants: self
                    .header
                    .constants
                    .iter()
                    .map(|term| terms.id(term.as_ref()))
                    .collect(),
                terms: &terms,
                weight: Cell::new(1),
                may_share: !self.header.is_volatile,
                stack,
                values: Memo::new(),
                now: OnceCell::new(),
                labelled: RefCell::default(),
            };
            let outcome = plan(&machine, &self.select).and_then(|plan| task(&machine, &plan));
            if options.supervisor.is_some() {
                // They would hold memory that no query answers for.
                Pattern::forget_all();
            }
            machine.budget.settle(outcome)
        };
        stacker::maybe_grow(stack, stack, || minerva_rdf::ids::catch(run))?
    }
}

pub(crate) struct Machine<'a> {
    pub header: &'a Header,
    pub budget: Budget<'a>,
    pub graphs: Graphs<'a>,
    pub terms: &'a Terms<'a>,
    /// The number of solutions that the row stands for.
    pub(super) weight: Cell<u64>,
    /// Whether it may start helpers, and the stack that one needs.
    pub(super) may_share: bool,
    pub(super) stack: usize,
    constants: Vec<TermId>,
    values: Memo<Value>,
    now: OnceCell<Atomic>,
    /// The solution for which `BNODE(label)` was last called, and the nodes made for it.
    labelled: RefCell<(Vec<TermId>, HashMap<String, TermId>)>,
}

impl<'a> Machine<'a> {
    /// Makes, on any thread, a helper for the same run.
    pub(super) fn fork(&self, stop: Cancellation) -> impl FnOnce() -> Self + Send + use<'a> {
        let Self {
            header,
            terms,
            stack,
            ..
        } = *self;
        let (budget, graphs) = (self.budget.fork(stop), self.graphs.fork());
        let (constants, now) = (self.constants.clone(), self.now());
        move || Self {
            header,
            budget: budget(),
            graphs: graphs(),
            terms,
            weight: Cell::new(1),
            may_share: false,
            stack,
            constants,
            values: Memo::new(),
            now: now.into(),
            labelled: RefCell::default(),
        }
    }

    #[inline]
    pub fn constant(&self, constant: Constant) -> TermId {
        self.constants[constant.0]
    }

    /// The term at a position of a pattern, or [`UNBOUND`].
    #[inline]
    pub fn resolve(&self, node: Node, row: &[TermId]) -> TermId {
        match node {
            Node::Var(var) => row[var.0],
            Node::Constant(constant) => self.constant(constant),
        }
    }

    /// A row that binds nothing but the active graph.
    pub fn empty_row(&self, graph: TermId) -> Vec<TermId> {
        let mut row = vec![UNBOUND; self.header.names.len()];
        row[crate::algebra::ACTIVE_GRAPH.0] = graph;
        row
    }

    #[inline]
    pub fn value(&self, id: TermId) -> Option<Value> {
        let read = || self.noted(self.terms.read(id, decode));
        let value = (id != UNBOUND).then(|| {
            self.values
                .get_if(id, read, |value| value.atomic().is_some())
        });
        self.paid(value?)
    }

    /// Counts the work of making a value, which is lost if the run has failed.
    #[inline]
    pub fn paid(&self, value: Value) -> Option<Value> {
        (self.budget.spend_on_text(value.text_bytes()).is_ok()).then_some(value)
    }

    /// Passes on a value, with a warning if it is one only because of a limit.
    #[inline]
    pub fn noted(&self, value: Value) -> Value {
        if let Value::Opaque(_, NotAtomic::TooLong) = value {
            self.budget.warn(|| {
                format!(
                    "{}, so it counts as of an unknown datatype",
                    Unevaluated::NumeralTooLong
                )
            });
        }
        value
    }

    /// None if the terms form no triple. A limit ends the run, since a filter would take it for false.
    pub fn triple_term(&self, parts: [Term; 3]) -> Option<Term> {
        let joined = triple_term::join(parts.each_ref().map(Term::as_ref));
        let failed = |cause| {
            self.budget.fail(QueryError::Invalid(format!(
                "a triple term cannot be made: {cause}"
            )))
        };
        let term = joined.map_err(failed).ok()??;
        self.budget
            .spend_on_text(term.value().len())
            .ok()
            .map(|()| term.into())
    }

    pub fn intern(&self, value: Value) -> TermId {
        self.terms.id(Term::from(value).as_ref())
    }

    pub fn now(&self) -> Atomic {
        self.now.get_or_init(Atomic::now).clone()
    }

    /// The blank node for a label, which stays the same while one solution is being extended.
    pub fn labelled_blank_node(&self, label: &str, row: &[TermId]) -> TermId {
        let (solution, nodes) = &mut *self.labelled.borrow_mut();
        if solution
            .iter()
            .zip(row)
            .any(|(before, now)| *before != UNBOUND && before != now)
        {
            nodes.clear();
        }
        row.clone_into(solution);
        *nodes
            .entry(label.to_owned())
            .or_insert_with(|| self.terms.new_blank_node())
    }
}

fn decode(dictionary: &Dictionary, id: TermId) -> Value {
    match dictionary
        .text(id)
        .strip_prefix('"')
        .and_then(|text| text.strip_suffix('"'))
    {
        Some(text) if !text.contains('\\') => text.to_owned().into(),
        _ => dictionary.term(id).into(),
    }
}
