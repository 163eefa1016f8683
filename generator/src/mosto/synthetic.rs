//! The seven synthetic patterns.

use super::mapping::{End, Mapping};
use super::vocabulary::{AttributeId, ClassId, Datatype, RelationId, Vocabulary};
use super::{Mosto, MostoParameter, Scenario};

const SOURCE: (&str, &str) = ("src", "http://example.org/mosto/source#");
const TARGET: (&str, &str) = ("tgt", "http://example.org/mosto/target#");
const ROOT: ClassId = ClassId(0);

/// How the classes of one ontology hang together.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Structure {
    /// The root alone.
    Single,
    /// Each class is a subclass of its parent.
    Subclasses,
    /// Each class is a superclass of its parent.
    Superclasses,
    /// An object property leads to each class from its parent.
    Related,
}

/// Which classes have the data properties.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Domains {
    Root,
    Spread,
}

/// A complete tree of classes, numbered level by level from the root.
pub(super) struct Tree {
    classes: u32,
    children: u32,
    properties: u32,
}

impl Tree {
    /// The parameters must have been checked.
    pub fn new(mosto: &Mosto) -> Self {
        let children = mosto.get(MostoParameter::RelatedClasses);
        let levels = if children == 0 {
            0
        } else {
            mosto.get(MostoParameter::Levels)
        };
        Self {
            classes: (0..=levels).map(|level| children.pow(level)).sum(),
            children,
            properties: mosto.get(MostoParameter::DataProperties),
        }
    }

    fn parent(&self, class: u32) -> ClassId {
        ClassId((class - 1) / self.children)
    }

    /// Properties are spread evenly over the classes other than the root.
    fn domain(&self, property: u32) -> ClassId {
        match self.classes - 1 {
            0 => ROOT,
            others => ClassId(1 + property * (others / self.properties).max(1) % others),
        }
    }

    fn vocabulary(
        &self,
        prefix: (&'static str, &'static str),
        structure: Structure,
        domains: Domains,
    ) -> Vocabulary {
        let mut vocabulary = Vocabulary::new(&[prefix]);
        let name = |letter: char, number: u32| format!("{}:{letter}{number}", prefix.0);
        vocabulary.add_class(&name('A', 0), &[]);
        for number in (1..self.classes).filter(|_| structure != Structure::Single) {
            let (class, parent) = (
                vocabulary.add_class(&name('A', number), &[]),
                self.parent(number),
            );
            match structure {
                Structure::Subclasses => vocabulary.classes[number as usize]
                    .superclasses
                    .push(parent),
                Structure::Superclasses => vocabulary.classes[parent.0 as usize]
                    .superclasses
                    .push(class),
                _ => _ = vocabulary.add_relation(&name('p', number), parent, class),
            }
        }
        for property in 0..self.properties {
            let domain = if domains == Domains::Root {
                ROOT
            } else {
                self.domain(property)
            };
            vocabulary.add_attribute(&name('d', property), domain, Datatype::String);
        }
        vocabulary
    }

    /// Each source class maps to its namesake, or else to the root; each property to its namesake.
    fn renaming(&self, source: (Structure, Domains), target: (Structure, Domains)) -> Scenario {
        let source = self.vocabulary(SOURCE, source.0, source.1);
        let target = self.vocabulary(TARGET, target.0, target.1);
        let classes = (0..source.classes.len() as u32)
            .map(ClassId)
            .map(|from| Mapping::Class {
                from,
                to: if target.classes.len() == 1 {
                    ROOT
                } else {
                    from
                },
            });
        let mappings = classes
            .chain(
                self.attributes()
                    .map(|id| Mapping::Value { from: id, to: id }),
            )
            .collect();
        Scenario {
            source,
            target,
            mappings,
        }
    }

    fn attributes(&self) -> impl Iterator<Item = AttributeId> {
        (0..self.properties).map(AttributeId)
    }

    fn relations(&self) -> impl Iterator<Item = RelationId> {
        (0..self.classes - 1).map(RelationId)
    }

    pub fn lift_properties(&self) -> Scenario {
        self.renaming(
            (Structure::Subclasses, Domains::Spread),
            (Structure::Subclasses, Domains::Root),
        )
    }

    pub fn sink_properties(&self) -> Scenario {
        self.renaming(
            (Structure::Subclasses, Domains::Root),
            (Structure::Subclasses, Domains::Spread),
        )
    }

    pub fn extract_subclasses(&self) -> Scenario {
        self.renaming(
            (Structure::Single, Domains::Root),
            (Structure::Subclasses, Domains::Spread),
        )
    }

    pub fn extract_superclasses(&self) -> Scenario {
        self.renaming(
            (Structure::Single, Domains::Root),
            (Structure::Superclasses, Domains::Spread),
        )
    }

    pub fn simplify_specialization(&self) -> Scenario {
        self.renaming(
            (Structure::Subclasses, Domains::Spread),
            (Structure::Single, Domains::Root),
        )
    }

    pub fn extract_related_classes(&self) -> Scenario {
        let mut mappings = vec![Mapping::Class {
            from: ROOT,
            to: ROOT,
        }];
        mappings.extend(self.relations().map(|to| Mapping::Part { from: ROOT, to }));
        mappings.extend(
            self.attributes()
                .map(|id| Mapping::PartValue { from: id, to: id }),
        );
        Scenario {
            source: self.vocabulary(SOURCE, Structure::Single, Domains::Root),
            target: self.vocabulary(TARGET, Structure::Related, Domains::Spread),
            mappings,
        }
    }

    pub fn simplify_related_classes(&self) -> Scenario {
        let source = self.vocabulary(SOURCE, Structure::Related, Domains::Spread);
        let mut attributes = vec![Vec::new(); source.classes.len()];
        self.attributes()
            .for_each(|id| attributes[source.attribute(id).domain.0 as usize].push(id));
        let mut mappings = Vec::new();
        for link in self.relations() {
            mappings.push(Mapping::Pair { link, to: ROOT });
            let relation = source.relation(link);
            for (end, class) in [
                (End::Subject, relation.domain),
                (End::Object, relation.range),
            ] {
                let of_class = attributes[class.0 as usize].iter();
                mappings.extend(of_class.map(|&id| Mapping::PairValue {
                    link,
                    end,
                    from: id,
                    to: id,
                }));
            }
        }
        Scenario {
            source,
            target: self.vocabulary(TARGET, Structure::Single, Domains::Root),
            mappings,
        }
    }
}
