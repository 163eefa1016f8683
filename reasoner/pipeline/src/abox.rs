//! The individuals and their facts, asserted in a tableau.

use foldhash::HashMap;
use minerva_rdf::{Graph, Row, Table, TermId, object_of, subject_of, vocab};
use rayon::prelude::*;

use crate::audit;
use crate::derive::LowerBound;
use crate::horn::Symbol;
use crate::literals::Literals;
use crate::problem::Problem;
use minerva_logic::budget::{Budget, Undecided};
use minerva_logic::ids::{ById, Id};
use minerva_logic::normal::{Atom, ChainRoles, Condition, Index, Kind, Origin, Role, Term};
use minerva_logic::tableau::{Hints, NodeId, Tableau};

/// Which property assertions become edges.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    /// Those that an axiom looks at. The rest only give their domains and ranges.
    Needed,
    /// All, as a question may look at any.
    All,
}

/// The node of each term: in a table where the individuals are many, and else in a map.
#[derive(Default)]
struct Nodes {
    table: Vec<Option<NodeId>>,
    map: HashMap<TermId, NodeId>,
}

impl Nodes {
    fn for_terms(ascending: &[TermId]) -> Self {
        let span = ascending.last().map_or(0, |last| last.0 as usize + 1);
        let table = vec![None; if span / 64 < ascending.len() { span } else { 0 }];
        Self {
            table,
            map: HashMap::default(),
        }
    }

    fn get(&self, term: TermId) -> Option<NodeId> {
        self.table
            .get(term.0 as usize)
            .copied()
            .unwrap_or_else(|| self.map.get(&term).copied())
    }

    fn get_or_make(&mut self, term: TermId, make: impl FnOnce() -> NodeId) -> NodeId {
        match self.table.get_mut(term.0 as usize) {
            Some(slot) => *slot.get_or_insert_with(make),
            None => *self.map.entry(term).or_insert_with(make),
        }
    }
}

impl std::ops::Index<TermId> for Nodes {
    type Output = NodeId;

    fn index(&self, term: TermId) -> &NodeId {
        match self.table.get(term.0 as usize) {
            Some(Some(node)) => node,
            _ => &self.map[&term],
        }
    }
}

pub(crate) struct Abox<'t> {
    pub index: &'t Index,
    pub tableau: Tableau<'t>,
    /// The representatives among the input's individuals, ascending by term and by node.
    pub individuals: Vec<(TermId, NodeId)>,
    /// The literals of unknown value, each with its node.
    pub unknown: Vec<(TermId, NodeId)>,
    nodes: Nodes,
}

impl<'t> Abox<'t> {
    /// With a lower bound, equal individuals start as one node, and with the types that it gives.
    pub fn new(
        problem: &Problem<'t>,
        index: &'t Index,
        hints: &'t Hints<'t>,
        lower: Option<&LowerBound>,
        detail: Detail,
    ) -> Self {
        let (form, facts, literals) = (&index.form, problem.facts, problem.literals);
        let mut this = Self {
            index,
            tableau: Tableau::new(index, hints),
            individuals: Vec::new(),
            unknown: Vec::new(),
            nodes: Nodes::default(),
        };
        this.add_individuals(facts, lower, literals);

        let rows = |symbol: Symbol| stated_rows(index, facts, lower, symbol);
        // Node by node, as propagation takes facts up in the order in which they were stated.
        let typed = form
            .atoms
            .ids()
            .flat_map(|atom| rows(Symbol::Is(atom)).map(move |row| (subject_of(row), atom)));
        let members = typed.chain(form.assertions.members.iter().copied());
        let mut members: Vec<_> = members
            .map(|(individual, atom)| (this.nodes[individual], atom))
            .collect();
        members.par_sort_unstable();
        members
            .into_iter()
            .for_each(|(node, atom)| this.tableau.assert_member(node, atom));
        let pairs = facts
            .rows(Table::Link(vocab::owl::DIFFERENT_FROM))
            .iter()
            .copied()
            .chain(rows(Symbol::Different));
        let groups = form
            .assertions
            .different
            .iter()
            .map(|(group, _)| group.clone());
        for group in groups.chain(pairs.map(|pair| vec![subject_of(pair), object_of(pair)])) {
            this.tableau.assert_different(
                &group
                    .iter()
                    .map(|term| this.nodes[*term])
                    .collect::<Vec<_>>(),
            );
        }

        this.add_constants(literals);

        let has_open_value = literals.caveats().open_value;
        let is_watched = watched_roles(problem, index, lower.is_some());
        let roles = form.roles.named().map(|(role, _)| role);
        let (watched, others): (Vec<Role>, Vec<Role>) =
            roles.partition(|role| detail == Detail::All || is_watched[*role]);
        for role in watched {
            this.add_edges(role, rows(Symbol::Role(role)), literals);
        }
        // A literal of unknown value may turn out to equal another, wherever either stands.
        let needs_values = has_open_value || !this.unknown.is_empty();
        for role in others {
            if needs_values && form.roles.is_data(role) {
                this.add_edges(role, rows(Symbol::Role(role)), literals);
            } else {
                this.add_ends(role, rows(Symbol::Role(role)));
            }
        }
        this.tableau.finish_assertions();
        if let Some(auditor) = audit::auditor(problem, index, |term| this.nodes.get(term)) {
            this.tableau.audit_with(auditor);
        }
        this
    }

    fn add_edges(&mut self, role: Role, rows: impl Iterator<Item = Row>, literals: &Literals) {
        for row in rows {
            let to = match self.index.form.roles.is_data(role) {
                true => self.value(object_of(row), literals),
                false => self.nodes[object_of(row)],
            };
            self.tableau
                .assert_edge(self.nodes[subject_of(row)], role, to);
        }
    }

    /// Gives the ends of some edges the domains and ranges of their role, and leaves the edges out.
    fn add_ends(&mut self, role: Role, rows: impl Iterator<Item = Row>) {
        let index = self.index;
        let domains = &index.ranges[role.inverse()];
        let ranges = if index.form.roles.is_data(role) {
            &[]
        } else {
            &index.ranges[role]
        };
        for row in rows.take_while(|_| !domains.is_empty() || !ranges.is_empty()) {
            for (atoms, end) in [(domains, subject_of(row)), (ranges, object_of(row))] {
                (atoms.iter()).for_each(|atom| self.tableau.assert_member(self.nodes[end], *atom));
            }
        }
    }

    /// The literals of unknown value that axioms name, and the terms that rules do.
    fn add_constants(&mut self, literals: &Literals) {
        let form = &self.index.form;
        for literal in &form.opaque_literals {
            if let Some(atom) = form.opaque.get(literal) {
                let node = self.value(*literal, literals);
                self.tableau.assert_nominal(node, *atom);
            }
        }
        let conditions = form
            .safe_rules()
            .flat_map(|rule| rule.body.iter().chain([&rule.head]));
        for term in conditions.flat_map(Condition::terms) {
            if let Term::Constant(term) = term {
                // Every individual has its node already.
                let node = self.value(term, literals);
                self.tableau.assert_constant(term, node);
            }
        }
    }

    fn add_individuals(&mut self, facts: &Graph, lower: Option<&LowerBound>, literals: &Literals) {
        let form = &self.index.form;
        let terms = form.individuals(facts, literals.dictionary);
        self.nodes = Nodes::for_terms(&terms);
        self.tableau.reserve(terms.len());
        for term in terms {
            let representative = lower.map_or(term, |lower| lower.representative(term));
            let node = self
                .nodes
                .get_or_make(representative, || self.tableau.individual(true));
            self.individuals
                .extend((representative == term).then_some((term, node)));
            self.nodes.get_or_make(term, || node);
        }
        // A question can name a value that it knows nothing of, by a nominal.
        let is_value = |atom: Atom| {
            form.atoms.iter().any(|info| matches!(info.kind, Kind::AtLeast(demand) if demand.filler == atom && form.roles.is_data(demand.role)))
        };
        let fresh = form
            .assertions
            .members
            .iter()
            .filter(|(term, _)| form.is_fresh(*term));
        let (values, individuals): (Vec<_>, Vec<_>) = fresh.partition(|(_, atom)| is_value(*atom));
        let different = form
            .assertions
            .different
            .iter()
            .flat_map(|(group, _)| group);
        let terms = individuals.iter().map(|(term, _)| term).chain(different);
        let (unnamed, named): (Vec<&TermId>, Vec<_>) =
            terms.partition(|term| form.assertions.anonymous.contains(term));
        for (terms, is_named) in [(named, true), (unnamed, false)] {
            for term in terms {
                self.nodes
                    .get_or_make(*term, || self.tableau.individual(is_named));
            }
        }
        values.iter().for_each(|(term, _)| {
            _ = self
                .nodes
                .get_or_make(*term, || self.tableau.unknown_value())
        });
        for (atom, info) in form.atoms.entries() {
            if let Kind::Nominal(individual) = info.kind {
                self.tableau.assert_nominal(self.nodes[individual], atom);
            }
        }
        if lower.is_none() {
            for pair in facts.rows(Table::Link(vocab::owl::SAME_AS)) {
                self.tableau
                    .assert_same(self.nodes[subject_of(*pair)], self.nodes[object_of(*pair)]);
            }
        }
    }

    fn value(&mut self, literal: TermId, literals: &Literals) -> NodeId {
        self.nodes.get_or_make(literal, || {
            let value = literals.value(literal);
            let is_unknown = value.is_none();
            let node = match value {
                Some(value) => self.tableau.constant(value),
                None => self.tableau.unknown_value(),
            };
            self.unknown.extend(is_unknown.then_some((literal, node)));
            let opaque = self
                .index
                .form
                .opaque
                .iter()
                .filter(|(term, _)| literals.is_opaque(literal, **term));
            let mut atoms: Vec<Atom> = opaque.map(|(_, atom)| *atom).collect();
            atoms.sort_unstable();
            atoms
                .into_iter()
                .for_each(|atom| self.tableau.assert_member(node, atom));
            node
        })
    }

    /// Whether there is a model. It has at least one element, even where the input names none.
    pub fn find_model(&mut self, budget: &mut Budget) -> Result<bool, Undecided> {
        let has_model = self.tableau.find_model(&[], budget)?;
        if !has_model || !self.individuals.is_empty() {
            return Ok(has_model);
        }
        self.is_satisfiable(Atom::TOP, budget)
    }

    /// Whether some model has a member of an atom.
    pub fn is_satisfiable(&mut self, atom: Atom, budget: &mut Budget) -> Result<bool, Undecided> {
        Ok(self
            .tableau
            .ask((atom, None), &[], budget, |_, _| ())?
            .is_some())
    }

    pub fn node(&self, individual: TermId) -> NodeId {
        self.nodes[individual]
    }

    /// The individual of the input that a node was made for.
    pub fn term(&self, node: NodeId) -> Option<TermId> {
        let first = self.individuals.first()?.1;
        self.individuals
            .get(node.index().checked_sub(first.index())?)
            .map(|(term, _)| *term)
    }
}

/// The facts of a symbol that the tableau is given: those of the input, the types of the lower
/// bound, and what users' rules derive, which saves it matching them.
fn stated_rows<'a>(
    index: &Index,
    facts: &'a Graph,
    lower: Option<&'a LowerBound>,
    symbol: Symbol,
) -> Box<dyn Iterator<Item = Row> + 'a> {
    let is_derived = || {
        index
            .form
            .user_rules
            .iter()
            .any(|rule| Symbol::of(&rule.head) == Some(symbol))
    };
    match (lower, symbol.table(index)) {
        (Some(lower), table) if matches!(table, Some(Table::Class(_))) || is_derived() => {
            Box::new(lower.rows(symbol))
        }
        (_, table) => Box::new(
            table
                .into_iter()
                .flat_map(|table| facts.rows(table))
                .copied(),
        ),
    }
}

/// The roles whose edges some axiom looks at, beyond their domains and ranges.
fn watched_roles(problem: &Problem, index: &Index, ranges_are_checked: bool) -> ById<Role, bool> {
    let form = &index.form;
    let mut own = ById::filled(form.roles.count(), false);
    for forall in form
        .foralls
        .iter()
        .chain(&form.chain_foralls)
        .filter(|forall| forall.origin != Origin::NONE)
    {
        let is_on_values = form.roles.is_data(forall.role) && !forall.role.is_inverse();
        let is_checked = ranges_are_checked && matches!(form.kind(forall.target), Kind::Range(_));
        own[forall.role.forward()] |= forall.trigger != Atom::TOP || (is_on_values && !is_checked);
    }
    for info in form.atoms.iter().filter(|info| info.origin != Origin::NONE) {
        match info.kind {
            Kind::AtLeast(restriction) | Kind::AtMost(restriction) => {
                own[restriction.role.forward()] = true
            }
            Kind::Loop(role) => own[role] = true,
            _ => {}
        }
    }
    let disjoint = form.roles.disjoint.iter().flat_map(|(a, b, _)| [a, b]);
    disjoint
        .chain(form.keys.iter().flat_map(|key| &key.roles))
        .for_each(|role| own[role.forward()] = true);
    let conditions = form
        .safe_rules()
        .flat_map(|rule| rule.body.iter().chain([&rule.head]));
    for condition in conditions {
        if let Condition::Edge(role, ..) = condition {
            own[role.forward()] = true;
        }
    }
    // Paths are followed for the gap, and for rules.
    let chain_roles =
        (problem.scope.facts || form.safe_rules().next().is_some()).then(|| ChainRoles::new(index));
    let is_watched = |role| {
        form.roles.supers(role).iter().any(|sup| own[sup.forward()])
            || chain_roles
                .as_ref()
                .is_some_and(|chain_roles| chain_roles.is_in_chain(role))
    };
    form.roles.all().map(is_watched).collect()
}
