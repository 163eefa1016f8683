//! The Lehigh University Benchmark. A department depends only on the seed and its own number, so
//! runs over different universities add up to the run over all of them.

mod analyze;
mod records;
mod state;

use crate::campus::Department;
use crate::output::{Answers, Document};
use crate::pipeline::Source;
use crate::random::Random;
use crate::{Span, Universities};

const DEPARTMENTS: Span = Span::of(15, 25);

pub(crate) struct Lubm {
    pub universities: Universities,
    pub seed: u64,
}

impl Source for Lubm {
    type Part = Department;

    fn vocabulary(&self) -> (&'static str, &'static str) {
        ("ub", "http://swat.cse.lehigh.edu/onto/univ-bench.owl#")
    }

    fn headers(&self) -> &[&'static str] {
        &analyze::HEADERS
    }

    fn parts(&self) -> impl Iterator<Item = Department> {
        self.universities.iter().flat_map(|university| {
            let departments = Random::new(self.seed, &[university.0]).within(DEPARTMENTS);
            (0..departments).map(move |index| university.department(index))
        })
    }

    fn file_stem(&self, department: &Department) -> String {
        department.file_stem()
    }

    fn produce(&self, &department: &Department, document: &mut Document, answers: &mut Answers) {
        let mut random = Random::new(self.seed, &[department.university.0, department.index]);
        let records = records::Records::draw(department, &mut random);
        state::state(&records, document);
        analyze::analyze(&records, answers);
    }
}
