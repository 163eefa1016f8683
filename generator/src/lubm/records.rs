//! One department, drawn to the profile of Lehigh's generator.

use crate::Span;
use crate::campus::{Department, Faculty, Item, Kind, Publication, RESEARCH_AREAS, University};
use crate::random::Random;

/// Degrees come from this many universities, however many are generated.
const DEGREE_POOL: u32 = 1000;
const RESEARCH_GROUPS: Span = Span::of(10, 20);
const UNDERGRADUATES_PER_TEACHER: Span = Span::of(8, 14);
const GRADUATES_PER_TEACHER: Span = Span::of(3, 4);
const UNDERGRADUATE_COURSES: Span = Span::of(2, 4);
const GRADUATE_COURSES: Span = Span::of(1, 3);
const GRADUATE_PUBLICATIONS: Span = Span::of(0, 5);

pub(super) struct Records {
    pub department: Department,
    pub faculty: Faculty,
    /// In the order of the faculty's posts.
    pub careers: Vec<Career>,
    pub students: Vec<Student>,
    pub papers: Vec<Paper>,
    pub research_groups: Vec<Item>,
}

pub(super) struct Career {
    /// Bachelor's, master's and doctorate.
    pub degrees: [University; 3],
    /// Lecturers have none.
    pub research_area: Option<u32>,
}

pub(super) struct Student {
    pub id: Item,
    pub courses: Vec<Item>,
    pub advisor: Option<Item>,
    /// Only graduates have one.
    pub degree: Option<University>,
    pub job: Option<Job>,
}

pub(super) enum Job {
    TeachingAssistant { course: Item },
    ResearchAssistant,
}

pub(super) struct Paper {
    pub id: Publication,
    pub coauthors: Vec<Item>,
}

impl Records {
    pub fn draw(department: Department, random: &mut Random) -> Self {
        let faculty = Faculty::draw(department, random);
        let (mut careers, mut papers) = (Vec::new(), Vec::new());
        for post in &faculty.posts {
            let author = post.holder;
            careers.push(Career {
                degrees: [(); 3].map(|()| University(random.below(DEGREE_POOL))),
                research_area: author
                    .kind
                    .is_professor()
                    .then(|| random.below(RESEARCH_AREAS)),
            });
            let ids = (0..random.within(publications(author.kind)))
                .map(|index| Publication { author, index });
            papers.extend(ids.map(|id| Paper {
                id,
                coauthors: Vec::new(),
            }));
        }

        let mut enrol = |kind, per_teacher: Span| -> Vec<Student> {
            let count = random.within(per_teacher.times(faculty.size()));
            (0..count)
                .map(|index| Student::draw(department.item(kind, index), &faculty, random))
                .collect()
        };
        let mut students = enrol(Kind::UndergraduateStudent, UNDERGRADUATES_PER_TEACHER);
        let mut graduates = enrol(Kind::GraduateStudent, GRADUATES_PER_TEACHER);
        employ(&mut graduates, &faculty, random);
        for graduate in &graduates {
            for paper in random.distinct(GRADUATE_PUBLICATIONS, papers.len() as u32) {
                papers[paper as usize].coauthors.push(graduate.id);
            }
        }
        students.append(&mut graduates);

        let groups = 0..random.within(RESEARCH_GROUPS);
        let research_groups = groups
            .map(|index| department.item(Kind::ResearchGroup, index))
            .collect();
        Self {
            department,
            faculty,
            careers,
            students,
            papers,
            research_groups,
        }
    }
}

impl Student {
    fn draw(id: Item, faculty: &Faculty, random: &mut Random) -> Self {
        let graduate = id.kind == Kind::GraduateStudent;
        let (level, load) = if graduate {
            (Kind::GraduateCourse, GRADUATE_COURSES)
        } else {
            (Kind::Course, UNDERGRADUATE_COURSES)
        };
        let courses = random.distinct(load, faculty.offers(level));
        Self {
            id,
            courses: courses
                .into_iter()
                .map(|index| id.department.item(level, index))
                .collect(),
            advisor: (graduate || random.one_in(5)).then(|| faculty.any_professor(random)),
            degree: graduate.then(|| University(random.below(DEGREE_POOL))),
            job: None,
        }
    }
}

fn publications(rank: Kind) -> Span {
    match rank {
        Kind::FullProfessor => Span::of(15, 20),
        Kind::AssociateProfessor => Span::of(10, 18),
        Kind::AssistantProfessor => Span::of(5, 10),
        _ => Span::of(0, 5),
    }
}

/// A fifth to a quarter assist in a course, each in another. A quarter to a third assist in research.
fn employ(graduates: &mut [Student], faculty: &Faculty, random: &mut Random) {
    let all = graduates.len() as u32;
    let courses = random.distinct(Span::of(all / 5, all / 4), faculty.offers(Kind::Course));
    let teaching = courses.len() as u32;
    let chosen = random.distinct(Span::of(teaching + all / 4, teaching + all / 3), all);
    for (position, graduate) in chosen.into_iter().enumerate() {
        let graduate = &mut graduates[graduate as usize];
        graduate.job = Some(match courses.get(position) {
            Some(&index) => Job::TeachingAssistant {
                course: graduate.id.department.item(Kind::Course, index),
            },
            None => Job::ResearchAssistant,
        });
    }
}
