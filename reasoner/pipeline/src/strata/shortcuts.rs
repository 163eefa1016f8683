//! Rules of the ontology, in the form of stratified ones.
//!
//! A recursion that passes through an axiom would take a run of the whole reasoner for each of its
//! steps. With the axiom's rule beside the user's, it reaches its end in one. What such a rule
//! derives is entailed, so leaving one out costs only time.

use minerva_logic::normal::{Condition, Index, Operation, Role, Sort, Term, X, Y, Z};
use minerva_rdf::Table;

use crate::horn::{Horn, Symbol};
use crate::user_rules::stratified::{Clause, Literal, Pattern, Predicate, Slot};

/// The rule as a clause, if it speaks only of named classes and properties.
pub(super) fn shortcut(horn: &Horn, index: &Index) -> Option<Clause> {
    let (head, body) = match *horn {
        Horn::Plain { ref head, ref body } => (head.clone(), body.clone()),
        Horn::Transitive(role) => {
            let step = |from, to| Condition::Edge(role, from, to);
            (step(X, Z), vec![step(X, Y), step(Y, Z)])
        }
        _ => return None,
    };
    let Literal::Atom(head) = literal(&head, index)? else {
        return None;
    };
    let body: Option<Vec<_>> = body.iter().map(|one| literal(one, index)).collect();
    let last = body.iter().flatten().flat_map(Literal::variables).max()?;
    Some(Clause {
        head: vec![head],
        body: body?,
        variables: last + 1,
    })
}

fn literal(condition: &Condition, index: &Index) -> Option<Literal> {
    let form = &index.form;
    let slot = |term: &Term| match *term {
        Term::Variable(variable) => Some(Slot::Variable(variable as usize)),
        Term::Constant(term) => (!form.is_fresh(term)).then_some(Slot::Constant(term)),
    };
    // A predicate has the facts of both sorts, and a role those of one.
    let property = |role: Role| {
        let name = form.roles.term(role.forward())?;
        let sorts = [Sort::Object, Sort::Data].map(|sort| form.roles.find(name, sort));
        (sorts.contains(&None) && !minerva_rdf::vocab::is_reserved(name)).then_some(name)
    };
    let (predicate, subject, object) = match condition {
        Condition::Is(atom, member) => match Symbol::Is(*atom).table(index)? {
            Table::Class(class) => (Predicate::Class(class), member, None),
            _ => return None,
        },
        Condition::Edge(role, from, to) if role.is_inverse() => {
            (Predicate::Property(property(*role)?), to, Some(from))
        }
        Condition::Edge(role, from, to) => (Predicate::Property(property(*role)?), from, Some(to)),
        Condition::Test(Operation::Builtin(builtin, _), terms) => {
            let slots: Option<_> = terms.iter().map(slot).collect();
            return Some(Literal::Builtin(*builtin, slots?));
        }
        _ => return None,
    };
    Some(Literal::Atom(Pattern {
        predicate,
        subject: slot(subject)?,
        object: object.map_or(Some(None), |object| slot(object).map(Some))?,
    }))
}
