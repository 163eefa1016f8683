//! Published benchmarks and test cases, on a cluster and on one process.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::Value;

use crate::support::Site;

fn folder(pack: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("MINERVA_CORPUS").expect("MINERVA_CORPUS is set")).join(pack)
}

fn agrees(site: &Site, pack: &str, inputs: &[&str]) {
    let paths = Vec::from_iter(inputs.iter().map(|input| folder(pack).join(input)));
    let paths = paths.iter().map(|path| path.to_str().unwrap());
    // Some of the ontologies are made to be hard to classify.
    let flags = ["--reasoning=hybrid", "--budget=300000"];
    site.agrees(&Vec::from_iter(paths.chain(flags)));
}

/// Every input of a pack's cases.
fn pack_agrees(pack: &str) {
    let cases = std::fs::read_to_string(folder(pack).join("cases.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_str(&cases).unwrap();
    let inputs = BTreeSet::from_iter(cases.iter().map(|case| {
        let inputs = case["inputs"].as_array().unwrap().iter();
        Vec::from_iter(inputs.map(|input| input.as_str().unwrap()))
    }));
    assert!(!inputs.is_empty());
    let site = Site::new(2);
    (inputs.iter()).for_each(|inputs| agrees(&site, pack, inputs));
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn ten_universities_of_lubm() {
    agrees(&Site::new(3), "lubm-large", &["univ-bench.owl", "10"]);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn one_university_of_uobm_dl() {
    let inputs = ["univ-bench-dl.owl", "distinct-interests.ttl", "1"];
    agrees(&Site::new(3), "uobm-dl", &inputs);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_faults_of_other_reasoners() {
    pack_agrees("faults");
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_conformance_tests_of_owl_2() {
    pack_agrees("owl2");
}
