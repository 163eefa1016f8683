//! Which properties and variables of the rules stand for individuals, and which for literals.
//!
//! The syntax does not say, but the logic keeps the two apart. A property has the sorts that the
//! input gives it, and those of what any rule derives for it: a least fixpoint over all rules.

use foldhash::HashMap;
use minerva_datatypes::builtins::NAMESPACE as SWRLB;
use minerva_datatypes::{LiteralError, Value};
use minerva_owl::Schema;
use minerva_rdf::{Dataset, Table, TermId, vocab};
use minerva_sparql::{Expression, Gives, SetFunction};

use super::scan::Argument;
use super::syntax::{Form, Item, Predicate, Statement, Written};

/// A set of the two sorts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sorts {
    pub individual: bool,
    pub literal: bool,
}

impl Sorts {
    pub const INDIVIDUAL: Self = Self::of(true, false);
    pub const LITERAL: Self = Self::of(false, true);
    pub const BOTH: Self = Self::of(true, true);

    const fn of(individual: bool, literal: bool) -> Self {
        Self {
            individual,
            literal,
        }
    }

    fn or(self, other: Self) -> Self {
        Self::of(
            self.individual | other.individual,
            self.literal | other.literal,
        )
    }

    fn and(self, other: Self) -> Self {
        Self::of(
            self.individual & other.individual,
            self.literal & other.literal,
        )
    }

    /// The tables that a property with these sorts has.
    pub fn tables(self, property: TermId) -> impl Iterator<Item = Table> {
        let links = self.individual.then_some(Table::Link(property));
        (links.into_iter()).chain(self.literal.then_some(Table::Value(property)))
    }
}

/// The sorts that the variables of one body can have.
#[derive(Default)]
pub(super) struct Variables {
    sorts: HashMap<String, Sorts>,
    /// Those of each negation and aggregate in it, by where that starts.
    inner: HashMap<usize, Variables>,
}

impl Variables {
    fn named(&self, name: &str) -> Sorts {
        self.sorts.get(name).copied().unwrap_or(Sorts::BOTH)
    }

    /// Those of the negation or the aggregate that starts at an offset.
    pub fn within(&self, at: usize) -> &Self {
        self.inner.get(&at).unwrap_or(self)
    }

    pub fn of(&self, argument: &Argument) -> Sorts {
        match argument {
            Argument::Variable(name) => self.named(name),
            Argument::Name(_) => Sorts::INDIVIDUAL,
            Argument::Literal(_) => Sorts::LITERAL,
        }
    }

    fn value_of(&self, expression: &Expression) -> Sorts {
        let sorts = expression.gives().into_iter().map(|value| match value {
            Gives::Literal => Sorts::LITERAL,
            Gives::Iri => Sorts::INDIVIDUAL,
            Gives::Variable(name) => self.named(name),
        });
        sorts.fold(Sorts::default(), Sorts::or)
    }

    fn narrow(&mut self, name: &str, sorts: Sorts) {
        self.sorts
            .insert(name.to_owned(), self.named(name).and(sorts));
    }

    fn narrow_argument(&mut self, argument: &Argument, sorts: Sorts) {
        if let Argument::Variable(name) = argument {
            self.narrow(name, sorts);
        }
    }
}

/// The sorts of the properties that rules derive.
pub(super) struct Properties<'s> {
    dataset: &'s Dataset,
    schema: &'s Schema,
    derived: HashMap<&'s str, Sorts>,
}

/// The IRI and the two arguments of an atom that is a property.
fn as_property<'s>(atom: &'s Written) -> Option<(&'s str, &'s Argument, &'s Argument)> {
    match (&atom.predicate, &atom.arguments[..]) {
        (Predicate::Name(iri), [a, b]) if !iri.starts_with(SWRLB) => Some((iri, a, b)),
        _ => None,
    }
}

impl<'s> Properties<'s> {
    pub fn infer(rules: &[&'s Statement], dataset: &'s Dataset, schema: &'s Schema) -> Self {
        let mut this = Self {
            dataset,
            schema,
            derived: HashMap::default(),
        };
        loop {
            let mut has_grown = false;
            for rule in rules {
                let variables = this.variables(rule);
                for (iri, _, object) in rule.head.iter().filter_map(as_property) {
                    let known = this.derived.entry(iri).or_default();
                    let sorts = known.or(variables.of(object));
                    has_grown |= std::mem::replace(known, sorts) != sorts;
                }
            }
            if !has_grown {
                return this;
            }
        }
    }

    fn stated(&self, property: TermId) -> Sorts {
        let has = |terms: &[TermId]| terms.binary_search(&property).is_ok();
        let has_rows = |table| !self.dataset.graph.rows(table).is_empty();
        let schema = self.schema;
        match (
            property,
            has(&schema.object_properties),
            has(&schema.data_properties),
        ) {
            (vocab::rdfs::LABEL | vocab::rdfs::COMMENT, ..) => Sorts::LITERAL,
            (vocab::owl::SAME_AS | vocab::owl::DIFFERENT_FROM, ..) => Sorts::INDIVIDUAL,
            (_, false, false) => Sorts::of(
                has_rows(Table::Link(property)),
                has_rows(Table::Value(property)),
            ),
            (_, individual, literal) => Sorts::of(individual, literal),
        }
    }

    fn of(&self, iri: &str) -> Sorts {
        let stated = self.dataset.dictionary.find_iri(iri);
        let stated = stated.map(|term| self.stated(term)).unwrap_or_default();
        stated.or(self.derived.get(iri).copied().unwrap_or_default())
    }

    /// Each property of a rule, with its sorts.
    pub fn used_by(&self, rule: &'s Statement) -> Vec<(String, Sorts)> {
        let (mut atoms, mut bodies) = (Vec::from_iter(&rule.head), vec![&rule.body]);
        while let Some(body) = bodies.pop() {
            for item in body {
                match &item.form {
                    Form::Atom(atom) => atoms.push(atom),
                    Form::Not(_, body) | Form::Aggregate { body, .. } => bodies.push(body),
                    Form::Filter(_) | Form::Bind(..) => {}
                }
            }
        }
        let properties = atoms.into_iter().filter_map(as_property);
        properties
            .map(|(iri, ..)| (iri.to_owned(), self.of(iri)))
            .collect()
    }

    pub fn variables(&self, rule: &'s Statement) -> Variables {
        let mut variables = Variables::default();
        for atom in &rule.head {
            variables.narrow_argument(&atom.arguments[0], Sorts::INDIVIDUAL);
        }
        self.of_body(&rule.body, variables)
    }

    fn of_body(&self, body: &'s [Item], mut variables: Variables) -> Variables {
        let outer = variables.sorts.clone();
        for item in body {
            if let Form::Aggregate {
                body,
                on,
                summaries,
            } = &item.form
            {
                let inner = self.of_body(body, Variables::default());
                (on.iter()).for_each(|name| variables.narrow(name, inner.named(name)));
                for summary in summaries {
                    let is_one = matches!(summary.function, SetFunction::Min | SetFunction::Max);
                    let argument = summary.argument.as_ref().filter(|_| is_one);
                    let sorts = argument.map_or(Sorts::LITERAL, |one| inner.value_of(one));
                    variables.narrow(&summary.variable, sorts);
                }
                variables.inner.insert(item.span.start, inner);
            }
        }
        loop {
            let before = variables.sorts.clone();
            for item in body {
                match &item.form {
                    Form::Atom(atom) => self.narrow(atom, &mut variables),
                    Form::Bind(value, name) => variables.narrow(name, variables.value_of(value)),
                    _ => {}
                }
            }
            if variables.sorts == before {
                break;
            }
        }
        // The member of a class is an individual, and so is what only a bracket or an equality binds.
        let is_member = |name: &str| {
            body.iter().any(|item| matches!(&item.form, Form::Atom(Written { predicate: Predicate::Name(_), arguments, .. }) if matches!(&arguments[..], [Argument::Variable(own)] if own == name)))
        };
        let is_object = |name: &str| {
            body.iter().any(|item| match &item.form {
                Form::Atom(atom) => as_property(atom).is_some_and(
                    |(.., object)| matches!(object, Argument::Variable(own) if own == name),
                ),
                Form::Bind(_, own) => own == name,
                Form::Aggregate { on, summaries, .. } => {
                    on.iter().any(|own| own == name)
                        || summaries.iter().any(|summary| summary.variable == name)
                }
                _ => false,
            })
        };
        for (name, sorts) in &mut variables.sorts {
            if *sorts == Sorts::BOTH
                && (is_member(name) || !(is_object(name) || outer.contains_key(name)))
            {
                *sorts = Sorts::INDIVIDUAL;
            }
        }
        for item in body {
            if let Form::Not(own, body) = &item.form {
                let (mut sorts, inner) = (variables.sorts.clone(), HashMap::default());
                sorts.retain(|name, _| !own.contains(name));
                let inner = self.of_body(body, Variables { sorts, inner });
                variables.inner.insert(item.span.start, inner);
            }
        }
        variables
    }

    fn narrow(&self, atom: &'s Written, variables: &mut Variables) {
        match (&atom.predicate, as_property(atom), &atom.arguments[..]) {
            (_, Some((iri, subject, object)), _) => {
                variables.narrow_argument(subject, Sorts::INDIVIDUAL);
                variables.narrow_argument(object, self.of(iri));
            }
            (Predicate::Name(iri), _, arguments) if iri.starts_with(SWRLB) => {
                (arguments.iter()).for_each(|one| variables.narrow_argument(one, Sorts::LITERAL));
            }
            (Predicate::Equal(_), _, [a, b]) => {
                variables.narrow_argument(a, variables.of(b));
                variables.narrow_argument(b, variables.of(a));
            }
            (Predicate::Name(iri), _, [member]) => {
                let term = self.dataset.dictionary.find_iri(iri);
                let is_datatype = Value::parse("", iri, None) != Err(LiteralError::UnknownDatatype)
                    || term.is_some_and(|term| self.schema.datatypes.contains(&term));
                let sorts = if is_datatype {
                    Sorts::LITERAL
                } else {
                    Sorts::BOTH
                };
                variables.narrow_argument(member, sorts);
            }
            (.., arguments) => {
                (arguments.iter()).for_each(|one| variables.narrow_argument(one, Sorts::BOTH));
            }
        }
    }
}
