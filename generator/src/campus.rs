//! What LUBM and UOBM share: the published naming scheme, and the make-up of a faculty.

use std::fmt;
use std::ops::Range;

use crate::random::Random;
use crate::{ParameterError, Span};

/// Which universities to generate: a run of consecutive numbers, never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Universities {
    first: u32,
    count: u32,
}

impl Default for Universities {
    /// University0 alone.
    fn default() -> Self {
        Self { first: 0, count: 1 }
    }
}

impl Universities {
    /// The highest first number, and the highest count.
    pub const LIMIT: u32 = 1_000_000;

    /// `count` universities, numbered from `first`.
    pub fn new(first: u32, count: u32) -> Result<Self, ParameterError> {
        let refuse = |parameter, min, given| {
            Err(ParameterError::new(
                parameter,
                format!("from {min} to {}", Self::LIMIT),
                given,
            ))
        };
        if first > Self::LIMIT {
            return refuse("the first university", 0, first);
        }
        if !(1..=Self::LIMIT).contains(&count) {
            return refuse("the number of universities", 1, count);
        }
        Ok(Self { first, count })
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = University> {
        self.numbers().map(University)
    }

    pub(crate) fn numbers(self) -> Range<u32> {
        self.first..self.first + self.count
    }

    /// Any but `home`, unless that is the only one.
    pub(crate) fn other_than(self, home: University, random: &mut Random) -> University {
        University(self.first + random.below_except(self.count, home.0 - self.first))
    }

    pub(crate) fn settings(self) -> Vec<(&'static str, String)> {
        vec![
            ("universities", self.count.to_string()),
            ("first-university", self.first.to_string()),
        ]
    }
}

/// A university. Like the other names here, it displays as its IRI.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct University(pub u32);

impl University {
    /// The one that the queries name.
    pub const QUERIED: Self = Self(0);

    pub fn department(self, index: u32) -> Department {
        Department {
            university: self,
            index,
        }
    }

    pub fn name(self) -> impl fmt::Display {
        fmt::from_fn(move |f| write!(f, "University{}", self.0))
    }
}

impl fmt::Display for University {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "http://www.University{}.edu", self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Department {
    pub university: University,
    pub index: u32,
}

impl Department {
    /// The one that the queries name.
    pub const QUERIED: Self = Self {
        university: University::QUERIED,
        index: 0,
    };

    pub const fn item(self, kind: Kind, index: u32) -> Item {
        Item {
            department: self,
            kind,
            index,
        }
    }

    pub fn name(self) -> impl fmt::Display {
        fmt::from_fn(move |f| write!(f, "Department{}", self.index))
    }

    pub fn file_stem(self) -> String {
        format!("{}_{}", self.university.name(), self.index)
    }

    fn host(self) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            write!(
                f,
                "Department{}.University{}.edu",
                self.index, self.university.0
            )
        })
    }
}

impl fmt::Display for Department {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "http://www.{}", self.host())
    }
}

/// The kinds of thing that a department numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    FullProfessor,
    AssociateProfessor,
    AssistantProfessor,
    Lecturer,
    UndergraduateStudent,
    GraduateStudent,
    ClericalStaff,
    SystemsStaff,
    OtherStaff,
    /// A second name of the department's head.
    Chair,
    /// A second name of a teacher.
    TeacherAlias,
    Course,
    GraduateCourse,
    ResearchGroup,
}

impl Kind {
    /// How its IRIs are written. For most kinds this is also the name of a class.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::FullProfessor => "FullProfessor",
            Self::AssociateProfessor => "AssociateProfessor",
            Self::AssistantProfessor => "AssistantProfessor",
            Self::Lecturer => "Lecturer",
            Self::UndergraduateStudent => "UndergraduateStudent",
            Self::GraduateStudent => "GraduateStudent",
            Self::ClericalStaff => "ClericalStaff",
            Self::SystemsStaff => "SystemsStaff",
            Self::OtherStaff => "other_staff",
            Self::Chair => "Chair",
            Self::TeacherAlias => "sameIndividual",
            Self::Course => "Course",
            Self::GraduateCourse => "GraduateCourse",
            Self::ResearchGroup => "ResearchGroup",
        }
    }

    pub fn is_professor(self) -> bool {
        matches!(
            self,
            Self::FullProfessor | Self::AssociateProfessor | Self::AssistantProfessor
        )
    }
}

/// A person, course or group of a department.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub department: Department,
    pub kind: Kind,
    pub index: u32,
}

impl Item {
    pub fn name(self) -> impl fmt::Display {
        fmt::from_fn(move |f| write!(f, "{}{}", self.kind.as_str(), self.index))
    }

    pub fn email(self) -> impl fmt::Display {
        fmt::from_fn(move |f| write!(f, "{}@{}", self.name(), self.department.host()))
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Department {
            university: University(university),
            index,
        } = self.department;
        let (kind, number) = (self.kind.as_str(), self.index);
        write!(
            f,
            "http://www.Department{index}.University{university}.edu/{kind}{number}"
        )
    }
}

/// A publication, numbered within those of its first author.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Publication {
    pub author: Item,
    pub index: u32,
}

impl Publication {
    pub fn name(self) -> impl fmt::Display {
        fmt::from_fn(move |f| write!(f, "Publication{}", self.index))
    }
}

impl fmt::Display for Publication {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.author, self.name())
    }
}

/// Everybody's number, as in the published data.
pub(crate) const TELEPHONE: &str = "xxx-xxx-xxxx";

pub(crate) const RESEARCH_AREAS: u32 = 30;

/// How many of each rank a department has.
pub(crate) const RANKS: [(Kind, Span); 4] = [
    (Kind::FullProfessor, Span::of(7, 10)),
    (Kind::AssociateProfessor, Span::of(10, 14)),
    (Kind::AssistantProfessor, Span::of(8, 11)),
    (Kind::Lecturer, Span::of(5, 7)),
];

/// A member of the faculty, and the numbers of the courses that they teach.
#[derive(Clone, Debug)]
pub(crate) struct Post {
    pub holder: Item,
    pub courses: Range<u32>,
    pub graduate_courses: Range<u32>,
}

impl Post {
    /// The undergraduate courses, then the graduate ones. There is at least one of each.
    pub fn taught(&self) -> impl Iterator<Item = Item> {
        let of = |kind| move |index| self.holder.department.item(kind, index);
        let graduate = self.graduate_courses.clone().map(of(Kind::GraduateCourse));
        self.courses.clone().map(of(Kind::Course)).chain(graduate)
    }

    pub fn teaches(&self, course: Item) -> bool {
        self.taught().any(|taught| taught == course)
    }
}

/// A department's faculty.
#[derive(Clone, Debug)]
pub(crate) struct Faculty {
    /// In the order of [`RANKS`].
    pub posts: Vec<Post>,
    /// One of the full professors.
    pub head: Item,
    professors: usize,
    courses: u32,
    graduate_courses: u32,
}

impl Faculty {
    pub fn draw(department: Department, random: &mut Random) -> Self {
        let mut posts = Vec::with_capacity(42);
        let (mut courses, mut graduate_courses) = (0, 0);
        let sizes = RANKS.map(|(rank, size)| (rank, random.within(size)));
        let mut allot = |total: &mut u32| {
            let start = *total;
            *total += random.within(Span::of(1, 2));
            start..*total
        };
        for (rank, size) in sizes {
            posts.extend((0..size).map(|index| Post {
                holder: department.item(rank, index),
                courses: allot(&mut courses),
                graduate_courses: allot(&mut graduate_courses),
            }));
        }
        let head = department.item(Kind::FullProfessor, random.below(sizes[0].1));
        let professors = posts.partition_point(|post| post.holder.kind.is_professor());
        Self {
            posts,
            head,
            professors,
            courses,
            graduate_courses,
        }
    }

    pub fn size(&self) -> u32 {
        self.posts.len() as u32
    }

    /// How many courses of this kind it teaches.
    pub fn offers(&self, kind: Kind) -> u32 {
        if kind == Kind::GraduateCourse {
            self.graduate_courses
        } else {
            self.courses
        }
    }

    pub fn post_of(&self, holder: Item) -> Option<&Post> {
        self.posts.iter().find(|post| post.holder == holder)
    }

    pub fn any_professor(&self, random: &mut Random) -> Item {
        random.pick(&self.posts[..self.professors]).holder
    }
}
