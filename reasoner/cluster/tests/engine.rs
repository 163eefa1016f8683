//! Evaluation by several processes against the engine, on seeded random programs. The processes
//! are threads here, joined over loopback.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::net::TcpListener;
use std::num::NonZeroUsize;
use std::time::Duration;

use minerva_cluster::engine::{self, Definition, Oracle, Question, owner};
use minerva_cluster::{Fault, Hosts, Mesh};
use minerva_rules::{
    Atom, Call, Counting, Database, Externals, Function, Join, Predicate, Row, Rule, Value,
    Variable, evaluate, first, pair, second, single,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const VALUES: u32 = 12;
/// Predicates below this number are unary, and as many again are binary.
const UNARY: u32 = 3;
/// Holds one value.
const CONSTANT: Predicate = Predicate(2 * UNARY);

/// Runs the same work as each of some processes.
fn on_processes<T: Send>(count: usize, work: impl Fn(&Mesh) -> T + Sync) -> Vec<T> {
    // Only one cluster at a time looks for free ports, and holds them.
    static PORTS: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = PORTS.lock().unwrap_or_else(|error| error.into_inner());
    let free = (11_000 + std::process::id() % 9000..).map(|port| format!("127.0.0.1:{port}"));
    let free = free.filter(|address| TcpListener::bind(address).is_ok());
    let hosts = Hosts::parse("hosts", &Vec::from_iter(free.take(count)).join("\n")).unwrap();
    std::thread::scope(|scope| {
        let start = |process| {
            let (hosts, work) = (hosts.clone(), &work);
            scope.spawn(move || {
                let mesh = Mesh::connect(hosts, process, Duration::from_secs(120)).unwrap();
                let result = work(&mesh);
                _ = mesh.close();
                result
            })
        };
        let threads = Vec::from_iter((0..count).map(start));
        threads.into_iter().map(|t| t.join().unwrap()).collect()
    })
}

struct Arithmetic;

impl Externals for Arithmetic {
    fn test(&self, _: Function, inputs: &[Value]) -> bool {
        inputs[0] <= inputs[1]
    }

    fn compute(&self, _: Function, inputs: &[Value]) -> Option<Value> {
        Some(inputs[0] + inputs[1] + 1).filter(|sum| *sum < 2 * VALUES)
    }
}

impl Oracle for Arithmetic {
    fn answer(&mut self, questions: &[Question]) -> Result<Vec<Option<Value>>, Fault> {
        let answer = |(call, inputs): &Question| match call.output {
            Some(_) => self.compute(call.function, inputs),
            None => self.test(call.function, inputs).then_some(0),
        };
        Ok(questions.iter().map(answer).collect())
    }
}

fn atom(predicates: u32) -> impl Strategy<Value = Atom> {
    (0..predicates, 0..4_u32, 0..4_u32).prop_map(|(predicate, x, y)| {
        match (Predicate(predicate), Variable(x), Variable(y)) {
            (p, x, y) if (UNARY..2 * UNARY).contains(&predicate) => Atom::Binary(p, x, y),
            (p, x, _) => Atom::Unary(p, x),
        }
    })
}

/// Calls must not see merged values, so a program has either them or equality.
fn rule(with_calls: bool) -> impl Strategy<Value = Rule> {
    let binary = || (UNARY..2 * UNARY).prop_map(Predicate);
    let call =
        (vec(0..4_u32, 2), proptest::option::of(0..4_u32)).prop_map(|(inputs, output)| Call {
            function: Function(0),
            inputs: inputs.into_iter().map(Variable).collect(),
            output: output.map(Variable),
        });
    let calls = vec(call, 0..=2 * usize::from(with_calls));
    let join = (atom(2 * UNARY), vec(atom(2 * UNARY + 1), 1..5), calls)
        .prop_map(|(head, body, calls)| Join { head, body, calls });
    let at_least = (0..UNARY, 2..4_u32, binary()).prop_map(move |(head, count, of)| {
        let counting = [Counting::Declared, Counting::UniqueNames][usize::from(with_calls)];
        Rule::AtLeast {
            head: Predicate(head),
            count,
            of,
            counting,
        }
    });
    let merges = u32::from(!with_calls);
    prop_oneof![
        14 => join.prop_filter("unsafe", Join::is_safe).prop_map(Rule::Join),
        2 => binary().prop_map(Rule::Transitive),
        1 => binary().prop_map(Rule::SymmetricTransitive),
        2 => at_least,
        merges => binary().prop_map(Rule::Equal),
        3 * merges => binary().prop_map(Rule::Functional),
    ]
}

/// Holds a cluster to the engine's model.
fn compare(
    rules: &[Rule],
    given: &[Vec<Row>],
    groups: &[Vec<Value>],
    (processes, threads): (usize, usize),
) {
    let binary = Vec::from_iter((0..=CONSTANT.0).map(|p| (UNARY..2 * UNARY).contains(&p)));
    let mut database = Database::default();
    for (binary, tuples) in binary.iter().zip(given) {
        database.add(*binary, Cow::Borrowed(tuples));
    }
    groups.iter().for_each(|g| database.distinct(g.clone()));
    let model = evaluate(rules, database, &Arithmetic);

    let program = Definition {
        rules,
        binary: &binary,
        constants: &[(CONSTANT, first(given[CONSTANT.index()][0]))],
        wanted: &vec![true; binary.len()],
    };
    let shares = on_processes(processes, |mesh| {
        let part = |(predicate, tuples): (u32, &[Row])| {
            let own = tuples.iter().skip(mesh.process()).step_by(processes);
            (Predicate(predicate), Vec::from_iter(own.copied()))
        };
        let parts = Vec::from_iter((0..CONSTANT.0).zip(given.iter().map(|g| &g[..])).map(part));
        let parts = Vec::from_iter(parts.iter().map(|(p, tuples)| (*p, &tuples[..])));
        let groups = groups.iter().skip(mesh.process()).step_by(processes);
        let (threads, groups) = (NonZeroUsize::new(threads).unwrap(), &mut groups.cloned());
        engine::evaluate(mesh, threads, &program, &parts, groups, &mut Arithmetic).unwrap()
    });

    let equality = &shares[0].equality;
    let clashes = |group: &Vec<Value>| {
        BTreeSet::from_iter(group.iter().map(|value| equality.find(*value))).len() < group.len()
    };
    let has_clash = groups.iter().any(clashes);
    assert_eq!(has_clash, !model.equality.conflicts().is_empty());
    if has_clash {
        return;
    }
    for share in &shares {
        assert_eq!(share.equality.classes(), model.equality.classes());
    }
    for (predicate, tuples) in given.iter().enumerate() {
        let restate = |tuple: &Row| match equality.find(first(*tuple)) {
            a if binary[predicate] => pair(a, equality.find(second(*tuple))),
            a => single(a),
        };
        let mut found = BTreeSet::from_iter(tuples.iter().map(restate));
        for (process, share) in shares.iter().enumerate() {
            let derived = &share.derived[predicate];
            assert!((derived.iter()).all(|tuple| owner(first(*tuple), processes) == process));
            found.extend(derived);
        }
        assert_eq!(found, model.facts(Predicate(predicate as u32)).collect());
    }
}

proptest! {
    #![proptest_config(Config { cases: 200, max_shrink_iters: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_cluster_derives_what_the_engine_does(
        rules in any::<bool>().prop_flat_map(|with_calls| vec(rule(with_calls), 1..9)),
        facts in vec((0..2 * UNARY, 0..VALUES, 0..VALUES), 6..36),
        constant in 0..VALUES,
        groups in vec(proptest::sample::subsequence(Vec::from_iter(0..VALUES), 2..5), 0..4),
        size in (1..4_usize, 1..3_usize),
    ) {
        let of = |predicate| {
            let own = facts.iter().filter(|fact| fact.0 == predicate);
            let tuples = own.map(|(_, a, b)| pair(*a, if predicate < UNARY { 0 } else { *b }));
            Vec::from_iter(BTreeSet::from_iter(tuples))
        };
        let given = Vec::from_iter((0..CONSTANT.0).map(of).chain([vec![single(constant)]]));
        compare(&rules, &given, &groups, size);
    }
}

#[test]
fn facts_that_take_several_epochs_still_meet() {
    let [x, y, z] = [0, 1, 2].map(Variable);
    let [p, q, r] = [3, 4, 5].map(Predicate);
    let siblings = Rule::Join(Join {
        head: Atom::Binary(r, x, z),
        body: vec![Atom::Binary(p, x, y), Atom::Binary(q, z, y)],
        calls: Vec::new(),
    });
    let mut given = vec![Vec::new(); CONSTANT.index()];
    given.push(vec![single(0)]);
    given[p.index()].extend((0..40_000).map(|at| pair(at, 100_000 + at)));
    given[q.index()].extend((0..40_000).map(|at| pair(50_000 + at, 139_999 - at / 2)));
    compare(&[siblings, Rule::Functional(r)], &given, &[], (2, 1));
}

#[test]
fn the_fault_of_one_process_ends_the_evaluation_on_all() {
    let program = Definition {
        rules: &[Rule::Transitive(Predicate(0))],
        binary: &[true],
        constants: &[],
        wanted: &[true],
    };
    let faults = on_processes(3, |mesh| {
        if mesh.process() == 1 {
            // As far as the first epoch, in which the others then wait.
            mesh.gather(Vec::<(Value, Value)>::new()).unwrap();
            (0..2).for_each(|_| _ = mesh.any(false).unwrap());
            return mesh.abort(Fault::new("no luck")).to_string();
        }
        let (given, threads) = ([(Predicate(0), &[pair(1, 2)][..])], NonZeroUsize::MIN);
        let groups = &mut std::iter::empty();
        let outcome = engine::evaluate(mesh, threads, &program, &given, groups, &mut Arithmetic);
        outcome.err().unwrap().to_string()
    });
    assert_eq!(faults[1], "no luck");
    for fault in [&faults[0], &faults[2]] {
        assert!(fault.starts_with("process 1 (") && fault.ends_with("has stopped: no luck"));
    }
}

#[test]
fn a_hosts_file_is_refused_with_its_line() {
    let parse = |text| Hosts::parse("h", text).map_err(|fault| fault.to_string());
    let hosts = parse("# ours\na.example:1 # first\n\n [::1]:2\r\n").unwrap();
    assert_eq!(hosts.addresses(), ["a.example:1", "[::1]:2"]);
    for (text, start) in [
        ("a:1\nb", "h:2: `b` is not a host and a port"),
        ("a:0", "h:1: `a:0` is not"),
        ("a:1 b:2", "h:1: `a:1 b:2` is not"),
        ("a:1\n\na:1", "h:3: `a:1` is listed twice"),
        ("# none", "h: it lists no process"),
    ] {
        assert!(parse(text).unwrap_err().starts_with(start), "{text}");
    }
}
