//! The answers that aggregate over all fields of studies.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;
use std::fmt;

use super::names::{Kind, Name};
use super::records::{Degree, Records};
use crate::output::{Answers, Iri, Typed};

/// An exact mean.
#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    sum: u64,
    count: u64,
}

impl Mean {
    pub fn add(&mut self, value: u32) {
        self.sum += u64::from(value);
        self.count += 1;
    }

    /// Makes the mean a percentage of the cases that hold.
    fn add_case(&mut self, holds: bool) {
        self.add(100 * u32::from(holds));
    }

    /// Rounds halves up, as SPARQL's `ROUND` does. The mean must be of at least one value.
    pub fn rounded(self, places: u32) -> Decimal {
        let scaled = (2 * 10u64.pow(places) * self.sum + self.count) / (2 * self.count);
        Decimal { scaled, places }
    }

    fn compare(self, other: Self) -> Ordering {
        (self.sum * other.count).cmp(&(other.sum * self.count))
    }
}

/// An `xsd:decimal` in a row, in its canonical form. Those with the same places are ordered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Decimal {
    scaled: u64,
    places: u32,
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (unit, width) = (10u64.pow(self.places), self.places as usize);
        let (whole, fraction) = (
            self.scaled / unit,
            format!("{:0width$}", self.scaled % unit),
        );
        match fraction.trim_end_matches('0') {
            "" => Typed(whole, "decimal").fmt(f),
            fraction => Typed(format_args!("{whole}.{fraction}"), "decimal").fmt(f),
        }
    }
}

/// It does not depend on the order in which fields are added. Ties go to the first IRI.
#[derive(Default)]
pub(super) struct Totals {
    mentions: Mean,
    continuations: Mean,
    hardest_unit: Option<(Mean, String)>,
    busiest_supervisor: Option<(Reverse<u32>, String)>,
    marks: BTreeMap<u32, Mean>,
    /// By university and semester.
    registrations: BTreeMap<(u32, u32), u64>,
}

impl Totals {
    pub fn add(&mut self, records: &Records) {
        let name = |kind, number| records.field.member(kind, number).to_string();

        let mut supervised = BTreeMap::<u32, u32>::new();
        for thesis in &records.theses {
            *supervised.entry(thesis.supervisor).or_default() += 1;
            if thesis.degree == Degree::Master {
                self.mentions.add_case(thesis.has_mention);
            }
        }
        self.busiest_supervisor = supervised
            .into_iter()
            .map(|(professor, theses)| (Reverse(theses), name(Kind::Professor, professor)))
            .chain(self.busiest_supervisor.take())
            .min();

        for student in &records.students {
            self.continuations.add_case(student.master.is_some());
            for studies in [student.bachelor].into_iter().chain(student.master) {
                let key = (records.field.university, studies.enrolled.semester());
                *self.registrations.entry(key).or_default() += 1;
            }
        }

        let mut successes = BTreeMap::<u32, Mean>::new();
        for evaluation in &records.evaluations {
            successes
                .entry(evaluation.unit)
                .or_default()
                .add_case(evaluation.is_passed());
            self.marks
                .entry(records.unit_of(evaluation).semester)
                .or_default()
                .add(evaluation.mark);
        }
        self.hardest_unit = successes
            .into_iter()
            .map(|(unit, rate)| (rate, name(Kind::TeachingUnit, unit)))
            .chain(self.hardest_unit.take())
            .min_by(|a, b| a.0.compare(b.0).then_with(|| a.1.cmp(&b.1)));
    }

    pub fn answer(&self, semesters: u32, answers: &mut Answers) {
        if self.mentions.count > 0 {
            answers.row(1, &[&self.mentions.rounded(2)]);
        }
        answers.row(2, &[&self.continuations.rounded(2)]);
        if let Some((rate, unit)) = &self.hardest_unit {
            answers.row(6, &[&Iri(unit), &rate.rounded(2)]);
        }
        if let Some((Reverse(theses), professor)) = &self.busiest_supervisor {
            answers.row(7, &[&Iri(professor), &Typed(theses, "integer")]);
        }
        for (&semester, mean) in self.marks.range(semesters.saturating_sub(3)..) {
            answers.row(10, &[&Iri(Name::Semester(semester)), &mean.rounded(3)]);
        }
        for (&(university, semester), students) in &self.registrations {
            if semester + 10 >= semesters {
                let names = [Name::University(university), Name::Semester(semester)].map(Iri);
                answers.row(13, &[&names[0], &names[1], &Typed(students, "integer")]);
            }
        }
    }
}
