//! The answers that one department adds, read off its records. No answer spans two departments.

use super::records::{Records, Student};
use crate::campus::{Department, Item, Kind, TELEPHONE, University};
use crate::output::{Answers, Iri, Text};

const X: &str = "?X";
const XY: &str = "?X\t?Y";
const XYZ: &str = "?X\t?Y\t?Z";
pub(super) const HEADERS: [&str; 14] = [
    X,
    XYZ,
    X,
    "?X\t?Y1\t?Y2\t?Y3",
    X,
    X,
    XY,
    XYZ,
    XYZ,
    X,
    X,
    XY,
    X,
    X,
];

/// The individuals that the queries name.
const COURSE: Item = Department::QUERIED.item(Kind::GraduateCourse, 0);
const AUTHOR: Item = Department::QUERIED.item(Kind::AssistantProfessor, 0);
const TEACHER: Item = Department::QUERIED.item(Kind::AssociateProfessor, 0);

pub(super) fn analyze(records: &Records, answers: &mut Answers) {
    let department = records.department;
    for each in &records.students {
        student(each, records, answers);
    }
    for (post, career) in records.faculty.posts.iter().zip(&records.careers) {
        let id = post.holder;
        if department == Department::QUERIED {
            answers.iri(5, id);
            if id.kind.is_professor() {
                answers.row(
                    4,
                    &[
                        &Iri(id),
                        &Text(id.name()),
                        &Text(id.email()),
                        &Text(TELEPHONE),
                    ],
                );
            }
        }
        if career.degrees.contains(&University::QUERIED) {
            answers.iri(13, id);
        }
    }
    for paper in records
        .papers
        .iter()
        .filter(|paper| paper.id.author == AUTHOR)
    {
        answers.iri(3, paper.id);
    }
    if department.university == University::QUERIED {
        for group in &records.research_groups {
            answers.iri(11, group);
        }
        answers.row(12, &[&Iri(records.faculty.head), &Iri(department)]);
    }
}

fn student(student: &Student, records: &Records, answers: &mut Answers) {
    let Student {
        id,
        ref courses,
        advisor,
        degree,
        ..
    } = *student;
    let department = id.department;
    let taught_by = |teacher| {
        let post = records.faculty.post_of(teacher);
        courses
            .iter()
            .filter(move |&&course| post.is_some_and(|post| post.teaches(course)))
    };

    answers.iri(6, id);
    if id.kind == Kind::UndergraduateStudent {
        answers.iri(14, id);
    }
    // Only graduates take graduate courses.
    if courses.contains(&COURSE) {
        answers.iri(1, id);
        answers.iri(10, id);
    }
    if degree == Some(department.university) {
        answers.row(
            2,
            &[&Iri(id), &Iri(department.university), &Iri(department)],
        );
    }
    if degree == Some(University::QUERIED) {
        answers.iri(13, id);
    }
    if department == Department::QUERIED {
        answers.iri(5, id);
        for course in taught_by(TEACHER) {
            answers.row(7, &[&Iri(id), &Iri(course)]);
        }
    }
    if department.university == University::QUERIED {
        answers.row(8, &[&Iri(id), &Iri(department), &Text(id.email())]);
    }
    if let Some(advisor) = advisor {
        for course in taught_by(advisor) {
            answers.row(9, &[&Iri(id), &Iri(advisor), &Iri(course)]);
        }
    }
}
