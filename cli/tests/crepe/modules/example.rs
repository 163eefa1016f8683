//! The rules of an ontology, as minerva-rs compiles them in the mode `hybrid`.
//!
//! This module needs the crate `crepe` 0.2, and nothing else. Call [`materialize`].

#![allow(dead_code, unused_variables, clippy::all)]

/// The rules that could not be expressed here, or only in part.
pub const LEFT_OUT: &[&str] = &[
    "false :- :burns(?x, ?y), [not (xsd:string)](?y) . (it needs the value of a literal)",
];

/// The axioms from which more may follow than any rules derive.
pub const UNCOVERED: &[&str] = &[
    ":Pilot SubClassOf :servesOn some :Tug",
    ":Seafarer EquivalentTo :servesOn some :Vessel",
    ":Liner EquivalentTo :callsAt min 3 owl:Thing",
    ":MixedTow EquivalentTo :MotorVessel and (:tows some :SailingVessel)",
    ":Vessel DisjointUnionOf :SailingVessel, :MotorVessel",
];

const C_THING: u32 = 0;
const C_NOTHING: u32 = 1;
const C_PERSON: u32 = 2;
const C_PLACE: u32 = 3;
const C_VESSEL: u32 = 4;
const C_FERRY: u32 = 5;
const C_TUG: u32 = 6;
const C_PILOT: u32 = 7;
const C_SEAFARER: u32 = 8;
const C_SAILING_VESSEL: u32 = 9;
const C_MOTOR_VESSEL: u32 = 10;
const C_LINER: u32 = 11;
const C_MIXED_TOW: u32 = 12;
const C_SLOW_CONVOY: u32 = 13;
const P_SERVES_ON: u32 = 14;
const P_HAS_CREW: u32 = 15;
const P_COMMANDS: u32 = 16;
const P_WITHIN: u32 = 17;
const P_MOORED_AT: u32 = 18;
const P_CALLS_AT: u32 = 19;
const P_TOWS: u32 = 20;
const P_INCLUDES: u32 = 21;
const P_BURNS: u32 = 22;
const C23: u32 = 23;
const C24: u32 = 24;
const C25: u32 = 25;
const C26: u32 = 26;
const C27: u32 = 27;
const C28: u32 = 28;
const C29: u32 = 29;
const C30: u32 = 30;
const C31: u32 = 31;

/// Each class and property, with whether its facts are part of the result.
const NAMES: &[(Kind, u32, &str, bool)] = &[
    (Kind::Class, C_THING, "<http://www.w3.org/2002/07/owl#Thing>", false),
    (Kind::Class, C_NOTHING, "<http://www.w3.org/2002/07/owl#Nothing>", false),
    (Kind::Class, C_PERSON, "<https://example.org/harbour#Person>", true),
    (Kind::Class, C_PLACE, "<https://example.org/harbour#Place>", true),
    (Kind::Class, C_VESSEL, "<https://example.org/harbour#Vessel>", true),
    (Kind::Class, C_FERRY, "<https://example.org/harbour#Ferry>", true),
    (Kind::Class, C_TUG, "<https://example.org/harbour#Tug>", true),
    (Kind::Class, C_PILOT, "<https://example.org/harbour#Pilot>", true),
    (Kind::Class, C_SEAFARER, "<https://example.org/harbour#Seafarer>", true),
    (Kind::Class, C_SAILING_VESSEL, "<https://example.org/harbour#SailingVessel>", true),
    (Kind::Class, C_MOTOR_VESSEL, "<https://example.org/harbour#MotorVessel>", true),
    (Kind::Class, C_LINER, "<https://example.org/harbour#Liner>", true),
    (Kind::Class, C_MIXED_TOW, "<https://example.org/harbour#MixedTow>", true),
    (Kind::Class, C_SLOW_CONVOY, "<https://example.org/harbour#SlowConvoy>", true),
    (Kind::Link, P_SERVES_ON, "<https://example.org/harbour#servesOn>", true),
    (Kind::Link, P_HAS_CREW, "<https://example.org/harbour#hasCrew>", true),
    (Kind::Link, P_COMMANDS, "<https://example.org/harbour#commands>", true),
    (Kind::Link, P_WITHIN, "<https://example.org/harbour#within>", true),
    (Kind::Link, P_MOORED_AT, "<https://example.org/harbour#mooredAt>", true),
    (Kind::Link, P_CALLS_AT, "<https://example.org/harbour#callsAt>", true),
    (Kind::Link, P_TOWS, "<https://example.org/harbour#tows>", true),
    (Kind::Link, P_INCLUDES, "<https://example.org/harbour#includes>", true),
    (Kind::Value, P_BURNS, "<https://example.org/harbour#burns>", true),
];

/// The individuals and literals that the rules mention, by their number.
const TERMS: &[&str] = &[
    "<https://example.org/harbour#oldPort>",
    "<https://example.org/harbour#island>",
    "<https://example.org/harbour#cape>",
];

/// What the axioms say of those individuals: their classes, and the groups in which all differ.
const MEMBERS: &[(u32, u32)] = &[
];
const GROUPS: &[&[u32]] = &[
    &[0, 1, 2],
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

    // :Ferry SubClassOf :Vessel
    Is(C_VESSEL, x0) <- Is(C_FERRY, x0);

    // :Pilot SubClassOf :servesOn some :Tug
    Is(C23, x0) <- Is(C_PILOT, x0);
    Is(C_SEAFARER, x0) <- Is(C23, x0);

    // :Seafarer EquivalentTo :servesOn some :Vessel
    Is(C24, x0) <- Is(C_SEAFARER, x0);
    Is(C_SEAFARER, x1) <- Is(C_VESSEL, x0), Link(P_SERVES_ON, x1, x0);
    Is(C_SEAFARER, x0) <- Is(C24, x0);
    Is(C_PERSON, x0) <- Is(C24, x0);

    // :Liner EquivalentTo :callsAt min 3 owl:Thing
    Is(C25, x0) <- Is(C_LINER, x0);
    Is(C26, x1) <- Link(P_CALLS_AT, x1, _);
    IsNot(C27, x0) <- Link(P_CALLS_AT, x0, x1), Link(P_CALLS_AT, x0, x2), Different(x1, x2), Link(P_CALLS_AT, x0, x3), Different(x1, x3), Different(x2, x3);
    Is(C_LINER, x0) <- Is(C26, x0), IsNot(C27, x0);
    Is(C_VESSEL, x0) <- Is(C25, x0);
    Is(C26, x0) <- Is(C25, x0);

    // :MixedTow EquivalentTo :MotorVessel and (:tows some :SailingVessel)
    Is(C_MOTOR_VESSEL, x0) <- Is(C_MIXED_TOW, x0);
    Is(C28, x0) <- Is(C_MIXED_TOW, x0);
    Is(C_MIXED_TOW, x0) <- Is(C_MOTOR_VESSEL, x0), Is(C29, x0);
    Is(C29, x0) <- Is(C28, x0);
    Is(C29, x1) <- Is(C_SAILING_VESSEL, x0), Link(P_TOWS, x1, x0);
    IsNot(C_MIXED_TOW, x0) <- IsNot(C_MOTOR_VESSEL, x0);
    IsNot(C_MIXED_TOW, x0) <- IsNot(C28, x0);
    IsNot(C_MOTOR_VESSEL, x0) <- Is(C29, x0), IsNot(C_MIXED_TOW, x0);
    IsNot(C29, x0) <- Is(C_MOTOR_VESSEL, x0), IsNot(C_MIXED_TOW, x0);
    IsNot(C28, x0) <- IsNot(C29, x0);
    IsNot(C_SAILING_VESSEL, x0) <- Link(P_TOWS, x1, x0), IsNot(C29, x1);
    Is(C_VESSEL, x0) <- Is(C28, x0);

    // :SlowConvoy EquivalentTo :includes some :MixedTow
    Is(C30, x0) <- Is(C_SLOW_CONVOY, x0);
    Is(C_SLOW_CONVOY, x1) <- Is(C_MIXED_TOW, x0), Link(P_INCLUDES, x1, x0);
    Is(C_SLOW_CONVOY, x0) <- Is(C30, x0);

    // :Tug DisjointWith :SailingVessel
    Clashes(x0) <- Is(C_TUG, x0), Is(C_SAILING_VESSEL, x0);
    IsNot(C_SAILING_VESSEL, x0) <- Is(C_TUG, x0);

    // :Vessel DisjointUnionOf :SailingVessel, :MotorVessel
    Is(C_VESSEL, x0) <- Is(C_SAILING_VESSEL, x0);
    Is(C_VESSEL, x0) <- Is(C_MOTOR_VESSEL, x0);
    Clashes(x0) <- Is(C_SAILING_VESSEL, x0), Is(C_MOTOR_VESSEL, x0);
    Is(C_SAILING_VESSEL, x0) <- Is(C_VESSEL, x0), IsNot(C_MOTOR_VESSEL, x0);
    Is(C_MOTOR_VESSEL, x0) <- Is(C_VESSEL, x0), IsNot(C_SAILING_VESSEL, x0);
    IsNot(C_VESSEL, x0) <- IsNot(C_SAILING_VESSEL, x0), IsNot(C_MOTOR_VESSEL, x0);
    IsNot(C_SAILING_VESSEL, x0) <- IsNot(C_VESSEL, x0);
    IsNot(C_MOTOR_VESSEL, x0) <- IsNot(C_VESSEL, x0);
    IsNot(C_SAILING_VESSEL, x0) <- Is(C_MOTOR_VESSEL, x0);
    IsNot(C_MOTOR_VESSEL, x0) <- Is(C_SAILING_VESSEL, x0);

    // :commands SubPropertyOf :servesOn
    Link(P_SERVES_ON, x0, x1) <- Link(P_COMMANDS, x0, x1);

    // :mooredAt o :within SubPropertyOf :mooredAt
    Link(P_MOORED_AT, x0, x2) <- Link(P_MOORED_AT, x0, x1), Link(P_WITHIN, x1, x2);

    // :hasCrew InverseOf :servesOn
    Link(P_SERVES_ON, x1, x0) <- Link(P_HAS_CREW, x0, x1);
    Link(P_HAS_CREW, x0, x1) <- Link(P_SERVES_ON, x1, x0);

    // :servesOn Domain :Person
    Is(C_PERSON, x1) <- Link(P_SERVES_ON, x1, _);

    // :within Domain :Place
    Is(C_PLACE, x1) <- Link(P_WITHIN, x1, _);

    // :callsAt Domain :Vessel
    Is(C_VESSEL, x1) <- Link(P_CALLS_AT, x1, _);

    // :burns Domain not :SailingVessel
    Clashes(x0) <- Is(C_SAILING_VESSEL, x0), Is(C31, x0);
    Is(C31, x0) <- Value(P_BURNS, x0, _);
    IsNot(C_SAILING_VESSEL, x0) <- Is(C31, x0);

    // :tows Domain :Vessel
    Is(C_VESSEL, x1) <- Link(P_TOWS, x1, _);

    // :servesOn Range :Vessel
    Is(C_VESSEL, x1) <- Link(P_SERVES_ON, _, x1);

    // :within Range :Place
    Is(C_PLACE, x1) <- Link(P_WITHIN, _, x1);

    // :mooredAt Range :Place
    Is(C_PLACE, x1) <- Link(P_MOORED_AT, _, x1);

    // :callsAt Range :Place
    Is(C_PLACE, x1) <- Link(P_CALLS_AT, _, x1);

    // :tows Range :Vessel
    Is(C_VESSEL, x1) <- Link(P_TOWS, _, x1);

    // Transitive: :within
    Link(P_WITHIN, x0, x2) <- Link(P_WITHIN, x0, x1), Link(P_WITHIN, x1, x2);

    // InverseFunctional: :commands
    Same(x1, x2) <- Link(P_COMMANDS, x1, x0), Link(P_COMMANDS, x2, x0);

    // DisjointClasses: :Person, :Place, :Vessel
    Clashes(x0) <- Is(C_PERSON, x0), Is(C_PLACE, x0);
    Clashes(x0) <- Is(C_PERSON, x0), Is(C_VESSEL, x0);
    Clashes(x0) <- Is(C_PLACE, x0), Is(C_VESSEL, x0);
    IsNot(C_VESSEL, x0) <- Is(C_PERSON, x0);
    IsNot(C_VESSEL, x0) <- Is(C_PLACE, x0);

    // From several axioms
    Is(C_MOTOR_VESSEL, x0) <- Is(C_TUG, x0);
    Is(C_PERSON, x0) <- Is(C_SEAFARER, x0);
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
