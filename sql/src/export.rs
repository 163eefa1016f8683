//! The statements of an export, in their order.

use std::io::{self, Write};

use minerva_rdf::{Graph, Row, TermId, object_of, subject_of};

use crate::knowledge::{Entity, Facts, Kind, Knowledge};
use crate::layout::{Layout, Table, View};
use crate::options::{Dialect, Options};
use crate::script::{Cell, Index, PostgreSql, Quoted, Script, Sqlite, Type};
use crate::{names, terms};

const CATALOG_COLUMNS: [(&str, Type); 4] = [
    ("name", Type::Text),
    ("kind", Type::Text),
    ("iri", Type::Text),
    ("id", Type::Id),
];

/// A knowledge base, laid out as tables and views.
pub struct Export<'a> {
    knowledge: &'a Knowledge<'a>,
    options: &'a Options,
    named: Vec<(Entity, String)>,
    layout: Layout,
}

impl<'a> Export<'a> {
    /// Names the tables, and works out the views.
    pub fn new(knowledge: &'a Knowledge<'a>, options: &'a Options) -> Self {
        let entities = knowledge.entities();
        let iris: Vec<(Kind, &str)> = entities
            .iter()
            .map(|entity| (entity.kind, knowledge.iri(*entity)))
            .collect();
        let names = names::assign(&iris, &knowledge.dataset.prefixes, &options.prefix);
        let named: Vec<_> = entities.into_iter().zip(names).collect();
        Self {
            layout: Layout::new(knowledge, &named, options.form),
            knowledge,
            options,
            named,
        }
    }

    /// The IRI of each class and property whose view lacks inferred facts, and how many it lacks.
    /// Only [`Form::Dldb`](crate::Form::Dldb) has any.
    pub fn gaps(&self) -> impl Iterator<Item = (&str, usize)> {
        let gaps = self.layout.gaps.iter();
        gaps.map(|(entity, count)| (self.knowledge.iri(*entity), *count))
    }

    /// Writes the script, in many small pieces.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let catalog = self.own_name(names::CATALOG);
        match &self.options.dialect {
            Dialect::Sqlite => self.write_to(&mut Sqlite::begin(out)?),
            Dialect::PostgreSql { schema } => {
                let indexed = self.layout.tables.iter();
                let indexed: usize = indexed
                    .map(|table| 1 + columns(table.entity.kind).len())
                    .sum();
                let relations = indexed + self.layout.views.len();
                let terms = self.knowledge.dataset.dictionary.len();
                let script = PostgreSql::begin(out, schema.as_ref(), catalog, relations, terms);
                self.write_to(&mut script?)
            }
        }
    }

    fn own_name(&self, name: &str) -> String {
        format!("{}{name}", self.options.prefix.0)
    }

    fn write_to(&self, script: &mut dyn Script) -> io::Result<()> {
        self.write_catalog(script)?;
        self.write_terms(script)?;
        for table in &self.layout.tables {
            let kind = table.entity.kind;
            script.make_room(1 + columns(kind).len())?;
            let rows = self.knowledge.rows(table.entity, table.facts);
            write_table(script, table, &rows)?;
        }
        for view in &self.layout.views {
            script.make_room(1 + view.operands.len())?;
            script.create_view(&view.name, &union(view))?;
        }
        script.commit()
    }

    fn write_catalog(&self, script: &mut dyn Script) -> io::Result<()> {
        let table = self.own_name(names::CATALOG);
        script.create_table(&table, &CATALOG_COLUMNS, &["name"])?;
        for (entity, name) in &self.named {
            script.row(&[
                Cell::Text(name),
                Cell::Text(entity.kind.noun()),
                Cell::Text(self.knowledge.iri(*entity)),
                Cell::Id(entity.term),
            ])?;
        }
        script.finish_table(None)
    }

    fn write_terms(&self, script: &mut dyn Script) -> io::Result<()> {
        let dictionary = &self.knowledge.dataset.dictionary;
        let mut is_used = vec![false; dictionary.len()];
        let mut mark = |term: TermId| is_used[term.index()] = true;
        self.named.iter().for_each(|(entity, _)| mark(entity.term));
        let graphs = self.knowledge.graphs(Facts::All);
        for triple in graphs.into_iter().flat_map(Graph::triples) {
            mark(triple.subject);
            mark(triple.object);
        }
        script.create_table(&self.own_name(names::TERMS), &terms::COLUMNS, &["id"])?;
        for (_, id) in is_used.iter().zip(0..=u32::MAX).filter(|(used, _)| **used) {
            terms::write_row(script, dictionary, TermId(id))?;
        }
        script.finish_table(Some(Index::Value))
    }
}

fn columns(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::Class => &["id"],
        Kind::Property => &["subject", "object"],
    }
}

fn write_table(script: &mut dyn Script, table: &Table, rows: &[Row]) -> io::Result<()> {
    let kind = table.entity.kind;
    let key = columns(kind);
    let typed: Vec<_> = key.iter().map(|name| (*name, Type::Id)).collect();
    script.create_table(&table.name, &typed, key)?;
    for row in rows {
        script.row(&[Cell::Id(subject_of(*row)), Cell::Id(object_of(*row))][..key.len()])?;
    }
    script.finish_table((kind == Kind::Property).then_some(Index::Object))
}

fn union(view: &View) -> String {
    let selects = view.operands.iter().map(|operand| {
        let columns = match view.kind {
            Kind::Class => "id",
            Kind::Property if operand.is_inverse => "object AS subject, subject AS object",
            Kind::Property => "subject, object",
        };
        format!("SELECT {columns} FROM {}", Quoted(&operand.name))
    });
    selects.collect::<Vec<_>>().join("\n  UNION ")
}
