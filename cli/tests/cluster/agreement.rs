//! The shares together are what one process writes.

use std::fs;

use crate::support::{Site, in_repository, triples, wait};

const HYBRID: &str = "--reasoning=hybrid";

/// Equality from every source, with counts, values, chains and annotations that depend on it.
const SCHEMA: &str = "
    :mother a owl:FunctionalProperty . :mail a owl:InverseFunctionalProperty .
    :Person owl:hasKey ( :born :code ) . :Car owl:hasKey ( :plate ) .
    :Monogamist rdfs:subClassOf [ owl:onProperty :spouse ; owl:maxCardinality 1 ] .
    :Busy owl:equivalentClass [ owl:onProperty :job ; owl:minCardinality 2 ] .
    :Polyglot owl:equivalentClass [ owl:onProperty :word ; owl:minCardinality 2 ] .
    :Adult owl:equivalentClass [ owl:onProperty :age ; owl:someValuesFrom
        [ owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:minInclusive 18 ] ) ] ] .
    :Local owl:equivalentClass [ owl:onProperty :home ; owl:hasValue :here ] .
    :in a owl:TransitiveProperty ; owl:inverseOf :around .
    :near a owl:TransitiveProperty , owl:SymmetricProperty .
    :granny owl:propertyChainAxiom ( :mother :mother ) ; rdfs:range :Old .
    :age a owl:FunctionalProperty . :title rdfs:subPropertyOf rdfs:label .
    owl:Thing rdfs:subClassOf :Entity . :Busy :note \"describes a class only\" .
    [] a owl:AllDifferent ; owl:members ( :baker :miller ) .
    [] a owl:NegativePropertyAssertion ; owl:sourceIndividual :a ;
        owl:assertionProperty :in ; owl:targetIndividual :b .";

const DATA: [&str; 4] = [
    ":a :mother :m1 ; :mail :box ; :job :baker ; :age 30 ; :word 1 ; :title 'A' .
     :m1 :mother :g1 . _:x :in :p . :c a :Person ; :born :here ; :code 7 .
     :car1 a :Car ; :plate 5 . :e a :Monogamist ; :spouse :s1 . :u :near :v .",
    ":b :mother :m2 ; :mail :box ; :job :j ; :age 30.0 ; :word '01'^^xsd:int .
     :m2 :mother :g2 . _:x :in :q . :p :in :q . :d a :Person ; :born :there ; :code 7.0 .
     :car2 a :Car ; :plate '05'^^xsd:integer ; :word 'a' . :e :spouse :s2 . :w :near :v .",
    ":j owl:sameAs :miller . :here owl:sameAs :there . :q :in :r . :k :home :there ; :age 3 .
     :car1 :word 'b' . :l a :Local , [ owl:onProperty :job ; owl:allValuesFrom :Trade ] .",
    ":l :job :one , :other . :one owl:differentFrom :other . :a :mother :m1 . :g2 :age 90 .",
];

fn scattered(processes: usize) -> Site {
    let site = Site::new(processes);
    for (at, text) in DATA.iter().enumerate() {
        site.turtle(&format!("in/{at}.ttl"), text);
    }
    site.turtle("in/2-schema.ttl", SCHEMA);
    site
}

#[test]
fn every_mode_gives_the_graph_of_one_process() {
    let site = scattered(3);
    for mode in ["none", "rdfs", "rl", "hybrid"] {
        for flag in ["--threads=1", "--inferred-only", "--tautologies"] {
            site.agrees(&["in", "--reasoning", mode, flag]);
        }
    }
    let shares = site.run(&["in", HYBRID]);
    assert!(shares.iter().all(|share| !share.out.is_empty()));
    let graph = triples(&shares).join("\n");
    let graph = graph.replace("http://example.org/", "");
    let a = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
    let same = "<http://www.w3.org/2002/07/owl#sameAs>";
    for [s, p, o] in [
        ["<g1>", same, "<g2>"],
        ["<c>", same, "<d>"],
        ["<car1>", same, "<car2>"],
        ["<s1>", same, "<s2>"],
        ["<b>", a, "<Busy>"],
        ["<car2>", a, "<Polyglot>"],
        ["<g1>", a, "<Adult>"],
        ["<k>", a, "<Local>"],
    ] {
        assert!(graph.contains(&format!("{s} {p} {o} .")), "{s} {p} {o}");
    }
    assert!(!graph.contains(&format!("<a> {a} <Polyglot>")));
}

#[test]
fn any_number_of_processes_can_share_any_number_of_files() {
    for processes in [1, 2, 7] {
        scattered(processes).agrees(&["in", HYBRID, "--threads=2"]);
    }
}

#[test]
fn one_file_of_lines_is_shared_with_its_lists_and_blank_nodes() {
    let site = scattered(4);
    let lines = wait(site.spawn(&["materialize", "in", "--reasoning=none"])).out;
    site.write("all.nt", &lines);
    site.agrees(&["all.nt", HYBRID]);
}

#[test]
fn each_case_of_the_reasoner_gives_the_graph_of_one_process() {
    let site = Site::new(2);
    let cases = Vec::from_iter(fs::read_dir(in_repository("reasoner/tests/cases")).unwrap());
    assert!(!cases.is_empty());
    for case in cases {
        site.agrees(&[case.unwrap().path().to_str().unwrap(), HYBRID]);
    }
}

#[test]
fn a_long_conjunction_needs_every_one_of_its_classes() {
    let site = Site::new(2);
    let classes = Vec::from_iter((0..50).map(|at| format!(":C{at}")));
    let (list, all) = (classes.join(" "), classes.join(","));
    let (most, definition) = (classes[1..].join(","), "[ owl:intersectionOf");
    site.turtle(
        "in.ttl",
        &format!("{definition} ({list}) ] rdfs:subClassOf :All . :a a {all} . :b a {most} ."),
    );
    let shares = site.agrees(&["in.ttl", "--inferred-only"]);
    assert!(
        matches!(triples(&shares)[..], [only] if only.contains("/a>") && only.contains("/All>"))
    );
}

#[test]
fn rules_compute_with_values_from_every_process() {
    let site = scattered(3);
    site.write(
        "own.rules",
        ":next(?x, ?n) :- :age(?x, ?a), swrlb:add(?n, ?a, 1) .
         :step(?x, 0) :- :Local(?x) .
         :step(?x, ?n) :- :step(?x, ?m), ?m < 5, swrlb:add(?n, ?m, 1) .
         :older(?x, ?y) :- :age(?x, ?a), :age(?y, ?b), ?a > ?b .
         :Choosy(?x) :- :job(?x, ?a), :job(?x, ?b), ?a != ?b .
         ?x != ?y :- :older(?x, ?y) .",
    );
    let shares = site.agrees(&["in", HYBRID, "--rules=own.rules"]);
    let last = "<http://example.org/k> <http://example.org/step> \"5\"";
    assert!(triples(&shares).iter().any(|line| line.starts_with(last)));
}

#[test]
fn imports_are_found_among_the_inputs_and_through_a_catalog() {
    let site = Site::new(3);
    site.turtle(
        "in/a.ttl",
        "<urn:a> owl:imports <urn:b> , <urn:c> . :tom a :Kitten .",
    );
    site.turtle(
        "in/b.ttl",
        "<urn:b> a owl:Ontology ; :by :me . :Kitten rdfs:subClassOf :Cat .",
    );
    let shares = site.agrees(&["in", "--require-complete"]);
    assert!(shares.iter().all(|share| share.err.contains("<urn:c>")));
    site.turtle("c.ttl", ":Cat rdfs:subClassOf :Pet . [] a :Kitten .");
    site.write(
        "catalog.xml",
        "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\
         <uri name='urn:c' uri='c.ttl'/></catalog>",
    );
    let shares = site.agrees(&["in", "--catalog=catalog.xml", "--require-complete"]);
    assert_eq!(shares[0].status, Some(0));
}

#[test]
fn the_default_mode_is_proved_complete_only_where_the_rules_are() {
    let site = Site::new(2);
    site.turtle("horn.ttl", ":Cat rdfs:subClassOf :Pet . :tom a :Cat .");
    let shares = site.agrees(&["horn.ttl", "--require-complete"]);
    assert_eq!(shares[1].status, Some(0));

    let example = in_repository("ontologies/example");
    let shares = site.run(&[&example, "--require-complete"]);
    for share in &shares {
        assert_eq!(share.status, Some(3));
        assert!(share.err.contains("not proved complete") && share.err.contains("no tableau"));
    }
    let hybrid = wait(site.spawn(&["materialize", &example, HYBRID]));
    assert_eq!(triples(&shares), triples(&[hybrid]));
}

#[test]
fn a_clash_on_one_process_is_the_answer_of_all() {
    for clash in [
        ":k a owl:Nothing .",
        ":g1 :age 91 .",
        ":g1 owl:differentFrom :g2 .",
        ":j owl:sameAs :baker .",
        ":a :in :z . :z :in :b .",
        "owl:Thing rdfs:subClassOf owl:Nothing .",
    ] {
        let site = scattered(3);
        site.turtle("in/clash.ttl", clash);
        site.write("out/.keep", "");
        for ran in site.run(&["in", "-o", "out/graph.nt"]) {
            assert_eq!(ran.status, Some(1), "{clash}\n{}", ran.err);
            assert!(ran.err.contains("the input is inconsistent"));
        }
        assert_eq!(site.list("out"), [".keep"]);
    }
    let site = scattered(3);
    site.turtle("in/clash.ttl", ":g1 :age 91 .");
    for share in site.agrees(&["in", HYBRID, "--on-inconsistency=report"]) {
        assert!(share.out.starts_with("# The input is inconsistent"));
        assert!(share.err.contains("clashes with"), "{}", share.err);
    }
}

#[test]
fn processes_that_are_given_one_file_each_put_their_number_in_it() {
    let site = scattered(2);
    site.write("out/.keep", "");
    site.run(&["in", HYBRID, "-o", "out/g.nt.gz", "--report=out/report"]);
    let names = [".keep", "g.0.nt.gz", "g.1.nt.gz", "report.0", "report.1"];
    assert_eq!(site.list("out"), names);
    let read = |name| fs::read_to_string(site.path(name)).unwrap();
    let counts = |name| read(name).parse::<serde_json::Value>().unwrap()["counts"].take();
    assert_eq!(counts("out/report.0"), counts("out/report.1"));
    let shares = ["out/g.0.nt.gz", "out/g.1.nt.gz"].map(|name| fs::read(site.path(name)).unwrap());
    fs::write(site.path("joined.nt.gz"), shares.concat()).unwrap();
    let joined = wait(site.spawn(&["materialize", "joined.nt.gz", "--reasoning=none"]));
    assert_eq!(
        triples(&[joined]).len(),
        triples(&site.run(&["in", HYBRID])).len()
    );

    let own = [(0, "left.nt"), (1, "right.nt")].map(|(at, to)| site.start(at, &["in", "-o", to]));
    assert_eq!(own.map(|child| wait(child).status), [Some(0); 2]);
    assert!(!read("left.nt").is_empty() && !read("right.nt").is_empty());
}

#[test]
fn generated_data_gives_the_graph_of_one_process() {
    let site = Site::new(3);
    let generated = wait(site.spawn(&["generate", "uobm-dl", "-o", "uobm"]));
    assert_eq!(generated.status, Some(0), "{}", generated.err);
    let first = format!("uobm/data/{}", site.list("uobm/data")[0]);
    let text = fs::read_to_string(site.path(&first)).unwrap();
    site.write(
        "part.nt",
        &String::from_iter(text.split_inclusive('\n').take(20_000)),
    );
    site.agrees(&["uobm/ontology.ttl", "part.nt", HYBRID]);
}
