//! The whole data set, as something that can be asked about any of its parts.

use std::fmt;

use super::Uobm;
use super::roster::Roster;
use crate::Probability;
use crate::campus::{Department, Item, University};
use crate::random::Random;

/// Departments in each university.
pub(super) const DEPARTMENTS: u32 = 20;

/// Colleges that the departments belong to. A women's college has the next number.
pub(super) const COLLEGES: u32 = 3;

/// Keeps the random streams of different things apart.
enum Stream {
    University,
    Department,
    Roster,
    Member,
    CollegeStudent,
}

pub(crate) struct World<'a> {
    pub(super) parameters: &'a Uobm,
    seed: u64,
}

impl<'a> World<'a> {
    pub(crate) fn new(parameters: &'a Uobm, seed: u64) -> Self {
        Self { parameters, seed }
    }

    pub(super) fn university_stream(&self, university: University) -> Random {
        Random::new(self.seed, &[Stream::University as u32, university.0])
    }

    pub(super) fn department_stream(&self, department: Department) -> Random {
        Random::new(
            self.seed,
            &[
                Stream::Department as u32,
                department.university.0,
                department.index,
            ],
        )
    }

    pub(super) fn person_stream(&self, name: Name) -> Random {
        match name {
            Name::Member(Item {
                department,
                kind,
                index,
            }) => {
                let university = department.university.0;
                Random::new(
                    self.seed,
                    &[
                        Stream::Member as u32,
                        university,
                        department.index,
                        kind as u32,
                        index,
                    ],
                )
            }
            Name::CollegeStudent(college, index) => Random::new(
                self.seed,
                &[Stream::CollegeStudent as u32, college.university.0, index],
            ),
        }
    }

    pub(super) fn roster(&self, department: Department) -> Roster {
        let path = [
            Stream::Roster as u32,
            department.university.0,
            department.index,
        ];
        Roster::draw(department, &mut Random::new(self.seed, &path))
    }

    /// Where a link from `home` leads.
    pub(super) fn destination(
        &self,
        home: Department,
        remote: Probability,
        random: &mut Random,
    ) -> Department {
        let universities = self.parameters.universities;
        if !random.chance(remote) {
            home
        } else if universities.numbers().len() > 1 && random.one_in(2) {
            universities
                .other_than(home.university, random)
                .department(random.below(DEPARTMENTS))
        } else {
            home.university
                .department(random.below_except(DEPARTMENTS, home.index))
        }
    }

    /// A university that gives degrees: one of the first 30, or of those generated if they are more.
    pub(super) fn alma_mater(&self, random: &mut Random) -> University {
        University(random.below(self.parameters.universities.numbers().end.max(30)))
    }
}

/// A college. It displays as its IRI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct College {
    pub university: University,
    pub index: u32,
}

impl fmt::Display for College {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "http://www.College{}.{}.edu",
            self.index,
            self.university.name()
        )
    }
}

/// One name of a person. It displays as its IRI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Name {
    Member(Item),
    CollegeStudent(College, u32),
}

impl Name {
    pub fn local(self) -> impl fmt::Display {
        fmt::from_fn(move |f| match self {
            Self::Member(item) => write!(f, "{}", item.name()),
            Self::CollegeStudent(_, index) => write!(f, "woman_student{index}"),
        })
    }

    pub fn email(self) -> impl fmt::Display {
        fmt::from_fn(move |f| match self {
            Self::Member(item) => write!(f, "{}", item.email()),
            Self::CollegeStudent(College { university, index }, _) => {
                write!(
                    f,
                    "{}@College{index}.{}.edu",
                    self.local(),
                    university.name()
                )
            }
        })
    }

    pub fn department(self) -> Option<Department> {
        match self {
            Self::Member(item) => Some(item.department),
            Self::CollegeStudent(..) => None,
        }
    }

    pub fn university(self) -> University {
        match self {
            Self::Member(item) => item.department.university,
            Self::CollegeStudent(college, _) => college.university,
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Member(item) => item.fmt(f),
            Self::CollegeStudent(college, _) => write!(f, "{college}/{}", self.local()),
        }
    }
}
