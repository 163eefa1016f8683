//! Deep, long and heavily shared input.

use minerva_owl::{MAX_NESTING, Malformed};

use crate::{load, read, try_turtle, turtle};

fn on_large_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(512 << 20)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

/// An axiom whose superclass has `depth` blank nodes, each defined from the `NEXT`.
fn tower(depth: usize, definition: &str) -> String {
    let level = |n: usize| {
        let next = if n + 1 == depth {
            ":B".to_owned()
        } else {
            format!("_:n{}", n + 1)
        };
        format!("_:n{n} {} .\n", definition.replace("NEXT", &next))
    };
    format!(
        ":A rdfs:subClassOf _:n0 .\n{}",
        (0..depth).map(level).collect::<String>()
    )
}

#[test]
fn expressions_nest_up_to_the_limit_and_no_further() {
    on_large_stack(|| {
        let restriction = "owl:onProperty :p ; owl:minQualifiedCardinality 1 ; owl:onClass NEXT";
        let rendered = turtle(&tower(MAX_NESTING, restriction)).axioms();
        assert_eq!(rendered[0].matches("min").count(), MAX_NESTING);
        let refused = try_turtle(&tower(MAX_NESTING + 1, "owl:complementOf NEXT"));
        assert_eq!(refused.err().unwrap().cause, Malformed::TooDeep);
    });
}

#[test]
fn every_reader_takes_deep_nesting() {
    on_large_stack(|| {
        let nest = |open: &str, inner: &str, close: &str| {
            [&open.repeat(10_000), inner, &close.repeat(10_000)].concat()
        };
        let documents = [
            (
                "a.ofn",
                format!(
                    "Ontology(SubClassOf(<urn:A> {}))",
                    nest("ObjectComplementOf(", "<urn:B>", ")")
                ),
            ),
            (
                "a.omn",
                format!(
                    "Class: <urn:A> SubClassOf: {}",
                    nest("not (", "<urn:B>", ")")
                ),
            ),
            (
                "a.owx",
                format!(
                    "<Ontology><SubClassOf><Class IRI='urn:A'/>{}</SubClassOf></Ontology>",
                    nest(
                        "<ObjectComplementOf>",
                        "<Class IRI='urn:B'/>",
                        "</ObjectComplementOf>"
                    )
                ),
            ),
        ];
        for (name, text) in documents {
            assert_eq!(
                read(name, &text).axioms()[0].matches("not").count(),
                10_000,
                "{name}"
            );
        }
    });
}

#[test]
fn endless_nesting_is_refused_by_the_reader() {
    let documents = [
        ("a.ofn", "Ontology("),
        ("a.omn", "Class: <urn:A> SubClassOf: "),
    ];
    for (name, start) in documents {
        let error = load(name, &[start, &"(".repeat(200_000)].concat()).unwrap_err();
        assert!(error.message.contains("deeper than the limit"), "{error}");
    }
}

#[test]
fn a_shared_node_is_read_for_each_use_but_cannot_explode() {
    let doubling = "owl:unionOf ( NEXT NEXT )";
    turtle(&tower(2, doubling)).assert_axioms(&["A SubClassOf (B or B) or (B or B)"]);
    assert_eq!(
        try_turtle(&tower(60, doubling)).err().unwrap().cause,
        Malformed::TooLarge
    );
}

#[test]
fn a_broken_list_cannot_be_walked_without_bound() {
    let cell = |n| {
        format!(
            ":A{n} owl:unionOf _:l{n} . _:l{n} rdf:first :B ; rdf:rest _:l{} .",
            n + 1
        )
    };
    let refused = try_turtle(&(0..2_500).map(cell).collect::<String>());
    assert_eq!(refused.err().unwrap().cause, Malformed::TooLarge);
}

#[test]
fn a_long_prefix_cannot_expand_without_bound() {
    let (namespace, members) = ("n".repeat(1 << 20), ":i ".repeat(100_000));
    let text = format!("Prefix(:=<urn:{namespace}>) Ontology(DifferentIndividuals({members}))");
    assert_eq!(
        load("a.ofn", &text).unwrap_err().message,
        "an axiom is longer than the limit of 256 MiB"
    );
}

#[test]
fn a_long_list_needs_no_stack() {
    let members: String = (0..20_000).map(|n| format!(":i{n} ")).collect();
    let axioms = turtle(&format!("[] owl:distinctMembers ( {members}) .")).axioms();
    assert_eq!(axioms[0].split(", ").count(), 20_000);
}
