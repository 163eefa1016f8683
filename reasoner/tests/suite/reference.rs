//! The compiler and the engine against a short program of OWL 2 RL's rules, on random input.

use std::collections::BTreeSet;

use crepe::crepe;
use minerva_reasoner::{Error, KnowledgeBase, Reasoning};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{document, lines, mode, seeded, threads};

/// An axiom or a fact, over numbered classes, properties and individuals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Said {
    Member(u8, u8),
    Related(u8, u8, u8),
    Same(u8, u8),
    Different(u8, u8),
    SubClass(u8, u8),
    Intersection(u8, u8, u8),
    Disjoint(u8, u8),
    SomeImplies(u8, u8, u8),
    ImpliesAll(u8, u8, u8),
    ImpliesValue(u8, u8, u8),
    ImpliesAtMostOne(u8, u8, u8),
    Domain(u8, u8),
    SubProperty(u8, u8),
    Inverse(u8, u8),
    Chain(u8, u8, u8),
    InverseFunctional(u8),
    Asymmetric(u8),
    Key(u8, u8, u8),
}

use Said::*;

crepe! {
    @input
    struct Given(Said);
    @output
    struct Type(u8, u8);
    @output
    struct Edge(u8, u8, u8);
    @output
    struct Equal(u8, u8);
    @output
    struct Clash(u8);

    Type(x, c) <- Given(said), let Member(x, c) = said;
    Edge(x, p, y) <- Given(said), let Related(x, p, y) = said;
    Equal(x, y) <- Given(said), let Same(x, y) = said;

    Type(x, d) <- Given(said), let SubClass(c, d) = said, Type(x, c);
    Type(x, e) <- Given(said), let Intersection(c, d, e) = said, Type(x, c), Type(x, d);
    Type(x, d) <- Given(said), let SomeImplies(p, c, d) = said, Edge(x, p, y), Type(y, c);
    Type(y, d) <- Given(said), let ImpliesAll(c, p, d) = said, Type(x, c), Edge(x, p, y);
    Type(x, c) <- Given(said), let Domain(p, c) = said, Edge(x, p, _);
    Edge(x, p, y) <- Given(said), let ImpliesValue(c, p, y) = said, Type(x, c);
    Edge(x, q, y) <- Given(said), let SubProperty(p, q) = said, Edge(x, p, y);
    Edge(y, q, x) <- Given(said), let Inverse(p, q) = said, Edge(x, p, y);
    Edge(y, p, x) <- Given(said), let Inverse(p, q) = said, Edge(x, q, y);
    Edge(x, r, z) <- Given(said), let Chain(p, q, r) = said, Edge(x, p, y), Edge(y, q, z);

    Equal(x, y) <- Given(said), let InverseFunctional(p) = said, Edge(x, p, z), Edge(y, p, z);
    Equal(y, z) <- Given(said), let ImpliesAtMostOne(c, p, d) = said, Type(x, c), Edge(x, p, y), Edge(x, p, z), Type(y, d), Type(z, d);
    Equal(x, y) <- Given(said), let Key(c, p, q) = said, Type(x, c), Type(y, c), Edge(x, p, v), Edge(y, p, v), Edge(x, q, w), Edge(y, q, w);
    Equal(y, x) <- Equal(x, y);
    Equal(x, z) <- Equal(x, y), Equal(y, z);
    Type(y, c) <- Equal(x, y), Type(x, c);
    Edge(y, p, z) <- Equal(x, y), Edge(x, p, z);
    Edge(z, p, y) <- Equal(x, y), Edge(z, p, x);

    Clash(x) <- Given(said), let Different(x, y) = said, Equal(x, y);
    Clash(x) <- Given(said), let Disjoint(c, d) = said, Type(x, c), Type(x, d);
    Clash(x) <- Given(said), let Asymmetric(p) = said, Edge(x, p, y), Edge(y, p, x);
}

fn functional(said: Said) -> String {
    match said {
        Member(x, c) => format!("ClassAssertion(:C{c} :i{x})"),
        Related(x, p, y) => format!("ObjectPropertyAssertion(:r{p} :i{x} :i{y})"),
        Same(x, y) => format!("SameIndividual(:i{x} :i{y})"),
        Different(x, y) => format!("DifferentIndividuals(:i{x} :i{y})"),
        SubClass(c, d) => format!("SubClassOf(:C{c} :C{d})"),
        Intersection(c, d, e) => format!("SubClassOf(ObjectIntersectionOf(:C{c} :C{d}) :C{e})"),
        Disjoint(c, d) => format!("DisjointClasses(:C{c} :C{d})"),
        SomeImplies(p, c, d) => format!("SubClassOf(ObjectSomeValuesFrom(:r{p} :C{c}) :C{d})"),
        ImpliesAll(c, p, d) => format!("SubClassOf(:C{c} ObjectAllValuesFrom(:r{p} :C{d}))"),
        ImpliesValue(c, p, y) => format!("SubClassOf(:C{c} ObjectHasValue(:r{p} :i{y}))"),
        ImpliesAtMostOne(c, p, d) => {
            format!("SubClassOf(:C{c} ObjectMaxCardinality(1 :r{p} :C{d}))")
        }
        Domain(p, c) => format!("ObjectPropertyDomain(:r{p} :C{c})"),
        SubProperty(p, q) => format!("SubObjectPropertyOf(:r{p} :r{q})"),
        Inverse(p, q) if p == q => format!("SymmetricObjectProperty(:r{p})"),
        Inverse(p, q) => format!("InverseObjectProperties(:r{p} :r{q})"),
        Chain(p, q, r) if p == q && q == r => format!("TransitiveObjectProperty(:r{p})"),
        Chain(p, q, r) => format!("SubObjectPropertyOf(ObjectPropertyChain(:r{p} :r{q}) :r{r})"),
        InverseFunctional(p) => format!("InverseFunctionalObjectProperty(:r{p})"),
        Asymmetric(p) => format!("AsymmetricObjectProperty(:r{p})"),
        Key(c, p, q) => format!("HasKey(:C{c} (:r{p} :r{q}) ())"),
    }
}

fn input() -> impl Strategy<Value = Vec<Said>> {
    let numbers = || {
        (
            0..6_u8,
            0..6_u8,
            0..6_u8,
            0..4_u8,
            0..4_u8,
            0..4_u8,
            0..14_u8,
            1..14_u8,
        )
    };
    let axiom = (0..26, numbers()).prop_map(|(kind, (c, d, e, p, q, r, x, apart))| match kind {
        0..3 => SubClass(c, d),
        3..5 => Intersection(c, d, e),
        5..8 => SomeImplies(p, c, d),
        8..10 => ImpliesAll(c, p, d),
        10 => ImpliesValue(c, p, x),
        11 => ImpliesAtMostOne(c, p, d),
        12 => Domain(p, c),
        13..15 => SubProperty(p, q),
        15 => Inverse(p, q),
        16 => Inverse(p, p),
        17 => Chain(p, q, r),
        18..20 => Chain(p, p, p),
        20 => InverseFunctional(p),
        21 => Key(c, p, q),
        22 => Same(x, (x + apart) % 14),
        23 => Different(x, (x + apart) % 14),
        24 => Disjoint(c, (c + 1) % 6),
        _ => Asymmetric(p),
    });
    let fact = (0..3, numbers()).prop_map(|(kind, (c, _, _, p, _, _, x, y))| {
        if kind == 0 {
            Member(x, c)
        } else {
            Related(x, p, y)
        }
    });
    (vec(axiom, 3..12), vec(fact, 8..30)).prop_map(|(axioms, facts)| [axioms, facts].concat())
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn rules_derive_what_the_reference_does_on_any_number_of_threads(input in input()) {
        let mut reference = Crepe::new();
        reference.extend(input.iter().copied().map(Given));
        let (types, links, equal, clashes) = reference.run();
        let types = types.into_iter().map(|Type(x, c)| format!("i{x} type C{c}"));
        let links = links.into_iter().map(|Edge(x, p, y)| format!("i{x} r{p} i{y}"));
        let equal = equal.into_iter().filter(|Equal(x, y)| x != y).map(|Equal(x, y)| format!("i{x} sameAs i{y}"));
        let expected: Option<BTreeSet<String>> = clashes.is_empty().then(|| types.chain(links).chain(equal).collect());

        let text: Vec<String> = input.into_iter().map(functional).collect();
        let mut outputs = BTreeSet::new();
        for (count, reasoning) in [(1, Reasoning::Rl), (2, Reasoning::Rl), (8, Reasoning::Rl), (2, Reasoning::Complete)] {
            let mut base = KnowledgeBase::load(&[document(&text.join("\n"))], &threads(count)).unwrap();
            let mut options = mode(reasoning);
            // Leaves nothing for explaining a clash, which is not under test.
            options.budget = if expected.is_some() { options.budget } else { 0 };
            let found = match base.materialize(&options) {
                Ok(graph) => {
                    outputs.extend((reasoning == Reasoning::Rl).then(|| graph.inferred().map(|triple| triple.to_string()).collect::<Vec<_>>()));
                    let mut facts = lines(graph.asserted().chain(graph.inferred()));
                    facts.retain(|fact| fact.starts_with('i') && !fact.ends_with("NamedIndividual") && !fact.contains("differentFrom"));
                    Some(facts)
                }
                Err(Error::Inconsistent(_)) => None,
                Err(other) => panic!("{other}"),
            };
            prop_assert_eq!(&found, &expected, "{} on {} threads", reasoning, count);
        }
        prop_assert!(outputs.len() <= 1, "the order of the output depends on the threads");
    }
}
