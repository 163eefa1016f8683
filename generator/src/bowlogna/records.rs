//! What is true of one field of studies.

use std::ops::Range;

use super::Bowlogna;
use super::names::{Date, Field, Kind, Name};
use crate::distribution::Sampler;
use crate::random::Random;
use crate::{Distribution, Probability, Span};

pub(super) const PROFESSORS: u32 = 150;
pub(super) const TRACKS: u32 = 3;
/// The teaching units of a semester, and those of them that belong to each degree.
pub(super) const UNITS: u32 = 40;
const BACHELOR_UNITS: Range<u32> = 0..28;
const MASTER_UNITS: Range<u32> = 28..UNITS;
/// The students who begin in a semester. It is chosen to give the paper's number of triples.
const COHORT: Span = Span::of(78, 98);
const EXAMS: Span = Span::of(5, 7);
const GUEST_TEACHER: Probability = Probability(0.02);
const DROP_OUT: Probability = Probability(0.15);
const CONTINUE: Probability = Probability(0.65);
const MENTION: Probability = Probability(0.25);

pub(super) struct Records {
    pub parameters: Bowlogna,
    pub field: Field,
    pub units: Vec<Unit>,
    pub students: Vec<Student>,
    pub evaluations: Vec<Evaluation>,
    pub theses: Vec<Thesis>,
}

pub(super) struct Unit {
    pub semester: u32,
    /// The field of the professor, who may be a guest, and their number there.
    pub teacher: (Field, u32),
    pub language: &'static str,
    pub credits: Option<u32>,
    difficulty: u32,
}

impl Unit {
    pub fn professor(&self) -> Name {
        self.teacher.0.member(Kind::Professor, self.teacher.1)
    }
}

pub(super) struct Student {
    pub family_name: String,
    pub first_name: String,
    pub track: u32,
    pub bachelor: Studies,
    pub master: Option<Studies>,
}

#[derive(Clone, Copy)]
pub(super) struct Studies {
    pub enrolled: Date,
    /// None for studies that go on, or were given up.
    pub graduated: Option<Date>,
}

pub(super) struct Evaluation {
    pub student: u32,
    pub unit: u32,
    pub mark: u32,
}

impl Evaluation {
    pub fn is_passed(&self) -> bool {
        self.mark >= 4
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Degree {
    Bachelor,
    Master,
}

pub(super) struct Thesis {
    pub degree: Degree,
    pub author: u32,
    pub supervisor: u32,
    pub has_mention: bool,
}

impl Records {
    pub fn draw(parameters: Bowlogna, seed: u64, field: Field) -> Self {
        let mut draft = Draft {
            random: Random::new(seed, &[field.university, field.department, field.index]),
            // Zipf's law over professors makes their loads follow a power law.
            professors: Distribution::ZIPF.over(PROFESSORS),
            records: Self {
                parameters,
                field,
                units: Vec::new(),
                students: Vec::new(),
                evaluations: Vec::new(),
                theses: Vec::new(),
            },
        };
        for semester in 0..parameters.semesters {
            (0..UNITS).for_each(|_| draft.add_unit(semester));
        }
        for semester in 0..parameters.semesters {
            (0..draft.random.within(COHORT)).for_each(|_| draft.add_student(semester));
        }
        draft.records
    }

    /// The field's position in its university.
    pub fn position(&self) -> u32 {
        self.field.department * self.parameters.fields + self.field.index
    }

    pub fn unit_of(&self, evaluation: &Evaluation) -> &Unit {
        &self.units[evaluation.unit as usize]
    }
}

struct Draft {
    random: Random,
    professors: Sampler,
    records: Records,
}

impl Draft {
    fn add_unit(&mut self, semester: u32) {
        let (random, records) = (&mut self.random, &mut self.records);
        let Bowlogna {
            departments,
            fields,
            missing_credits,
            ..
        } = records.parameters;
        let mut home = records.field;
        if random.chance(GUEST_TEACHER) {
            let other = random.below_except(departments * fields, records.position());
            home = Field::nth(home.university, other, fields);
        }
        let language = *random.pick(&["FR", "FR", "DE", "DE", "EN"]);
        let is_queried = records.field == Field::QUERIED && records.units.is_empty();
        let credits = *random.pick(&[3, 3, 4, 5, 6, 6, 9]);
        records.units.push(Unit {
            semester,
            teacher: (home, self.professors.draw(random)),
            language: if is_queried { "EN" } else { language },
            credits: (!random.chance(missing_credits)).then_some(credits),
            difficulty: random.below(14),
        });
    }

    fn add_student(&mut self, semester: u32) {
        let is_queried = self.records.field == Field::QUERIED && self.records.students.is_empty();
        let [family_name, first_name] = [3, 2].map(|syllables| match is_queried {
            true => "Student0".to_owned(),
            false => personal_name(&mut self.random, syllables),
        });
        let talent = self.random.below(14);
        let bachelor = self.study(Degree::Bachelor, semester, talent, is_queried);
        let next = bachelor.graduated.map(|date| date.semester() + 1);
        let master = next
            .filter(|&next| next < self.records.parameters.semesters)
            .filter(|_| is_queried || self.random.chance(CONTINUE))
            .map(|next| self.study(Degree::Master, next, talent, is_queried));
        let track = self.random.below(TRACKS);
        self.records.students.push(Student {
            family_name,
            first_name,
            track,
            bachelor,
            master,
        });
    }

    /// Takes the next student through a degree, as far as the calendar goes.
    fn study(&mut self, degree: Degree, first: u32, talent: u32, must_finish: bool) -> Studies {
        let (random, records) = (&mut self.random, &mut self.records);
        let student = records.students.len() as u32;
        let (length, units) = match degree {
            Degree::Bachelor => (random.within(Span::of(6, 8)), BACHELOR_UNITS),
            Degree::Master => (random.within(Span::of(3, 5)), MASTER_UNITS),
        };
        let drops_out = !must_finish && random.chance(DROP_OUT);
        let end = first
            + if drops_out {
                1 + random.below(length)
            } else {
                length
            };
        for semester in first..end.min(records.parameters.semesters) {
            for choice in random.distinct(EXAMS, units.len() as u32) {
                let unit = semester * UNITS + units.start + choice;
                let tenths =
                    38 + talent + random.below(26) - records.units[unit as usize].difficulty;
                let mark = (tenths / 10).clamp(1, 6);
                records.evaluations.push(Evaluation {
                    student,
                    unit,
                    mark,
                });
            }
        }
        let graduates = !drops_out && end <= records.parameters.semesters;
        if graduates {
            records.theses.push(Thesis {
                degree,
                author: student,
                supervisor: self.professors.draw(random),
                has_mention: random.chance(MENTION) || must_finish,
            });
        }
        let mut day =
            |semester, month| Date::within(semester, month + random.below(2), 1 + random.below(28));
        Studies {
            enrolled: day(first, 0),
            graduated: graduates.then(|| day(end - 1, 4)),
        }
    }
}

fn personal_name(random: &mut Random, syllables: u32) -> String {
    let mut name = String::from(char::from(b'A' + random.below(26) as u8));
    for _ in 0..syllables {
        name.push(char::from(*random.pick(b"aeiou")));
        name.push(char::from(*random.pick(b"bdglmnrstv")));
    }
    name
}
