//! States facts about representatives under every alias.

use foldhash::HashMap;
use minerva_rdf::{Row, Table, TermId, object_of, row, subject_of};
use minerva_rules::Equality;

use super::Fault;
use super::tables::{Tables, renumbered, route, rows_of, tidy};
use super::terms::Terms;
use minerva_pipeline::graph::MAX_EXPANDED;

pub(super) struct Aliases<'a> {
    equality: &'a Equality,
    /// The names of each representative that has several.
    classes: HashMap<u32, Vec<u32>>,
}

impl<'a> Aliases<'a> {
    pub fn new(equality: &'a Equality) -> Self {
        let classes = equality.classes();
        Self { equality, classes }
    }

    /// A row about representatives.
    pub fn restated(&self, table: Table, row: Row) -> Row {
        let find = |term: TermId| TermId(self.equality.find(term.0));
        renumbered(row, table.is_binary(), find)
    }

    /// How many rows one about representatives stands for.
    pub fn count(&self, table: Table, row: Row) -> u64 {
        let (subjects, objects) = self.names(table, row);
        subjects.map_or(1, |all| all.len() as u64) * objects.map_or(1, |all| all.len() as u64)
    }

    fn names(&self, table: Table, row: Row) -> (Option<&Vec<u32>>, Option<&Vec<u32>>) {
        let objects = self.classes.get(&object_of(row).0);
        (
            self.classes.get(&subject_of(row).0),
            objects.filter(|_| matches!(table, Table::Link(_))),
        )
    }

    fn under_aliases(&self, table: Table, fact: Row) -> impl Iterator<Item = (Table, Row)> {
        fn or_only(all: Option<&Vec<u32>>, only: TermId) -> impl Iterator<Item = TermId> {
            let several = all.into_iter().flatten().copied().map(TermId);
            several.chain(all.is_none().then_some(only))
        }
        let (subjects, objects) = self.names(table, fact);
        or_only(subjects, subject_of(fact)).flat_map(move |subject| {
            or_only(objects, object_of(fact)).map(move |object| (table, row(subject, object)))
        })
    }

    /// Replaces this process's facts about representatives by its part of those under every alias,
    /// and adds the links between aliases to `same`. `besides` counts towards the limit.
    pub fn expand(
        &self,
        facts: &mut Tables,
        same: Table,
        besides: u64,
        terms: &Terms,
    ) -> Result<(), Fault> {
        let mut folded = Tables::new();
        for (table, rows) in facts.iter_mut().filter(|_| !self.classes.is_empty()) {
            let several = rows.extract_if(.., |row| self.count(*table, *row) > 1);
            tidy(folded.entry(*table).or_insert(several.collect()));
        }
        let folded = || rows_of(folded.iter().map(|(table, rows)| (*table, &rows[..])));
        let own = || {
            let names = (self.classes.values()).flat_map(|all| all.iter().map(move |a| (*a, all)));
            names.filter(|(name, _)| terms.is_own(TermId(*name)))
        };
        let counts = folded().map(|(table, row)| self.count(table, row) - 1);
        let count =
            (counts.chain(own().map(|(_, all)| all.len() as u64))).fold(0, u64::saturating_add);
        let count = terms.mesh.sum(count)?.saturating_add(besides);
        if count > MAX_EXPANDED * terms.mesh.processes() as u64 {
            return Err(Fault::common(format_args!(
                "spelling out every owl:sameAs alias and closing the hierarchies would take at \
                 least {count} triples, and the limit is a billion for each process"
            )));
        }
        for (name, all) in own() {
            let others = all.iter().filter(|other| **other != name);
            let links = others.map(|other| row(TermId(name), TermId(*other)));
            facts.entry(same).or_default().extend(links);
        }
        let rows = folded().flat_map(|(table, row)| self.under_aliases(table, row));
        route(terms.mesh, rows, facts)
    }
}
