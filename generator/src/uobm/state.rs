//! The models as triples. What a query is meant to infer is left unsaid.

use super::interests::Hobby;
use super::person::{Job, Membership, Person, Role, Sex, Student, Teacher};
use super::records::{DepartmentRecords, UniversityRecords};
use super::world::{COLLEGES, College, Name};
use crate::campus::{Department, Item, Kind, TELEPHONE};
use crate::output::Document;

const DEGREES: [&str; 3] = [
    "hasUndergraduateDegreeFrom",
    "hasMasterDegreeFrom",
    "hasDoctoralDegreeFrom",
];

pub(super) fn university(records: &UniversityRecords, document: &mut Document) {
    let university = records.university;
    document
        .about(university)
        .class("University")
        .text("name", university.name());
    let ordinary = (0..COLLEGES).map(|index| (College { university, index }, "College"));
    for (college, class) in ordinary.chain(
        records
            .womens_college
            .map(|college| (college, "WomanCollege")),
    ) {
        document
            .about(college)
            .class(class)
            .text("name", format_args!("College{}", college.index));
        document.link("subOrganizationOf", university);
    }
    for student in &records.students {
        person(student, document);
    }
}

pub(super) fn department(records: &DepartmentRecords, document: &mut Document) {
    let department = records.department;
    document
        .about(department)
        .class("Department")
        .text("name", department.name());
    document.link("subOrganizationOf", records.college);
    for group in &records.research_groups {
        document
            .about(group)
            .class("ResearchGroup")
            .text("name", group.name());
        document.link("subOrganizationOf", department);
    }
    for member in &records.people {
        person(member, document);
    }
    for paper in &records.papers {
        document
            .about(paper.id)
            .class(paper.class)
            .text("name", paper.id.name());
        for author in [&paper.id.author].into_iter().chain(&paper.coauthors) {
            document.link("publicationAuthor", author);
        }
    }
}

fn person(person: &Person, document: &mut Document) {
    let name = person.name;
    document.about(name);
    match name {
        Name::Member(item) => {
            document.class(if item.kind == Kind::OtherStaff {
                "Person"
            } else {
                item.kind.as_str()
            });
            document.class(if person.sex == Sex::Woman {
                "Woman"
            } else {
                "Man"
            })
        }
        Name::CollegeStudent(..) => document.class("Person"),
    };
    document.text("firstName", format_args!("{}.firstname", name.local()));
    document.text("lastName", format_args!("{}.lastname", name.local()));
    document
        .text("emailAddress", name.email())
        .text("telephone", TELEPHONE);
    for (property, university) in DEGREES.into_iter().zip(&person.degrees) {
        document.link(property, university);
    }
    if let Some(neighbour) = person.origin.and_then(|origin| origin.neighbour) {
        document.link("hasSameHomeTownWith", neighbour);
    }

    // Aliases state the hobbies and every other friend, so that both need the equality.
    for friend in person.friends.iter().step_by(2) {
        document.link("isFriendOf", friend);
    }
    match &person.role {
        Role::Teacher(details) => {
            teacher(details, document);
            document.about(person.names().last().unwrap_or(name));
        }
        &Role::Staff(membership, department) => employ(membership, department, document),
        Role::Student(details) => student(details, document),
        Role::WomensCollegeStudent(college) => {
            document.link("isStudentOf", college);
        }
    }
    for friend in person.friends.iter().skip(1).step_by(2) {
        document.link("isFriendOf", friend);
    }
    for &each in &person.hobbies {
        hobby(each, document);
    }
}

fn employ(membership: Membership, department: Department, document: &mut Document) {
    match membership {
        Membership::WorksFor => document.link("worksFor", department),
        Membership::IsMemberOf => document.link("isMemberOf", department),
    };
}

fn teacher(teacher: &Teacher, document: &mut Document) {
    let department = teacher.post.holder.department;
    employ(teacher.membership, department, document);
    if let Some(area) = teacher.research_area {
        document.text("researchInterest", format_args!("Research{area}"));
    }
    // The first course is stated under both names, which makes them equal, and the last under the
    // alias alone.
    let courses: Vec<Item> = teacher.post.taught().collect();
    let last = courses.len() - 1;
    for course in &courses[..if teacher.teacher_alias.is_some() {
        last
    } else {
        last + 1
    }] {
        document.link("teacherOf", course);
    }
    if let Some(alias) = teacher.chair_alias {
        document.link("isHeadOf", department);
        document
            .about(alias)
            .class("Chair")
            .link("isHeadOf", department);
    }
    for (position, course) in courses.iter().enumerate() {
        // Never GraduateCourse: query 9 has to infer that.
        document
            .about(course)
            .class("Course")
            .text("name", course.name());
        if let Some(alias) = teacher
            .teacher_alias
            .filter(|_| position == 0 || position == last)
        {
            document.link("isTaughtBy", alias);
        }
    }
    if let Some(alias) = teacher.teacher_alias {
        document.about(alias).class("Person");
    }
}

fn student(student: &Student, document: &mut Document) {
    document.link("enrollIn", student.department);
    for course in &student.courses {
        document.link("takesCourse", course);
    }
    if let Some(advisor) = student.advisor {
        document.link("isAdvisedBy", advisor);
    }
    if let Some(subject) = student.major {
        document.link_to_term("hasMajor", subject);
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

fn hobby(hobby: Hobby, document: &mut Document) {
    match hobby {
        Hobby::Like(interest) => document.link_to_term("like", interest.name()),
        Hobby::Love(interest) => document.link_to_term("love", interest.name()),
        Hobby::CrazyAbout(interest) => document.link_to_term("isCrazyAbout", interest.name()),
        Hobby::LoverOf(sport) => document.class(&format!("{}Lover", sport.name())),
        Hobby::FanOf(sport) => document.class(&format!("{}Fan", sport.name())),
        Hobby::SportsLover => document.class("SportsLover"),
        Hobby::SportsFan => document.class("SportsFan"),
    };
}
