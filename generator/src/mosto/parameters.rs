//! The patterns, their parameters, and the limits on a scenario's size.

use std::fmt;
use std::str::FromStr;

use super::{Scenario, real, synthetic};
use crate::{Distribution, GenerateError, ParameterError};

/// A kind of change between a source ontology and a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// Data properties move from subclasses to their root.
    LiftProperties,
    /// Data properties move from a root to its subclasses.
    SinkProperties,
    /// A class gains subclasses, which share out its data properties.
    ExtractSubclasses,
    /// A class gains superclasses, which share out its data properties.
    ExtractSuperclasses,
    /// A class is split into classes that object properties relate.
    ExtractRelatedClasses,
    /// A hierarchy is flattened into one class.
    SimplifySpecialization,
    /// Classes that object properties relate are joined into one.
    SimplifyRelatedClasses,
    /// Films and artists move from one version of DBpedia to a later one.
    OntologyEvolution,
    /// Television programmes move from the BBC's vocabulary to DBpedia's.
    VocabularyAdaptation,
    /// Web services move from OWL-S to the Minimal Service Model.
    LinkedDataPublication,
}

impl Pattern {
    /// The seven synthetic patterns, then the three real-world ones.
    pub const ALL: [Self; 10] = [
        Self::LiftProperties,
        Self::SinkProperties,
        Self::ExtractSubclasses,
        Self::ExtractSuperclasses,
        Self::ExtractRelatedClasses,
        Self::SimplifySpecialization,
        Self::SimplifyRelatedClasses,
        Self::OntologyEvolution,
        Self::VocabularyAdaptation,
        Self::LinkedDataPublication,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::LiftProperties => "lift-properties",
            Self::SinkProperties => "sink-properties",
            Self::ExtractSubclasses => "extract-subclasses",
            Self::ExtractSuperclasses => "extract-superclasses",
            Self::ExtractRelatedClasses => "extract-related-classes",
            Self::SimplifySpecialization => "simplify-specialization",
            Self::SimplifyRelatedClasses => "simplify-related-classes",
            Self::OntologyEvolution => "ontology-evolution",
            Self::VocabularyAdaptation => "vocabulary-adaptation",
            Self::LinkedDataPublication => "linked-data-publication",
        }
    }

    /// Whether parameters shape its ontologies. Those of a real-world pattern are fixed.
    pub fn is_synthetic(self) -> bool {
        !matches!(
            self,
            Self::OntologyEvolution | Self::VocabularyAdaptation | Self::LinkedDataPublication
        )
    }

    /// The parameters that it takes. It ignores the others.
    pub fn parameters(self) -> &'static [MostoParameter] {
        match self {
            Self::SimplifyRelatedClasses => &MostoParameter::ALL,
            _ if self.is_synthetic() => &MostoParameter::ALL[..6],
            _ => &MostoParameter::ALL[3..],
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Pattern {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let names = || format!("one of {}", Self::ALL.map(Self::name).join(", "));
        let found = Self::ALL.into_iter().find(|pattern| pattern.name() == text);
        found.ok_or_else(|| ParameterError::new("the pattern", names(), text))
    }
}

/// One of the seven numbers that size a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum MostoParameter {
    /// L: the levels of classes below the root.
    Levels,
    /// C: the classes that each class is related to on the next level.
    RelatedClasses,
    /// D: the data properties of each ontology.
    DataProperties,
    /// I: the individuals of the source.
    Individuals,
    /// IT: the types of each individual, as far as there are classes.
    Types,
    /// ID: the data values of each individual.
    Values,
    /// IO: the links from each individual, as far as there are individuals.
    Links,
}

impl MostoParameter {
    /// In the paper's order.
    pub const ALL: [Self; 7] = [
        Self::Levels,
        Self::RelatedClasses,
        Self::DataProperties,
        Self::Individuals,
        Self::Types,
        Self::Values,
        Self::Links,
    ];

    /// Its symbol in the paper.
    pub fn symbol(self) -> &'static str {
        ["L", "C", "D", "I", "IT", "ID", "IO"][self as usize]
    }
}

/// The parameters of a scenario of MostoBM.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mosto {
    /// The kind of change.
    pub pattern: Pattern,
    /// How the types of individuals are chosen from the classes.
    pub type_distribution: Distribution,
    /// How the properties of values are chosen.
    pub value_distribution: Distribution,
    /// How the properties of links are chosen.
    pub link_distribution: Distribution,
    numbers: [u32; 7],
}

/// The most classes, data properties and queries, and the most triples on both sides together.
const MAX_ENTITIES: f64 = 1e6;
const MAX_TRIPLES: f64 = 2e8;
/// The most types, values and links that one individual has of each.
const MAX_PER_INDIVIDUAL: u32 = 1000;

impl Mosto {
    /// L = 2, C = 2, D = 10, I = 1,000, IT = 1, ID = 2 and IO = 1, with uniform choices.
    pub fn new(pattern: Pattern) -> Self {
        Self {
            pattern,
            type_distribution: Distribution::default(),
            value_distribution: Distribution::default(),
            link_distribution: Distribution::default(),
            numbers: [2, 2, 10, 1000, 1, 2, 1],
        }
    }

    /// The value of a parameter.
    pub fn get(&self, parameter: MostoParameter) -> u32 {
        self.numbers[parameter as usize]
    }

    /// Changes the value of a parameter.
    pub fn set(&mut self, parameter: MostoParameter, value: u32) {
        self.numbers[parameter as usize] = value;
    }

    /// Refuses parameters that are out of range, or whose scenario would be too large.
    pub fn check(&self) -> Result<(), GenerateError> {
        use MostoParameter::*;
        let is_join = self.pattern == Pattern::SimplifyRelatedClasses;
        for &parameter in self.pattern.parameters() {
            let (value, symbol) = (self.get(parameter), parameter.symbol());
            let allowed = match parameter {
                Individuals if value == 0 => "at least 1".to_owned(),
                Levels | RelatedClasses if value == 0 && is_join => {
                    format!("at least 1 in {}", self.pattern)
                }
                Types | Values | Links if value > MAX_PER_INDIVIDUAL => {
                    format!("at most {MAX_PER_INDIVIDUAL}")
                }
                _ => continue,
            };
            return Err(ParameterError::new(symbol, allowed, value).into());
        }
        let too_large = self
            .sizes()
            .into_iter()
            .find(|&(_, size, limit)| size > limit);
        too_large.map_or(Ok(()), |(what, size, limit)| {
            Err(GenerateError::TooLarge { what, size, limit })
        })
    }

    /// Upper bounds on what the scenario has, each with its limit.
    fn sizes(&self) -> Vec<(&'static str, f64, f64)> {
        let [
            levels,
            related,
            properties,
            individuals,
            types,
            values,
            links,
        ] = self.numbers.map(f64::from);
        if !self.pattern.is_synthetic() {
            // A fact gives at most one fact of the target, and each target has few classes.
            let each = 1.0 + 2.0 * (types + values + links) + 6.0;
            return vec![("triples", individuals * each, MAX_TRIPLES)];
        }
        let classes = if related == 1.0 {
            levels + 1.0
        } else {
            ((libm::pow(related, levels + 1.0) - 1.0) / (related - 1.0)).round()
        };
        let branches = |leaves: f64| classes.min(leaves * (levels + 1.0));
        let (queries, target) = match self.pattern {
            Pattern::LiftProperties | Pattern::SinkProperties => {
                (classes + properties, branches(types + values))
            }
            Pattern::ExtractSubclasses => (1.0 + properties, branches(values.max(1.0))),
            Pattern::ExtractSuperclasses => (1.0 + properties, classes),
            Pattern::ExtractRelatedClasses => (classes + properties, 2.0 * classes),
            Pattern::SimplifyRelatedClasses => (
                classes + properties * (related + 1.0),
                links * (2.0 + 2.0 * values),
            ),
            _ => (classes + properties, 1.0),
        };
        let triples = individuals * (1.0 + types.min(classes) + 2.0 * values + target);
        // A reasoner closes the hierarchy, which is quadratic in its depth.
        vec![
            ("classes", classes, MAX_ENTITIES),
            ("data properties", properties, MAX_ENTITIES),
            ("queries", queries, 2.0 * MAX_ENTITIES),
            (
                "pairs of related classes",
                classes * levels.min(classes - 1.0),
                MAX_TRIPLES,
            ),
            ("triples", triples, MAX_TRIPLES),
        ]
    }

    pub(super) fn scenario(&self) -> Scenario {
        let tree = || synthetic::Tree::new(self);
        match self.pattern {
            Pattern::LiftProperties => tree().lift_properties(),
            Pattern::SinkProperties => tree().sink_properties(),
            Pattern::ExtractSubclasses => tree().extract_subclasses(),
            Pattern::ExtractSuperclasses => tree().extract_superclasses(),
            Pattern::ExtractRelatedClasses => tree().extract_related_classes(),
            Pattern::SimplifySpecialization => tree().simplify_specialization(),
            Pattern::SimplifyRelatedClasses => tree().simplify_related_classes(),
            Pattern::OntologyEvolution => real::ontology_evolution(),
            Pattern::VocabularyAdaptation => real::vocabulary_adaptation(),
            Pattern::LinkedDataPublication => real::linked_data_publication(),
        }
    }

    pub(super) fn settings(&self) -> Vec<(&'static str, String)> {
        let numbers = self
            .pattern
            .parameters()
            .iter()
            .map(|&it| (it.symbol(), self.get(it).to_string()));
        let texts = [
            ("pattern", self.pattern.to_string()),
            ("type-distribution", self.type_distribution.to_string()),
            ("value-distribution", self.value_distribution.to_string()),
            ("link-distribution", self.link_distribution.to_string()),
        ];
        texts
            .map(|(name, text)| (name, format!("\"{text}\"")))
            .into_iter()
            .chain(numbers)
            .collect()
    }
}
