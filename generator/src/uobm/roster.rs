//! Who is in a department: all that another department needs in order to link to it.

use crate::Span;
use crate::campus::{Department, Faculty, Item, Kind};
use crate::random::Random;

const UNDERGRADUATES_PER_TEACHER: Span = Span::of(12, 13);
const GRADUATES_PER_TEACHER: Span = Span::of(3, 4);
const SYSTEMS_STAFF: Span = Span::of(15, 20);
const OTHER_STAFF: Span = Span::of(10, 20);

pub(super) struct Roster {
    pub department: Department,
    pub faculty: Faculty,
    /// How many there are of each kind of person outside the faculty.
    others: [(Kind, u32); 5],
    /// The teachers who have a second name, by the number of that name.
    aliased: Vec<Item>,
}

impl Roster {
    pub fn draw(department: Department, random: &mut Random) -> Self {
        let faculty = Faculty::draw(department, random);
        let others = [
            (Kind::ClericalStaff, 1),
            (Kind::SystemsStaff, random.within(SYSTEMS_STAFF)),
            (Kind::OtherStaff, random.within(OTHER_STAFF)),
            (
                Kind::GraduateStudent,
                random.within(GRADUATES_PER_TEACHER.times(faculty.size())),
            ),
            (
                Kind::UndergraduateStudent,
                random.within(UNDERGRADUATES_PER_TEACHER.times(faculty.size())),
            ),
        ];
        // The first full professor is always one of them, so that query 12 needs the equality.
        let holders = faculty.posts.iter().map(|post| post.holder).enumerate();
        let aliased = holders.filter(|&(position, _)| position == 0 || random.one_in(50));
        Self {
            department,
            aliased: aliased.map(|(_, holder)| holder).collect(),
            faculty,
            others,
        }
    }

    pub fn count(&self, kind: Kind) -> u32 {
        self.others
            .iter()
            .find(|other| other.0 == kind)
            .map_or(0, |other| other.1)
    }

    pub fn people(&self) -> impl Iterator<Item = Item> {
        let others = self
            .others
            .into_iter()
            .flat_map(|(kind, count)| (0..count).map(move |index| (kind, index)));
        let teachers = self.faculty.posts.iter().map(|post| post.holder);
        teachers.chain(others.map(|(kind, index)| self.department.item(kind, index)))
    }

    pub fn anybody(&self, random: &mut Random) -> Item {
        let mut index = random
            .below(self.faculty.size() + self.others.iter().map(|other| other.1).sum::<u32>());
        for (kind, count) in self.others {
            if index < count {
                return self.department.item(kind, index);
            }
            index -= count;
        }
        self.faculty.posts[index as usize].holder
    }

    /// The second name that the person has as head of the department.
    pub fn chair_alias(&self, person: Item) -> Option<Item> {
        (person == self.faculty.head).then(|| self.department.item(Kind::Chair, 0))
    }

    /// The second name that the person has as a teacher.
    pub fn teacher_alias(&self, person: Item) -> Option<Item> {
        let index = self.aliased.iter().position(|&teacher| teacher == person)?;
        Some(self.department.item(Kind::TeacherAlias, index as u32))
    }

    /// The person's own name, then any others.
    pub fn names(&self, person: Item) -> impl Iterator<Item = Item> + use<> {
        [
            Some(person),
            self.chair_alias(person),
            self.teacher_alias(person),
        ]
        .into_iter()
        .flatten()
    }
}
