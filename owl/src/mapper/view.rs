//! Look-ups in the tables of the reserved vocabulary.

use minerva_rdf::vocab::{self, rdf};
use minerva_rdf::{
    Dictionary, Graph, Row, Table, TermId, TermKind, Triple, member_row, object_of, subject_of,
};

use super::reserved::{MISSPELT_TYPES, local_name};
use crate::Malformed;

/// A graph, with the tables of each reserved term at hand.
pub struct View<'a> {
    pub graph: &'a Graph,
    pub dictionary: &'a Dictionary,
    tables: Vec<Tables<'a>>,
    /// RDF's bare namespace, which files that lost the `nil` of `rdf:nil` end their lists with.
    pub bare_nil: Option<TermId>,
    /// The misspelt declaring types that the graph uses, each with the type that it stands for.
    pub misspelt: Vec<(TermId, TermId)>,
}

struct Tables<'a> {
    members: &'a [Row],
    links: &'a [Row],
    values: &'a [Row],
}

/// The rows whose subject this is.
fn about(rows: &[Row], subject: TermId) -> impl Iterator<Item = &Row> + Clone {
    let start = rows.partition_point(|row| *row < member_row(subject));
    rows[start..]
        .iter()
        .take_while(move |row| subject_of(**row) == subject)
}

impl<'a> View<'a> {
    pub fn new(graph: &'a Graph, dictionary: &'a Dictionary) -> Self {
        let tables = (0..vocab::LEN as u32)
            .map(TermId)
            .map(|id| Tables {
                members: graph.rows(Table::Class(id)),
                links: graph.rows(Table::Link(id)),
                values: graph.rows(Table::Value(id)),
            })
            .collect();
        let misspelt = MISSPELT_TYPES
            .iter()
            .filter_map(|(namespace, local, meant)| {
                Some((dictionary.find_iri(&[*namespace, local].concat())?, *meant))
            });
        let (bare_nil, misspelt) = (dictionary.find_iri(rdf::NAMESPACE), misspelt.collect());
        Self {
            graph,
            dictionary,
            tables,
            bare_nil,
            misspelt,
        }
    }

    pub fn kind(&self, term: TermId) -> TermKind {
        self.dictionary.kind(term)
    }

    /// Whether the term has this reserved type.
    pub fn is_a(&self, term: TermId, class: TermId) -> bool {
        let holds = |rows: &[Row]| rows.binary_search(&member_row(term)).is_ok();
        holds(self.tables[class.index()].members)
            || self
                .misspelling(class)
                .is_some_and(|table| holds(self.graph.rows(table)))
    }

    fn misspelling(&self, class: TermId) -> Option<Table> {
        self.misspelt
            .iter()
            .find(|(_, meant)| *meant == class)
            .map(|(written, _)| Table::Class(*written))
    }

    pub fn is_misspelt(&self, class: TermId) -> bool {
        self.misspelt.iter().any(|(written, _)| *written == class)
    }

    /// The `rdf:type` triples of a reserved class.
    pub fn members(&self, class: TermId) -> impl Iterator<Item = Triple> + use<'a> {
        let graph = self.graph;
        let tables = [Table::Class(class)]
            .into_iter()
            .chain(self.misspelling(class));
        tables.flat_map(move |table| graph.rows(table).iter().map(move |row| table.triple(*row)))
    }

    /// The triples of a reserved property whose object is not a literal.
    pub fn links(&self, property: TermId) -> impl Iterator<Item = Triple> + use<'a> {
        self.tables[property.index()]
            .links
            .iter()
            .map(move |row| Table::Link(property).triple(*row))
    }

    /// All triples of a reserved property.
    pub fn triples(&self, property: TermId) -> impl Iterator<Item = Triple> + use<'a> {
        let values = self.tables[property.index()].values.iter();
        self.links(property)
            .chain(values.map(move |row| Table::Value(property).triple(*row)))
    }

    /// What a reserved property says of a subject.
    pub fn objects(
        &self,
        subject: TermId,
        property: TermId,
    ) -> impl Iterator<Item = TermId> + use<'a> {
        let Tables { links, values, .. } = self.tables[property.index()];
        about(links, subject)
            .chain(about(values, subject))
            .map(|row| object_of(*row))
    }

    pub fn has(&self, subject: TermId, property: TermId) -> bool {
        self.objects(subject, property).next().is_some()
    }

    /// The object of a property that may be given at most once.
    pub fn optional(&self, subject: TermId, property: TermId) -> Result<Option<TermId>, Malformed> {
        let mut objects = self.objects(subject, property);
        match (objects.next(), objects.next()) {
            (first, None) => Ok(first),
            _ => Err(Malformed::Repeated(local_name(property))),
        }
    }

    /// The object of a property that must be given exactly once.
    pub fn required(&self, subject: TermId, property: TermId) -> Result<TermId, Malformed> {
        self.optional(subject, property)?
            .ok_or_else(|| Malformed::Missing(local_name(property)))
    }

    /// Gathers the items of an `rdf:List`, and returns the term that ends it.
    pub fn list(&self, head: TermId, items: &mut Vec<TermId>) -> Result<TermId, Malformed> {
        let (mut cell, mut landmark) = (head, head);
        while cell != rdf::NIL && Some(cell) != self.bare_nil {
            let part = |property| {
                self.required(cell, property)
                    .map_err(|_| Malformed::BrokenList)
            };
            items.push(part(rdf::FIRST)?);
            cell = part(rdf::REST)?;
            // Brent's method: a cycle comes back to a landmark that moves ever more rarely.
            if cell == landmark {
                return Err(Malformed::CyclicList);
            }
            if items.len().is_power_of_two() {
                landmark = cell;
            }
        }
        Ok(cell)
    }
}
