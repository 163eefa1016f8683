//! The rules of an ontology, as minerva-rs compiles them in the mode `hybrid`.
//!
//! This module needs the crate `crepe` 0.2, and nothing else. Call [`materialize`].

#![allow(dead_code, unused_variables, clippy::all)]

/// The rules that could not be expressed here, or only in part.
pub const LEFT_OUT: &[&str] = &[
    ":Large(?x) :- :length(?x, ?y), [xsd:integer[>= 50]](?y) . (it needs the value of a literal)",
    "?x = ?y :- :Boat(?x), :Boat(?y), :mark(?x, ?z), :mark(?y, ?z) . (in part: it compares literals by their text)",
];

/// The axioms from which more may follow than any rules derive.
pub const UNCOVERED: &[&str] = &[
];

const C_THING: u32 = 0;
const C_NOTHING: u32 = 1;
const C_BOAT: u32 = 2;
const C_BOAT_3: u32 = 3;
const C_FLAGSHIP: u32 = 4;
const C_ODD: u32 = 5;
const C_LARGE: u32 = 6;
const C_THING_7: u32 = 7;
const P_SKIPPER: u32 = 8;
const P_HOME: u32 = 9;
const P_TOWS: u32 = 10;
const P_MARK: u32 = 11;
const P_NOTE: u32 = 12;
const P_LENGTH: u32 = 13;
const C14: u32 = 14;
const C15: u32 = 15;
const C16: u32 = 16;
const C17: u32 = 17;
const C18: u32 = 18;

/// Each class and property, with whether its facts are part of the result.
const NAMES: &[(Kind, u32, &str, bool)] = &[
    (Kind::Class, C_THING, "<http://www.w3.org/2002/07/owl#Thing>", false),
    (Kind::Class, C_NOTHING, "<http://www.w3.org/2002/07/owl#Nothing>", false),
    (Kind::Class, C_BOAT, "<https://example.org/marina#Boat>", true),
    (Kind::Class, C_BOAT_3, "<https://example.org/other#Boat>", true),
    (Kind::Class, C_FLAGSHIP, "<https://example.org/marina#Flagship>", true),
    (Kind::Class, C_ODD, "<https://example.org/marina#Odd>", true),
    (Kind::Class, C_LARGE, "<https://example.org/marina#Large>", true),
    (Kind::Class, C_THING_7, "<https://example.org/marina#Thing>", true),
    (Kind::Link, P_SKIPPER, "<https://example.org/marina#skipper>", true),
    (Kind::Link, P_HOME, "<https://example.org/marina#home>", true),
    (Kind::Link, P_TOWS, "<https://example.org/marina#tows>", true),
    (Kind::Value, P_MARK, "<https://example.org/marina#mark>", true),
    (Kind::Value, P_NOTE, "<https://example.org/marina#note>", true),
    (Kind::Value, P_LENGTH, "<https://example.org/marina#length>", true),
];

/// The individuals and literals that the rules mention, by their number.
const TERMS: &[&str] = &[
    "<https://example.org/marina#marina>",
    "\"afloat\\\"); // */\\n}\"",
    "<https://example.org/marina#pearl>",
];

/// What the axioms say of those individuals: their classes, and the groups in which all differ.
const MEMBERS: &[(u32, u32)] = &[
    (C15, 0),
    (C17, 2),
];
const GROUPS: &[&[u32]] = &[
];

/// Whether `owl:sameAs` and `owl:differentFrom` have their meaning, and whether differences are shown.
const HAS_EQUALITY: bool = true;
const SHOWS_DIFFERENCES: bool = false;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Class,
    Link,
    Value,
    Same,
    Different,
}

crepe::crepe! {
    // A kind of fact, a class or a property, a subject and an object.
    @input
    struct Given(Kind, u32, u32, u32);
    @output
    struct Is(u32, u32);
    struct IsNot(u32, u32);
    @output
    struct Link(u32, u32, u32);
    @output
    struct Value(u32, u32, u32);
    @output
    struct Same(u32, u32);
    @output
    struct Different(u32, u32);
    @output
    struct Clashes(u32);

    Is(c, x) <- Given(Kind::Class, c, x, _);
    Link(p, x, y) <- Given(Kind::Link, p, x, y);
    Value(p, x, v) <- Given(Kind::Value, p, x, v);
    Same(x, y) <- Given(Kind::Same, _, x, y), (HAS_EQUALITY);
    Different(x, y) <- Given(Kind::Different, _, x, y), (HAS_EQUALITY);
    Is(C_THING, x) <- Given(_, _, x, _);
    Is(C_THING, y) <- Given(kind, _, _, y), (kind != Kind::Class && kind != Kind::Value);
    Is(C_THING, x) <- Is(_, x);

    // What holds of an individual holds under each of its names.
    Same(y, x) <- Same(x, y);
    Same(x, z) <- Same(x, y), (x != y), Same(y, z);
    Is(c, y) <- Same(x, y), (x != y), Is(c, x);
    IsNot(c, y) <- Same(x, y), (x != y), IsNot(c, x);
    Link(p, y, z) <- Same(x, y), (x != y), Link(p, x, z);
    Link(p, z, y) <- Same(x, y), (x != y), Link(p, z, x);
    Value(p, y, v) <- Same(x, y), (x != y), Value(p, x, v);
    Different(y, z) <- Same(x, y), (x != y), Different(x, z);
    Different(y, x) <- Different(x, y);
    Clashes(x) <- Different(x, y), (x == y && HAS_EQUALITY);
    Clashes(x) <- Is(C_NOTHING, x), (HAS_EQUALITY);

    // :Boat SubClassOf other:Boat
    Is(C_BOAT_3, x0) <- Is(C_BOAT, x0);

    // :Boat SubClassOf :home value :marina
    Is(C14, x0) <- Is(C_BOAT, x0);
    Link(P_HOME, x0, 0) <- Is(C14, x0);
    Same(x0, 0) <- Is(C15, x0);

    // :Boat SubClassOf :note value "afloat\"); // */\n}"
    Is(C16, x0) <- Is(C_BOAT, x0);
    Value(P_NOTE, x0, 1) <- Is(C16, x0);

    // :Flagship SubClassOf {:pearl}
    Is(C17, x0) <- Is(C_FLAGSHIP, x0);
    Same(x0, 2) <- Is(C17, x0);

    // :tows Self SubClassOf :Odd
    Is(C_ODD, x0) <- Is(C18, x0);
    Link(P_TOWS, x0, x0) <- Is(C18, x0);
    Is(C18, x0) <- Link(P_TOWS, x0, y0), (x0 == y0);

    // :Boat DisjointWith :Thing
    Clashes(x0) <- Is(C_BOAT, x0), Is(C_THING_7, x0);

    // :Boat HasKey :mark
    Same(x0, x1) <- Is(C_BOAT, x0), Value(P_MARK, x0, x2), Value(P_MARK, x1, x2), Is(C_BOAT, x1);

    // :skipper Range :Thing
    Is(C_THING_7, x1) <- Link(P_SKIPPER, _, x1);

    // Functional: :skipper
    Same(x1, x2) <- Link(P_SKIPPER, x0, x1), Link(P_SKIPPER, x0, x2);
}

const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const NAMED_INDIVIDUAL: &str = "<http://www.w3.org/2002/07/owl#NamedIndividual>";
const SAME_AS: &str = "<http://www.w3.org/2002/07/owl#sameAs>";
const DIFFERENT_FROM: &str = "<http://www.w3.org/2002/07/owl#differentFrom>";

/// The facts contradict the ontology, at these individuals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inconsistent<'a>(pub Vec<&'a str>);

/// The facts about individuals that follow from some triples and are not among them, sorted.
///
/// Terms are written as in N-Triples, each in one way. Only facts of the ontology's classes and
/// properties are read, with `owl:sameAs` and `owl:differentFrom`; axioms among the triples are not.
pub fn materialize<'a>(
    triples: impl IntoIterator<Item = [&'a str; 3]>,
) -> Result<Vec<[&'a str; 3]>, Inconsistent<'a>> {
    materialize_with_hasher::<std::collections::hash_map::RandomState>(triples)
}

/// As [`materialize`]. Most of its time goes into hashing, so a quicker hasher pays.
pub fn materialize_with_hasher<'a, S: std::hash::BuildHasher + Default>(
    triples: impl IntoIterator<Item = [&'a str; 3]>,
) -> Result<Vec<[&'a str; 3]>, Inconsistent<'a>> {
    use std::collections::{HashMap, HashSet};

    let mut known: HashMap<(Kind, &str), u32, S> =
        NAMES.iter().map(|name| ((name.0, name.2), name.1)).collect();
    known.insert((Kind::Class, NAMED_INDIVIDUAL), C_THING);
    let mut terms: Vec<&'a str> = TERMS.to_vec();
    let mut numbers: HashMap<&'a str, u32, S> = terms.iter().copied().zip(0..).collect();
    let mut number = |term: &'a str| {
        *numbers.entry(term).or_insert_with(|| {
            terms.push(term);
            terms.len() as u32 - 1
        })
    };
    let mut given = HashSet::<Given, S>::default();
    for [subject, predicate, object] in triples {
        let find = |kind, name| known.get(&(kind, name)).map(|number| (kind, *number));
        let found = match predicate {
            _ if object.starts_with('"') => find(Kind::Value, predicate),
            TYPE => find(Kind::Class, object),
            SAME_AS => Some((Kind::Same, 0)),
            DIFFERENT_FROM => Some((Kind::Different, 0)),
            _ => find(Kind::Link, predicate),
        };
        if let Some((kind, name)) = found {
            let object = if kind == Kind::Class { 0 } else { number(object) };
            given.insert(Given(kind, name, number(subject), object));
        }
    }
    let mut runtime = Crepe::new();
    runtime.extend(&given);
    runtime.extend(MEMBERS.iter().map(|&(class, x)| Given(Kind::Class, class, x, 0)));
    for group in GROUPS {
        for (at, &x) in group.iter().enumerate() {
            runtime.extend(group[..at].iter().map(|&y| Given(Kind::Different, 0, x, y)));
        }
    }
    let (members, links, values, same, different, clashes) = runtime.run_with_hasher::<S>();
    let term = |number: u32| terms[number as usize];
    if !clashes.is_empty() {
        let mut individuals: Vec<&str> = clashes.iter().map(|clash| term(clash.0)).collect();
        individuals.sort_unstable();
        return Err(Inconsistent(individuals));
    }

    let shown: HashMap<u32, &str, S> =
        NAMES.iter().filter(|name| name.3).map(|name| (name.1, name.2)).collect();
    let all = (members.iter().map(|fact| Given(Kind::Class, fact.0, fact.1, 0)))
        .chain(links.iter().map(|fact| Given(Kind::Link, fact.0, fact.1, fact.2)))
        .chain(values.iter().map(|fact| Given(Kind::Value, fact.0, fact.1, fact.2)))
        .chain(same.iter().map(|fact| Given(Kind::Same, 0, fact.0, fact.1)))
        .chain(different.iter().map(|fact| Given(Kind::Different, 0, fact.0, fact.1)));
    let triple = |Given(kind, name, x, y)| match kind {
        Kind::Class => Some([term(x), TYPE, *shown.get(&name)?]),
        Kind::Link | Kind::Value => Some([term(x), *shown.get(&name)?, term(y)]),
        Kind::Same => (x != y).then(|| [term(x), SAME_AS, term(y)]),
        Kind::Different => SHOWS_DIFFERENCES.then(|| [term(x), DIFFERENT_FROM, term(y)]),
    };
    let mut inferred: Vec<_> = all.filter(|fact| !given.contains(fact)).filter_map(triple).collect();
    inferred.sort_unstable();
    Ok(inferred)
}
