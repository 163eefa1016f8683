//! Axioms and expressions as single lines in the style of Manchester syntax.

use horned_owl::model::{
    Atom, ClassExpression, Component, DArgument, DataRange, IArgument, Individual, Literal,
    ObjectPropertyExpression, PropertyExpression, SubObjectPropertyExpression,
};
use horned_owl::vocab::Facet;

use crate::Name;

/// One readable line for an axiom. `name` gives the short form of an IRI.
pub fn render(component: &Component<Name>, name: &dyn Fn(&str) -> String) -> String {
    Line::of(name, |line| line.axiom(component))
}

/// A class expression in Manchester syntax. `name` gives the short form of an IRI.
pub fn render_class(class: &ClassExpression<Name>, name: &dyn Fn(&str) -> String) -> String {
    Line::of(name, |line| line.class(class))
}

/// A data range in Manchester syntax. `name` gives the short form of an IRI.
pub fn render_range(range: &DataRange<Name>, name: &dyn Fn(&str) -> String) -> String {
    Line::of(name, |line| line.range(range))
}

struct Line<'a> {
    text: String,
    name: &'a dyn Fn(&str) -> String,
}

impl<'a> Line<'a> {
    fn of(name: &'a dyn Fn(&str) -> String, write: impl FnOnce(&mut Self) -> &mut Self) -> String {
        let mut line = Self {
            text: String::new(),
            name,
        };
        write(&mut line);
        line.text
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    fn iri(&mut self, iri: &str) -> &mut Self {
        let short = (self.name)(iri);
        self.put(&short)
    }

    fn join<T>(
        &mut self,
        items: &[T],
        separator: &str,
        write: impl for<'l> Fn(&'l mut Self, &T) -> &'l mut Self,
    ) -> &mut Self {
        for (index, item) in items.iter().enumerate() {
            write(self.put(if index == 0 { "" } else { separator }), item);
        }
        self
    }

    /// `a infix b` for a pair, and `heading: a, b, c` otherwise.
    fn group<T>(
        &mut self,
        items: &[T],
        infix: &str,
        heading: &str,
        write: impl for<'l> Fn(&'l mut Self, &T) -> &'l mut Self,
    ) -> &mut Self {
        match items {
            [_, _] => self.join(items, &format!(" {infix} "), write),
            _ => self.put(heading).put(": ").join(items, ", ", write),
        }
    }

    fn axiom(&mut self, component: &Component<Name>) -> &mut Self {
        use Component as C;
        let (equivalent, disjoint) = ("EquivalentTo", "DisjointWith");
        match component {
            C::SubClassOf(a) => self.class(&a.sub).put(" SubClassOf ").class(&a.sup),
            C::EquivalentClasses(a) => {
                self.group(&a.0, equivalent, "EquivalentClasses", Self::class)
            }
            C::DisjointClasses(a) => self.group(&a.0, disjoint, "DisjointClasses", Self::class),
            C::DisjointUnion(a) => {
                self.iri(&a.0)
                    .put(" DisjointUnionOf ")
                    .join(&a.1, ", ", Self::class)
            }
            C::SubObjectPropertyOf(a) => match &a.sub {
                SubObjectPropertyExpression::ObjectPropertyChain(chain) => {
                    self.join(chain, " o ", Self::role)
                }
                SubObjectPropertyExpression::ObjectPropertyExpression(sub) => self.role(sub),
            }
            .put(" SubPropertyOf ")
            .role(&a.sup),
            C::EquivalentObjectProperties(a) => {
                self.group(&a.0, equivalent, "EquivalentProperties", Self::role)
            }
            C::DisjointObjectProperties(a) => {
                self.group(&a.0, disjoint, "DisjointProperties", Self::role)
            }
            C::InverseObjectProperties(a) => self.iri(&a.0).put(" InverseOf ").iri(&a.1),
            C::ObjectPropertyDomain(a) => self.role(&a.ope).put(" Domain ").class(&a.ce),
            C::ObjectPropertyRange(a) => self.role(&a.ope).put(" Range ").class(&a.ce),
            C::FunctionalObjectProperty(a) => self.put("Functional: ").role(&a.0),
            C::InverseFunctionalObjectProperty(a) => self.put("InverseFunctional: ").role(&a.0),
            C::ReflexiveObjectProperty(a) => self.put("Reflexive: ").role(&a.0),
            C::IrreflexiveObjectProperty(a) => self.put("Irreflexive: ").role(&a.0),
            C::SymmetricObjectProperty(a) => self.put("Symmetric: ").role(&a.0),
            C::AsymmetricObjectProperty(a) => self.put("Asymmetric: ").role(&a.0),
            C::TransitiveObjectProperty(a) => self.put("Transitive: ").role(&a.0),
            C::SubDataPropertyOf(a) => self.iri(&a.sub).put(" SubPropertyOf ").iri(&a.sup),
            C::EquivalentDataProperties(a) => {
                self.group(&a.0, equivalent, "EquivalentProperties", |l, p| l.iri(p))
            }
            C::DisjointDataProperties(a) => {
                self.group(&a.0, disjoint, "DisjointProperties", |l, p| l.iri(p))
            }
            C::DataPropertyDomain(a) => self.iri(&a.dp).put(" Domain ").class(&a.ce),
            C::DataPropertyRange(a) => self.iri(&a.dp).put(" Range ").range(&a.dr),
            C::FunctionalDataProperty(a) => self.put("Functional: ").iri(&a.0),
            C::DatatypeDefinition(a) => self.iri(&a.kind).put(" EquivalentTo ").range(&a.range),
            C::HasKey(a) => self
                .class(&a.ce)
                .put(" HasKey ")
                .join(&a.vpe, ", ", Self::property),
            C::SameIndividual(a) => self.group(&a.0, "SameAs", "SameIndividual", Self::individual),
            C::DifferentIndividuals(a) => self.group(
                &a.0,
                "DifferentFrom",
                "DifferentIndividuals",
                Self::individual,
            ),
            C::ClassAssertion(a) => self.individual(&a.i).put(" Type ").class(&a.ce),
            C::ObjectPropertyAssertion(a) => self
                .individual(&a.from)
                .put(" ")
                .role(&a.ope)
                .put(" ")
                .individual(&a.to),
            C::DataPropertyAssertion(a) => self
                .individual(&a.from)
                .put(" ")
                .iri(&a.dp)
                .put(" ")
                .literal(&a.to),
            C::NegativeObjectPropertyAssertion(a) => {
                self.put("not (")
                    .individual(&a.from)
                    .put(" ")
                    .role(&a.ope)
                    .put(" ");
                self.individual(&a.to).put(")")
            }
            C::NegativeDataPropertyAssertion(a) => {
                self.put("not (")
                    .individual(&a.from)
                    .put(" ")
                    .iri(&a.dp)
                    .put(" ");
                self.literal(&a.to).put(")")
            }
            C::SubAnnotationPropertyOf(a) => self.iri(&a.sub).put(" SubPropertyOf ").iri(&a.sup),
            C::Rule(a) => {
                self.put("Rule: ").join(&a.body, ", ", Self::atom);
                self.put(" -> ").join(&a.head, ", ", Self::atom)
            }
            not_logical => self.put(&format!("{not_logical:?}")),
        }
    }

    fn class(&mut self, class: &ClassExpression<Name>) -> &mut Self {
        use ClassExpression as C;
        match class {
            C::Class(class) => self.iri(class),
            C::ObjectIntersectionOf(parts) => self.join(parts, " and ", Self::operand),
            C::ObjectUnionOf(parts) => self.join(parts, " or ", Self::operand),
            C::ObjectComplementOf(class) => self.put("not ").operand(class),
            C::ObjectOneOf(members) => self.put("{").join(members, ", ", Self::individual).put("}"),
            C::ObjectSomeValuesFrom { ope, bce } => self.role(ope).put(" some ").operand(bce),
            C::ObjectAllValuesFrom { ope, bce } => self.role(ope).put(" only ").operand(bce),
            C::ObjectHasValue { ope, i } => self.role(ope).put(" value ").individual(i),
            C::ObjectHasSelf(ope) => self.role(ope).put(" Self"),
            C::ObjectMinCardinality { n, ope, bce } => self.role(ope).bound("min", *n).operand(bce),
            C::ObjectMaxCardinality { n, ope, bce } => self.role(ope).bound("max", *n).operand(bce),
            C::ObjectExactCardinality { n, ope, bce } => {
                self.role(ope).bound("exactly", *n).operand(bce)
            }
            C::DataSomeValuesFrom { dp, dr } => self.iri(dp).put(" some ").data_operand(dr),
            C::DataAllValuesFrom { dp, dr } => self.iri(dp).put(" only ").data_operand(dr),
            C::DataHasValue { dp, l } => self.iri(dp).put(" value ").literal(l),
            C::DataMinCardinality { n, dp, dr } => self.iri(dp).bound("min", *n).data_operand(dr),
            C::DataMaxCardinality { n, dp, dr } => self.iri(dp).bound("max", *n).data_operand(dr),
            C::DataExactCardinality { n, dp, dr } => {
                self.iri(dp).bound("exactly", *n).data_operand(dr)
            }
        }
    }

    fn bound(&mut self, keyword: &str, n: u32) -> &mut Self {
        self.put(&format!(" {keyword} {n} "))
    }

    fn operand(&mut self, class: &ClassExpression<Name>) -> &mut Self {
        match class {
            ClassExpression::Class(_) | ClassExpression::ObjectOneOf(_) => self.class(class),
            _ => self.put("(").class(class).put(")"),
        }
    }

    fn range(&mut self, range: &DataRange<Name>) -> &mut Self {
        match range {
            DataRange::Datatype(datatype) => self.iri(datatype),
            DataRange::DataIntersectionOf(parts) => self.join(parts, " and ", Self::data_operand),
            DataRange::DataUnionOf(parts) => self.join(parts, " or ", Self::data_operand),
            DataRange::DataComplementOf(range) => self.put("not ").data_operand(range),
            DataRange::DataOneOf(values) => {
                self.put("{").join(values, ", ", Self::literal).put("}")
            }
            DataRange::DatatypeRestriction(datatype, facets) => {
                self.iri(datatype).put("[");
                self.join(facets, ", ", |line, facet| {
                    line.put(facet_symbol(&facet.f)).put(" ").literal(&facet.l)
                });
                self.put("]")
            }
        }
    }

    fn data_operand(&mut self, range: &DataRange<Name>) -> &mut Self {
        match range {
            DataRange::DataIntersectionOf(_)
            | DataRange::DataUnionOf(_)
            | DataRange::DataComplementOf(_) => self.put("(").range(range).put(")"),
            _ => self.range(range),
        }
    }

    fn role(&mut self, role: &ObjectPropertyExpression<Name>) -> &mut Self {
        match role {
            ObjectPropertyExpression::ObjectProperty(property) => self.iri(property),
            ObjectPropertyExpression::InverseObjectProperty(property) => {
                self.put("inverse ").iri(property)
            }
        }
    }

    fn property(&mut self, property: &PropertyExpression<Name>) -> &mut Self {
        match property {
            PropertyExpression::ObjectPropertyExpression(role) => self.role(role),
            PropertyExpression::DataProperty(property) => self.iri(property),
            PropertyExpression::AnnotationProperty(property) => self.iri(property),
        }
    }

    fn individual(&mut self, individual: &Individual<Name>) -> &mut Self {
        match individual {
            Individual::Named(named) => self.iri(named),
            Individual::Anonymous(anonymous) => self.put(anonymous),
        }
    }

    fn literal(&mut self, value: &Literal<Name>) -> &mut Self {
        match value {
            Literal::Simple { literal } => self.quoted(literal),
            Literal::Language { literal, lang } => self.quoted(literal).put("@").put(lang),
            Literal::Datatype {
                literal,
                datatype_iri,
            } if &**datatype_iri == "http://www.w3.org/2001/XMLSchema#integer"
                && literal.parse::<i128>().is_ok() =>
            {
                self.put(literal)
            }
            Literal::Datatype {
                literal,
                datatype_iri,
            } => self.quoted(literal).put("^^").iri(datatype_iri),
        }
    }

    fn quoted(&mut self, text: &str) -> &mut Self {
        self.text.push('"');
        for character in text.chars() {
            match character {
                '"' | '\\' | '\n' | '\r' => self.text.extend(character.escape_default()),
                _ => self.text.push(character),
            }
        }
        self.put("\"")
    }

    fn atom(&mut self, atom: &Atom<Name>) -> &mut Self {
        match atom {
            Atom::ClassAtom { pred, arg } => self.operand(pred).put("(").argument(arg),
            Atom::DataRangeAtom { pred, arg } => self.data_operand(pred).put("(").value(arg),
            Atom::ObjectPropertyAtom { pred, args } => self.role(pred).pair(&args.0, &args.1),
            Atom::DataPropertyAtom { pred, args } => self
                .iri(pred)
                .put("(")
                .value(&args.0)
                .put(", ")
                .value(&args.1),
            Atom::BuiltInAtom { pred, args } => {
                self.iri(pred).put("(").join(args, ", ", Self::value)
            }
            Atom::SameIndividualAtom(a, b) => self.put("SameAs").pair(a, b),
            Atom::DifferentIndividualsAtom(a, b) => self.put("DifferentFrom").pair(a, b),
        }
        .put(")")
    }

    fn pair(&mut self, first: &IArgument<Name>, second: &IArgument<Name>) -> &mut Self {
        self.put("(").argument(first).put(", ").argument(second)
    }

    fn argument(&mut self, argument: &IArgument<Name>) -> &mut Self {
        match argument {
            IArgument::Individual(individual) => self.individual(individual),
            IArgument::Variable(variable) => self.variable(variable),
        }
    }

    fn value(&mut self, argument: &DArgument<Name>) -> &mut Self {
        match argument {
            DArgument::Literal(literal) => self.literal(literal),
            DArgument::Variable(variable) => self.variable(variable),
        }
    }

    fn variable(&mut self, iri: &str) -> &mut Self {
        self.put("?")
            .put(iri.rsplit(['#', '/', ':']).next().unwrap_or(iri))
    }
}

fn facet_symbol(facet: &Facet) -> &'static str {
    match facet {
        Facet::Length => "length",
        Facet::MinLength => "minLength",
        Facet::MaxLength => "maxLength",
        Facet::Pattern => "pattern",
        Facet::MinInclusive => ">=",
        Facet::MinExclusive => ">",
        Facet::MaxInclusive => "<=",
        Facet::MaxExclusive => "<",
        Facet::TotalDigits => "totalDigits",
        Facet::FractionDigits => "fractionDigits",
        Facet::LangRange => "langRange",
    }
}
