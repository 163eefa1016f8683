//! What the page asks.

use serde_json::Value;

use crate::support::{Client, PETS, read_only, serve, writable};

fn name(term: &Value) -> String {
    let name = term["label"].as_str().or(term["value"].as_str()).unwrap();
    name.rsplit(['/', '#']).next().unwrap().to_owned()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

fn sorted(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut texts = Vec::from_iter(texts);
    texts.sort();
    texts
}

/// Each node as `members count [parents]`.
fn hierarchy(client: &Client) -> Vec<String> {
    let nodes = client.get("/api/classes", &[], &[]).json();
    let members = |node: &Value| sorted(items(&node["members"]).map(name)).join("=");
    sorted(items(&nodes).map(|node| {
        let parents =
            items(&node["parents"]).map(|at| members(&nodes[at.as_u64().unwrap() as usize]));
        let size = if node["unsatisfiable"] == true {
            "⊥".to_owned()
        } else {
            node["instances"].to_string()
        };
        format!("{} {size} [{}]", members(node), sorted(parents).join(" "))
    }))
}

#[test]
fn the_hierarchy_has_direct_parents_equivalents_and_inferred_counts() {
    let more = ":Pet rdfs:subClassOf :Animal ; owl:equivalentClass :Companion .
        :Cat rdfs:subClassOf :Hunter ; rdfs:label 'Katze'@de, 'cat'@en .
        :Chimera rdfs:subClassOf :Cat, :Dog . :wolf a :Animal .";
    assert_eq!(
        hierarchy(&serve(&format!("{PETS} {more}"), read_only)),
        [
            "Animal 2 []",
            "Chimera ⊥ []",
            "Companion=Pet 1 [Animal]",
            "Dog 0 []",
            "Hunter 1 []",
            "cat 1 [Companion=Pet Hunter]"
        ]
    );
}

#[test]
fn the_hierarchy_and_the_proofs_follow_an_update() {
    let client = serve(PETS, writable);
    let why = || {
        let triple = [
            ("subject", "<http://example.org/tom>"),
            (
                "predicate",
                "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>",
            ),
            ("object", "<http://example.org/Pet>"),
        ];
        client.get("/api/why", &triple, &[])
    };
    assert!(hierarchy(&client).contains(&"Pet 1 []".to_owned()));
    let premises =
        sorted(items(&why().json()["proof"]["premises"]).map(|step| step["statement"].to_string()));
    assert!(
        premises.len() == 2 && premises[1].contains(":tom a :Cat"),
        "{premises:?}"
    );

    client
        .update("DELETE DATA { :tom a :Cat }", &[])
        .assert(204, "");
    assert!(hierarchy(&client).contains(&"Pet 0 []".to_owned()));
    assert_eq!(why().json()["verdict"], "not entailed");
}

#[test]
fn facts_are_marked_as_asserted_or_inferred() {
    let client = serve(PETS, read_only);
    let facts = |iri, list| {
        let page = client
            .get("/api/facts", &[("iri", iri), ("list", list)], &[])
            .json();
        let spell = |fact: &Value| {
            format!(
                "{} {} {}",
                name(&fact["subject"]),
                name(&fact["object"]),
                fact["asserted"]
            )
        };
        Vec::from_iter(items(&page["facts"]).map(spell))
    };
    assert_eq!(
        facts("http://example.org/tom", "about"),
        ["tom Cat true", "tom Pet false", "tom Tom true"]
    );
    assert_eq!(
        facts("http://example.org/Pet", "instances"),
        ["tom Pet false"]
    );
    assert_eq!(
        facts("http://example.org/Pet", "mentions"),
        ["Cat Pet true"]
    );
    assert!(facts("http://example.org/nobody", "about").is_empty());
}

#[test]
fn pages_of_instances_cover_each_once() {
    let client = serve(
        &String::from_iter((0..150).map(|cat| format!(":cat{cat} a :Cat . "))),
        read_only,
    );
    let pages = ["0", "100"].map(|offset| {
        let parameters = [
            ("iri", "http://example.org/Cat"),
            ("list", "instances"),
            ("offset", offset),
        ];
        client.get("/api/facts", &parameters, &[]).json()
    });
    assert_eq!([&pages[0]["more"], &pages[1]["more"]], [true, false]);
    let names = pages
        .iter()
        .flat_map(|page| items(&page["facts"]))
        .map(|fact| name(&fact["subject"]));
    assert_eq!(
        sorted(names),
        sorted((0..150).map(|cat| format!("cat{cat}")))
    );
}

#[test]
fn search_finds_individuals_by_name_or_label_and_takes_its_text_literally() {
    let client = serve(
        &format!(r#"{PETS} :x1 rdfs:label "Big \"TOM\") \\u0022" ."#),
        read_only,
    );
    let found = |text| {
        let answer = client.get("/api/search", &[("text", text)], &[]).json();
        sorted(items(&answer["terms"]).map(|term| {
            term["value"]
                .as_str()
                .unwrap()
                .replace("http://example.org/", "")
        }))
    };
    assert_eq!(found("Tom"), ["tom", "x1"]);
    assert_eq!(found("m\") \\u0022"), ["x1"]);
    for text in ["cat", ".*", "\") || true || (\"", "\n\0"] {
        assert!(found(text).is_empty(), "{text}");
    }
}

#[test]
fn a_parameter_that_is_not_a_term_is_refused() {
    let client = serve(PETS, read_only);
    client
        .get(
            "/api/facts",
            &[("iri", "urn:a> } #"), ("list", "about")],
            &[],
        )
        .assert(400, "not an IRI");
    client
        .get(
            "/api/facts",
            &[("iri", "urn:a"), ("list", "about"), ("offset", "1 #")],
            &[],
        )
        .assert(400, "offset");
    client.get("/api/facts", &[], &[]).assert(400, "missing");
    client
        .get("/api/why", &[("subject", "<urn:a> <urn:b>")], &[])
        .assert(400, "not an RDF term");
    client
        .get("/api/why", &[("subject", "<urn:a>")], &[])
        .assert(400, "does not mention");
}
