//! DLDB's form.

use minerva_sql::Form;

use crate::database::Database;
use crate::support::{export, materialize, triples_in, triples_of, turtle};

#[test]
#[ignore = "needs PostgreSQL and sqlite3"]
fn views_follow_cycles_definitions_inverses_and_sub_properties() {
    let mut base = turtle(
        ":A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :C rdfs:subClassOf :A, :Top .
         :Parent owl:equivalentClass [ owl:intersectionOf ( :Top :Other ) ] .
         :Unused a owl:Class ; rdfs:subClassOf :Top .
         :hasSon rdfs:subPropertyOf :hasChild . :hasChild owl:inverseOf :hasParent .
         :hasParent rdfs:subPropertyOf :related . :related a owl:SymmetricProperty .
         :raisedBy a owl:ObjectProperty . :raised a owl:ObjectProperty .
         [ owl:inverseOf :raisedBy ] rdfs:subPropertyOf :raised .
         :title a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:label .
         :a a :A, :B ; :hasSon :b ; :title 'A' . :b a :C ; :raisedBy :p . :p a :Parent .",
    );
    let graph = materialize(&mut base);
    for database in Database::both() {
        let (script, missing) = export(&graph, &database.options(Form::Dldb));
        database.lines(&script);
        assert_eq!(
            (triples_in(&database, ""), missing),
            (triples_of(&graph), 0)
        );
        let counts = "SELECT count(*) FROM top__asserted; SELECT count(*) FROM top";
        assert_eq!(database.query(counts), ["0", "3"]);
        database.query("INSERT INTO unused__asserted VALUES (-1)");
        assert_eq!(database.query(counts), ["0", "4"]);
    }
}

#[test]
#[ignore = "needs PostgreSQL and sqlite3"]
fn what_the_views_lack_is_counted() {
    let mut base = turtle(
        ":in a owl:TransitiveProperty ; rdfs:domain :Place . :a :in :b . :b :in :c .
         :name owl:inverseOf :nameOf . :a :name 'A' .",
    );
    let graph = materialize(&mut base);
    let database = Database::sqlite();
    let (script, missing) = export(&graph, &database.options(Form::Dldb));
    database.lines(&script);
    let (found, all) = (triples_in(&database, ""), triples_of(&graph));
    assert!(found.is_subset(&all));
    assert_eq!((all.len() - found.len(), missing), (3, 3));
}

#[test]
#[ignore = "needs PostgreSQL and sqlite3"]
fn a_hierarchy_too_wide_for_one_union_or_one_transaction_loads() {
    let class = |n| format!(":C{n} rdfs:subClassOf :Top .\n");
    let member = |n| format!(":i{n} a :C{n} .\n");
    let text: String = (0..2200).map(class).chain((0..600).map(member)).collect();
    let mut base = turtle(&text);
    let graph = materialize(&mut base);
    for database in Database::both() {
        let ran = database.run(&export(&graph, &database.options(Form::Dldb)).0);
        let errors = String::from_utf8_lossy(&ran.stderr);
        assert!(ran.status.success(), "{errors}");
        assert_eq!(
            errors.contains("committed in parts"),
            database.is_postgresql()
        );
        let counts = "SELECT count(*) FROM top; SELECT count(*) FROM c2199";
        assert_eq!(database.query(counts), ["600", "0"]);
    }
}
