//! Whether a DL-safe rule holds, by trying its variables on all named elements and all values.

use foldhash::HashMap;
use horned_owl::model::{Atom, DArgument, IArgument, Rule};
use minerva_datatypes::builtins::Builtin;

use crate::expressions::{Data, Evaluator};
use crate::properties::role;
use crate::{Name, Truth};

#[derive(Clone, Default)]
struct Binding<'r> {
    elements: HashMap<&'r str, usize>,
    data: HashMap<&'r str, Data>,
}

/// The variables of an atom that stand for individuals.
fn individual_variables(atom: &Atom<Name>) -> Vec<&str> {
    let arguments = match atom {
        Atom::DataPropertyAtom {
            args: (DArgument::Variable(subject), _),
            ..
        } => return vec![&subject.0],
        Atom::ClassAtom { arg, .. } => vec![arg],
        Atom::ObjectPropertyAtom { args: (a, b), .. }
        | Atom::SameIndividualAtom(a, b)
        | Atom::DifferentIndividualsAtom(a, b) => vec![a, b],
        _ => Vec::new(),
    };
    let variables = arguments.into_iter().filter_map(|argument| match argument {
        IArgument::Variable(variable) => Some(&*variable.0),
        IArgument::Individual(_) => None,
    });
    variables.collect()
}

impl Evaluator<'_> {
    pub fn rule(&self, rule: &Rule<Name>) -> Truth {
        self.instances(rule, &Vec::from_iter(&rule.body), Binding::default())
    }

    /// Whether the head holds wherever the atoms that are `left` do.
    fn instances<'r>(
        &self,
        rule: &'r Rule<Name>,
        left: &[&'r Atom<Name>],
        binding: Binding<'r>,
    ) -> Truth {
        let decided = left
            .iter()
            .enumerate()
            .find_map(|(at, atom)| Some((at, self.atom(atom, &binding)?)));
        if let Some((at, truth)) = decided {
            return match truth {
                Truth::True => {
                    self.instances(rule, &[&left[..at], &left[at + 1..]].concat(), binding)
                }
                _ => !truth,
            };
        }
        if left.is_empty() {
            let head = rule
                .head
                .iter()
                .map(|atom| self.atom(atom, &binding).unwrap_or(Truth::Unknown));
            return head.min().unwrap_or(Truth::False);
        }
        // Values of properties come before results of functions, which need them.
        let of_facts = left.iter().find_map(|atom| self.by_facts(atom, &binding));
        let extended = of_facts.or_else(|| {
            left.iter()
                .find_map(|atom| self.by_function(atom, &binding))
        });
        extended.map_or(Truth::Unknown, |all| {
            Truth::all(
                all.into_iter()
                    .map(|binding| self.instances(rule, left, binding)),
            )
        })
    }

    /// The ways to bind one more variable of an atom.
    fn by_facts<'r>(
        &self,
        atom: &'r Atom<Name>,
        binding: &Binding<'r>,
    ) -> Option<Vec<Binding<'r>>> {
        let with = |bind: &dyn Fn(&mut Binding<'r>)| {
            let mut extended = binding.clone();
            bind(&mut extended);
            extended
        };
        if let Some(free) = individual_variables(atom)
            .into_iter()
            .find(|name| !binding.elements.contains_key(name))
        {
            return Some(
                self.named()
                    .map(|x| with(&|binding| _ = binding.elements.insert(free, x)))
                    .collect(),
            );
        }
        let Atom::DataPropertyAtom {
            pred,
            args: (DArgument::Variable(subject), DArgument::Variable(free)),
        } = atom
        else {
            return None;
        };
        let values = self
            .values(&pred.0, binding.elements[&*subject.0])
            .into_iter();
        Some(
            values
                .map(|value| with(&|binding| _ = binding.data.insert(&free.0, value.clone())))
                .collect(),
        )
    }

    fn by_function<'r>(
        &self,
        atom: &'r Atom<Name>,
        binding: &Binding<'r>,
    ) -> Option<Vec<Binding<'r>>> {
        let Atom::BuiltInAtom { pred, args } = atom else {
            return None;
        };
        let builtin = Builtin::from_iri(pred).filter(|builtin| builtin.is_function())?;
        let at = (args.iter()).position(|argument| self.data_of(argument, binding).is_none())?;
        let DArgument::Variable(result) = &args[at] else {
            return None;
        };
        let (function, inputs) = match at {
            0 => (builtin, &args[1..]),
            _ => (builtin.part(at)?, &args[..1]),
        };
        let inputs: Option<Vec<_>> = inputs
            .iter()
            .map(|input| self.data_of(input, binding)?.datum.value)
            .collect();
        let value = function.compute(&inputs?).ok()?;
        let mut extended = binding.clone();
        Some(Vec::from_iter(value.map(|value| {
            extended.data.insert(&result.0, Data::of(Some(value)));
            extended
        })))
    }

    fn data_of(&self, argument: &DArgument<Name>, binding: &Binding) -> Option<Data> {
        match argument {
            DArgument::Variable(variable) => binding.data.get(&*variable.0).cloned(),
            DArgument::Literal(literal) => Some(self.literal(literal)),
        }
    }

    /// None while one of its variables is not bound.
    fn atom(&self, atom: &Atom<Name>, binding: &Binding) -> Option<Truth> {
        let element = |argument: &IArgument<Name>| match argument {
            IArgument::Variable(variable) => binding.elements.get(&*variable.0).copied(),
            IArgument::Individual(individual) => self.it.individuals.get(&**individual).copied(),
        };
        Some(match atom {
            Atom::ClassAtom { pred, arg } => self.class(pred, element(arg)?),
            Atom::ObjectPropertyAtom { pred, args } => {
                self.related(&role(pred), element(&args.0)?, element(&args.1)?)
            }
            Atom::SameIndividualAtom(a, b) => (element(a)? == element(b)?).into(),
            Atom::DifferentIndividualsAtom(a, b) => (element(a)? != element(b)?).into(),
            Atom::DataPropertyAtom {
                pred,
                args: (DArgument::Variable(subject), value),
            } => self.has_value(
                &pred.0,
                *binding.elements.get(&*subject.0)?,
                &self.data_of(value, binding)?,
            ),
            Atom::DataPropertyAtom { .. } => Truth::Unknown,
            Atom::DataRangeAtom { pred, arg } => self.range(pred, &self.data_of(arg, binding)?),
            Atom::BuiltInAtom { pred, args } => {
                let data: Option<Vec<Data>> = args
                    .iter()
                    .map(|argument| self.data_of(argument, binding))
                    .collect();
                let values: Option<Vec<_>> =
                    data?.into_iter().map(|data| data.datum.value).collect();
                (Builtin::from_iri(pred).zip(values))
                    .and_then(|(builtin, values)| builtin.test(&values).ok())
                    .into()
            }
        })
    }
}
