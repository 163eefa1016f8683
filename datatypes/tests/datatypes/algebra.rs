//! Seeded random sets, checked against membership in their operands.

use std::collections::BTreeSet;

use fastrand::Rng;
use minerva_datatypes::builtins::Builtin;
use minerva_datatypes::{Value, ValueSet};

use crate::{datatype, reparse, restrict, value};

const ORDER: &str = "minInclusive minExclusive maxInclusive maxExclusive";
const LENGTHS: &str = "length=int:1 length=int:0 minLength=int:2 maxLength=int:1 maxLength=int:3";
const PATTERNS: &str =
    "pattern=string:a* pattern=string:[ab]{1,2} pattern=string:.*b pattern=string:(ab)+|1";

/// Datatypes, literals of theirs, and facets. With no facets given, the literals are bounds.
const FAMILIES: &[(&str, &str, &[&str])] = &[
    (
        "real rational decimal integer byte positiveInteger",
        "int:-1 int:0 int:2 int:200 decimal:0.5 rational:1/3",
        &[],
    ),
    (
        "float",
        "float:-INF float:-1e-45 float:-0 float:0 float:3e-45 float:INF float:NaN",
        &[],
    ),
    (
        "dateTime dateTimeStamp",
        "dateTime:2000-01-01T00:00:00 dateTime:2000-01-01T14:00:00Z dateTime:2000-01-01T15:00:00+01:00 dateTime:2000-01-03T00:00:00",
        &[],
    ),
    (
        "date",
        "date:2000-02-28 date:2000-03-01 date:2000-02-29Z date:2000-02-29-00:05 date:2000-02-28-14:00",
        &[],
    ),
    (
        "gMonth",
        "gMonth:--01 gMonth:--01+14:00 gMonth:--02Z gMonth:--12 gMonth:--12-13:58",
        &[],
    ),
    (
        "time",
        "time:00:00:00 time:00:00:00+14:00 time:12:00:00Z time:23:59:59-14:00",
        &[],
    ),
    (
        "dayTimeDuration",
        "duration:-PT1S duration:PT0S duration:P1D",
        &[],
    ),
    (
        "hexBinary",
        "hexBinary: hexBinary:00 hexBinary:FF hexBinary:0102",
        &[LENGTHS],
    ),
    (
        "string NCName PlainLiteral anyURI",
        "string: string:a string:ab string:1 string:aaaa anyURI:a PlainLiteral:a@en PlainLiteral:ab@de",
        &[LENGTHS, PATTERNS],
    ),
    (
        "PlainLiteral langString",
        "string:a PlainLiteral:@en PlainLiteral:b@en-gb PlainLiteral:aa@de",
        &[
            LENGTHS,
            PATTERNS,
            "langRange=string:en langRange=string:*-gb",
        ],
    ),
];

struct Generator {
    random: Rng,
    datatypes: &'static str,
    facets: Vec<String>,
    probes: Vec<Value>,
}

impl Generator {
    fn new(seed: usize) -> Self {
        let (datatypes, literals, facets) = FAMILIES[seed % FAMILIES.len()];
        let mut facets: Vec<_> = facets
            .iter()
            .flat_map(|list| list.split(' '))
            .map(String::from)
            .collect();
        if facets.is_empty() {
            for facet in ORDER.split(' ') {
                facets.extend(
                    literals
                        .split(' ')
                        .map(|literal| format!("{facet}={literal}")),
                );
            }
        }
        let probes = literals
            .split(' ')
            .chain(["boolean:true"])
            .map(value)
            .collect();
        Self {
            random: Rng::with_seed(seed as u64),
            datatypes,
            facets,
            probes,
        }
    }

    fn leaf(&mut self) -> ValueSet {
        let name = self
            .random
            .choice(self.datatypes.split(' ').collect::<Vec<_>>())
            .unwrap();
        match self.random.usize(..5) {
            0 => datatype(name),
            1 => ValueSet::of(self.probes.iter().filter(|_| self.random.bool()).cloned()),
            _ => restrict(
                name,
                &[(); 2].map(|()| self.random.choice(&self.facets).unwrap().as_str()),
            ),
        }
    }

    fn set(&mut self, depth: u32) -> ValueSet {
        match self.random.usize(..4) {
            _ if depth == 0 => self.leaf(),
            0 => self.set(depth - 1).complement(),
            1 => self.set(depth - 1).union(&self.set(depth - 1)),
            2 => self.set(depth - 1).intersection(&self.set(depth - 1)),
            _ => self.leaf(),
        }
    }
}

/// Pairs of sets, with values that are likely to tell them apart.
fn cases() -> impl Iterator<Item = (ValueSet, ValueSet, Vec<Value>)> {
    (0..600).map(|seed| {
        let mut generator = Generator::new(seed);
        let (left, right) = (generator.set(2), generator.set(2));
        let probes = [generator.probes, left.values(5), right.values(5)].concat();
        (left, right, probes)
    })
}

#[test]
fn operations_agree_with_membership() {
    for (left, right, probes) in cases() {
        let (both, either, not) = (
            left.intersection(&right),
            left.union(&right),
            left.complement(),
        );
        for probe in &probes {
            let (in_left, in_right) = (left.contains(probe), right.contains(probe));
            assert_eq!(both.contains(probe), in_left && in_right);
            assert_eq!(either.contains(probe), in_left || in_right);
            assert_eq!(not.contains(probe), !in_left);
        }
        assert!(left.intersection(&not).is_empty());
        assert!(left.union(&not).complement().is_empty());
    }
}

#[test]
fn a_finite_set_lists_exactly_its_members() {
    const CAP: usize = 2_000;
    let mut listed_sets = 0;
    for (left, right, probes) in cases() {
        let set = left.intersection(&right);
        let size = set.size_up_to(CAP as u64) as usize;
        if size < CAP {
            let members = set.values(CAP);
            assert_eq!(
                (members.len(), BTreeSet::from_iter(&members).len()),
                (size, size)
            );
            assert!(
                members
                    .iter()
                    .all(|member| set.contains(member) && reparse(member) == *member)
            );
            assert!(
                probes
                    .iter()
                    .all(|probe| set.contains(probe) == members.contains(probe))
            );
            assert_eq!(set.values(size / 2), members[..size / 2]);
            listed_sets += usize::from(size > 0);
        }
    }
    assert!(
        listed_sets > 100,
        "only {listed_sets} sets had members to list"
    );
}

#[test]
fn a_set_is_as_large_as_its_two_parts() {
    for (whole, divider, _) in cases() {
        let size = |set: &ValueSet| crate::size(&whole.intersection(set));
        assert_eq!(
            size(&divider).saturating_add(size(&divider.complement())),
            crate::size(&whole)
        );
    }
}

#[test]
fn samples_are_different_members_and_all_of_a_small_set() {
    for (set, _, _) in cases() {
        let samples = set.samples(8);
        assert!(samples.iter().all(|sample| set.contains(sample)));
        assert_eq!(BTreeSet::from_iter(&samples).len(), samples.len());
        let size = set.size_up_to(9);
        assert!(
            size == 9 || samples.len() as u64 == size,
            "{size} values, but {samples:?}"
        );
    }
}

#[test]
fn every_value_of_a_passing_range_passes_its_comparison() {
    let literals = FAMILIES
        .iter()
        .flat_map(|(_, literals, _)| literals.split(' '));
    let values = Vec::from_iter(
        literals
            .chain(["boolean:true", "double:2", "double:NaN", "float:0.5"])
            .map(value),
    );
    let names = "equal notEqual lessThan lessThanOrEqual greaterThan greaterThanOrEqual";
    let mut passed = 0;
    for name in names.split(' ') {
        let builtin =
            Builtin::from_iri(&format!("http://www.w3.org/2003/11/swrlb#{name}")).unwrap();
        for (constant, leads) in values
            .iter()
            .flat_map(|value| [(value, false), (value, true)])
        {
            let range = builtin.passing(constant, leads);
            for value in values
                .iter()
                .filter(|value| range.as_ref().is_some_and(|range| range.contains(value)))
            {
                let mut arguments = [constant.clone(), value.clone()];
                arguments.rotate_left(usize::from(!leads));
                assert!(builtin.test(&arguments).unwrap(), "{name} {arguments:?}");
                passed += 1;
            }
        }
    }
    assert!(passed > 500, "only {passed} values were in a range");
}
