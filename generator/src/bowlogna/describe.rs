//! The facts about each individual in the records.

use super::names::{Date, Field, Kind, Name};
use super::records::{Degree, PROFESSORS, Records, TRACKS};
use crate::output::Document;

/// The two parts of the ontology, and so of the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Visibility {
    Public,
    Private,
}

impl Visibility {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Public => "public",
            Self::Private => "private",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Link(Name),
    Text(&'a str),
    Integer(u32),
    Date(Date),
}

pub(super) struct Description<'a> {
    pub subject: Name,
    /// The first is stated, and the others follow from it.
    pub classes: &'a [&'a str],
    pub facts: &'a [(&'a str, Value<'a>)],
}

impl Description<'_> {
    pub fn state(&self, document: &mut Document) {
        document.about(self.subject);
        if let Some(class) = self.classes.first() {
            document.class(class);
        }
        for &(property, value) in self.facts {
            match value {
                Value::Link(name) => document.link(property, name),
                Value::Text(text) => document.text(property, text),
                Value::Integer(number) => document.typed(property, number, "integer"),
                Value::Date(date) => document.typed(property, date, "date"),
            };
        }
    }
}

pub(super) fn describe(
    records: &Records,
    visibility: Visibility,
    visit: &mut dyn FnMut(Description),
) {
    let mut describer = Describer {
        records,
        field: records.field,
        visit,
    };
    match visibility {
        Visibility::Public => {
            describer.institutions();
            describer.teaching();
            describer.registrations();
            describer.theses();
        }
        Visibility::Private => describer.records(),
    }
}

struct Describer<'a> {
    records: &'a Records,
    field: Field,
    visit: &'a mut dyn FnMut(Description),
}

impl Describer<'_> {
    fn say(&mut self, subject: Name, classes: &[&str], facts: &[(&str, Value)]) {
        (self.visit)(Description {
            subject,
            classes,
            facts,
        });
    }

    fn link(&self, kind: Kind, number: u32) -> Value<'static> {
        Value::Link(self.field.member(kind, number))
    }

    /// What several fields share is described by the first of them.
    fn institutions(&mut self) {
        let (field, parameters) = (self.field, self.records.parameters);
        if field == Field::QUERIED {
            for semester in 0..parameters.semesters {
                self.say(
                    Name::Semester(semester),
                    &["Semester"],
                    &[
                        ("hasName", Value::Text(&format!("Semester{semester}"))),
                        ("beginsOnDate", Value::Date(Date::first_of(semester))),
                        ("endsOnDate", Value::Date(Date::last_of(semester))),
                    ],
                );
            }
        }
        if self.records.position() == 0 {
            let name = format!("University{}", field.university);
            self.say(
                field.university(),
                &["University", "Organization"],
                &[("hasName", Value::Text(&name))],
            );
        }
        // The names of departments, fields and tracks are numbered across all universities.
        let department = field.university * parameters.departments + field.department;
        if field.index == 0 {
            self.say(
                field.department(),
                &["Department", "Organization"],
                &[
                    ("hasName", Value::Text(&format!("Department{department}"))),
                    ("belongsToUniversity", Value::Link(field.university())),
                ],
            );
        }
        let number = department * parameters.fields + field.index;
        self.say(
            Name::Field(field),
            &["Field_Of_Studies"],
            &[
                ("hasName", Value::Text(&format!("Field{number}"))),
                ("belongsToDepartment", Value::Link(field.department())),
            ],
        );
        for track in 0..TRACKS {
            self.say(
                field.member(Kind::StudyTrack, track),
                &["Study_Track"],
                &[
                    (
                        "hasName",
                        Value::Text(&format!("StudyTrack{}", number * TRACKS + track)),
                    ),
                    ("belongsToFieldOfStudies", Value::Link(Name::Field(field))),
                ],
            );
        }
    }

    fn teaching(&mut self) {
        let (records, field) = (self.records, self.field);
        for professor in 0..PROFESSORS {
            let classes = ["Thesis_Supervisor", "Professor", "Person"];
            let supervises = records
                .theses
                .iter()
                .any(|thesis| thesis.supervisor == professor);
            self.say(
                field.member(Kind::Professor, professor),
                &classes[usize::from(!supervises)..],
                &[
                    ("hasName", Value::Text(&format!("Professor{professor}"))),
                    (
                        "isAffiliatedWithDepartment",
                        Value::Link(field.department()),
                    ),
                ],
            );
        }
        // Every university numbers the names of its units from 0.
        let first = records.position() * records.units.len() as u32;
        for (number, unit) in (0..).zip(&records.units) {
            let name = format!("TeachingUnit{}", first + number);
            let mut facts = vec![
                ("hasName", Value::Text(&name)),
                ("belongsToFieldOfStudies", Value::Link(Name::Field(field))),
                ("isForSemester", Value::Link(Name::Semester(unit.semester))),
                ("isTaughtBy", Value::Link(unit.professor())),
                ("isTaughtInLanguage", Value::Text(unit.language)),
            ];
            facts.extend(
                unit.credits
                    .map(|credits| ("hasNumberOfECTS", Value::Integer(credits))),
            );
            self.say(
                field.member(Kind::TeachingUnit, number),
                &["Teaching_Unit"],
                &facts,
            );
        }
    }

    fn registrations(&mut self) {
        for (number, student) in (0..).zip(&self.records.students) {
            let mut facts = vec![
                (
                    "isRegisteredAtUniversity",
                    Value::Link(self.field.university()),
                ),
                ("isInStudyTrack", self.link(Kind::StudyTrack, student.track)),
            ];
            let dates = [
                (
                    "enrolledForBachelorStudiesOn",
                    Some(student.bachelor.enrolled),
                ),
                ("endsBachelorStudiesOn", student.bachelor.graduated),
                (
                    "enrolledForMasterStudiesOn",
                    student.master.map(|master| master.enrolled),
                ),
                (
                    "endsMasterStudiesOn",
                    student.master.and_then(|master| master.graduated),
                ),
            ];
            facts.extend(
                dates
                    .into_iter()
                    .filter_map(|(property, date)| Some((property, Value::Date(date?)))),
            );
            self.say(
                self.field.member(Kind::Student, number),
                &["Student", "Person"],
                &facts,
            );
        }
    }

    fn theses(&mut self) {
        for (number, thesis) in (0..).zip(&self.records.theses) {
            let class = match thesis.degree {
                Degree::Bachelor => "Bachelor_Thesis",
                Degree::Master => "Master_Thesis",
            };
            self.say(
                self.field.member(Kind::Thesis, number),
                &[class, "Thesis"],
                &[
                    ("writtenBy", self.link(Kind::Student, thesis.author)),
                    (
                        "supervisedBy",
                        self.link(Kind::Professor, thesis.supervisor),
                    ),
                ],
            );
            if thesis.has_mention {
                let facts = [("mentionGivenTo", self.link(Kind::Thesis, number))];
                self.say(
                    self.field.member(Kind::Mention, number),
                    &["Mention"],
                    &facts,
                );
            }
        }
    }

    fn records(&mut self) {
        let records = self.records;
        for (number, student) in (0..).zip(&records.students) {
            self.say(
                self.field.member(Kind::Student, number),
                &[],
                &[
                    ("hasFamilyName", Value::Text(&student.family_name)),
                    ("hasFirstName", Value::Text(&student.first_name)),
                ],
            );
        }
        for (number, evaluation) in (0..).zip(&records.evaluations) {
            let unit = records.unit_of(evaluation);
            self.say(
                self.field.member(Kind::Evaluation, number),
                &["Evaluation"],
                &[
                    (
                        "performedByStudent",
                        self.link(Kind::Student, evaluation.student),
                    ),
                    (
                        "evaluatesTeachingUnit",
                        self.link(Kind::TeachingUnit, evaluation.unit),
                    ),
                    ("evaluatedByProfessor", Value::Link(unit.professor())),
                    ("isForSemester", Value::Link(Name::Semester(unit.semester))),
                    ("hasMark", Value::Integer(evaluation.mark)),
                ],
            );
        }
    }
}
