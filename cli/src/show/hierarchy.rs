//! Hierarchies as a tree, a graph, and axioms.

use std::io::{self, Write};

use minerva_rdf::{Dictionary, Format, Graph, Prefixes, Triple};
use minerva_reasoner::{Classification, Entity, Hierarchy, Relation, RelationKind};

use crate::console::inert;

/// A deeper branch is not indented further, and shows its depth.
const MAX_INDENT: usize = 40;

/// The words for one of the three hierarchies.
struct Words {
    title: &'static str,
    entity: &'static str,
    inclusion: &'static str,
    equivalence: &'static str,
}

fn hierarchies<'c, 'a>(all: &'c Classification<'a>) -> [(&'c Hierarchy<'a>, Words); 3] {
    let words = |title, entity, inclusion, equivalence| Words {
        title,
        entity,
        inclusion,
        equivalence,
    };
    [
        (
            &all.classes,
            words("Classes", "Class", "SubClassOf", "EquivalentClasses"),
        ),
        (
            &all.object_properties,
            words(
                "Object properties",
                "ObjectProperty",
                "SubObjectPropertyOf",
                "EquivalentObjectProperties",
            ),
        ),
        (
            &all.data_properties,
            words(
                "Data properties",
                "DataProperty",
                "SubDataPropertyOf",
                "EquivalentDataProperties",
            ),
        ),
    ]
}

fn relations<'a>(hierarchy: &Hierarchy<'a>, inferred_only: bool) -> Vec<Relation<'a>> {
    let mut relations = hierarchy.relations();
    relations.retain(|relation| !(inferred_only && relation.is_stated()));
    relations
}

/// A label with the name behind it, or the name alone.
fn caption(entity: Entity) -> String {
    let name = entity.name();
    match entity
        .label()
        .filter(|label| name.trim_end_matches('>').rsplit([':', '#', '/']).next() != Some(label))
    {
        Some(label) => format!("{} ({name})", inert(&label).replace('\n', " ")),
        None => name,
    }
}

fn captions(entities: &[Entity]) -> String {
    entities
        .iter()
        .map(|entity| caption(*entity))
        .collect::<Vec<_>>()
        .join(" = ")
}

/// Each hierarchy as a tree. What is below a node with several parents is shown once.
pub fn tree(out: &mut dyn Write, all: &Classification) -> io::Result<()> {
    for (at, (hierarchy, _)) in hierarchies(all).into_iter().enumerate() {
        if at > 0
            && hierarchy.nodes.len() == 1
            && hierarchy.nodes[0].members.len() == 1
            && hierarchy.unsatisfiable.is_empty()
        {
            continue;
        }
        let captions: Vec<String> = hierarchy
            .nodes
            .iter()
            .map(|node| captions(&node.members))
            .collect();
        let mut order: Vec<usize> = (0..captions.len()).collect();
        order.sort_by_cached_key(|node| (captions[*node].to_lowercase(), *node));
        let mut children = vec![Vec::new(); order.len()];
        order.into_iter().for_each(|node| {
            hierarchy.nodes[node]
                .parents
                .iter()
                .for_each(|parent| children[*parent].push(node))
        });

        writeln!(out, "{}{}", if at > 0 { "\n" } else { "" }, captions[0])?;
        let mut is_shown = vec![false; captions.len()];
        let mut path = vec![children[0].iter()];
        while let Some(siblings) = path.last_mut() {
            let Some(&node) = siblings.next() else {
                path.pop();
                continue;
            };
            let branch = if siblings.len() == 0 {
                "└─"
            } else {
                "├─"
            };
            let indent: String = path[..path.len() - 1]
                .iter()
                .take(MAX_INDENT)
                .map(|rest| if rest.len() == 0 { "   " } else { "│  " })
                .collect();
            let depth = if path.len() > MAX_INDENT {
                format!(" [{}]", path.len())
            } else {
                String::new()
            };
            let is_repeat =
                std::mem::replace(&mut is_shown[node], true) && !children[node].is_empty();
            writeln!(
                out,
                "{indent}{branch}{depth} {}{}",
                captions[node],
                if is_repeat { " (see above)" } else { "" }
            )?;
            path.extend((!is_repeat).then(|| children[node].iter()));
        }

        let mut unsatisfiable: Vec<String> = hierarchy
            .unsatisfiable
            .iter()
            .map(|entity| caption(*entity))
            .collect();
        unsatisfiable.sort();
        if !unsatisfiable.is_empty() {
            writeln!(out, "\n{} (unsatisfiable)", hierarchy.bottom.name())?;
            unsatisfiable
                .iter()
                .try_for_each(|caption| writeln!(out, "= {caption}"))?;
        }
    }
    Ok(())
}

/// The direct relations that the input does not state, one on each line.
pub fn inferences(out: &mut dyn Write, all: &Classification) -> io::Result<()> {
    let mut separator = "";
    for (hierarchy, words) in hierarchies(all) {
        let line = |relation: Relation| {
            let sign = if relation.kind == RelationKind::Inclusion {
                "⊑"
            } else {
                "="
            };
            format!(
                "  {} {sign} {}\n",
                caption(relation.subject),
                caption(relation.object)
            )
        };
        let mut lines: Vec<String> = relations(hierarchy, true).into_iter().map(line).collect();
        lines.sort();
        if !lines.is_empty() {
            write!(
                out,
                "{}{}\n{}",
                std::mem::replace(&mut separator, "\n"),
                words.title,
                lines.concat()
            )?;
        }
    }
    Ok(())
}

pub fn rdf(
    out: &mut dyn Write,
    all: &Classification,
    inferred_only: bool,
    prefixes: &Prefixes,
    format: Format,
) -> io::Result<()> {
    let mut dictionary = Dictionary::new();
    let mut triples = Vec::new();
    for relation in hierarchies(all)
        .into_iter()
        .flat_map(|(hierarchy, _)| relations(hierarchy, inferred_only))
    {
        let [subject, predicate, object] = [relation.subject, relation.predicate, relation.object]
            .map(|entity| dictionary.intern_iri(entity.iri()));
        triples.push(Triple {
            subject,
            predicate,
            object,
        });
    }
    minerva_rdf::write(
        out,
        &[&Graph::from_triples(triples, &dictionary)],
        &dictionary,
        prefixes,
        format,
    )
}

/// An ontology in OWL's functional syntax.
pub fn functional(
    out: &mut dyn Write,
    all: &Classification,
    inferred_only: bool,
    prefixes: &Prefixes,
) -> io::Result<()> {
    // Unlike Turtle, this syntax has no escapes and no colons in the local part of a name.
    let name = |entity: Entity| match prefixes.split(entity.iri()) {
        Some((prefix, local))
            if !local.is_empty() && local.chars().all(|c| c.is_alphanumeric() || c == '_') =>
        {
            format!("{prefix}:{local}")
        }
        _ => format!("<{}>", entity.iri()),
    };
    prefixes
        .iter()
        .try_for_each(|(prefix, namespace)| writeln!(out, "Prefix({prefix}:=<{namespace}>)"))?;
    writeln!(out, "\nOntology(")?;
    for (hierarchy, words) in hierarchies(all) {
        for entity in hierarchy
            .nodes
            .iter()
            .flat_map(|node| &node.members)
            .skip(1)
            .chain(&hierarchy.unsatisfiable)
        {
            writeln!(out, "Declaration({}({}))", words.entity, name(*entity))?;
        }
        for relation in relations(hierarchy, inferred_only) {
            let keyword = if relation.kind == RelationKind::Inclusion {
                words.inclusion
            } else {
                words.equivalence
            };
            writeln!(
                out,
                "{keyword}({} {})",
                name(relation.subject),
                name(relation.object)
            )?;
        }
    }
    writeln!(out, ")")
}

/// A Graphviz graph, in which what the input does not state is dashed.
pub fn dot(out: &mut dyn Write, all: &Classification, inferred_only: bool) -> io::Result<()> {
    let quoted = |text: &str| {
        format!(
            "\"{}\"",
            text.replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;")
        )
    };
    writeln!(
        out,
        "digraph hierarchy {{\n  rankdir=RL;\n  node [shape=box, style=rounded, fontname=\"sans-serif\"];"
    )?;
    for (hierarchy, words) in hierarchies(all) {
        let id = |entity: Entity| quoted(&format!("{} {}", words.entity, entity.iri()));
        let mut drawn = std::collections::HashSet::new();
        for relation in relations(hierarchy, inferred_only) {
            for entity in [relation.subject, relation.object]
                .into_iter()
                .filter(|entity| drawn.insert(entity.iri()))
            {
                let label = entity
                    .label()
                    .map_or_else(|| entity.name(), |label| inert(&label));
                let shape = if words.entity == "Class" {
                    ""
                } else {
                    ", shape=ellipse"
                };
                writeln!(out, "  {} [label={}{shape}];", id(entity), quoted(&label))?;
            }
            let style = if relation.is_stated() {
                "solid"
            } else {
                "dashed"
            };
            let ends = if relation.kind == RelationKind::Inclusion {
                ""
            } else {
                ", dir=both"
            };
            writeln!(
                out,
                "  {} -> {} [style={style}{ends}];",
                id(relation.subject),
                id(relation.object)
            )?;
        }
    }
    writeln!(out, "}}")
}
