//! Readers beside a writer.

use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::support::{Client, serve, writable};

const READERS: usize = 32;
const WRITES: u64 = 20;
const CATS: u64 = 10;

/// All the cats of one generation.
fn litter(generation: u64) -> String {
    String::from_iter(
        (0..CATS).map(|cat| format!(":cat{generation}-{cat} a :Cat ; :generation {generation} . ")),
    )
}

/// The version of the store, after checking that the answer is that version's whole litter.
fn read(client: &Client, first_version: u64) -> u64 {
    let response = client.query(
        "SELECT ?g { ?pet a :Pet OPTIONAL { ?pet :generation ?g } }",
        &["Accept: text/csv"],
    );
    response.assert(200, "");
    let version: u64 = response.header("Minerva-Version").unwrap().parse().unwrap();
    let rows = format!("{}\r\n", version - first_version).repeat(CATS as usize);
    assert_eq!(response.body, format!("g\r\n{rows}"));
    version
}

#[test]
fn thirty_two_readers_beside_a_writer_see_only_whole_versions() {
    let client = serve(
        &format!(":Cat rdfs:subClassOf :Pet . {}", litter(0)),
        writable,
    );
    let first_version = client.get("/api/status", &[], &[]).json()["version"]
        .as_u64()
        .unwrap();
    let (start, is_done) = (Barrier::new(READERS + 1), AtomicBool::new(false));
    let statuses = std::thread::scope(|scope| {
        for _ in 0..READERS {
            scope.spawn(|| {
                start.wait();
                let mut seen = first_version;
                while !is_done.load(Ordering::Acquire) {
                    let version = read(&client, first_version);
                    assert!(version >= seen, "a reader never goes back");
                    seen = version;
                }
                assert_eq!(read(&client, first_version), first_version + WRITES);
            });
        }
        start.wait();
        // Between the two operations there is no cat at all.
        let replace = |generation| {
            format!(
                "DELETE WHERE {{ ?cat a :Cat ; :generation ?g }} ; INSERT DATA {{ {} }}",
                litter(generation)
            )
        };
        let statuses = Vec::from_iter(
            (1..=WRITES).map(|generation| client.update(&replace(generation), &[]).status),
        );
        is_done.store(true, Ordering::Release);
        statuses
    });
    assert_eq!(statuses, [204; WRITES as usize]);
}
