//! A department as triples. They say no more than those of Lehigh's generator: the rest is for a
//! reasoner to find.

use std::collections::BTreeSet;

use super::records::{Career, Job, Records, Student};
use crate::campus::{Item, Post, TELEPHONE, University};
use crate::output::Document;

const DEGREES: [&str; 3] = [
    "undergraduateDegreeFrom",
    "mastersDegreeFrom",
    "doctoralDegreeFrom",
];

pub(super) fn state(records: &Records, document: &mut Document) {
    let department = records.department;
    let university = department.university;
    document.about(university).class("University");
    if department.index == 0 {
        document.text("name", university.name());
    }
    document
        .about(department)
        .class("Department")
        .text("name", department.name());
    document.link("subOrganizationOf", university);

    for (post, career) in records.faculty.posts.iter().zip(&records.careers) {
        teacher(post, career, document);
        if post.holder == records.faculty.head {
            document.link("headOf", department);
        }
        for course in post.taught() {
            document
                .about(course)
                .class(course.kind.as_str())
                .text("name", course.name());
        }
    }
    for each in &records.students {
        student(each, document);
    }
    for paper in &records.papers {
        document
            .about(paper.id)
            .class("Publication")
            .text("name", paper.id.name());
        for author in [&paper.id.author].into_iter().chain(&paper.coauthors) {
            document.link("publicationAuthor", author);
        }
    }
    for group in &records.research_groups {
        document
            .about(group)
            .class("ResearchGroup")
            .link("subOrganizationOf", department);
    }

    let of_faculty = records.careers.iter().flat_map(|career| career.degrees);
    let degrees = of_faculty.chain(records.students.iter().filter_map(|student| student.degree));
    let others: BTreeSet<u32> = degrees
        .filter(|&from| from != university)
        .map(|from| from.0)
        .collect();
    for number in others {
        document.about(University(number)).class("University");
    }
}

fn person(id: Item, document: &mut Document) -> &mut Document {
    document
        .about(id)
        .class(id.kind.as_str())
        .text("name", id.name());
    document
        .text("emailAddress", id.email())
        .text("telephone", TELEPHONE)
}

fn teacher(post: &Post, career: &Career, document: &mut Document) {
    person(post.holder, document).link("worksFor", post.holder.department);
    for course in post.taught() {
        document.link("teacherOf", course);
    }
    for (property, university) in DEGREES.into_iter().zip(career.degrees) {
        document.link(property, university);
    }
    if let Some(area) = career.research_area {
        document.text("researchInterest", format_args!("Research{area}"));
    }
}

fn student(student: &Student, document: &mut Document) {
    person(student.id, document).link("memberOf", student.id.department);
    for course in &student.courses {
        document.link("takesCourse", course);
    }
    if let Some(advisor) = student.advisor {
        document.link("advisor", advisor);
    }
    if let Some(university) = student.degree {
        document.link("undergraduateDegreeFrom", university);
    }
    match student.job {
        Some(Job::TeachingAssistant { course }) => {
            document
                .class("TeachingAssistant")
                .link("teachingAssistantOf", course);
        }
        Some(Job::ResearchAssistant) => {
            document.class("ResearchAssistant");
        }
        None => {}
    }
}
