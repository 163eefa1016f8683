//! On one random input, every way of asking gives the same answers.
//!
//! By default it tries a few fixed seeds, and stops at the first failure. With a range of seeds, it
//! reports every one that fails, each with its shrunken input:
//!
//! ```sh
//! AGREEMENT_SEEDS=0..100000 MINERVA_CHECK_MODELS=1 cargo test --release -p minerva-store --test agreement
//! ```
//!
//! A single seed also prints its input. `PROPTEST_MAX_SHRINK_ITERS=0` leaves out the shrinking.

mod case;
mod facts;
mod grammar;
mod ledger;
mod routes;
mod rule_templates;
mod templates;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestCaseError, TestError, TestRng, TestRunner};

use crate::case::Case;
use crate::ledger::Fault;

#[global_allocator]
static ALLOCATOR: minerva_memory::Allocator = minerva_memory::Allocator;

const FIRST_SEEDS: Range<u64> = 0..50;

/// Inputs too rare for the first seeds: a forced value, a contested link beside padding, an import that
/// its importer labels, a literal that only a rule has, a large pattern, and a rule through a nominal. A
/// change to the grammar needs new ones.
const RARE_SEEDS: [u64; 6] = [224, 229, 743, 1153, 1525, 1802];

/// A built-in or a join may meet a value that nothing pins down. No other input may go unproved.
const MAX_UNPROVED_PERCENT: usize = 5;

fn chosen_seeds() -> Option<Range<u64>> {
    let text = std::env::var("AGREEMENT_SEEDS").ok()?;
    let number = |text: &str| text.parse::<u64>().expect("AGREEMENT_SEEDS is N or A..B");
    Some(match text.split_once("..") {
        Some((first, end)) => number(first)..number(end),
        None => number(&text)..number(&text) + 1,
    })
}

fn runner(seed: u64) -> TestRunner {
    let config = Config {
        failure_persistence: None,
        ..Config::default()
    };
    let bytes = seed.to_le_bytes().repeat(4);
    TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, &bytes))
}

/// A panic is a fault like any other.
fn judge(case: &Case) -> Result<Option<String>, Fault> {
    panic::catch_unwind(AssertUnwindSafe(|| routes::compare(case))).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str);
        let message = message.or(payload.downcast_ref::<&str>().copied());
        Err(Fault::new("a panic", message.unwrap_or_default()))
    })
}

/// The smallest input with the same kind of fault, and that fault.
fn shrink(runner: &mut TestRunner, tree: impl ValueTree<Value = Case>, kind: &str) -> String {
    let outcome = runner.run_one(tree, |case| match judge(&case) {
        Err(fault) if fault.kind == kind => Err(TestCaseError::fail(fault.detail)),
        _ => Ok(()),
    });
    match outcome {
        Err(TestError::Fail(detail, case)) => format!("{kind}: {detail}\n{case}"),
        _ => format!("{kind}, but not on a second run"),
    }
}

#[test]
fn every_way_of_asking_gives_the_same_answers() {
    let (chosen, cases) = (chosen_seeds(), grammar::cases());
    let seeds: Vec<u64> = match chosen.clone() {
        Some(range) => range.collect(),
        None => FIRST_SEEDS.chain(RARE_SEEDS).collect(),
    };
    let (mut failed, mut unproved) = (Vec::new(), BTreeMap::<String, Vec<u64>>::new());
    // Unlike `eprintln!`, this is not captured, so the seed shows even if the process aborts.
    let log = |text: String| io::stderr().write_all(text.as_bytes()).unwrap();
    for &seed in &seeds {
        if chosen.is_some() {
            log(format!("seed {seed}\r"));
        }
        let runner = &mut runner(seed);
        let tree = cases.new_tree(runner).unwrap();
        if seeds.len() == 1 {
            log(format!("\n{}\n", tree.current()));
        }
        match judge(&tree.current()) {
            Ok(None) => {}
            Ok(Some(doubt)) => unproved.entry(doubt).or_default().push(seed),
            Err(fault) => {
                let report = format!("seed {seed} fails: {}", shrink(runner, tree, &fault.kind));
                assert!(chosen.is_some(), "{report}");
                log(format!("\n{report}\n"));
                failed.push(seed);
            }
        }
    }
    let count = seeds.len();
    let doubted: usize = unproved.values().map(Vec::len).sum();
    log(format!(
        "\nof {count} seeds, {} failed and {doubted} were not proved\n",
        failed.len()
    ));
    for (doubt, seeds) in &unproved {
        let examples = &seeds[..seeds.len().min(10)];
        log(format!(
            "  {}, such as {examples:?}: {doubt}\n",
            seeds.len()
        ));
    }
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    assert!(
        100 * doubted <= MAX_UNPROVED_PERCENT * count,
        "too many seeds were not proved"
    );
}
