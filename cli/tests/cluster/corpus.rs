//! Published benchmarks and test cases, on a cluster and on one process.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::Value;

use crate::support::Site;

const AMPLE: &str = "2000000000";

fn folder(pack: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("MINERVA_CORPUS").expect("MINERVA_CORPUS is set")).join(pack)
}

/// Compares the two, and says whether it could. Where the budget runs out, they may stop at
/// different points.
fn agrees(site: &Site, pack: &str, inputs: &[&str], budget: &str) -> bool {
    let paths = Vec::from_iter(inputs.iter().map(|input| folder(pack).join(input)));
    let paths = paths.iter().map(|path| path.to_str().unwrap());
    let arguments = Vec::from_iter(paths.chain(["--reasoning=hybrid", "--budget", budget]));
    let alone = site.alone(&arguments);
    let is_decided = !alone.err.contains("the budget ran out");
    if is_decided {
        site.agrees_with(alone, &arguments);
    }
    is_decided
}

/// Every input of a pack's cases, but for those that are made to be hard to classify.
fn pack_agrees(pack: &str) {
    let cases = std::fs::read_to_string(folder(pack).join("cases.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_str(&cases).unwrap();
    let inputs = BTreeSet::from_iter(cases.iter().map(|case| {
        let inputs = case["inputs"].as_array().unwrap().iter();
        Vec::from_iter(inputs.map(|input| input.as_str().unwrap()))
    }));
    let site = Site::new(2);
    let compared = inputs.iter().filter(|it| agrees(&site, pack, it, "100000"));
    assert!(compared.count() > inputs.len() * 3 / 4);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn ten_universities_of_lubm() {
    let inputs = ["univ-bench.owl", "10"];
    assert!(agrees(&Site::new(3), "lubm-large", &inputs, AMPLE));
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn one_university_of_uobm_dl() {
    let inputs = ["univ-bench-dl.owl", "distinct-interests.ttl", "1"];
    assert!(agrees(&Site::new(3), "uobm-dl", &inputs, AMPLE));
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
