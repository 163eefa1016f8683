//! Rules with `NOT`, `AGGREGATE`, `BIND` and `FILTER`, and RDFox's way of writing them.

use minerva_reasoner::{
    DoubtKind, Error, Input, KnowledgeBase, Options, Question, Reasoning, Step, Verdict,
};

use crate::{document, lines, mode, threads};

fn load_files(axioms: &str, files: &[&str]) -> Result<KnowledgeBase, Error> {
    let mut options = threads(2);
    options.rules = Vec::from_iter(files.iter().map(|text| Input::text("my.dlog", *text)));
    KnowledgeBase::load(&[document(axioms)], &options)
}

fn base(axioms: &str, rules: &str) -> KnowledgeBase {
    load_files(axioms, &[rules]).unwrap_or_else(|error| panic!("{error}"))
}

/// The inferred facts, which must be proved.
fn facts(mut base: KnowledgeBase) -> Vec<String> {
    let graph = (base.materialize(&Options::default())).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(graph.report().completeness.doubts(), []);
    let all = lines(graph.inferred()).into_iter();
    all.filter(|line| !line.contains(" sub")).collect()
}

fn inferred(axioms: &str, rules: &str) -> Vec<String> {
    facts(base(axioms, rules))
}

fn refusal(axioms: &str, rules: &str) -> String {
    let result = load_files(axioms, &[rules])
        .and_then(|mut base| base.materialize(&Options::default()).map(drop));
    result.expect_err(rules).to_string()
}

const FLEET: &str = r#"ClassAssertion(:Ship :ox) ClassAssertion(:Ship :ram) ClassAssertion(:Ship :tern)
    ObjectPropertyAssertion(:port :ox :oban) ObjectPropertyAssertion(:port :ram :oban) ObjectPropertyAssertion(:port :tern :oban)
    DataPropertyAssertion(:length :ox "20"^^xsd:int) DataPropertyAssertion(:length :ram "020"^^xsd:integer)
    DataPropertyAssertion(:length :tern "80"^^xsd:integer)"#;

/// `:ox` is `:Busy` only by reasoning over cases.
const CASES: &str = "ClassAssertion(:Ship :ox) ClassAssertion(:Ship :ram) ClassAssertion(ObjectUnionOf(:A :B) :ox)
    ObjectPropertyAssertion(:tows :ox :ram) SubClassOf(:A ObjectSomeValuesFrom(:r :C)) SubClassOf(:B ObjectSomeValuesFrom(:r :C))
    SubClassOf(ObjectIntersectionOf(ObjectSomeValuesFrom(:tows :Ship) ObjectSomeValuesFrom(:r :C)) :Busy)";
const IDLE: &str = ":Idle[?v] :- :Ship[?v], NOT :Busy[?v] .";

#[test]
fn negation_sees_what_only_the_tableau_finds() {
    assert_eq!(inferred(CASES, IDLE), ["ox type Busy", "ram type Idle"]);
}

#[test]
fn a_negation_of_what_is_not_proved_complete_is_not_called_sound() {
    let mut base = base(CASES, IDLE);
    let graph = base.materialize(&mode(Reasoning::Rl)).unwrap();
    assert!(lines(graph.inferred()).contains("ox type Idle"));
    let doubt = &graph.report().completeness.doubts()[0];
    assert_eq!(
        (doubt.kind, &doubt.axioms[..]),
        (DoubtKind::Unsound, &[IDLE.to_owned()][..])
    );
    let graph = base.materialize(&Options::default()).unwrap();
    assert!(!lines(graph.inferred()).contains("ox type Idle"));
}

#[test]
fn no_verdict_rests_on_a_doubtful_negation() {
    let axioms = format!("Import(<http://example.org/absent>) {CASES}");
    let (mut idle, options) = (base(&axioms, IDLE), Options::default());
    let answer = idle.entails(&[document("ClassAssertion(:Idle :ram)")], &options);
    assert_eq!(answer.unwrap().verdict, Verdict::Undecided);
    let question = Question::Triple(":ram a :Idle".to_owned());
    assert_eq!(
        idle.explain(&question, &options).unwrap().verdict,
        Verdict::Undecided
    );
    let clashing = base(&axioms, "false :- :Ship(?v), NOT :Busy(?v) .");
    let answer = clashing.check(&options).unwrap();
    assert_eq!(answer.verdict, Verdict::Undecided);
    assert!(!answer.inconsistency.unwrap().is_proved);
}

#[test]
fn every_question_takes_the_conclusions_into_account() {
    let (mut idle, options) = (base(CASES, IDLE), Options::default());
    for (individual, verdict) in [(":ram", Verdict::Yes), (":ox", Verdict::No)] {
        let conclusion = [document(&format!("ClassAssertion(:Idle {individual})"))];
        assert_eq!(
            idle.entails(&conclusion, &options).unwrap().verdict,
            verdict
        );
    }
    assert_eq!(
        idle.instances("Idle", &options).unwrap().individuals.len(),
        1
    );
    let clashing = base(&format!("{CASES} DisjointClasses(:Idle :Ship)"), IDLE);
    assert_eq!(clashing.check(&options).unwrap().verdict, Verdict::No);
    assert!(matches!(
        clashing.classify(&options),
        Err(Error::Inconsistent(_))
    ));
}

#[test]
fn a_cycle_through_an_axiom_is_shown() {
    let error = refusal(&format!("{FLEET} SubClassOf(:Idle :Busy)"), IDLE);
    assert!(error.starts_with("my.dlog:1: "), "{error}");
    assert!(
        error.contains(":Idle SubClassOf :Busy   (input.ofn:"),
        "{error}"
    );
}

#[test]
fn a_cycle_through_equality_is_found_when_it_bites() {
    let axioms = "FunctionalObjectProperty(:twin) ClassAssertion(:Ship :ox) ClassAssertion(:Busy :ram) ObjectPropertyAssertion(:twin :ox :ram)";
    let error = refusal(axioms, ":twin[?v, ?v] :- :Ship[?v], NOT :Busy[?v] .");
    assert!(error.contains("which changes :Busy"), "{error}");
}

#[test]
fn a_dependency_through_equality_orders_the_rules() {
    let merge = "?v = :ram :- :Ship(?v), FILTER(STRENDS(STR(?v), 'ox')) .";
    let axioms = "ClassAssertion(:Ship :ox) ClassAssertion(:Ship :tern) ClassAssertion(:Busy :ram)";
    // With the disjointness, the wrong order would clash.
    for more in ["", "DisjointClasses(:Idle :Busy)"] {
        let mut found = inferred(&format!("{axioms} {more}"), &format!("{IDLE} {merge}"));
        found.retain(|line| line.ends_with("Idle"));
        assert_eq!(found, ["tern type Idle"]);
    }
}

#[test]
fn aggregates_take_each_match_once_and_distinct_takes_each_value_once() {
    let rules = ":all[?p, ?a], :sum[?p, ?b], :kinds[?p, ?c], :mean[?p, ?d], :most[?p, ?e], :once[?p, ?f] :-
        AGGREGATE(:port[?v, ?p], :length[?v, ?l] ON ?p BIND COUNT(*) AS ?a BIND SUM(?l) AS ?b
            BIND count(distinct ?l) AS ?c BIND AVG(?l) AS ?d BIND MAX(?l + 1) AS ?e BIND SUM(DISTINCT ?l) AS ?f) .";
    let expected = [
        "all 3", "kinds 2", "mean 40", "most 81", "once 100", "sum 120",
    ];
    assert_eq!(
        inferred(FLEET, rules),
        expected.map(|fact| format!("oban {fact}"))
    );
}

#[test]
fn an_individual_with_two_names_counts_once() {
    let rules = ":total[:oban, ?n] :- AGGREGATE(:length[?v, ?l] BIND SUM(?l) AS ?n) .";
    let found = inferred(&format!("{FLEET} SameIndividual(:ox :ram)"), rules);
    assert!(found.contains(&"oban total 100".to_owned()), "{found:?}");
}

#[test]
fn literals_are_negated_and_joined_by_value() {
    let rules = ":Odd[?v] :- :Ship[?v], NOT :length[?v, 20.0] .
        :peer[?a, ?b] :- :length[?a, ?l], :length[?b, ?l], NOT ?a = ?b .";
    assert_eq!(
        inferred(FLEET, rules),
        ["ox peer ram", "ram peer ox", "tern type Odd"]
    );
}

#[test]
fn class_expressions_and_built_ins_stand_beside_negation() {
    let rules = "[:Big and :Slow](?v), :half(?v, ?h) :- :length(?v, ?l), NOT [:length some xsd:integer[< 50]](?v),
        swrlb:divide(?h, ?l, 2) . :Shore(?x) :- owl:Thing(?x), NOT :Ship(?x) .";
    let expected = [
        "oban type Shore",
        "tern half 40",
        "tern type Big",
        "tern type Slow",
    ];
    assert_eq!(
        inferred(
            &format!("{FLEET} Declaration(Class(:Big)) Declaration(Class(:Slow))"),
            rules
        ),
        expected
    );
}

#[test]
fn a_rule_reads_the_values_that_a_later_file_computes() {
    let files = [
        ":price[?v, ?f] :- :fee[?v, ?f] . :tag[?v, ?x] :- :any[?v, ?x] .",
        ":fee[?v, ?f], :any[?v, ?f], :any[?v, ?i] :- :length[?v, ?l], FILTER(?l > 50), BIND(?l * 2 AS ?f),
            BIND(IRI(CONCAT(STR(?v), '#bill')) AS ?i) .",
    ];
    let found = facts(load_files(FLEET, &files).unwrap());
    let expected = [
        "any 160",
        "any bill",
        "fee 160",
        "price 160",
        "tag 160",
        "tag bill",
    ];
    assert_eq!(found, expected.map(|fact| format!("tern {fact}")));
}

#[test]
fn a_recursion_through_an_axiom_reaches_its_end() {
    let axioms = r#"DataPropertyAssertion(:n :ox "0"^^xsd:integer) SubDataPropertyOf(:next :n)"#;
    let rules = ":next[?x, ?b] :- :n[?x, ?a], FILTER(?a < 1500), BIND(?a + 1 AS ?b) .";
    assert_eq!(inferred(axioms, rules).len(), 3000);
}

#[test]
fn rules_that_keep_making_up_terms_hit_the_limit() {
    let rules = ":name[?x, ?b] :- :name[?x, ?a], BIND(CONCAT(?a, ?a) AS ?b) . :name[:ox, 'ox'] .";
    assert!(refusal(FLEET, rules).contains("keep inventing values"));
}

#[test]
fn an_expression_that_cannot_be_evaluated_is_a_doubt_and_not_false() {
    let mut base = base(
        FLEET,
        ":Odd[?v] :- :Ship[?v], NOT FILTER regex(STR(?v), '(') .",
    );
    let graph = base.materialize(&Options::default()).unwrap();
    let kinds = graph
        .report()
        .completeness
        .doubts()
        .iter()
        .map(|one| one.kind);
    assert_eq!(
        Vec::from_iter(kinds),
        [DoubtKind::Unsound, DoubtKind::Rules]
    );
}

#[test]
fn facts_bases_comments_and_all_kinds_of_strings_are_read() {
    let rules = "BASE <http://example.org/> prefix e: <e/>
        [<kit>, rdf:type, e:Cat] . [<kit>, :says, '''it's \"me\"'''] .
        :heard[?c, ?t] :- [ ?c, a, e:Cat ], :says[?c, ?s], # a comment )
            bind( # another )
              CONCAT(?s, \")#\", STR(<x#y>)) as ?t ) .";
    let said = "kit heard it's \"me\")#http://example.org/x#y";
    assert_eq!(
        inferred("", rules),
        [said, "kit says it's \"me\"", "kit type Cat"]
    );
}

#[test]
fn what_is_not_supported_is_refused_by_name_and_place() {
    for (body, message) in [
        ("[?v, ?p, ?o]", "2:22: a predicate must be an IRI"),
        ("[?v, rdf:type, ?c]", "a variable after rdf:type"),
        ("[?v, :port, ?p] :graph", "a named graph"),
        (":row(?v, ?b, ?c)", "tuple tables"),
        ("SKOLEM('a', ?v, ?s)", "SKOLEM is not supported"),
        (":port[?v, _:b]", "a blank node"),
        ("FILTER(RAND() > 0)", "RAND() is not supported"),
        ("FILTER(NOW() > 0)", "NOW() is not supported"),
        ("FILTER(EXISTS { ?v ?p ?o })", "EXISTS is not supported"),
        ("FILTER(:mine(?v))", "mine> is unknown"),
        ("FILTER(?v +\n * 2)", "3:2: expected"),
        ("FILTER(?w > 1)", "gives ?w a value"),
        ("BIND(1 + 2)", "expected `AS ?variable`"),
        ("NOT :port[?v, ?p]", "write `NOT EXISTS ?p IN"),
        (
            "NOT rdfs:subClassOf[?v, ?v]",
            "cannot use the classes and properties of RDF",
        ),
        (
            ":Ship[?w], ?v != ?w, NOT :A[?w]",
            "a difference of individuals",
        ),
        (
            "AGGREGATE(:port[?v, ?p] ON ?v BIND SAMPLE(?p) AS ?s)",
            "not `SAMPLE(?p)`",
        ),
        (
            "AGGREGATE(:port[?w, ?p] ON ?v BIND COUNT(*) AS ?s)",
            "gives ?v a value",
        ),
        (&"NOT ".repeat(100), "nest deeper"),
    ] {
        let error = refusal(FLEET, &format!("\n:X[?v] :- :Ship[?v], {body} ."));
        assert!(
            error.starts_with("my.dlog:") && error.contains(message),
            "{error}"
        );
    }
    let error = refusal(FLEET, ":X[?l] :- :length[?v, ?l], FILTER(true) .");
    assert!(error.contains("where an individual must stand"), "{error}");
}

#[test]
fn the_listing_of_the_rules_reads_back() {
    let rules = "PREFIX : <http://example.org/other/> PREFIX e: <http://example.org/>
        :Small[?v] :- e:Ship[?v], NOT [e:length some xsd:integer[> 50]](?v) .";
    let listing = base(FLEET, rules).rules(&Options::default()).unwrap();
    assert_eq!(
        inferred(FLEET, &listing),
        ["ox type Small", "ram type Small"]
    );
}

fn outline(step: &Step, depth: usize) -> String {
    let line = step
        .line
        .map(|line| format!(" @{line}"))
        .unwrap_or_default();
    let premises = step.premises.iter().map(|one| outline(one, depth + 1));
    format!(
        "{}{}{line}\n{}",
        " ".repeat(depth),
        step.statement,
        String::from_iter(premises)
    )
}

#[test]
fn a_proof_shows_the_rule_and_never_rests_on_its_own_conclusion() {
    let axioms = "ClassAssertion(:Tug :ox)\nSubClassOf(:Tug :Ship)\nSubClassOf(:Idle :Ship)\nSubClassOf(:Idle :Free)";
    let question = Question::Triple(":ox a :Free".to_owned());
    let found = base(axioms, IDLE).explain(&question, &Options::default());
    let expected = format!(
        ":ox a :Free
 :ox a :Idle
  :ox a :Ship
   :ox a :Tug @3
   :Tug SubClassOf :Ship @4
  NOT :Busy[?v], for ?v = :ox
  {IDLE} @1
 :Idle SubClassOf :Free @6
"
    );
    assert_eq!(outline(&found.unwrap().explanations[0].proof, 0), expected);
}

#[test]
fn a_date_is_taken_apart_within_the_logic_and_beside_it() {
    let axioms = r#"ClassAssertion(ObjectUnionOf(:A :B) :ox) DataPropertyAssertion(:built :ox "2004-03-09Z"^^xsd:date)"#;
    let rules = ":year(?v, ?y) :- :A(?v), :built(?v, ?d), swrlb:date(?d, ?y, ?m, ?n) .
        :year(?v, ?y) :- :B(?v), :built(?v, ?d), swrlb:date(?d, ?y, 3, ?n, ?z) .
        :day(?v, ?n) :- :built(?v, ?d), swrlb:date(?d, ?y, ?m, ?n), FILTER(?m = 3) .";
    assert_eq!(inferred(axioms, rules), ["ox day 9", "ox year 2004"]);
    let listing = base(axioms, rules).rules(&Options::default()).unwrap();
    assert_eq!(inferred(axioms, &listing), ["ox day 9", "ox year 2004"]);
}

#[test]
fn variables_have_their_sorts_scope_by_scope() {
    let rules = ":Alone[?v] :- :length[?v, ?l], ?l > 50, NOT EXISTS ?l IN (:port[?v, ?l], ?l = :wick) .
        :Moored[?v] :- :length[?v, ?l], NOT EXISTS ?l IN (:port[?v, ?l], ?l = :oban) .
        :pairs[:oban, ?n] :- AGGREGATE(:length[?a, ?k], :length[?b, ?l], ?k != ?l BIND COUNT(*) AS ?n) .";
    assert_eq!(inferred(FLEET, rules), ["oban pairs 4", "tern type Alone"]);
}

#[test]
fn a_constraint_waits_for_a_higher_stratum_that_may_meet_it() {
    let rules = "false :- :Ship(?v), NOT :Busy(?v) .
        :New[?v] :- :Ship[?v], NOT :Old[?v] .
        ?v = :ram :- :New[?v], FILTER(STRENDS(STR(?v), 'ox')) .";
    let axioms = "ClassAssertion(:Ship :ox) ClassAssertion(:Busy :ram)";
    for (more, verdict) in [
        ("", Verdict::Yes),
        ("ClassAssertion(:Ship :tern)", Verdict::No),
    ] {
        let answer = base(&format!("{axioms} {more}"), rules).check(&Options::default());
        assert_eq!(answer.unwrap().verdict, verdict);
    }
}
