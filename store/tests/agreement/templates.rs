//! Strategies from templates.
//!
//! In a template, `$` and a letter stand for a phrase of that sort. A digit tells two of a sort
//! apart: `$C1` is the same phrase wherever it is, and `$C2` is another.

use std::collections::{BTreeSet, HashMap};

use proptest::strategy::{BoxedStrategy, Strategy, Union};

/// The same thing in two syntaxes.
#[derive(Clone, Debug)]
pub struct Phrase {
    pub turtle: String,
    /// Manchester syntax, or that of rule files. It is empty if nothing needs it.
    pub text: String,
}

/// A weight, and a template in each syntax.
pub type Template<S = &'static str> = (u32, S, S);

/// The sorts that are defined so far. A sort can be defined again in terms of itself, to nest it.
#[derive(Default)]
pub struct Sorts(HashMap<char, BoxedStrategy<Phrase>>);

impl Sorts {
    /// Shrinking goes towards the earlier templates.
    pub fn define(&mut self, sort: char, templates: &[Template<impl AsRef<str>>]) {
        self.0.insert(sort, self.any_of(templates));
    }

    /// Defines a sort whose phrases are the same in both syntaxes.
    pub fn define_words(&mut self, sort: char, words: &[&str]) {
        let templates: Vec<_> = words.iter().map(|word| (1, word, word)).collect();
        self.define(sort, &templates);
    }

    pub fn any_of(&self, templates: &[Template<impl AsRef<str>>]) -> BoxedStrategy<Phrase> {
        let choices = templates
            .iter()
            .map(|(weight, turtle, text)| (*weight, self.fill(turtle.as_ref(), text.as_ref())));
        Union::new_weighted(choices.collect()).boxed()
    }

    pub fn turtle(&self, templates: &[(u32, &str)]) -> BoxedStrategy<String> {
        let templates: Vec<_> = templates
            .iter()
            .map(|&(n, turtle)| (n, turtle, ""))
            .collect();
        self.any_of(&templates)
            .prop_map(|phrase| phrase.turtle)
            .boxed()
    }

    fn fill(&self, turtle: &str, text: &str) -> BoxedStrategy<Phrase> {
        let template = Phrase {
            turtle: turtle.to_owned(),
            text: text.to_owned(),
        };
        let slots = slots(turtle);
        let sort = |slot: &String| self.0[&char::from(slot.as_bytes()[1])].clone();
        let fillers: Vec<_> = slots.iter().map(sort).collect();
        let substitute = move |fillers: Vec<Phrase>| {
            let mut phrase = template.clone();
            // Backwards, so that `$C` does not take the start of `$C1`.
            for (slot, filler) in slots.iter().zip(fillers).rev() {
                phrase.turtle = phrase.turtle.replace(slot, &filler.turtle);
                phrase.text = phrase.text.replace(slot, &filler.text);
            }
            phrase
        };
        fillers.prop_map(substitute).boxed()
    }
}

fn slots(template: &str) -> BTreeSet<String> {
    let names = template.split('$').skip(1);
    let names = names.filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next());
    names
        .filter(|name| !name.is_empty())
        .map(|name| format!("${name}"))
        .collect()
}
