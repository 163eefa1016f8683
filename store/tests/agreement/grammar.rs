//! The random inputs: SROIQ(D) with keys and rules, over a tiny signature.
//!
//! Only `:t` is ever transitive or implied by a chain, and it is never counted, so every input is
//! within OWL 2 DL. Only `:w` has literals of the unknown datatype `:U`, and nothing counts them.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::case::{Case, Extra, LARGE_PATTERN, Rule};
use crate::rule_templates::{atoms, rules};
use crate::templates::{Phrase, Sorts, Template};

/// The literals of one input, and the data ranges and rules that suit them.
struct Family {
    literals: &'static [&'static str],
    ranges: &'static [Template],
    rules: &'static [(u32, &'static str)],
}

#[rustfmt::skip]
const INTEGERS: Family = Family {
    literals: &[r#""0"^^xsd:integer"#, r#""1"^^xsd:integer"#, r#""2"^^xsd:integer"#],
    ranges: &[
        (2, "xsd:integer", "xsd:integer"),
        (5, "[ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:minInclusive 0 ] [ xsd:maxInclusive $L ] ) ]", "xsd:integer[>= 0, <= $L]"),
        (2, "[ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:minExclusive $L ] ) ]", "xsd:integer[> $L]"),
    ],
    rules: &[
        (3, "value $P ?x ?m, $O ?m $L -> $h"),
        (1, "value $P1 ?x ?m, value $P2 ?y ?n, $O ?m ?n -> $H"),
        (2, "value $P1 ?x ?m, swrlb:lessThan ?m 2, swrlb:add ?n ?m 1 -> value $P2 ?x ?n"),
    ],
};

const BOOLEANS: Family = Family {
    literals: &[r#""true"^^xsd:boolean"#, r#""false"^^xsd:boolean"#],
    ranges: &[(9, "xsd:boolean", "xsd:boolean")],
    rules: &[(
        2,
        "value $P1 ?x ?m, swrlb:booleanNot ?n ?m -> value $P2 ?x ?n",
    )],
};

#[rustfmt::skip]
const STRINGS: Family = Family {
    literals: &[r#""a""#, r#""ab""#],
    ranges: &[
        (3, "xsd:string", "xsd:string"),
        (5, r#"[ a rdfs:Datatype ; owl:onDatatype xsd:string ; owl:withRestrictions ( [ xsd:pattern "ab?" ] ) ]"#, r#"xsd:string[pattern "ab?"]"#),
    ],
    rules: &[(3, "value $P ?x ?m, swrlb:contains ?m $L -> $h"), (3, "value $P ?x ?m, swrlb:matches ?m $M -> $h")],
};

#[rustfmt::skip]
const ENUMERATIONS: &[Template] = &[
    (1, "[ a rdfs:Datatype ; owl:oneOf ( $L ) ]", "{$L}"),
    (4, "[ a rdfs:Datatype ; owl:oneOf ( $L1 $L2 ) ]", "{$L1, $L2}"),
];

#[rustfmt::skip]
const RANGES: &[Template] = &[
    (16, "$D", "$D"),
    (1, "rdfs:Literal", "rdfs:Literal"),
    (2, ":T", ":T"),
    (1, "[ a rdfs:Datatype ; owl:datatypeComplementOf $D ]", "(not $D)"),
    (1, "[ a rdfs:Datatype ; owl:unionOf ( $D1 $D2 ) ]", "($D1 or $D2)"),
    (1, "[ a rdfs:Datatype ; owl:intersectionOf ( $D1 $D2 ) ]", "($D1 and $D2)"),
];

#[rustfmt::skip]
const EXPRESSIONS: &[Template] = &[
    (4, "[ owl:complementOf $C ]", "(not $C)"),
    (4, "[ owl:intersectionOf ( $C1 $C2 ) ]", "($C1 and $C2)"),
    (8, "[ owl:unionOf ( $C1 $C2 ) ]", "($C1 or $C2)"),
    (7, "[ owl:onProperty $R ; owl:someValuesFrom $C ]", "($R some $C)"),
    (6, "[ owl:onProperty $R ; owl:allValuesFrom $C ]", "($R only $C)"),
    (3, "[ owl:onProperty $R ; owl:hasValue $I ]", "($R value $I)"),
    (3, "[ owl:unionOf ( [ owl:onProperty $N1 ; owl:hasValue $I1 ] [ owl:onProperty $N2 ; owl:hasValue $I2 ] ) ]", "(($N1 value $I1) or ($N2 value $I2))"),
    (1, "[ owl:onProperty $S ; owl:hasSelf true ]", "($S Self)"),
    (2, "[ owl:oneOf ( $I ) ]", "{$I}"),
    (2, "[ owl:oneOf ( $I1 $I2 ) ]", "{$I1, $I2}"),
    (2, "[ owl:onProperty $S ; owl:minQualifiedCardinality 2 ; owl:onClass $C ]", "($S min 2 $C)"),
    (2, "[ owl:onProperty $S ; owl:maxQualifiedCardinality 1 ; owl:onClass $C ]", "($S max 1 $C)"),
    (1, "[ owl:onProperty $S ; owl:cardinality $K ]", "($S exactly $K)"),
    (5, "[ owl:onProperty $P ; owl:someValuesFrom $D ]", "($P some $D)"),
    (2, "[ owl:onProperty $P ; owl:allValuesFrom $D ]", "($P only $D)"),
    (2, "[ owl:onProperty $P ; owl:hasValue $L ]", "($P value $L)"),
    (3, "[ owl:onProperty $P ; owl:minQualifiedCardinality 2 ; owl:onDataRange $D ]", "($P min 2 $D)"),
    (1, "[ owl:onProperty $P ; owl:maxCardinality $K ]", "($P max $K)"),
    (2, "[ owl:onProperty :w ; owl:hasValue $U ]", "(:w value $U)"),
];

/// `:kind`, `:classBelow` and `:propertyBelow` are sub-properties of the built-in vocabulary.
const AXIOMS: &[(u32, &str)] = &[
    (6, "$A1 rdfs:subClassOf $A2"),
    (2, "$A1 :classBelow $A2"),
    (20, "$A rdfs:subClassOf $E"),
    (14, "$E rdfs:subClassOf $A"),
    (4, "$E1 rdfs:subClassOf $E2"),
    (8, "$A owl:equivalentClass $E"),
    (2, ":A owl:disjointWith :B"),
    (1, ":C owl:disjointWith $E"),
    (2, ":C owl:disjointUnionOf ( :A :B )"),
    (2, "$N rdfs:domain $C"),
    (2, "$N rdfs:range $C"),
    (3, "$s rdfs:subPropertyOf $N"),
    (1, "$s :propertyBelow $N"),
    (1, ":r owl:inverseOf :s"),
    (1, ":r owl:propertyDisjointWith :s"),
    (2, "$s a owl:FunctionalProperty"),
    (2, "$s a owl:InverseFunctionalProperty"),
    (1, "$N a owl:SymmetricProperty"),
    (1, "$s a owl:AsymmetricProperty"),
    (1, "$N a owl:ReflexiveProperty"),
    (1, "$s a owl:IrreflexiveProperty"),
    (2, ":t a owl:TransitiveProperty"),
    (2, ":t owl:propertyChainAxiom ( $S1 $S2 )"),
    (1, ":t owl:propertyChainAxiom ( :t $S )"),
    (2, "$P rdfs:domain $C"),
    (4, "$P rdfs:range $D"),
    (2, "$P a owl:FunctionalProperty"),
    (2, ":p rdfs:subPropertyOf :q"),
    (3, ":p owl:propertyDisjointWith :q"),
    (1, ":w rdfs:range :U"),
    (2, "$C owl:hasKey ( $P )"),
    (1, "$C owl:hasKey ( $s )"),
    (1, "$C owl:hasKey ( $s $P )"),
];

/// Single triples without blank nodes, which an update can delete.
const TRIPLES: &[(u32, &str)] = &[
    (10, "$I a $A"),
    (2, "$I :kind $A"),
    (12, "$I1 $N $I2"),
    (7, "$I $P $L"),
    (1, "$I :w $U"),
    (1, "$I1 owl:sameAs $I2"),
    (2, ":a owl:differentFrom :b"),
    (3, r#"$I rdfs:label "name""#),
    (1, "$I rdfs:seeAlso :page"),
];

#[rustfmt::skip]
const OTHER_FACTS: &[(u32, &str)] = &[
    (14, "$I a $E"),
    (1, "$I $N _:x"),
    (1, "_:x a $A"),
    (1, "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual $I1 ; owl:assertionProperty $N ; owl:targetIndividual $I2"),
    (1, "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual $I ; owl:assertionProperty $P ; owl:targetValue $L"),
];

/// `$V` is a variable that the rule binds, and `$W` is the other one or an individual.
const ATOMS: &[(u32, &str)] = &[
    (10, "class $A $V"),
    (5, "class $E $V"),
    (3, "link $N $V $W"),
    (2, "value $P $V $L"),
    (1, "same ?x $W"),
    (2, "different ?x $W"),
];

/// `$b` and `$h` are a body's atom and a head over `?x`; `$B` and `$H` are over `?x` and `?y`.
const RULES: &[(u32, &str)] = &[
    (10, "class $C ?x -> $h"),
    (3, "class $C ?x, $b -> $h"),
    (1, "class $A ?x, $b -> false"),
    (6, "link $N ?x ?y -> $H"),
    (5, "link $N ?x ?y, $B -> $H"),
    (2, "link $N ?x ?y -> false"),
    (1, "link $N ?x ?y -> $H1, $H2"),
    (2, "class $A1 ?x, class $A2 ?y, different ?x ?y -> $H"),
    (1, "link $N1 ?x ?z, link $N2 ?z ?y -> $H"),
    (3, "value $P ?x $L -> $h"),
    (1, "value :w ?x $U -> $h"),
    (2, "value $P ?x ?m -> $h"),
    (2, "value $P ?x ?m, range $D ?m -> $h"),
    (1, "value $P1 ?x ?m, value $P2 ?y ?m -> $H"),
    (1, "value $P1 ?x ?m, link $N ?x ?y -> value $P2 ?y ?m"),
];

/// Any model can be made to satisfy these, by choosing what their own names mean.
const PADDING: &[(u32, &str)] = &[
    (2, ":Pad# owl:equivalentClass $E"),
    (
        2,
        ":Pad# owl:equivalentClass [ owl:onProperty :pad# ; owl:allValuesFrom $A ]",
    ),
    (1, ":Pad# rdfs:subClassOf $E"),
    (1, "$A rdfs:subClassOf [ owl:unionOf ( :Pad# :Pad#b ) ]"),
    (3, "$G"),
    (
        2,
        ":Pad#b owl:equivalentClass [ owl:onProperty :pad# ; owl:allValuesFrom $A ] . $G",
    ),
];

const PADDING_RULES: &[(u32, &str)] = &[
    (2, "class $A ?x -> class $F ?x"),
    (2, "class owl:Thing ?x -> class $F ?x"),
    (1, "class :Pad# ?x -> $h"),
];

/// What an importer may say of an import. None of it stands in for the document.
const DESCRIPTIONS: &[&str] = &[
    "",
    ":library a owl:Ontology .",
    r#":library a owl:Ontology ; rdfs:label "Library" ."#,
];

/// The small signature has a class and an individual fewer, which halves the facts to ask about.
fn expression_sorts(family: &Family, is_small: bool) -> (Sorts, BoxedStrategy<String>) {
    let mut sorts = Sorts::default();
    sorts.define_words('A', &[":A", ":B", ":C", ":D"][..4 - usize::from(is_small)]);
    sorts.define_words('I', &[":a", ":b", ":c"][..3 - usize::from(is_small)]);
    sorts.define_words('s', &[":r", ":r", ":s"]);
    sorts.define_words('N', &["$s", "$s", "$s", ":t"]);
    sorts.define_words('P', &[":p", ":p", ":q"]);
    sorts.define_words('K', &["1", "2"]);
    sorts.define_words('L', family.literals);
    sorts.define_words('U', &[r#""x"^^:U"#, r#""y"^^:U"#]);
    sorts.define(
        'S',
        &[(4, "$s", "$s"), (1, "[ owl:inverseOf $s ]", "inverse $s")],
    );
    sorts.define(
        'R',
        &[(4, "$N", "$N"), (1, "[ owl:inverseOf $N ]", "inverse $N")],
    );
    sorts.define('D', &[family.ranges, ENUMERATIONS].concat());
    let definition = sorts.turtle(&[(1, "$D")]);
    sorts.define('D', RANGES);
    sorts.define('C', &[(12, "$A", "$A"), (1, "owl:Thing", "owl:Thing")]);
    sorts.define('E', EXPRESSIONS);
    sorts.define('C', &[(4, "$C", "$C"), (1, "$E", "$E")]);
    sorts.define('E', EXPRESSIONS);
    (sorts, definition)
}

fn define_rule_sorts(sorts: &mut Sorts) {
    sorts.define_words(
        'O',
        &[
            "swrlb:lessThan",
            "swrlb:greaterThanOrEqual",
            "swrlb:equal",
            "swrlb:notEqual",
        ],
    );
    sorts.define_words('M', &[r#""b""#, r#""^a$""#, r#""^ab?$""#, LARGE_PATTERN]);
    let (x, y, individual) = ((4, "var:x", "?x"), (4, "var:y", "?y"), (1, "$I", "$I"));
    for (body, head, first, second) in [
        ('b', 'h', &[x][..], &[individual][..]),
        ('B', 'H', &[x, y], &[y, individual]),
    ] {
        sorts.define('V', first);
        sorts.define('W', second);
        sorts.define(body, &atoms(ATOMS));
        // Equality and inequality in the head of a rule file are written as properties.
        let heads = atoms(ATOMS).into_iter().map(|(weight, swrl, text)| {
            let text = text.replace("?x != $W", "owl:differentFrom(?x, $W)");
            (weight, swrl, text.replace("?x = $W", "owl:sameAs(?x, $W)"))
        });
        sorts.define(head, &heads.collect::<Vec<_>>());
    }
    sorts.define('J', &[(1, "[ owl:onProperty :s ; owl:hasValue $I ]", "")]);
    sorts.define(
        'F',
        &[(1, "[ owl:onProperty :pad# ; owl:someValuesFrom :Pad# ]", "")],
    );
    sorts.define('G', &rules(PADDING_RULES));
}

/// A link that is one case of a choice, that one rule gives, and that another forbids. Chance alone
/// would hardly ever have the three agree on the link.
fn contested_link() -> String {
    let rules = rules(&[
        (1, "class $A ?x -> class $J ?x"),
        (1, "link :s ?x ?y -> false"),
    ]);
    let other = "[ owl:onProperty $N ; owl:hasValue $I2 ]";
    format!(
        "$I1 a [ owl:unionOf ( $J {other} ) ] . {} . {}",
        rules[0].1, rules[1].1
    )
}

fn cases_of(family: &'static Family, is_small: bool) -> BoxedStrategy<Case> {
    let (mut sorts, definition) = expression_sorts(family, is_small);
    define_rule_sorts(&mut sorts);
    let axiom = sorts.turtle(&[AXIOMS, &[(2, &contested_link())]].concat());
    let rule = (
        sorts.any_of(&rules(&[RULES, family.rules].concat())),
        any::<bool>(),
    );
    let rule = rule.prop_map(|(Phrase { turtle, text }, is_swrl)| match is_swrl {
        true => Rule::Swrl(turtle),
        false => Rule::Text(text),
    });
    let description = || proptest::sample::select(DESCRIPTIONS);
    let extra = prop_oneof![
        40 => Just(Extra::None),
        3 => (description(), vec(axiom.clone(), 1..4)).prop_map(|(said, axioms)| Extra::Import(said, axioms)),
        3 => description().prop_map(Extra::MissingImport),
        1 => Just(Extra::UnusedAxiom),
    ];
    let statements = (
        vec(axiom, 0..8),
        vec(sorts.turtle(&[TRIPLES, OTHER_FACTS].concat()), 0..10),
        vec(rule, 0..4),
        prop_oneof![Just(Vec::new()), vec(sorts.turtle(PADDING), 0..6)],
    );
    let questions = (
        vec(sorts.turtle(TRIPLES), 0..3),
        sorts.any_of(&[(1, "$E", "$E")]),
        0..1000_usize,
    );
    (statements, extra, definition, questions)
        .prop_map(
            |((axioms, facts, rules, padding), extra, definition, (transient, query, pick))| Case {
                axioms,
                facts,
                rules,
                padding,
                extra,
                definition,
                literals: family.literals,
                transient,
                query,
                pick,
            },
        )
        .boxed()
}

pub fn cases() -> impl Strategy<Value = Case> {
    // This choice does not shrink, since another would give an unrelated input.
    let families = [
        &INTEGERS, &INTEGERS, &INTEGERS, &BOOLEANS, &BOOLEANS, &STRINGS,
    ];
    let kinds =
        [true, true, false].map(|is_small| families.map(|family| cases_of(family, is_small)));
    let kinds = kinds.concat();
    (0..kinds.len()).prop_ind_flat_map(move |index| kinds[index].clone())
}
