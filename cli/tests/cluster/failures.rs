//! Whatever goes wrong ends every process with a message, and leaves no share.

use std::io::Read;
use std::process::Child;

use crate::support::{Ran, Site, free_address, occupy, wait, wait_all};

/// A site with `in.nt`, whose shares are larger than a pipe holds, and an `out` to write in.
fn site(processes: usize) -> Site {
    let site = Site::new(processes);
    let line = |at| format!("<urn:subject:{at}> <urn:p> \"{at:0100}\" .\n");
    site.write("in.nt", &String::from_iter((0..20_000).map(line)));
    site.write("out/.keep", "");
    site
}

#[track_caller]
fn all_say(site: &Site, runs: &[Ran], words: &[&str]) {
    for ran in runs {
        assert_eq!(ran.status, Some(2), "{}", ran.err);
        assert!(words.iter().all(|it| ran.err.contains(it)), "{}", ran.err);
    }
    assert_eq!(site.list("out"), [".keep"]);
}

/// Process 1, which is stuck writing to a pipe, and the two others, which write to files.
fn caught_writing(site: &Site, timeout: &str) -> (Child, Vec<Child>) {
    let start = |process, to| site.start(process, &["in.nt", timeout, "-o", to]);
    let (others, mut stuck) = (
        vec![start(0, "out/g.nt"), start(2, "out/g.nt")],
        start(1, "-"),
    );
    let pipe = stuck.stdout.as_mut().unwrap();
    pipe.read_exact(&mut [0]).unwrap();
    (stuck, others)
}

#[test]
fn a_peer_that_is_killed_leaves_no_share() {
    let site = site(3);
    let (mut stuck, others) = caught_writing(&site, "--peer-timeout=300");
    stuck.kill().unwrap();
    stuck.wait().unwrap();
    all_say(&site, &wait_all(others), &["process 1 (", "is lost"]);
}

#[test]
#[cfg(unix)]
fn a_peer_that_goes_silent_is_lost_and_learns_of_it() {
    let site = site(3);
    let (stuck, others) = caught_writing(&site, "--peer-timeout=5");
    let signal = |name| {
        let command = format!("kill -{name} {}", stuck.id());
        let shell = std::process::Command::new("sh")
            .args(["-c", &command])
            .status();
        assert!(shell.unwrap().success());
    };
    signal("STOP");
    let others = wait_all(others);
    signal("CONT");
    all_say(&site, &others, &["process 1 (", "silent for 5s"]);
    all_say(&site, &[wait(stuck)], &["is lost"]);
}

#[test]
fn a_peer_that_cannot_write_leaves_no_share() {
    let site = site(3);
    let (mut stuck, mut others) = caught_writing(&site, "--peer-timeout=300");
    drop(stuck.stdout.take());
    others.push(stuck);
    all_say(&site, &wait_all(others), &["the output cannot be written"]);
}

#[test]
fn a_peer_that_never_starts_is_named() {
    let site = site(3);
    let start = |process| site.start(process, &["in.nt", "--peer-timeout=1", "-o", "out/g.nt"]);
    let runs = wait_all(vec![start(0), start(2)]);
    all_say(&site, &runs, &["process 1 (", "is missing", "within 1s"]);
}

#[test]
fn a_syntax_error_in_one_share_ends_all_with_its_place() {
    let site = site(3);
    let text = std::fs::read_to_string(site.path("in.nt")).unwrap();
    site.write("in.nt", &text.replace("<urn:subject:18999>", "oops"));
    let runs = site.run(&["in.nt", "-o", "out/g.nt"]);
    all_say(&site, &runs, &["in.nt:19000:1"]);
    assert!(runs[0].err.contains("process 2 ("), "{}", runs[0].err);
    for share in site.agrees(&["in.nt", "--lenient"]) {
        assert!(share.err.contains("warning: in.nt:19000"), "{}", share.err);
    }
}

#[test]
fn a_malformed_axiom_is_placed_on_every_process() {
    let site = site(2);
    site.turtle("bad.ttl", ":A rdfs:subClassOf [ owl:onProperty :p ] .");
    all_say(
        &site,
        &site.run(&["bad.ttl", "in.nt", "--strict"]),
        &["bad.ttl:2"],
    );
    all_say(
        &site,
        &site.run(&["in.nt", "none.nt"]),
        &["none.nt: there is no"],
    );
    all_say(
        &site,
        &site.run(&["in.nt", "-"]),
        &["a pipe cannot be shared"],
    );
}

#[test]
fn processes_that_differ_are_told_how() {
    let site = site(2);
    site.write("more.nt", "");
    site.write("more.rules", "<urn:C>(?x) :- <urn:p>(?x, ?y) .");
    for (extra, words) in [
        ("more.nt", ["input file 2", "more.nt, of 0 bytes"]),
        ("--threads=3", ["--threads", "not given"]),
        ("--reasoning=rl", ["--reasoning", "rl"]),
        ("--inferred-only", ["--inferred-only", "not given"]),
        ("--rules=more.rules", ["--rules", "process 1 ("]),
    ] {
        let children = vec![site.start(0, &["in.nt"]), site.start(1, &["in.nt", extra])];
        all_say(&site, &wait_all(children), &words);
    }
}

#[test]
fn hosts_files_that_differ_are_noticed() {
    let site = site(2);
    let hosts = std::fs::read_to_string(site.path("hosts")).unwrap();
    site.write("longer", &format!("{hosts}\n{}", free_address()));
    let other = site.spawn(&["materialize", "in.nt", "--hosts=longer", "--process=1"]);
    let runs = wait_all(vec![site.start(0, &["in.nt"]), other]);
    all_say(&site, &runs, &["the hosts file lists"]);
}

#[test]
fn a_process_that_cannot_join_says_why_at_once() {
    let site = site(2);
    let refusal = |process, arguments: &[&str], words| {
        all_say(&site, &[wait(site.start(process, arguments))], &[words]);
    };
    refusal(2, &["in.nt"], "there is no process 2");
    refusal(0, &["in.nt", "-o", "out/g.rdf"], "cannot write RDF/XML");
    refusal(0, &["--store=store"], "cannot be used with");
    let (_held, address) = occupy();
    site.write("hosts", &address);
    refusal(0, &["in.nt"], "the port is in use");
    site.write("hosts", "# ours\nlocalhost\n");
    refusal(
        0,
        &["in.nt"],
        "hosts:2: `localhost` is not a host and a port",
    );
    std::fs::remove_file(site.path("hosts")).unwrap();
    refusal(0, &["in.nt"], "the hosts file cannot be read");
}

#[test]
fn a_rule_with_negation_is_refused_by_name() {
    let site = site(2);
    site.write(
        "in.dlog",
        "<urn:Bare>[?x] :- <urn:p>[?x, ?v], NOT <urn:C>[?x] .",
    );
    let arguments = ["in.nt", "--rules", "in.dlog", "-o", "out/g.nt"];
    let runs = wait_all(Vec::from_iter(
        (0..2).map(|process| site.start(process, &arguments)),
    ));
    all_say(
        &site,
        &runs,
        &["in.dlog:1", "NOT <urn:C>[?x]", "a cluster cannot run"],
    );
}
