//! The IRIs of individuals, and the calendar.

use std::fmt;

/// A field of studies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub university: u32,
    pub department: u32,
    pub index: u32,
}

impl Field {
    /// The one that has Student0, StudyTrack0 and the semesters.
    pub(super) const QUERIED: Self = Self {
        university: 0,
        department: 0,
        index: 0,
    };

    /// The field at position `number` in a university whose departments have `fields` each.
    pub(super) fn nth(university: u32, number: u32, fields: u32) -> Self {
        Self {
            university,
            department: number / fields,
            index: number % fields,
        }
    }

    pub(super) fn university(self) -> Name {
        Name::University(self.university)
    }

    pub(super) fn department(self) -> Name {
        Name::Department(self.university, self.department)
    }

    pub(super) fn member(self, kind: Kind, number: u32) -> Name {
        Name::Member(self, kind, number)
    }
}

/// What is numbered within a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    StudyTrack,
    TeachingUnit,
    Professor,
    Student,
    Evaluation,
    Thesis,
    Mention,
}

/// An individual. It displays as its IRI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Name {
    Semester(u32),
    University(u32),
    Department(u32, u32),
    Field(Field),
    Member(Field, Kind, u32),
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Semester(number) => write!(f, "http://example.org/bowlogna/Semester{number}"),
            Self::University(number) => write!(f, "http://example.org/bowlogna/University{number}"),
            Self::Department(university, number) => {
                write!(f, "{}/Department{number}", Self::University(university))
            }
            Self::Field(field) => write!(f, "{}/Field{}", field.department(), field.index),
            Self::Member(field, kind, number) => {
                write!(f, "{}/{kind:?}{number}", Self::Field(field))
            }
        }
    }
}

/// A day, which displays as an `xsd:date`. Semester 0 runs from August 2004 to January 2005.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Date {
    /// Months since January of the year 0.
    pub month: u32,
    day: u32,
}

impl Date {
    /// The `day` of a semester's `month`, which is from 0 to 5.
    pub fn within(semester: u32, month: u32, day: u32) -> Self {
        Self {
            month: 2004 * 12 + 7 + 6 * semester + month,
            day,
        }
    }

    pub fn first_of(semester: u32) -> Self {
        Self::within(semester, 0, 1)
    }

    /// A semester ends in January or July, which both have 31 days.
    pub fn last_of(semester: u32) -> Self {
        Self::within(semester, 5, 31)
    }

    pub fn semester(self) -> u32 {
        (self.month - Self::first_of(0).month) / 6
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}-{:02}-{:02}",
            self.month / 12,
            self.month % 12 + 1,
            self.day
        )
    }
}
