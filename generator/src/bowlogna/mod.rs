//! BowlognaBench. Each field of studies is drawn on its own, and written as a public and a private
//! file.

mod analyze;
mod describe;
mod molecule;
mod names;
mod records;
mod totals;

use std::sync::{Mutex, PoisonError};

use self::describe::Visibility;
use self::names::Field;
use self::records::Records;
use self::totals::Totals;
use crate::output::{Answers, Document};
use crate::pipeline::Source;
use crate::{ParameterError, Probability};

const NAMESPACE: &str = "http://diuf.unifr.ch/main/xi/BowlognaBench/2011/05/bb#";

/// The parameters of BowlognaBench. The default is the paper's smaller data set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bowlogna {
    /// The universities, from 1 to 1,000.
    pub universities: u32,
    /// The departments of each university, from 1 to 1,000.
    pub departments: u32,
    /// The fields of studies of each department, from 1 to 100.
    pub fields: u32,
    /// The semesters, from 1 to 100.
    pub semesters: u32,
    /// The chance that a teaching unit does not state its ECTS credits.
    pub missing_credits: Probability,
}

impl Default for Bowlogna {
    fn default() -> Self {
        Self {
            universities: 1,
            departments: 1,
            fields: 4,
            semesters: 15,
            missing_credits: Probability(0.008),
        }
    }
}

impl Bowlogna {
    /// Each count with its name and its limit.
    fn counts(&self) -> [(&'static str, u32, u32); 4] {
        [
            ("universities", self.universities, 1000),
            ("departments", self.departments, 1000),
            ("fields", self.fields, 100),
            ("semesters", self.semesters, 100),
        ]
    }

    pub(crate) fn check(&self) -> Result<(), ParameterError> {
        for (name, count, limit) in self.counts() {
            if !(1..=limit).contains(&count) {
                return Err(ParameterError::new(
                    name,
                    format!("from 1 to {limit}"),
                    count,
                ));
            }
        }
        Ok(())
    }

    pub(crate) fn settings(&self) -> Vec<(&'static str, String)> {
        let counts = self
            .counts()
            .map(|(name, count, _)| (name, count.to_string()));
        let missing = ("missing-credits", self.missing_credits.to_string());
        counts.into_iter().chain([missing]).collect()
    }
}

pub(crate) struct Campuses {
    parameters: Bowlogna,
    seed: u64,
    totals: Mutex<Totals>,
}

impl Campuses {
    pub fn new(parameters: Bowlogna, seed: u64) -> Self {
        Self {
            parameters,
            seed,
            totals: Mutex::default(),
        }
    }
}

impl Source for Campuses {
    type Part = (Field, Visibility);

    fn vocabulary(&self) -> (&'static str, &'static str) {
        ("bb", NAMESPACE)
    }

    fn headers(&self) -> &[&'static str] {
        &analyze::HEADERS
    }

    fn parts(&self) -> impl Iterator<Item = Self::Part> {
        let Bowlogna {
            universities,
            departments,
            fields,
            ..
        } = self.parameters;
        (0..universities)
            .flat_map(move |university| {
                (0..departments * fields).map(move |number| Field::nth(university, number, fields))
            })
            .flat_map(|field| [(field, Visibility::Public), (field, Visibility::Private)])
    }

    fn file_stem(&self, (field, visibility): &Self::Part) -> String {
        let Field {
            university,
            department,
            index,
        } = field;
        format!(
            "University{university}_{department}_{index}_{}",
            visibility.name()
        )
    }

    fn produce(
        &self,
        &(field, visibility): &Self::Part,
        document: &mut Document,
        answers: &mut Answers,
    ) {
        let records = Records::draw(self.parameters, self.seed, field);
        describe::describe(&records, visibility, &mut |description| {
            description.state(document)
        });
        if visibility == Visibility::Public {
            analyze::analyze(&records, answers);
            let mut totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
            totals.add(&records);
        }
    }

    fn conclude(&self, answers: &mut Answers) {
        let totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
        totals.answer(self.parameters.semesters, answers);
    }
}
