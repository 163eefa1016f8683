//! Reads the text syntax of rules into SWRL's model.
//!
//! ```text
//! @prefix ex: <http://example.org/> .
//! ex:Adult(?x) :- ex:age(?x, ?a), ?a >= 18 .
//! false :- [ex:parent some ex:Adult](?x), ex:Orphan(?x) .
//! ```

use horned_owl::model::{self as owl, Atom, Build, ClassExpression, DArgument, IArgument, Rule};
use minerva_datatypes::builtins::{Builtin, NAMESPACE as SWRLB};
use minerva_owl::{Name, Schema};
use minerva_rdf::{Dictionary, Prefixes, TermId, vocab};

use super::scan::{Argument, Parsed, Scanner};

const VARIABLES: &str = "urn:swrl:var#";

/// Each operator with its built-in; longer ones come before their prefixes.
const COMPARISONS: [(&str, &str); 6] = [
    ("!=", "notEqual"),
    ("<=", "lessThanOrEqual"),
    (">=", "greaterThanOrEqual"),
    ("=", "equal"),
    ("<", "lessThan"),
    (">", "greaterThan"),
];

enum Predicate<'a> {
    Name(String),
    /// A class or a data range in Manchester syntax.
    Expression(&'a str),
    /// `=` or `!=`, which compare individuals or values.
    Equal(bool),
}

/// An atom, before it is known which variables stand for literals.
struct Written<'a> {
    at: usize,
    predicate: Predicate<'a>,
    arguments: Vec<Argument>,
}

/// The rules of a text, each with its line. Their classes and properties join the schema.
pub(crate) fn parse(
    text: &str,
    prefixes: &mut Prefixes,
    schema: &mut Schema,
    dictionary: &mut Dictionary,
) -> Parsed<Vec<(Rule<Name>, u64)>> {
    let mut known = prefixes.clone();
    if known.get("swrlb").is_none() {
        known.insert("swrlb", SWRLB);
    }
    let mut parser = Parser {
        scanner: Scanner::new(text.trim_start_matches('\u{feff}'), known),
        schema,
        dictionary,
        build: Build::new(),
    };
    let mut rules = Vec::new();
    while !parser.scanner.rest().is_empty() {
        if !parser.scanner.prefix_declaration()? {
            let (line, _) = parser.scanner.position(parser.scanner.at);
            rules.push((parser.rule()?, line));
        }
    }
    for (prefix, namespace) in parser.scanner.prefixes.iter() {
        if prefixes.get(prefix).is_none() {
            prefixes.insert(prefix, namespace);
        }
    }
    Ok(rules)
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    schema: &'a mut Schema,
    dictionary: &'a mut Dictionary,
    build: Build<Name>,
}

fn declare(terms: &mut Vec<TermId>, term: TermId) {
    if let Err(at) = terms.binary_search(&term)
        && ![vocab::owl::THING, vocab::owl::NOTHING].contains(&term)
    {
        terms.insert(at, term);
    }
}

fn is_builtin(iri: &str) -> bool {
    iri.starts_with(SWRLB) || Builtin::from_iri(iri).is_some()
}

impl<'a> Parser<'a> {
    fn rule(&mut self) -> Parsed<Rule<Name>> {
        let head = if self.scanner.eat("false") {
            Vec::new()
        } else {
            self.atoms()?
        };
        let body = if self.scanner.eat(":-") {
            self.atoms()?
        } else {
            Vec::new()
        };
        if !self.scanner.eat(".") {
            return self.scanner.expected(if body.is_empty() {
                "`,`, `:-` or `.`"
            } else {
                "`,` or `.`"
            });
        }
        let mut literals: Vec<&Argument> = Vec::new();
        while let Some(found) = body
            .iter()
            .chain(&head)
            .flat_map(|atom| self.literals(atom, &literals))
            .find(|found| !literals.contains(found))
        {
            literals.push(found);
        }
        let body = body
            .iter()
            .map(|atom| self.resolve(atom, &literals))
            .collect::<Parsed<_>>()?;
        Ok(Rule {
            head: head
                .iter()
                .map(|atom| self.resolve(atom, &literals))
                .collect::<Parsed<_>>()?,
            body,
        })
    }

    fn atoms(&mut self) -> Parsed<Vec<Written<'a>>> {
        let mut atoms = vec![self.atom()?];
        while self.scanner.eat(",") {
            atoms.push(self.atom()?);
        }
        Ok(atoms)
    }

    fn atom(&mut self) -> Parsed<Written<'a>> {
        self.scanner.rest();
        let at = self.scanner.at;
        let predicate = if self.scanner.eat("[") {
            Predicate::Expression(self.scanner.enclosed('[', ']')?)
        } else {
            match self.scanner.argument()? {
                Argument::Name(name) if self.scanner.rest().starts_with('(') => {
                    Predicate::Name(name)
                }
                left => {
                    let Some((operator, builtin)) = COMPARISONS
                        .into_iter()
                        .find(|(operator, _)| self.scanner.eat(operator))
                    else {
                        return self.scanner.expected("`(` or a comparison");
                    };
                    let predicate = if ["=", "!="].contains(&operator) {
                        Predicate::Equal(operator == "=")
                    } else {
                        Predicate::Name(format!("{SWRLB}{builtin}"))
                    };
                    return Ok(Written {
                        at,
                        predicate,
                        arguments: vec![left, self.scanner.argument()?],
                    });
                }
            }
        };
        self.scanner.expect("(")?;
        let mut arguments = vec![self.scanner.argument()?];
        while self.scanner.eat(",") {
            arguments.push(self.scanner.argument()?);
        }
        self.scanner.expect(")").map(|()| Written {
            at,
            predicate,
            arguments,
        })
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

    fn resolve(&mut self, atom: &Written, literals: &[&Argument]) -> Parsed<Atom<Name>> {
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
                let IArgument::Variable(subject) = self.individual(subject, at)? else {
                    return Err(self.scanner.error(at, "the subject of a data property must be a variable; equate one with the individual"));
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
                        return Err(self.scanner.error(at, "rules are about individuals, and cannot use the properties of RDF, RDFS and OWL"));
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
                return Err(self
                    .scanner
                    .error(at, "a class takes one argument, and a property two"));
            }
        })
    }

    fn expression(&mut self, text: &str, at: usize) -> Parsed<ClassExpression<Name>> {
        minerva_owl::parse_class_expression(
            text,
            &self.scanner.prefixes,
            self.schema,
            self.dictionary,
        )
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
