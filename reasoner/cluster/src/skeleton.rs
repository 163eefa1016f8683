//! The part of the graph that every process gets. It has the axioms, the signature and the tables
//! of the whole, for the reasons that the store's [`Skeleton`] has.

use foldhash::HashSet;
use minerva_rdf::vocab::{self, owl};
use minerva_rdf::{Dataset, Dictionary, Graph, Piece, Row, Table, TermId, object_of, subject_of};

use super::tables::{Tables, add_to, label, labelled, renamed, renumbered, rows_of, translated};
use super::terms::{self, Terms, Texts, hash};
use super::{Fault, Mesh};
use minerva_pipeline::maintain::Skeleton;
use minerva_pipeline::{LoadOptions, Source};

/// The global id of each term of the skeleton.
#[derive(Default)]
pub(super) struct Names(pub Vec<TermId>);

impl Names {
    pub fn term(&self, term: TermId) -> TermId {
        self.0[term.index()]
    }

    pub fn table(&self, table: Table) -> Table {
        renamed(table, |name| self.term(name))
    }

    /// Whether the term is one of the skeleton, and not one that the reasoner has made up.
    pub fn has(&self, term: TermId) -> bool {
        term.index() < self.0.len()
    }

    /// The triples of a graph over the skeleton's terms that belong to this process.
    pub fn own_part(&self, graph: &Graph, terms: &Terms, into: &mut Tables) {
        for (table, row) in translated(graph.tables(), &self.0) {
            if terms.is_own(subject_of(row)) {
                into.entry(table).or_default().push(row);
            }
        }
    }

    fn catch_up(&mut self, dictionary: &Dictionary, terms: &mut Terms) -> Result<(), Fault> {
        let new = (self.0.len()..dictionary.len()).map(|id| dictionary.text(TermId(id as u32)));
        self.0.extend(terms.intern(new)?);
        Ok(())
    }
}

/// Triples that one process adds to the skeleton, over a dictionary of their own.
#[derive(Default)]
pub(super) struct Excerpt {
    dictionary: Dictionary,
    tables: Tables,
}

impl Excerpt {
    /// Takes the names of a piece's tables, and the rows of those that can state axioms.
    pub fn add_schema(&mut self, Piece { dictionary, tables }: &Piece) {
        let is_schema = |table: Table| Skeleton::is_always_schema(table, dictionary);
        let schema = || tables.iter().filter(|(table, _)| is_schema(*table));
        let mut is_used = vec![false; dictionary.len()];
        (tables.iter()).for_each(|(table, _)| is_used[table.name().index()] = true);
        for row in schema().flat_map(|(_, rows)| rows) {
            is_used[subject_of(*row).index()] = true;
            is_used[object_of(*row).index()] = true;
        }
        // In the order of first use, which is the order in which one machine reads the axioms.
        let id = |(id, is_used)| match is_used {
            true => self
                .dictionary
                .intern_canonical(dictionary.text(TermId(id))),
            false => TermId(0),
        };
        let ids = Vec::from_iter((0..).zip(is_used).map(id));
        for (table, row) in translated(schema().map(|(table, rows)| (*table, &rows[..])), &ids) {
            self.tables.entry(table).or_default().push(row);
        }
    }

    /// Some rows of this process's share.
    fn of(rows: &[(Table, Row)], terms: &Terms) -> Result<Self, Fault> {
        let mut used = Vec::new();
        for &(table, row) in rows {
            used.extend([table.name(), subject_of(row)]);
            used.extend(table.is_binary().then_some(object_of(row)));
        }
        used.sort_unstable();
        used.dedup();
        let mut this = Self::default();
        let ids = terms.with_texts(&used, |texts| {
            Vec::from_iter((texts.iter()).map(|text| this.dictionary.intern_canonical(text)))
        })?;
        let id = |term: TermId| ids[used.partition_point(|other| *other < term)];
        for &(table, row) in rows {
            let rows = this.tables.entry(renamed(table, id)).or_default();
            rows.push(renumbered(row, table.is_binary(), id));
        }
        Ok(this)
    }

    /// Adds the excerpts of all processes to the skeleton, in the same way on each.
    pub fn unite(self, mesh: &Mesh, skeleton: &mut Dataset) -> Result<(), Fault> {
        let mut texts = Texts::default();
        (0..self.dictionary.len() as u32)
            .for_each(|id| terms::push(&mut texts, self.dictionary.text(TermId(id))));
        let tables = self.tables.into_iter();
        let tables = Vec::from_iter(tables.map(|(table, rows)| (label(table), rows)));
        let mut united = Tables::new();
        for (texts, tables) in mesh.gather((texts, tables))? {
            let ids = terms::each(&texts).map(|text| skeleton.dictionary.intern_canonical(text));
            let tables = (tables.iter()).map(|(label, rows)| (labelled(*label), &rows[..]));
            for (table, row) in translated(tables, &Vec::from_iter(ids)) {
                united.entry(table).or_default().push(row);
            }
        }
        add_to(&mut skeleton.graph, united);
        Ok(())
    }
}

/// Completes a skeleton that has the schema's tables, and reads its axioms and the users' rules.
/// The triples of imported files join the shares.
pub(super) fn finish(
    source: &mut Source,
    terms: &mut Terms,
    asserted: &mut Graph,
    options: &LoadOptions,
) -> Result<Names, Fault> {
    let (mesh, mut names) = (terms.mesh, Names::default());
    if !(source.dataset.graph.rows(Table::Link(owl::IMPORTS))).is_empty() {
        let catalog = options.catalog.as_deref();
        minerva_owl::resolve_imports(&mut source.dataset, &source.reading, catalog)
            .map_err(Fault::new)?;
        let Dataset {
            graph, dictionary, ..
        } = &source.dataset;
        let size = format!("{} triples over {} terms", graph.len(), dictionary.len());
        mesh.agree(vec![("the ontology with its imports".to_owned(), size)])?;
    }
    names.catch_up(&source.dataset.dictionary, terms)?;
    let rows = witnesses(&source.dataset.graph, &names, asserted);
    Excerpt::of(&rows, terms)?.unite(mesh, &mut source.dataset)?;

    source.read(&[], options).map_err(Fault::new)?;
    (source.refuse_stratified_rules("a cluster")).map_err(Fault::new)?;
    let texts = Vec::from_iter(source.rule_files.iter().map(|file| &file.text));
    let rules = format!("{} files that hash to {:x}", texts.len(), hash(&texts));
    mesh.agree(vec![("--rules".to_owned(), rules)])?;
    names.catch_up(&source.dataset.dictionary, terms)?;
    let mut imported = Tables::new();
    names.own_part(&source.dataset.graph, terms, &mut imported);
    for (table, rows) in &mut imported {
        rows.retain(|row| asserted.rows(*table).binary_search(row).is_err());
    }
    imported.retain(|_, rows| !rows.is_empty());
    add_to(asserted, imported);
    Ok(names)
}

/// For each table, a row that shows it to hold facts, or else all its rows.
fn witnesses(skeleton: &Graph, names: &Names, asserted: &Graph) -> Vec<(Table, Row)> {
    let of_schema: HashSet<TermId> = names.0.iter().copied().collect();
    let reserved: HashSet<TermId> = names.0[..vocab::LEN].iter().copied().collect();
    // An axiom about this class turns its members into class assertions.
    let individuals = rows_of(skeleton.tables())
        .any(|(_, row)| [subject_of(row), object_of(row)].contains(&owl::NAMED_INDIVIDUAL))
        .then(|| names.table(Table::Class(owl::NAMED_INDIVIDUAL)));
    let chosen = asserted.tables().map(|(table, rows)| {
        let is_any_enough = !table.is_binary() || reserved.contains(&table.name());
        let is_witness = |row: &Row| is_any_enough || !of_schema.contains(&subject_of(*row));
        match rows.iter().position(is_witness) {
            Some(at) if Some(table) != individuals => (table, &rows[at..=at]),
            _ => (table, rows),
        }
    });
    rows_of(chosen).collect()
}
