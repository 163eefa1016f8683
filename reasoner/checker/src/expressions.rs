//! Whether an element is in a class expression, and a datum in a data range.

use std::cell::RefCell;

use foldhash::HashMap;
use horned_owl::model::{ClassExpression, Component, DataRange, Literal};
use minerva_datatypes::{Value, ValueSet};

use crate::properties::{Extensions, Role, role};
use crate::{Datum, Interpretation, Name, OWL, Truth};

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

pub struct Evaluator<'a> {
    pub it: &'a Interpretation,
    pub objects: Extensions,
    pub data: Extensions,
    classes: HashMap<&'a str, &'a ClassExpression<Name>>,
    datatypes: HashMap<&'a str, &'a DataRange<Name>>,
    is_cut: bool,
    /// What has been worked out, by the address of the expression.
    known: RefCell<HashMap<(*const ClassExpression<Name>, usize), Truth>>,
}

/// A datum of the interpretation by its position, or one that only a literal or a built-in gives.
#[derive(Clone)]
pub struct Data {
    at: Option<usize>,
    pub datum: Datum,
}

impl Data {
    pub fn of(value: Option<Value>) -> Self {
        Self {
            at: None,
            datum: Datum {
                value,
                ..Datum::default()
            },
        }
    }

    pub fn is(&self, other: &Self) -> Truth {
        match (&self.datum.value, &other.datum.value) {
            _ if self.at.is_some() && self.at == other.at => Truth::True,
            (Some(a), Some(b)) => (a == b).into(),
            _ => Truth::Unknown,
        }
    }
}

fn parse(literal: &Literal<Name>) -> Result<Value, (String, String)> {
    let (text, datatype, language) = match literal {
        Literal::Simple { literal } => (literal, [XSD, "string"].concat(), None),
        Literal::Language { literal, lang } => (literal, String::new(), Some(&**lang)),
        Literal::Datatype {
            literal,
            datatype_iri,
        } => (literal, datatype_iri.to_string(), None),
    };
    Value::parse(text, &datatype, language).map_err(|_| (text.clone(), datatype))
}

/// Whether at least `count` of some things hold, where there may be more things.
fn at_least(count: u64, members: &[Truth], may_be_more: bool) -> Truth {
    let number = |least: Truth| members.iter().filter(|truth| **truth >= least).count() as u64;
    match (
        number(Truth::True) >= count,
        may_be_more || number(Truth::Unknown) >= count,
    ) {
        (true, _) => Truth::True,
        (false, true) => Truth::Unknown,
        (false, false) => Truth::False,
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(it: &'a Interpretation, axioms: &[&'a Component<Name>]) -> Self {
        let (mut classes, mut datatypes) = (HashMap::default(), HashMap::default());
        for axiom in axioms {
            match axiom {
                Component::EquivalentClasses(axiom) => {
                    if let [ClassExpression::Class(class), definition]
                    | [definition, ClassExpression::Class(class)] = &axiom.0[..]
                        && it.defined.contains(&*class.0)
                    {
                        classes.insert(&*class.0, definition);
                    }
                }
                Component::DatatypeDefinition(axiom) => {
                    _ = datatypes.insert(&*axiom.kind.0, &axiom.range)
                }
                _ => {}
            }
        }
        let [objects, data] = Extensions::of(it, axioms);
        let is_cut = it.elements.iter().any(|element| element.is_cut);
        Self {
            it,
            objects,
            data,
            classes,
            datatypes,
            is_cut,
            known: RefCell::default(),
        }
    }

    /// Whether an element may have successors that are not listed.
    fn is_open(&self, role: &Role, x: usize) -> bool {
        self.it.elements[x].is_cut || (self.is_cut && self.objects.is_composite(role))
    }

    pub fn related(&self, role: &Role, x: usize, y: usize) -> Truth {
        match self.objects.successors(role, x).any(|to| to == y) {
            false if self.is_open(role, x) || self.is_open(role, y) => Truth::Unknown,
            holds => holds.into(),
        }
    }

    pub fn is(&self, individual: &str, x: usize) -> Truth {
        self.it
            .individuals
            .get(individual)
            .map(|at| *at == x)
            .into()
    }

    pub fn literal(&self, literal: &Literal<Name>) -> Data {
        match parse(literal).map_err(|key| self.it.literals.get(&key)) {
            Ok(value) => Data::of(Some(value)),
            Err(Some(at)) => self.datum(*at),
            Err(None) => Data::of(None),
        }
    }

    fn datum(&self, at: usize) -> Data {
        Data {
            at: Some(at),
            datum: self.it.data[at].clone(),
        }
    }

    /// The values of an element, each once.
    pub fn values(&self, property: &str, x: usize) -> Vec<Data> {
        let mut values: Vec<Data> = Vec::new();
        for value in self
            .data
            .successors(&(property.into(), false), x)
            .map(|at| self.datum(at))
        {
            if values.iter().all(|known| known.is(&value) != Truth::True) {
                values.push(value);
            }
        }
        values
    }

    pub fn has_value(&self, property: &str, x: usize, value: &Data) -> Truth {
        let matches = Vec::from_iter(self.values(property, x).iter().map(|own| own.is(value)));
        at_least(1, &matches, self.it.elements[x].is_cut)
    }

    pub fn class(&self, class: &ClassExpression<Name>, x: usize) -> Truth {
        let key = (std::ptr::from_ref(class), x);
        if let Some(known) = self.known.borrow().get(&key) {
            return *known;
        }
        let truth = self.evaluate(class, x);
        self.known.borrow_mut().insert(key, truth);
        truth
    }

    pub fn named_class(&self, name: &str, x: usize) -> Truth {
        match (name.strip_prefix(OWL), self.classes.get(name)) {
            (Some("Thing"), _) => Truth::True,
            (Some("Nothing"), _) => Truth::False,
            (_, Some(definition)) => self.class(definition, x),
            _ => self.it.elements[x].classes.contains(name).into(),
        }
    }

    /// `≥count role.C`, where `member` says what is in `C`.
    pub fn objects_in(
        &self,
        count: u64,
        role: &Role,
        x: usize,
        member: impl Fn(usize) -> Truth,
    ) -> Truth {
        at_least(
            count,
            &Vec::from_iter(self.objects.successors(role, x).map(member)),
            self.is_open(role, x),
        )
    }

    /// The same for a data property. Values that are not given may be one and the same.
    pub fn values_in(
        &self,
        count: u64,
        property: &str,
        x: usize,
        member: impl Fn(&Data) -> Truth,
    ) -> Truth {
        let counts = |value: &Data| match value.datum.value {
            None if count > 1 => member(value).min(Truth::Unknown),
            _ => member(value),
        };
        at_least(
            count,
            &Vec::from_iter(self.values(property, x).iter().map(counts)),
            self.it.elements[x].is_cut,
        )
    }

    fn evaluate(&self, class: &ClassExpression<Name>, x: usize) -> Truth {
        use ClassExpression as C;
        let objects = |count: u32, more: u64, ope, bce| {
            self.objects_in(u64::from(count) + more, &role(ope), x, |y| {
                self.class(bce, y)
            })
        };
        let values = |count: u32, more: u64, dp: &str, dr| {
            self.values_in(u64::from(count) + more, dp, x, |value| {
                self.range(dr, value)
            })
        };
        match class {
            C::Class(class) => self.named_class(&class.0, x),
            C::ObjectIntersectionOf(parts) => {
                Truth::all(parts.iter().map(|part| self.class(part, x)))
            }
            C::ObjectUnionOf(parts) => Truth::any(parts.iter().map(|part| self.class(part, x))),
            C::ObjectComplementOf(inner) => !self.class(inner, x),
            C::ObjectOneOf(individuals) => {
                Truth::any(individuals.iter().map(|individual| self.is(individual, x)))
            }
            C::ObjectHasSelf(ope) => self.related(&role(ope), x, x),
            C::ObjectHasValue { ope, i } => self.objects_in(1, &role(ope), x, |y| self.is(i, y)),
            C::ObjectSomeValuesFrom { ope, bce } => objects(1, 0, ope, bce),
            C::ObjectAllValuesFrom { ope, bce } => {
                !self.objects_in(1, &role(ope), x, |y| !self.class(bce, y))
            }
            C::ObjectMinCardinality { n, ope, bce } => objects(*n, 0, ope, bce),
            C::ObjectMaxCardinality { n, ope, bce } => !objects(*n, 1, ope, bce),
            C::ObjectExactCardinality { n, ope, bce } => {
                objects(*n, 0, ope, bce).min(!objects(*n, 1, ope, bce))
            }
            C::DataHasValue { dp, l } => self.has_value(&dp.0, x, &self.literal(l)),
            C::DataSomeValuesFrom { dp, dr } => values(1, 0, &dp.0, dr),
            C::DataAllValuesFrom { dp, dr } => {
                !self.values_in(1, &dp.0, x, |value| !self.range(dr, value))
            }
            C::DataMinCardinality { n, dp, dr } => values(*n, 0, &dp.0, dr),
            C::DataMaxCardinality { n, dp, dr } => !values(*n, 1, &dp.0, dr),
            C::DataExactCardinality { n, dp, dr } => {
                values(*n, 0, &dp.0, dr).min(!values(*n, 1, &dp.0, dr))
            }
        }
    }

    pub fn range(&self, range: &DataRange<Name>, data: &Data) -> Truth {
        let is_in = |set: Option<ValueSet>| {
            Truth::from(
                set.zip(data.datum.value.as_ref())
                    .map(|(set, value)| set.contains(value)),
            )
        };
        match range {
            DataRange::Datatype(datatype) => {
                let is_in_the_map = !minerva_datatypes::is_outside_the_map(&datatype.0);
                match (
                    ValueSet::datatype(&datatype.0).filter(|_| is_in_the_map),
                    self.datatypes.get(&*datatype.0),
                ) {
                    (Some(set), _) => is_in(Some(set)),
                    (None, Some(definition)) => self.range(definition, data),
                    (None, None) if data.at.is_none() => Truth::Unknown,
                    (None, None) => data.datum.datatypes.contains(&*datatype.0).into(),
                }
            }
            DataRange::DataIntersectionOf(parts) => {
                Truth::all(parts.iter().map(|part| self.range(part, data)))
            }
            DataRange::DataUnionOf(parts) => {
                Truth::any(parts.iter().map(|part| self.range(part, data)))
            }
            DataRange::DataComplementOf(inner) => !self.range(inner, data),
            DataRange::DataOneOf(literals) => Truth::any(
                literals
                    .iter()
                    .map(|literal| self.literal(literal).is(data)),
            ),
            DataRange::DatatypeRestriction(datatype, facets) => {
                let facets = facets
                    .iter()
                    .map(|facet| Some((facet.f.as_ref(), parse(&facet.l).ok()?)));
                is_in(
                    facets
                        .collect::<Option<Vec<_>>>()
                        .and_then(|facets| ValueSet::restriction(&datatype.0, &facets).ok()),
                )
            }
        }
    }
}
