//! The University Ontology Benchmark.
//!
//! Its people link to other departments and universities, yet nothing is kept from one file to the
//! next: the [`Roster`](roster::Roster) of any department can be drawn again from the seed.

mod analyze;
mod interests;
mod parameters;
mod person;
mod records;
mod roster;
mod state;
mod world;

pub use parameters::{Dialect, Uobm};
pub(crate) use world::World;

use crate::campus::{Department, University};
use crate::output::{Answers, Document};
use crate::pipeline::Source;
use records::{DepartmentRecords, UniversityRecords};

pub(crate) enum Part {
    /// A university, its colleges, and the students of its women's college.
    University(University),
    Department(Department),
}

impl Source for World<'_> {
    type Part = Part;

    fn vocabulary(&self) -> (&'static str, &'static str) {
        ("ub", self.parameters.dialect.namespace())
    }

    fn headers(&self) -> &[&'static str] {
        &["?x"; 15][..self.parameters.dialect.queries()]
    }

    fn parts(&self) -> impl Iterator<Item = Part> {
        self.parameters.universities.iter().flat_map(|university| {
            let departments =
                (0..world::DEPARTMENTS).map(move |index| university.department(index));
            [Part::University(university)]
                .into_iter()
                .chain(departments.map(Part::Department))
        })
    }

    fn file_stem(&self, part: &Part) -> String {
        match part {
            Part::University(university) => university.name().to_string(),
            Part::Department(department) => department.file_stem(),
        }
    }

    fn produce(&self, part: &Part, document: &mut Document, answers: &mut Answers) {
        let analyzer = analyze::Analyzer::new(self);
        match *part {
            Part::University(university) => {
                let records = UniversityRecords::draw(self, university);
                state::university(&records, document);
                analyzer.people(&records.students, answers);
            }
            Part::Department(department) => {
                let records = DepartmentRecords::draw(self, department);
                state::department(&records, document);
                analyzer.department(&records, answers);
            }
        }
    }
}
