//! Rows on their way between numberings and between processes.

use std::collections::BTreeMap;

use crate::engine::owner;
use minerva_rdf::{Graph, Row, Table, TermId, member_row, object_of, row, subject_of};

use super::{Fault, Mesh};

/// The most rows that a process sends at once.
const ROUND_ROWS: usize = 1 << 17;

/// Rows in any order, with any repeats.
pub(super) type Tables = BTreeMap<Table, Vec<Row>>;

/// A table as it is sent: its kind and its name.
pub(super) type Label = (u8, u32);

const KINDS: [fn(TermId) -> Table; 3] = [Table::Class, Table::Link, Table::Value];

pub(super) fn label(table: Table) -> Label {
    match table {
        Table::Class(name) => (0, name.0),
        Table::Link(name) => (1, name.0),
        Table::Value(name) => (2, name.0),
    }
}

pub(super) fn labelled((kind, name): Label) -> Table {
    KINDS[usize::from(kind)](TermId(name))
}

/// The same table in another numbering.
pub(super) fn renamed(table: Table, ids: impl FnOnce(TermId) -> TermId) -> Table {
    labelled((label(table).0, ids(table.name()).0))
}

/// The same row in another numbering.
#[inline]
pub(super) fn renumbered(old: Row, binary: bool, mut ids: impl FnMut(TermId) -> TermId) -> Row {
    match ids(subject_of(old)) {
        subject if binary => row(subject, ids(object_of(old))),
        subject => member_row(subject),
    }
}

/// Each row with its table.
pub(super) fn rows_of<'a>(
    tables: impl Iterator<Item = (Table, &'a [Row])>,
) -> impl Iterator<Item = (Table, Row)> {
    tables.flat_map(|(table, rows)| rows.iter().map(move |row| (table, *row)))
}

/// The same rows, in the numbering that `ids` lists.
pub(super) fn translated<'a>(
    tables: impl Iterator<Item = (Table, &'a [Row])>,
    ids: &[TermId],
) -> impl Iterator<Item = (Table, Row)> {
    let id = |term: TermId| ids[term.index()];
    rows_of(tables)
        .map(move |(table, row)| (renamed(table, id), renumbered(row, table.is_binary(), id)))
}

/// Sends each row to the process of its subject, and adds those that come here to `into`.
pub(super) fn route(
    mesh: &Mesh,
    rows: impl Iterator<Item = (Table, Row)>,
    into: &mut Tables,
) -> Result<(), Fault> {
    let mut rows = rows.peekable();
    loop {
        let mut outgoing = vec![Vec::<(Label, Vec<Row>)>::new(); mesh.processes()];
        for (table, row) in rows.by_ref().take(ROUND_ROWS) {
            let runs = &mut outgoing[owner(subject_of(row).0, mesh.processes())];
            match runs.last_mut() {
                Some((last, rows)) if *last == label(table) => rows.push(row),
                _ => runs.push((label(table), vec![row])),
            }
        }
        let has_more = rows.peek().is_some();
        let messages = outgoing.into_iter().map(|runs| (runs, has_more));
        let mut goes_on = false;
        for (runs, has_more) in mesh.exchange(messages.collect())? {
            goes_on |= has_more;
            for (label, rows) in runs {
                into.entry(labelled(label)).or_default().extend(rows);
            }
        }
        if !goes_on {
            return Ok(());
        }
    }
}

/// Sorts rows, and drops repeats and spare room.
pub(super) fn tidy(rows: &mut Vec<Row>) {
    minerva_rows::sort_set(rows);
    rows.shrink_to_fit();
}

pub(super) fn add_to(graph: &mut Graph, tables: Tables) {
    for (table, mut rows) in tables {
        tidy(&mut rows);
        graph.extend(table, rows);
    }
}
