//! Query 5: the facts within two steps of an individual.

use super::NAMESPACE;
use super::describe::{Description, Value, Visibility, describe};
use super::names::Name;
use super::records::Records;
use crate::output::{Answers, Iri, RDF_TYPE, Text, Typed};

/// Adds the facts about `centre` and its neighbours, and the links to whatever links to `centre`.
pub(super) fn answer(records: &Records, centre: Name, answers: &mut Answers) {
    let (mut targets, mut sources) = (vec![centre], Vec::new());
    visit_all(records, |Description { subject, facts, .. }| {
        for &(_, value) in facts {
            match value {
                Value::Link(object) if subject == centre => targets.push(object),
                Value::Link(object) if object == centre => sources.push(subject),
                _ => {}
            }
        }
    });
    visit_all(
        records,
        |Description {
             subject,
             classes,
             facts,
         }| {
            let term = |name: &str| Iri(format!("{NAMESPACE}{name}"));
            let is_near = targets.contains(&subject) || sources.contains(&subject);
            for class in classes.iter().filter(|_| is_near) {
                answers.row(5, &[&Iri(subject), &Iri(RDF_TYPE), &term(class)]);
            }
            for &(property, value) in facts {
                if is_near || matches!(value, Value::Link(object) if sources.contains(&object)) {
                    answers.row(5, &[&Iri(subject), &term(property), &cell(value)]);
                }
            }
        },
    );
}

fn visit_all(records: &Records, mut visit: impl FnMut(Description)) {
    describe(records, Visibility::Public, &mut visit);
    describe(records, Visibility::Private, &mut visit);
}

fn cell(value: Value) -> String {
    match value {
        Value::Link(name) => Iri(name).to_string(),
        Value::Text(text) => Text(text).to_string(),
        Value::Integer(number) => Typed(number, "integer").to_string(),
        Value::Date(date) => Typed(date, "date").to_string(),
    }
}
