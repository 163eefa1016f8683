//! The answers that one field of studies settles by itself.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::molecule;
use super::names::{Field, Kind};
use super::records::Records;
use super::totals::Mean;
use crate::output::{Answers, Iri, Text, Typed};

pub(super) const HEADERS: [&str; 13] = [
    "?percentage",
    "?percentage",
    "?credits",
    "?student",
    "?s\t?p\t?o",
    "?unit\t?percentage",
    "?professor\t?theses",
    "?student\t?average",
    "?track\t?months",
    "?semester\t?average",
    "?student\t?familyName\t?firstName",
    "?university",
    "?university\t?semester\t?students",
];

pub(super) fn analyze(records: &Records, answers: &mut Answers) {
    let field = records.field;
    if field == Field::QUERIED {
        let passed = records
            .evaluations
            .iter()
            .filter(|it| it.student == 0 && it.is_passed());
        let credits: u32 = passed.filter_map(|it| records.unit_of(it).credits).sum();
        answers.row(3, &[&Typed(credits, "integer")]);
        molecule::answer(records, field.member(Kind::Student, 0), answers);
        best_students(records, answers);
    }

    let examined: BTreeSet<u32> = records
        .evaluations
        .iter()
        .filter(|it| records.unit_of(it).teacher.0.department() == Field::QUERIED.department())
        .map(|it| it.student)
        .collect();
    let mut months = BTreeMap::<u32, Mean>::new();
    for (number, student) in (0..).zip(&records.students) {
        let name = field.member(Kind::Student, number);
        if student.family_name.starts_with('A') {
            answers.iri(4, name);
        }
        if let Some(end) = student.bachelor.graduated {
            months
                .entry(student.track)
                .or_default()
                .add(end.month - student.bachelor.enrolled.month);
        }
        if examined.contains(&number) {
            answers.row(
                11,
                &[
                    &Iri(name),
                    &Text(&student.family_name),
                    &Text(&student.first_name),
                ],
            );
        }
    }
    for (track, mean) in months {
        answers.row(
            9,
            &[
                &Iri(field.member(Kind::StudyTrack, track)),
                &mean.rounded(2),
            ],
        );
    }
    if records.position() == 0 && records.units[0].language == "EN" {
        answers.iri(12, field.university());
    }
}

fn best_students(records: &Records, answers: &mut Answers) {
    let mut marks = BTreeMap::<u32, Mean>::new();
    for evaluation in &records.evaluations {
        if records.unit_of(evaluation).semester == 0
            && records.students[evaluation.student as usize].track == 0
        {
            marks
                .entry(evaluation.student)
                .or_default()
                .add(evaluation.mark);
        }
    }
    let name = |student| records.field.member(Kind::Student, student).to_string();
    let mut ranking: Vec<_> = marks
        .into_iter()
        .map(|(student, mean)| (Reverse(mean.rounded(2)), name(student)))
        .collect();
    ranking.sort_unstable();
    for (Reverse(average), student) in ranking.into_iter().take(5) {
        answers.row(8, &[&Iri(student), &average]);
    }
}
