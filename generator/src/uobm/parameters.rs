//! What a user can set.

use crate::{ParameterError, Probability, Span, Universities};

/// Which of UOBM's two ontologies the data is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// OWL Lite, with 13 queries.
    Lite,
    /// OWL DL, with 15. Its data adds majors, women's colleges and the fans of particular sports.
    Dl,
}

impl Dialect {
    pub(crate) fn namespace(self) -> &'static str {
        match self {
            Self::Lite => "http://uob.iodt.ibm.com/univ-bench-lite.owl#",
            Self::Dl => "http://uob.iodt.ibm.com/univ-bench-dl.owl#",
        }
    }

    pub(crate) fn queries(self) -> usize {
        match self {
            Self::Lite => 13,
            Self::Dl => 15,
        }
    }
}

/// The parameters of UOBM.
///
/// A *remote* link leads to another department. Half of those lead to another university, if there
/// is more than one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Uobm {
    /// The ontology.
    pub dialect: Dialect,
    /// The universities. Links stay among them.
    pub universities: Universities,
    /// How many courses a student takes, within 1-20.
    pub courses: Span,
    /// That a course which a student takes is remote.
    pub remote_course: Probability,
    /// How many friends a person names, within 0-100.
    pub friends: Span,
    /// That a friend is remote.
    pub remote_friend: Probability,
    /// That a person names somebody from their home town.
    pub home_town: Probability,
    /// That this somebody is remote.
    pub remote_home_town: Probability,
    /// That a university has a women's college. Unless it is 0, University0 has one, for query 14.
    pub womens_college: Probability,
    /// How many students a women's college has, within 0-10000.
    pub womens_college_students: Span,
    /// That a person has hobbies. Unless it is 0, each chair has one, for query 11.
    pub hobby: Probability,
    /// How many hobbies such a person states, within 1-18. Two may turn out to be the same.
    pub hobbies: Span,
}

impl Uobm {
    /// The default parameters, whose sizes match the paper's.
    pub fn new(dialect: Dialect, universities: Universities) -> Self {
        Self {
            dialect,
            universities,
            courses: Span::of(2, 4),
            remote_course: Probability(0.1),
            friends: Span::of(2, 5),
            remote_friend: Probability(0.6),
            home_town: Probability(0.08),
            remote_home_town: Probability(0.6),
            womens_college: Probability(0.5),
            womens_college_students: Span::of(200, 300),
            hobby: Probability(0.55),
            hobbies: Span::of(1, 3),
        }
    }

    pub(crate) fn check(&self) -> Result<(), ParameterError> {
        self.courses
            .check("the number of courses", Span::of(1, 20))?;
        self.friends
            .check("the number of friends", Span::of(0, 100))?;
        self.hobbies
            .check("the number of hobbies", Span::of(1, 18))?;
        self.womens_college_students
            .check("the size of a women's college", Span::of(0, 10_000))
    }

    pub(crate) fn settings(&self) -> Vec<(&'static str, String)> {
        let quoted = |span: Span| format!("\"{span}\"");
        let mut settings = self.universities.settings();
        settings.extend([
            ("courses", quoted(self.courses)),
            ("remote-course", self.remote_course.to_string()),
            ("friends", quoted(self.friends)),
            ("remote-friend", self.remote_friend.to_string()),
            ("home-town", self.home_town.to_string()),
            ("remote-home-town", self.remote_home_town.to_string()),
            ("hobby", self.hobby.to_string()),
            ("hobbies", quoted(self.hobbies)),
        ]);
        if self.dialect == Dialect::Dl {
            settings.push(("womens-college", self.womens_college.to_string()));
            settings.push((
                "womens-college-students",
                quoted(self.womens_college_students),
            ));
        }
        settings
    }
}
