//! Number restrictions against plain arithmetic.

use minerva_reasoner::{Options, Verdict};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{load, seeded};

/// Whether an individual can have all of some restrictions, given further axioms.
fn is_satisfiable(restrictions: &str, axioms: &str) -> bool {
    let class = format!("ObjectIntersectionOf(owl:Thing {restrictions})");
    let mut options = Options::default();
    options.budget = 20_000_000;
    let base = load(&format!("ClassAssertion({class} :x) {axioms}"));
    let verdict = base.check(&options).unwrap().verdict;
    assert_ne!(verdict, Verdict::Undecided, "{restrictions}");
    verdict == Verdict::Yes
}

fn integers(from: u32, to: u32) -> String {
    format!(
        r#"DatatypeRestriction(xsd:integer xsd:minInclusive "{from}"^^xsd:integer xsd:maxExclusive "{to}"^^xsd:integer)"#
    )
}

#[test]
fn disjoint_successors_add_up() {
    let with_room = |room: u32| {
        is_satisfiable(
            &format!(
                "ObjectMinCardinality(2000000 :r :A) ObjectMinCardinality(3000000 :r :B) ObjectMaxCardinality({room} :r)"
            ),
            "DisjointClasses(:A :B)",
        )
    };
    assert!(with_room(5_000_000) && !with_room(4_999_999));
}

#[test]
fn bounds_that_cover_a_filler_add_up() {
    let asking = |count: u32| {
        is_satisfiable(
            &format!(
                "ObjectMinCardinality({count} :r :C) ObjectMaxCardinality(20 :r :A) ObjectMaxCardinality(30 :r :B)"
            ),
            "SubClassOf(:C ObjectUnionOf(:A :B))",
        )
    };
    assert!(!asking(51) && !asking(5_000_000) && asking(25));
}

#[test]
fn an_enumeration_bounds_its_members() {
    let names: String = (0..40).map(|at| format!(":i{at} ")).collect();
    let asking = |count: u32| {
        is_satisfiable(
            &format!("ObjectMinCardinality({count} :r ObjectOneOf({names}))"),
            "",
        )
    };
    assert!(asking(12) && !asking(41));
}

#[test]
fn a_range_that_is_used_up_has_each_of_its_values() {
    let lacking_one = |count: u32| {
        is_satisfiable(
            &format!(
                "DataMinCardinality({count} :d {}) ObjectComplementOf(:Has)",
                integers(0, 30)
            ),
            r#"EquivalentClasses(:Has DataHasValue(:d "17"^^xsd:integer))"#,
        )
    };
    assert!(lacking_one(29) && !lacking_one(30));
}

#[test]
fn disjoint_properties_need_a_value_each() {
    let properties: String = (0..20).map(|at| format!(":d{at} ")).collect();
    let among = |values: u32| {
        let some = |property| format!("DataSomeValuesFrom({property} {}) ", integers(0, values));
        let restrictions: String = properties.split_whitespace().map(some).collect();
        is_satisfiable(
            &restrictions,
            &format!("DisjointDataProperties({properties})"),
        )
    };
    assert!(among(20) && !among(19));
}

/// Unions of the four regions of two classes, each with the regions as bits.
const FILLERS: [(&str, u8); 7] = [
    ("owl:Thing", 0b1111),
    (":A", 0b1010),
    (":B", 0b1100),
    ("ObjectComplementOf(:A)", 0b0101),
    ("ObjectIntersectionOf(:A :B)", 0b1000),
    ("ObjectUnionOf(:A :B)", 0b1110),
    ("ObjectIntersectionOf(:B ObjectComplementOf(:A))", 0b0100),
];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn restrictions_are_satisfiable_just_if_some_numbers_meet_them(
        bounds in vec((any::<bool>(), 0..5_u32, 0..FILLERS.len()), 2..7)
    ) {
        let meets_all = |numbers: u32| bounds.iter().all(|&(is_least, count, filler)| {
            let regions = (0..4).filter(|region| FILLERS[filler].1 >> region & 1 == 1);
            let total: u32 = regions.map(|region| numbers / 5_u32.pow(region) % 5).sum();
            if is_least { total >= count } else { total <= count }
        });
        let text: String = bounds.iter().map(|&(is_least, count, filler)| {
            format!("Object{}Cardinality({count} :r {}) ", if is_least { "Min" } else { "Max" }, FILLERS[filler].0)
        }).collect();
        prop_assert_eq!(is_satisfiable(&text, ""), (0..625).any(meets_all));
    }

    #[test]
    fn data_restrictions_are_satisfiable_just_if_some_set_meets_them(
        bounds in vec((any::<bool>(), 0..4_u32, 0..6_u32, 1..5_u32), 2..9)
    ) {
        let meets_all = |set: u32| bounds.iter().all(|&(is_least, count, from, length)| {
            let total = (set >> from & ((1 << length) - 1)).count_ones();
            if is_least { total >= count } else { total <= count }
        });
        let text: String = bounds.iter().map(|&(is_least, count, from, length)| {
            format!("Data{}Cardinality({count} :d {}) ", if is_least { "Min" } else { "Max" }, integers(from, from + length))
        }).collect();
        prop_assert_eq!(is_satisfiable(&text, ""), (0..1 << 9).any(meets_all));
    }
}
