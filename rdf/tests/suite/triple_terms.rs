//! RDF 1.2: triple terms, reifiers, annotations and base directions.

use minerva_rdf::{Format, limits};

use crate::support::*;

const PREFIX: &str =
    "VERSION '1.2' PREFIX : <x:> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>\n";

#[test]
fn each_shorthand_is_its_long_form() {
    for (short, long) in [
        (
            "<< :s :p :o >> :q 1 .",
            "[] rdf:reifies <<( :s :p :o )>> ; :q 1 .",
        ),
        (
            "<< [] :p << :s :p 1 ~ :r >> >> .",
            "[] rdf:reifies <<( [] :p :r )>> . :r rdf:reifies <<( :s :p 1 )>> .",
        ),
        (
            ":s :p [ :p 1 ] ~ :r {| :q 2 |} {| :q 3 |}, 4 .",
            ":s :p _:o, 4 . _:o :p 1 . :r rdf:reifies <<( :s :p _:o )>> ; :q 2 . [] rdf:reifies <<( :s :p _:o )>> ; :q 3 .",
        ),
    ] {
        let [read, expected] =
            [short, long].map(|text| shape(&load("a.ttl", &format!("{PREFIX}{text}")).unwrap()));
        assert_eq!(read, expected, "{short}");
    }
}

#[test]
fn what_is_written_reads_back_the_same_or_is_refused() {
    let text = r#":s :p _:once, "a"@ar--rtl, <<( _:once :é <<( _:inner :q "\" )>> <&\n"^^:t )>> )>>, <<( :s :p "b"@en--ltr )>> . _:once :p 1 ."#;
    let dataset = load("a.ttl", &format!("{PREFIX}{text}")).unwrap();
    for format in Format::ALL {
        match written(&dataset, format) {
            Err(error) => {
                assert!(format == Format::JsonLd && error.to_string().contains("triple term"))
            }
            Ok(output) => {
                let again = load(&format!("a.{}", format.extension()), &output).unwrap();
                assert!(shape(&again) == shape(&dataset), "{format}:\n{output}");
            }
        }
    }
}

#[test]
fn triple_terms_nest_up_to_the_limit() {
    for name in ["a.nt", "a.ttl"] {
        let nested = |depth| {
            format!(
                "<x:s> <x:p> {}<x:o>{} .",
                "<<( <x:s> <x:p> ".repeat(depth),
                " )>>".repeat(depth)
            )
        };
        assert_eq!(
            load(name, &nested(limits::TRIPLE_NESTING))
                .unwrap()
                .graph
                .len(),
            1
        );
        for depth in [limits::TRIPLE_NESTING + 1, 100_000] {
            assert!(error(name, &nested(depth)).contains("limit of 64 levels"));
        }
    }
}
