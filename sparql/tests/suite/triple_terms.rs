//! SPARQL 1.2's triple terms and base directions.

use std::collections::BTreeMap;

use minerva_sparql::{Query, ResultsFormat, RunOptions, Update, UpdateOptions};
use sparesults::QueryResultsFormat;

use crate::manifest::Answer;
use crate::store::Store;
use crate::support::{answer, dataset, prefixes, query, sorted, view, written};

/// A term, or a pattern in which variables start with `?` and blank nodes with `_`.
#[derive(Clone, PartialEq)]
enum Tree {
    Leaf(&'static str),
    Triple(Box<[Tree; 3]>),
}

impl Tree {
    fn triple(rng: &mut fastrand::Rng, free: &[&'static str], depth: u8) -> Self {
        let mut leaf = |choices: &[&'static str]| {
            let free = free
                .iter()
                .filter(|name| choices[0] != ":p" || name.starts_with('?'));
            Self::Leaf(
                rng.choice(Vec::from_iter(choices.iter().chain(free)))
                    .unwrap(),
            )
        };
        let [subject, predicate, object] =
            [leaf(&[":a", ":p"]), leaf(&[":p"]), leaf(&[":a", "1", "01"])];
        let object = if depth > 0 && rng.bool() {
            Self::triple(rng, free, depth - 1)
        } else {
            object
        };
        Self::Triple([subject, predicate, object].into())
    }

    fn text(&self) -> String {
        match self {
            Self::Leaf(text) => (*text).to_owned(),
            Self::Triple(_) => format!("<<( {} )>>", self.inner()),
        }
    }

    fn inner(&self) -> String {
        let Self::Triple(parts) = self else {
            unreachable!()
        };
        parts.each_ref().map(Self::text).join(" ")
    }

    fn unify(&self, term: &Self, bindings: &mut BTreeMap<&'static str, Self>) -> bool {
        match (self, term) {
            (Self::Leaf(name), _) if name.starts_with(['?', '_']) => {
                bindings.entry(name).or_insert_with(|| term.clone()) == term
            }
            (Self::Triple(parts), Self::Triple(others)) => parts
                .iter()
                .zip(&**others)
                .all(|(part, other)| part.unify(other, bindings)),
            _ => self == term,
        }
    }
}

#[test]
fn patterns_match_as_unification_does() {
    let mut found = 0;
    for seed in 0..300 {
        let (rng, mut data) = (&mut fastrand::Rng::with_seed(seed), Vec::new());
        for triple in (0..40).map(|_| Tree::triple(rng, &[], 2)) {
            data.extend((!data.contains(&triple)).then_some(triple));
        }
        let patterns = [(); 2].map(|()| Tree::triple(rng, &["?x", "?y", "?z", "?w", "_:n"], 2));
        let mut solutions = vec![BTreeMap::new()];
        for pattern in &patterns {
            let pairs = solutions
                .iter()
                .flat_map(|bindings| data.iter().map(move |term| (bindings.clone(), term)));
            solutions = pairs
                .filter_map(|(mut bindings, term)| {
                    pattern.unify(term, &mut bindings).then_some(bindings)
                })
                .collect();
        }
        let row = |bindings: &BTreeMap<_, Tree>| {
            Vec::from_iter(
                ["?x", "?y", "?z", "?w"]
                    .iter()
                    .filter_map(|name| Some(bindings.get(name)?.text())),
            )
            .join(" ")
        };
        let block = |triples: &[Tree]| {
            String::from_iter(triples.iter().map(|triple| triple.inner() + " . "))
        };
        let text = format!("SELECT ?x ?y ?z ?w {{ {} }}", block(&patterns));
        assert_eq!(
            sorted(answer(&block(&data), &text)),
            sorted(solutions.iter().map(row).collect()),
            "{text}"
        );
        found += usize::from(!solutions.is_empty() && text.contains("<<("));
    }
    assert!(found > 20, "{found}");
}

#[test]
fn a_reified_triple_is_not_asserted_and_an_annotated_one_is() {
    let data = "<< :a :p :b >> :by :ann . :a :p :c {| :by :bob |} .";
    assert_eq!(answer(data, "SELECT * { :a :p ?o }"), [":c"]);
    assert_eq!(
        answer(data, "SELECT * { ?s :p ?o {| :by ?who |} }"),
        [":a :c :bob"]
    );
    assert_eq!(
        answer(data, "SELECT * { << [] :p ?o >> :by ?who } ORDER BY ?o"),
        [":b :ann", ":c :bob"]
    );
}

#[test]
fn a_triple_term_is_no_literal_and_a_direction_no_language() {
    for (expression, expected) in [
        ("isLiteral(?t)", "false"),
        (
            "COALESCE(STR(?t), DATATYPE(?t), LANG(?t), STRDT('a', DATATYPE(?t)), 'error')",
            "\"error\"",
        ),
        ("OBJECT(?t)", "01"),
        (
            "?t = <<( :a :p 1 )>> && !sameTerm(?t, <<( :a :p 1 )>>)",
            "true",
        ),
        ("LANG('a'@ar--rtl)", "\"ar\""),
        ("DATATYPE('a'@ar--rtl)", "rdf:dirLangString"),
        ("UCASE(STRLANGDIR('a', 'AR', 'rtl'))", "\"A\"@ar--rtl"),
        (
            "COALESCE(STRLANG('a', 'ar--rtl'), 'a'@ar = 'a'@ar--rtl)",
            "false",
        ),
        (
            "COALESCE(1<<x:a>, 'less than an IRI')",
            "\"less than an IRI\"",
        ),
    ] {
        assert_eq!(
            answer(
                ":a :p <<( :a :p 01 )>> .",
                &format!("SELECT ({expression} AS ?v) {{ :a :p ?t }}")
            ),
            [expected]
        );
    }
    let steps =
        String::from_iter((0..65).map(|n| format!("BIND(TRIPLE(:a, :p, ?t{n}) AS ?t{})", n + 1)));
    let error = written(
        &view(&dataset("")),
        &format!("ASK {{ BIND(1 AS ?t0) {steps} FILTER(BOUND(?t65)) }}"),
        |_| (),
    );
    assert!(error.unwrap_err().to_string().contains("64 levels"));
    assert!(Query::parse("ASK { :a :p/:q :b {| :by :ann |} }", None, &prefixes()).is_err());
}

#[test]
fn a_blank_node_stays_itself_inside_the_triple_terms_of_an_update() {
    let mut store = Store::default();
    let text = "INSERT DATA { _:a :p 1 {| :by :ann |} } ; INSERT { [] :p ?o {| :by :bob |} } WHERE { ?s :p ?o } ;
        DELETE WHERE { ?s :p ?o ~ ?r {| :by :ann |} }";
    store
        .apply(
            &Update::parse(text, None, &prefixes()).unwrap(),
            &UpdateOptions::default(),
        )
        .unwrap();
    let question = query("ASK { ?s :p 1 {| :by :bob |} }");
    assert!(
        store
            .with_view(|view| minerva_sparql::ask(&question, view, &RunOptions::default()))
            .unwrap()
    );
    assert_eq!(store.quads().len(), 3);
}

#[test]
fn json_and_xml_results_hold_triple_terms_and_directions() {
    let (data, text) = (
        dataset(r#":a :p <<( :a :p <<( :b :p " <\"é\r"@ar--rtl )>> )>> ."#),
        "SELECT ?o { ?s ?p ?o }",
    );
    let expected =
        minerva_sparql::select(&query(text), &view(&data), &RunOptions::default()).unwrap();
    for (ours, theirs) in [
        (ResultsFormat::Json, QueryResultsFormat::Json),
        (ResultsFormat::Xml, QueryResultsFormat::Xml),
    ] {
        let output = written(&view(&data), text, |options| options.results_format = ours).unwrap();
        let Answer::Solutions(rows) = crate::results::parse(&output, theirs) else {
            panic!("{output}")
        };
        assert_eq!(Some(&rows[0][0].1), expected[0][0].as_ref(), "{output}");
    }
}
