//! From a rule that has nothing but atoms to SWRL's model, in which it is a part of the logic.

use horned_owl::model::{self as owl, Atom, Build, ClassExpression, DArgument, IArgument, Rule};
use minerva_datatypes::builtins::NAMESPACE as SWRLB;
use minerva_owl::{Name, Schema};
use minerva_rdf::{Dictionary, Prefixes, TermId, vocab};

use super::scan::{Argument, Parsed, Scanner};
use super::sorts::{Sorts, Variables};
use super::syntax::{Predicate, Statement, Written};

const VARIABLES: &str = "urn:swrl:var#";

/// A rule is stated once for each choice of sorts, for at most so many variables that have both.
const MAX_UNSORTED: usize = 8;

pub(super) const RESERVED: &str =
    "rules are about individuals, and cannot use the classes and properties of RDF, RDFS and OWL";
pub(super) const ARITY: &str =
    "a class takes one argument, and a property two; tuple tables are not supported";

pub(super) struct Resolver<'a> {
    pub scanner: &'a Scanner<'a>,
    prefixes: &'a Prefixes,
    pub schema: &'a mut Schema,
    pub dictionary: &'a mut Dictionary,
    build: Build<Name>,
    /// The individuals that are subjects of data properties, where SWRL's model needs a variable.
    subjects: Vec<Atom<Name>>,
}

pub(super) fn declare(terms: &mut Vec<TermId>, term: TermId) {
    if let Err(at) = terms.binary_search(&term)
        && ![vocab::owl::THING, vocab::owl::NOTHING].contains(&term)
    {
        terms.insert(at, term);
    }
}

fn is_builtin(iri: &str) -> bool {
    iri.starts_with(SWRLB)
}

impl<'a> Resolver<'a> {
    pub fn new(
        scanner: &'a Scanner<'a>,
        prefixes: &'a Prefixes,
        schema: &'a mut Schema,
        dictionary: &'a mut Dictionary,
    ) -> Self {
        Self {
            scanner,
            prefixes,
            schema,
            dictionary,
            build: Build::new(),
            subjects: Vec::new(),
        }
    }

    /// The rule, for each choice of sorts that its variables have and its brackets allow.
    pub fn rules(
        &mut self,
        statement: &Statement,
        body: &[&Written],
        sorts: &Variables,
    ) -> Parsed<Vec<Rule<Name>>> {
        let (mut literals, mut unsorted) = (Vec::new(), Vec::new());
        for argument in body.iter().flat_map(|atom| &atom.arguments) {
            match sorts.of(argument) {
                Sorts::LITERAL => literals.push(argument),
                Sorts::BOTH if !unsorted.contains(&argument) => unsorted.push(argument),
                _ => {}
            }
        }
        if unsorted.len() > MAX_UNSORTED {
            let why = format!(
                "over {MAX_UNSORTED} variables of this rule may each be an individual or a literal"
            );
            return Err(self.scanner.error(statement.span.start, why));
        }
        let (mut rules, mut failure) = (Vec::new(), None);
        for choice in 0..1 << unsorted.len() {
            let chosen = (0..unsorted.len()).filter(|at| choice >> at & 1 == 1);
            let chosen = chosen.map(|at| unsorted[at]).chain(literals.clone());
            match self.rule(&statement.head, body, chosen.collect()) {
                Ok(rule) => rules.push(rule),
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        failure.filter(|_| rules.is_empty()).map_or(Ok(rules), Err)
    }

    fn rule<'w>(
        &mut self,
        head: &'w [Written],
        body: &[&'w Written],
        mut literals: Vec<&'w Argument>,
    ) -> Parsed<Rule<Name>> {
        while let Some(found) = (body.iter().copied().chain(head))
            .flat_map(|atom| self.literals(atom, &literals))
            .find(|found| !literals.contains(found))
        {
            literals.push(found);
        }
        self.subjects.clear();
        let body = body.iter().map(|atom| self.resolve(atom, &literals));
        let mut body: Vec<_> = body.collect::<Parsed<_>>()?;
        let head = head.iter().map(|atom| self.resolve(atom, &literals));
        let head = head.collect::<Parsed<_>>()?;
        body.append(&mut self.subjects);
        Ok(Rule { head, body })
    }

    /// The arguments of an atom that must be literals, given some that are.
    fn literals<'w>(&self, atom: &'w Written, known: &[&Argument]) -> Vec<&'w Argument> {
        let has = |terms: &[TermId], iri: &str| {
            self.dictionary
                .find_iri(iri)
                .is_some_and(|term| terms.binary_search(&term).is_ok())
        };
        let from = match &atom.predicate {
            Predicate::Name(iri) if is_builtin(iri) => 0,
            Predicate::Name(iri)
                if has(&self.schema.data_properties, iri)
                    && !has(&self.schema.object_properties, iri) =>
            {
                1
            }
            Predicate::Name(iri)
                if [vocab::rdfs::LABEL, vocab::rdfs::COMMENT]
                    .iter()
                    .any(|term| vocab::iri(*term) == Some(iri)) =>
            {
                1
            }
            Predicate::Equal(_)
                if atom
                    .arguments
                    .iter()
                    .any(|argument| known.contains(&argument)) =>
            {
                0
            }
            _ => usize::MAX,
        };
        atom.arguments
            .iter()
            .enumerate()
            .filter(|(at, argument)| *at >= from || matches!(argument, Argument::Literal(_)))
            .map(|(_, argument)| argument)
            .collect()
    }

    pub fn resolve(&mut self, atom: &Written, literals: &[&Argument]) -> Parsed<Atom<Name>> {
        let at = atom.at;
        let is_data = atom
            .arguments
            .last()
            .is_some_and(|last| literals.contains(&last));
        let call = |this: &mut Self, iri: &str| -> Parsed<Atom<Name>> {
            let args = atom
                .arguments
                .iter()
                .map(|argument| this.datum(argument, at))
                .collect::<Parsed<_>>()?;
            Ok(Atom::BuiltInAtom {
                pred: this.build.iri(iri),
                args,
            })
        };
        Ok(match (&atom.predicate, &atom.arguments[..]) {
            (Predicate::Name(iri), _) if is_builtin(iri) => call(self, iri)?,
            (Predicate::Equal(holds), _) if is_data => call(
                self,
                &format!("{SWRLB}{}", if *holds { "equal" } else { "notEqual" }),
            )?,
            (Predicate::Equal(true), [a, b]) => {
                Atom::SameIndividualAtom(self.individual(a, at)?, self.individual(b, at)?)
            }
            (Predicate::Equal(false), [a, b]) => {
                Atom::DifferentIndividualsAtom(self.individual(a, at)?, self.individual(b, at)?)
            }
            (Predicate::Name(iri), [value]) if is_data => Atom::DataRangeAtom {
                pred: self.build.datatype(&**iri).into(),
                arg: self.datum(value, at)?,
            },
            (Predicate::Name(iri), [member]) => {
                declare(&mut self.schema.classes, self.dictionary.intern_iri(iri));
                Atom::ClassAtom {
                    pred: self.build.class(&**iri).into(),
                    arg: self.individual(member, at)?,
                }
            }
            (Predicate::Expression(text), [value]) if is_data => {
                match self.expression(&format!("owl:topDataProperty some ({text})"), at)? {
                    ClassExpression::DataSomeValuesFrom { dr, .. } => Atom::DataRangeAtom {
                        pred: dr,
                        arg: self.datum(value, at)?,
                    },
                    _ => {
                        return Err(self.scanner.error(
                            at,
                            "this must be a data range, as its argument is a literal",
                        ));
                    }
                }
            }
            (Predicate::Expression(text), [member]) => Atom::ClassAtom {
                pred: self.expression(text, at)?,
                arg: self.individual(member, at)?,
            },
            (Predicate::Name(iri), [subject, value]) if is_data => {
                declare(
                    &mut self.schema.data_properties,
                    self.dictionary.intern_iri(iri),
                );
                let subject = match self.individual(subject, at)? {
                    IArgument::Variable(variable) => variable,
                    named => {
                        let variable = self.variable(&format!("subject-{}", self.subjects.len()));
                        (self.subjects)
                            .push(Atom::SameIndividualAtom(variable.clone().into(), named));
                        variable
                    }
                };
                Atom::DataPropertyAtom {
                    pred: self.build.data_property(&**iri),
                    args: (DArgument::Variable(subject), self.datum(value, at)?),
                }
            }
            (Predicate::Name(iri), [a, b]) => {
                let args = (self.individual(a, at)?, self.individual(b, at)?);
                match self.dictionary.intern_iri(iri) {
                    vocab::owl::SAME_AS => Atom::SameIndividualAtom(args.0, args.1),
                    vocab::owl::DIFFERENT_FROM => Atom::DifferentIndividualsAtom(args.0, args.1),
                    reserved if vocab::is_reserved(reserved) => {
                        return Err(self.scanner.error(at, RESERVED));
                    }
                    property => {
                        declare(&mut self.schema.object_properties, property);
                        Atom::ObjectPropertyAtom {
                            pred: self.build.object_property(&**iri).into(),
                            args,
                        }
                    }
                }
            }
            _ => {
                return Err(self.scanner.error(at, ARITY));
            }
        })
    }

    fn expression(&mut self, text: &str, at: usize) -> Parsed<ClassExpression<Name>> {
        minerva_owl::parse_class_expression(text, self.prefixes, self.schema, self.dictionary)
            .map_err(|error| self.scanner.error(at, error.message))
    }

    fn variable(&self, name: &str) -> owl::Variable<Name> {
        self.build.variable(format!("{VARIABLES}{name}"))
    }

    fn individual(&mut self, argument: &Argument, at: usize) -> Parsed<IArgument<Name>> {
        match argument {
            Argument::Variable(name) => Ok(self.variable(name).into()),
            Argument::Name(iri) => {
                self.dictionary.intern_iri(iri);
                Ok(self.build.named_individual(&**iri).into())
            }
            Argument::Literal(literal) => Err(self
                .scanner
                .error(at, format!("{literal} stands where an individual must"))),
        }
    }

    fn datum(&mut self, argument: &Argument, at: usize) -> Parsed<DArgument<Name>> {
        match argument {
            Argument::Variable(name) => Ok(DArgument::Variable(self.variable(name))),
            Argument::Name(iri) => Err(self
                .scanner
                .error(at, format!("<{iri}> stands where a literal must"))),
            Argument::Literal(written) => {
                self.dictionary.intern(written.as_ref().into());
                let literal = written.value().to_owned();
                Ok(DArgument::Literal(match written.language() {
                    Some(language) => owl::Literal::Language {
                        literal,
                        lang: language.to_owned(),
                    },
                    None => owl::Literal::Datatype {
                        literal,
                        datatype_iri: self.build.iri(written.datatype().as_str()),
                    },
                }))
            }
        }
    }
}
