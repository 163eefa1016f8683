//! Users' rules, which apply to the individuals of the input only.

use horned_owl::model::{self as owl, DArgument, IArgument};
use minerva_datatypes::builtins::Builtin;
use minerva_owl::Name;

use super::translate::{as_term, value_of};
use super::{
    Atom, Cases, Concept, Condition, Kind, Limit, Normalizer, Operation, Origin, SafeRule, Shape,
    Term,
};

/// The variables of one rule. Those that its body equates get one number.
#[derive(Default)]
struct Variables {
    names: Vec<(Name, Term)>,
    count: u32,
}

impl Variables {
    fn fresh(&mut self) -> Term {
        self.count += 1;
        Term::Variable(self.count - 1)
    }

    fn term(&mut self, variable: &owl::Variable<Name>) -> Term {
        if let Some((_, term)) = self.names.iter().find(|(name, _)| **name == *variable.0) {
            return *term;
        }
        let term = self.fresh();
        self.names.push((variable.0.underlying(), term));
        term
    }

    fn replace(&mut self, old: Term, new: Term) {
        self.names
            .iter_mut()
            .filter(|(_, term)| *term == old)
            .for_each(|(_, term)| *term = new);
    }
}

/// Adds tests to a body, each after those that compute its inputs. Where a whole is known and some
/// of its parts are not, as for a date, a function for each such part comes before the test.
fn order_tests(mut tests: Vec<Condition>, body: &mut Vec<Condition>) {
    loop {
        let is_bound = |term: &Term| {
            matches!(term, Term::Constant(_))
                || body.iter().any(|known| known.terms().contains(term))
        };
        let is_ready = |test: &Condition| {
            let computes = matches!(test, Condition::Test(Operation::Builtin(builtin, _), _) if builtin.is_function());
            test.terms().iter().skip(computes.into()).all(is_bound)
        };
        let missing_part = |test: &Condition| {
            let Condition::Test(Operation::Builtin(builtin, iri), terms) = test else {
                return None;
            };
            let at = terms.iter().position(|term| !is_bound(term))?;
            let operation = Operation::Builtin(builtin.part(at)?, iri.clone());
            Some(Condition::Test(operation, vec![terms[at], terms[0]]))
        };
        let next = match tests.iter().position(is_ready) {
            Some(ready) => Some(tests.remove(ready)),
            None => tests.iter().find_map(missing_part),
        };
        match next {
            Some(test) => body.push(test),
            None => return,
        }
    }
}

impl Normalizer<'_> {
    /// Adds a rule, which must be safe: its body binds all its variables.
    pub(super) fn user_rule(&mut self, rule: &owl::Rule<Name>) {
        let mut variables = Variables::default();
        let mut body = Vec::new();
        for atom in &rule.body {
            if let owl::Atom::SameIndividualAtom(a, b) = atom {
                match (
                    self.individual(a, &mut variables),
                    self.individual(b, &mut variables),
                ) {
                    (old @ Term::Variable(_), new) | (new, old @ Term::Variable(_)) => {
                        variables.replace(old, new)
                    }
                    (Term::Constant(a), b) => {
                        let nominal = self.form.concepts.intern(Shape::Nominal(a));
                        body.push(Condition::Is(self.implied(nominal), b));
                    }
                }
            }
        }
        let mut tests = Vec::new();
        for atom in &rule.body {
            match self.rule_atom(atom, true, &mut variables) {
                Some(Condition::Same(term, _)) => body.push(Condition::Is(Atom::TOP, term)),
                Some(Condition::Edge(role, from, literal @ Term::Constant(_)))
                    if self.form.roles.is_data(role) =>
                {
                    let value = variables.fresh();
                    body.push(Condition::Edge(role, from, value));
                    tests.push(Condition::Test(Operation::SameValue, vec![value, literal]));
                }
                Some(test @ Condition::Test(..)) => {
                    self.add_cases(atom, &test);
                    tests.push(test);
                }
                Some(condition) => body.push(condition),
                None => return self.limit(Limit::UnsupportedDataRange),
            }
        }
        order_tests(tests, &mut body);

        let subject = body
            .first()
            .and_then(|condition| condition.terms().first().copied());
        let mut heads: Vec<Option<Condition>> = rule
            .head
            .iter()
            .map(|atom| self.rule_atom(atom, false, &mut variables))
            .collect();
        if heads.is_empty() {
            heads.push(subject.map(Condition::False));
        }
        for head in heads {
            let head = match head {
                Some(Condition::Is(Atom::TOP, _)) => continue,
                Some(Condition::Is(Atom::BOTTOM, term)) => Condition::False(term),
                Some(Condition::Test(..)) | None => return self.limit(Limit::UnsupportedDataRange),
                Some(head) => head,
            };
            let (body, origin) = (body.clone(), self.origin);
            self.form.user_rules.push(SafeRule { head, body, origin });
        }
    }

    /// Lets the tableau decide a test of one value by ranges, where ranges can.
    fn add_cases(&mut self, atom: &owl::Atom<Name>, test: &Condition) {
        // The Horn rules see only known values, so they need none of these atoms.
        let origin = std::mem::replace(&mut self.origin, Origin::NONE);
        let passing = match (test, atom) {
            (Condition::Test(Operation::In(range), _), _) => Some(self.form.range_concepts[*range]),
            (
                Condition::Test(Operation::Builtin(builtin, _), _),
                owl::Atom::BuiltInAtom { args, .. },
            ) => {
                let values = match &args[..] {
                    [DArgument::Variable(_), DArgument::Literal(constant)] => {
                        Some((constant, false))
                    }
                    [DArgument::Literal(constant), DArgument::Variable(_)] => {
                        Some((constant, true))
                    }
                    _ => None,
                };
                let values = values.and_then(|(constant, leads)| {
                    builtin.passing(&value_of(constant).ok()?, leads)
                });
                values.map(|values| self.set(values))
            }
            _ => None,
        };
        if let Some(range) =
            passing.filter(|range| matches!(self.form.concepts.shape(*range), Shape::Range(_)))
        {
            let (outside, inside) = (self.implying(!range), self.implying(range));
            let chooser = self.form.add_atom(Kind::Helper, None, Origin::NONE);
            self.add_clause(vec![chooser], vec![outside, inside]);
            self.form.cases.insert(
                test.clone(),
                Cases {
                    chooser,
                    outside,
                    inside,
                },
            );
        }
        self.origin = origin;
    }

    fn individual(&mut self, argument: &IArgument<Name>, variables: &mut Variables) -> Term {
        match argument {
            IArgument::Variable(variable) => variables.term(variable),
            IArgument::Individual(individual) => {
                let individual = self.term(individual);
                self.form.assertions.members.push((individual, Atom::TOP));
                Term::Constant(individual)
            }
        }
    }

    fn datum(&mut self, argument: &DArgument<Name>, variables: &mut Variables) -> Option<Term> {
        match argument {
            DArgument::Variable(variable) => Some(variables.term(variable)),
            DArgument::Literal(literal) => self
                .dictionary
                .find(as_term(literal).as_ref().into())
                .map(Term::Constant),
        }
    }

    /// None for a data range that no single test decides.
    fn rule_atom(
        &mut self,
        atom: &owl::Atom<Name>,
        in_body: bool,
        variables: &mut Variables,
    ) -> Option<Condition> {
        Some(match atom {
            owl::Atom::ClassAtom { pred, arg } => {
                let concept = self.concept(pred);
                Condition::Is(
                    if in_body {
                        self.implied(concept)
                    } else {
                        self.implying(concept)
                    },
                    self.individual(arg, variables),
                )
            }
            owl::Atom::ObjectPropertyAtom { pred, args } => Condition::Edge(
                self.role(pred),
                self.individual(&args.0, variables),
                self.individual(&args.1, variables),
            ),
            owl::Atom::DataPropertyAtom { pred, args } => {
                let subject = match &args.0 {
                    DArgument::Variable(variable) => variables.term(variable),
                    DArgument::Literal(_) => return None,
                };
                Condition::Edge(
                    self.restricted_data_role(pred),
                    subject,
                    self.datum(&args.1, variables)?,
                )
            }
            owl::Atom::SameIndividualAtom(a, b) => {
                Condition::Same(self.individual(a, variables), self.individual(b, variables))
            }
            owl::Atom::DifferentIndividualsAtom(a, b) => {
                Condition::Different(self.individual(a, variables), self.individual(b, variables))
            }
            owl::Atom::DataRangeAtom { pred, arg } => {
                let (range, term): (Concept, _) = (self.range(pred), self.datum(arg, variables)?);
                match (self.form.concepts.shape(range), range.is_negated()) {
                    (Shape::Range(range), false) => {
                        Condition::Test(Operation::In(*range), vec![term])
                    }
                    (&Shape::Opaque(opaque), false) => {
                        self.implied(range);
                        Condition::Test(Operation::Opaque(opaque), vec![term])
                    }
                    (Shape::Top, negated) => Condition::Test(
                        if negated {
                            Operation::DifferentValue
                        } else {
                            Operation::SameValue
                        },
                        vec![term; 2],
                    ),
                    _ => return None,
                }
            }
            owl::Atom::BuiltInAtom { pred, args } => {
                let arguments: Option<Vec<Term>> = args
                    .iter()
                    .map(|argument| self.datum(argument, variables))
                    .collect();
                Condition::Test(
                    Operation::Builtin(Builtin::from_iri(pred)?, pred.underlying()),
                    arguments?,
                )
            }
        })
    }
}
