//! The answers that one file adds, read off its records.
//!
//! They are the answers that the data *entails*, under every name of a person. That can be fewer
//! than the records know of: a graduate course that no graduate takes is not known to be one.

use super::Dialect;
use super::interests::Interest;
use super::person::{Job, Person, Role, Sex, Student, Town};
use super::records::DepartmentRecords;
use super::world::{Name, World};
use crate::campus::{Department, Item, Kind, Post, University};
use crate::output::Answers;

/// The individuals that the queries name.
const COURSE: Item = Department::QUERIED.item(Kind::Course, 0);
const PROFESSOR: Item = Department::QUERIED.item(Kind::FullProfessor, 0);
const PROFESSORS_TOWN: Town = Town {
    department: Department::QUERIED,
    index: 0,
};

pub(super) struct Analyzer<'a> {
    world: &'a World<'a>,
    /// Empty, like the next, unless the queried department is generated.
    chairs_interests: Vec<Interest>,
    professors_post: Option<Post>,
}

impl<'a> Analyzer<'a> {
    pub fn new(world: &'a World<'a>) -> Self {
        if !world
            .parameters
            .universities
            .numbers()
            .contains(&University::QUERIED.0)
        {
            return Self {
                world,
                chairs_interests: Vec::new(),
                professors_post: None,
            };
        }
        let roster = world.roster(Department::QUERIED);
        let chair = Person::member(world, &roster, roster.faculty.head);
        let professors_post = roster.faculty.post_of(PROFESSOR).cloned();
        Self {
            world,
            chairs_interests: interests(&chair),
            professors_post,
        }
    }

    pub fn department(&self, records: &DepartmentRecords, answers: &mut Answers) {
        self.people(&records.people, answers);
        if records.department == Department::QUERIED {
            for paper in &records.papers {
                answers.iri(4, paper.id);
            }
        }
        if records.department.university == University::QUERIED {
            for group in &records.research_groups {
                answers.iri(5, group);
            }
        }
    }

    pub fn people(&self, people: &[Person], answers: &mut Answers) {
        for person in people {
            for query in self.queries_answered_by(person) {
                person.names().for_each(|name| answers.iri(query, name));
            }
            self.friendships(person, answers);
            if let Role::Student(Student {
                graduate: true,
                courses,
                ..
            }) = &person.role
            {
                for course in courses
                    .iter()
                    .filter(|course| course.department.university == University::QUERIED)
                {
                    answers.repeatable_iri(9, course);
                }
            }
        }
    }

    fn queries_answered_by(&self, person: &Person) -> impl Iterator<Item = usize> {
        let (student, employee, courses) = match &person.role {
            Role::Teacher(_) | Role::Staff(..) => (false, true, &[][..]),
            Role::Student(student) => (
                true,
                student.job == Some(Job::ResearchAssistant),
                &student.courses[..],
            ),
            Role::WomensCollegeStudent(_) => (true, false, &[][..]),
        };
        let dl = self.world.parameters.dialect == Dialect::Dl;
        let in_department = person.name.department() == Some(Department::QUERIED);
        let in_university = person.name.university() == University::QUERIED;
        let interests = interests(person);
        let taught_by_professor = |&course| {
            self.professors_post
                .as_ref()
                .is_some_and(|post| post.teaches(course))
        };
        let verdicts = [
            // Only undergraduates take undergraduate courses.
            (1, courses.contains(&COURSE)),
            (2, employee),
            (3, student && in_department),
            (6, person.degrees.contains(&University::QUERIED)),
            // The professor is an answer too: a symmetric, transitive property is reflexive where it holds.
            (
                7,
                person
                    .origin
                    .is_some_and(|origin| origin.town == PROFESSORS_TOWN),
            ),
            (
                8,
                in_department && person.hobbies.iter().any(|hobby| hobby.is_sport()),
            ),
            (
                11,
                interests
                    .iter()
                    .any(|interest| self.chairs_interests.contains(interest)),
            ),
            (12, courses.iter().any(taught_by_professor)),
            (13, in_department && !person.hobbies.is_empty()),
            (
                14,
                dl && student && in_university && person.sex == Sex::Woman,
            ),
            // A sport without a name adds nothing to the count: nothing keeps it from being one of
            // the named interests, not even Reading.
            (15, dl && in_department && interests.len() >= 3),
        ];
        verdicts
            .into_iter()
            .filter(|verdict| verdict.1)
            .map(|verdict| verdict.0)
    }

    /// Query 10. Either side may state a friendship, and both may.
    fn friendships(&self, person: &Person, answers: &mut Answers) {
        if person.friends.contains(&PROFESSOR) {
            person
                .names()
                .for_each(|name| answers.repeatable_iri(10, name));
        }
        if person.name == Name::Member(PROFESSOR) {
            for &friend in &person.friends {
                let names = self.world.roster(friend.department).names(friend);
                names.for_each(|name| answers.repeatable_iri(10, name));
            }
        }
    }
}

/// The interests that the person is known by name to like, each once.
fn interests(person: &Person) -> Vec<Interest> {
    let mut interests: Vec<_> = person
        .hobbies
        .iter()
        .filter_map(|hobby| hobby.interest())
        .collect();
    interests.sort_by_key(|interest| interest.name());
    interests.dedup();
    interests
}
