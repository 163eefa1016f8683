//! What goes into one file.

use super::Dialect;
use super::person::Person;
use super::world::{COLLEGES, College, World};
use crate::Span;
use crate::campus::{Department, Item, Kind, Publication, University};

const RESEARCH_GROUPS: u32 = 10;
const PUBLICATIONS_PER_PROFESSOR: Span = Span::of(2, 8);
const PUBLICATIONS_PER_LECTURER: Span = Span::of(0, 3);
const COAUTHORS: Span = Span::of(0, 2);

#[rustfmt::skip]
const PUBLICATION_CLASSES: [&str; 10] = [
    "Publication", "Article", "ConferencePaper", "JournalArticle", "TechnicalReport", "Book",
    "Manual", "Software", "Specification", "UnofficialPublication",
];

pub(super) struct UniversityRecords {
    pub university: University,
    pub womens_college: Option<College>,
    pub students: Vec<Person>,
}

impl UniversityRecords {
    pub fn draw(world: &World, university: University) -> Self {
        let parameters = world.parameters;
        let mut random = world.university_stream(university);
        let queried = university == University::QUERIED && !parameters.womens_college.is_zero();
        let has_one = parameters.dialect == Dialect::Dl
            && (random.chance(parameters.womens_college) || queried);
        let womens_college = has_one.then_some(College {
            university,
            index: COLLEGES,
        });
        let students = womens_college.map_or_else(Vec::new, |college| {
            let count = random.within(parameters.womens_college_students);
            (0..count)
                .map(|index| Person::college_student(world, college, index))
                .collect()
        });
        Self {
            university,
            womens_college,
            students,
        }
    }
}

pub(super) struct DepartmentRecords {
    pub department: Department,
    pub college: College,
    pub research_groups: Vec<Item>,
    pub people: Vec<Person>,
    pub papers: Vec<Paper>,
}

/// A publication by a teacher, with graduates of the same department.
pub(super) struct Paper {
    pub id: Publication,
    pub class: &'static str,
    pub coauthors: Vec<Item>,
}

impl DepartmentRecords {
    pub fn draw(world: &World, department: Department) -> Self {
        let roster = world.roster(department);
        let mut random = world.department_stream(department);
        let mut papers = Vec::new();
        for author in roster.faculty.posts.iter().map(|post| post.holder) {
            let output = if author.kind.is_professor() {
                PUBLICATIONS_PER_PROFESSOR
            } else {
                PUBLICATIONS_PER_LECTURER
            };
            for index in 0..random.within(output) {
                let graduates = random.distinct(COAUTHORS, roster.count(Kind::GraduateStudent));
                papers.push(Paper {
                    id: Publication { author, index },
                    class: random.pick::<&str>(&PUBLICATION_CLASSES),
                    coauthors: graduates
                        .into_iter()
                        .map(|it| department.item(Kind::GraduateStudent, it))
                        .collect(),
                });
            }
        }
        Self {
            department,
            college: College {
                university: department.university,
                index: random.below(COLLEGES),
            },
            research_groups: (0..RESEARCH_GROUPS)
                .map(|index| department.item(Kind::ResearchGroup, index))
                .collect(),
            people: roster
                .people()
                .map(|id| Person::member(world, &roster, id))
                .collect(),
            papers,
        }
    }
}
