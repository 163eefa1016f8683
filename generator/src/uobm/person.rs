//! One person, drawn from a random stream of their own.

use super::Dialect;
use super::interests::{Hobby, Interest, SUBJECTS};
use super::roster::Roster;
use super::world::{College, DEPARTMENTS, Name, World};
use crate::campus::{Department, Item, Kind, Post, RANKS, RESEARCH_AREAS, University};
use crate::random::Random;

pub(super) struct Person {
    pub name: Name,
    pub role: Role,
    pub sex: Sex,
    /// In the order bachelor's, master's, doctorate.
    pub degrees: Vec<University>,
    pub friends: Vec<Item>,
    pub hobbies: Vec<Hobby>,
    pub origin: Option<Origin>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sex {
    Man,
    Woman,
}

pub(super) enum Role {
    Teacher(Teacher),
    /// Of the kind that the name says.
    Staff(Membership, Department),
    Student(Student),
    /// The data says only that she is a person and a student of this college.
    WomensCollegeStudent(College),
}

/// Which property ties an employee to the department.
#[derive(Clone, Copy)]
pub(super) enum Membership {
    WorksFor,
    IsMemberOf,
}

pub(super) struct Teacher {
    pub post: Post,
    pub membership: Membership,
    pub research_area: Option<u32>,
    pub chair_alias: Option<Item>,
    pub teacher_alias: Option<Item>,
}

pub(super) struct Student {
    pub department: Department,
    pub graduate: bool,
    pub courses: Vec<Item>,
    pub advisor: Option<Item>,
    pub major: Option<&'static str>,
    pub job: Option<Job>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Job {
    TeachingAssistant { course: Item },
    ResearchAssistant,
}

/// A home town. The data never names it. Its *elders* are the teachers of each rank who have its
/// number in its department. Each elder is linked to the one above, and anybody else to one elder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Town {
    pub department: Department,
    pub index: u32,
}

const TOWNS_PER_DEPARTMENT: u32 = 2;

impl Town {
    fn elder(self, rank: usize) -> Item {
        self.department.item(RANKS[rank].0, self.index)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub town: Town,
    /// Who the person is said to share it with. The first elder names nobody.
    pub neighbour: Option<Item>,
}

impl Person {
    /// A member of the department of `roster`.
    pub fn member(world: &World, roster: &Roster, id: Item) -> Self {
        let name = Name::Member(id);
        let mut draw = Draw {
            world,
            home: roster,
            random: world.person_stream(name),
        };
        let (role, degrees) = match (roster.faculty.post_of(id), id.kind) {
            (Some(post), _) => (Role::Teacher(draw.teacher(post)), 3),
            (_, Kind::GraduateStudent) => (Role::Student(draw.student(true)), 1),
            (_, Kind::UndergraduateStudent) => (Role::Student(draw.student(false)), 0),
            // Only their employment says that these are employees.
            (_, Kind::OtherStaff) => (Role::Staff(Membership::WorksFor, id.department), 0),
            _ => (Role::Staff(draw.membership(), id.department), 0),
        };
        let sex = if draw.random.one_in(2) {
            Sex::Woman
        } else {
            Sex::Man
        };
        let mut person = draw.person(name, role, sex);
        person.degrees = (0..degrees)
            .map(|_| world.alma_mater(&mut draw.random))
            .collect();

        if let Some(rank) = RANKS.iter().position(|rank| rank.0 == id.kind)
            && id.index < TOWNS_PER_DEPARTMENT
        {
            let town = Town {
                department: id.department,
                index: id.index,
            };
            let neighbour = rank.checked_sub(1).map(|above| town.elder(above));
            person.origin =
                (!world.parameters.home_town.is_zero()).then_some(Origin { town, neighbour });
        }
        if id == roster.faculty.head {
            if !world.parameters.hobby.is_zero()
                && !person.hobbies.iter().any(|it| it.interest().is_some())
            {
                person.hobbies.pop();
                person
                    .hobbies
                    .push(Hobby::Love(Interest::draw(&mut draw.random)));
            }
            // This joins the universities into one graph, whatever the probabilities are.
            let university = id.department.university.0;
            if id.department.index == 0
                && university > world.parameters.universities.numbers().start
            {
                let friend = University(university - 1)
                    .department(0)
                    .item(Kind::FullProfessor, 1);
                add(&mut person.friends, friend);
            }
        }
        person
    }

    /// A student of a women's college. Her links start from some department of her university.
    pub fn college_student(world: &World, college: College, index: u32) -> Self {
        let name = Name::CollegeStudent(college, index);
        let mut random = world.person_stream(name);
        let home = world.roster(college.university.department(random.below(DEPARTMENTS)));
        Draw {
            world,
            home: &home,
            random,
        }
        .person(name, Role::WomensCollegeStudent(college), Sex::Woman)
    }

    /// The person's own name, then any others.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        let aliases = match &self.role {
            Role::Teacher(teacher) => [teacher.chair_alias, teacher.teacher_alias],
            _ => [None; 2],
        };
        [self.name]
            .into_iter()
            .chain(aliases.into_iter().flatten().map(Name::Member))
    }
}

struct Draw<'a> {
    world: &'a World<'a>,
    home: &'a Roster,
    random: Random,
}

impl Draw<'_> {
    fn person(&mut self, name: Name, role: Role, sex: Sex) -> Person {
        let (friends, hobbies, origin) = (self.friends(name), self.hobbies(), self.origin());
        Person {
            name,
            role,
            sex,
            degrees: Vec::new(),
            friends,
            hobbies,
            origin,
        }
    }

    fn membership(&mut self) -> Membership {
        if self.random.one_in(2) {
            Membership::WorksFor
        } else {
            Membership::IsMemberOf
        }
    }

    fn teacher(&mut self, post: &Post) -> Teacher {
        Teacher {
            post: post.clone(),
            membership: self.membership(),
            research_area: post
                .holder
                .kind
                .is_professor()
                .then(|| self.random.below(RESEARCH_AREAS)),
            chair_alias: self.home.chair_alias(post.holder),
            teacher_alias: self.home.teacher_alias(post.holder),
        }
    }

    fn student(&mut self, graduate: bool) -> Student {
        let Roster {
            department,
            ref faculty,
            ..
        } = *self.home;
        let level = if graduate {
            Kind::GraduateCourse
        } else {
            Kind::Course
        };
        let parameters = self.world.parameters;
        let mut courses = Vec::new();
        let count = self.random.within(parameters.courses) as usize;
        // Every department offers more courses of each level than a student may take.
        while courses.len() < count {
            let place =
                self.world
                    .destination(department, parameters.remote_course, &mut self.random);
            add(
                &mut courses,
                self.visit(place, |roster, random| {
                    place.item(level, random.below(roster.faculty.offers(level)))
                }),
            );
        }
        let random = &mut self.random;
        let job = match graduate.then(|| random.below(10)) {
            Some(0..2) => {
                let course =
                    department.item(Kind::Course, random.below(faculty.offers(Kind::Course)));
                Some(Job::TeachingAssistant { course })
            }
            Some(2..5) => Some(Job::ResearchAssistant),
            _ => None,
        };
        let advisor = (graduate || random.one_in(10)).then(|| faculty.any_professor(random));
        let major = (parameters.dialect == Dialect::Dl).then(|| *random.pick(&SUBJECTS));
        Student {
            department,
            graduate,
            courses,
            advisor,
            major,
            job,
        }
    }

    fn friends(&mut self, name: Name) -> Vec<Item> {
        let parameters = self.world.parameters;
        let mut friends = Vec::new();
        let count = self.random.within(parameters.friends) as usize;
        while friends.len() < count {
            let place = self.world.destination(
                self.home.department,
                parameters.remote_friend,
                &mut self.random,
            );
            let friend = self.visit(place, Roster::anybody);
            if Name::Member(friend) != name {
                add(&mut friends, friend);
            }
        }
        friends
    }

    fn hobbies(&mut self) -> Vec<Hobby> {
        let parameters = self.world.parameters;
        let mut hobbies = Vec::new();
        if self.random.chance(parameters.hobby) {
            let count = self.random.within(parameters.hobbies) as usize;
            while hobbies.len() < count {
                add(
                    &mut hobbies,
                    Hobby::draw(parameters.dialect, &mut self.random),
                );
            }
        }
        hobbies
    }

    fn origin(&mut self) -> Option<Origin> {
        let (parameters, random) = (self.world.parameters, &mut self.random);
        random.chance(parameters.home_town).then(|| {
            let department =
                self.world
                    .destination(self.home.department, parameters.remote_home_town, random);
            let town = Town {
                department,
                index: random.below(TOWNS_PER_DEPARTMENT),
            };
            Origin {
                town,
                neighbour: Some(town.elder(random.below(RANKS.len() as u32) as usize)),
            }
        })
    }

    fn visit(
        &mut self,
        place: Department,
        choose: impl FnOnce(&Roster, &mut Random) -> Item,
    ) -> Item {
        if place == self.home.department {
            choose(self.home, &mut self.random)
        } else {
            choose(&self.world.roster(place), &mut self.random)
        }
    }
}

fn add<T: PartialEq>(set: &mut Vec<T>, item: T) {
    if !set.contains(&item) {
        set.push(item);
    }
}
