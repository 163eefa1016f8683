//! The facts that go into the rules, and the triples that come out.

use std::borrow::Cow;
use std::mem::take;

use crate::engine::{self, Definition, Share};
use minerva_rdf::vocab::owl;
use minerva_rdf::{Row, Table, TermId, member_row, object_of, row, subject_of};
use minerva_rules::Predicate;

use super::Run;
use crate::aliases::Aliases;
use crate::operations::Values;
use crate::tables::{Tables, renumbered, route, tidy};
use crate::{Fault, clashes};
use minerva_logic::normal::{Atom, Index, Origin};
use minerva_pipeline::Reasoning;
use minerva_pipeline::derive::LowerBound;
use minerva_pipeline::graph::Inferred;
use minerva_pipeline::horn::Symbol;
use minerva_pipeline::literals::Caveats;

/// Facts that the rules start from. They are borrowed if they are a table of the input.
type Given<'a> = Vec<(Predicate, Cow<'a, [Row]>)>;

/// This process's part of the lower bound.
pub(super) struct Derived<'a> {
    given: Given<'a>,
    share: Share,
    pub clashes: Vec<(TermId, Origin)>,
    /// Those of all processes.
    pub caveats: Caveats,
}

impl<'a> Run<'a, '_> {
    /// This process's part of a table, which is named as in the skeleton.
    fn rows(&self, table: Table) -> &'a [Row] {
        self.asserted.rows(self.names.table(table))
    }

    /// The predicates that the graph shows, with their tables.
    fn shown_tables(&self, index: &Index, lower: &LowerBound) -> Vec<Option<Table>> {
        let inferred = Inferred::new(self.problem, false);
        let mut tables = vec![None; lower.datalog.binary.len()];
        for (symbol, predicate) in &lower.predicates {
            let table = inferred.shown_table(index, *symbol);
            tables[predicate.index()] = table.map(|table| self.names.table(table));
        }
        tables
    }

    /// The individuals that this process keeps, as members of a class.
    fn individuals(&self, index: &Index) -> Result<Vec<Row>, Fault> {
        let (facts, dictionary) = (self.problem.facts, &self.problem.source.dataset.dictionary);
        let named = index.form.individuals(facts, dictionary).into_iter();
        let named = named.map(|term| self.names.term(term));
        let mut own = Vec::from_iter(named.filter(|t| self.terms.is_own(*t)).map(member_row));
        let mut settled = 0;
        let tables = facts.tables().map(|(table, _)| table);
        for table in tables.filter(|table| index.form.holds_facts(*table)) {
            let rows = self.rows(table);
            own.extend(rows.iter().map(|row| member_row(subject_of(*row))));
            if let Table::Link(_) = table {
                let objects = rows.iter().map(|row| (table, member_row(object_of(*row))));
                let mut arrived = Tables::new();
                route(self.terms.mesh, objects, &mut arrived)?;
                own.extend(arrived.into_values().flatten());
            }
            if own.len() > 2 * settled {
                tidy(&mut own);
                settled = own.len();
            }
        }
        tidy(&mut own);
        Ok(own)
    }

    /// What one machine would start from: what it takes from the skeleton, and the
    /// same from the shares.
    fn given(&self, index: &Index, lower: &LowerBound) -> Result<Given<'a>, Fault> {
        let (names, mut given) = (self.names, Given::new());
        for ((at, rows), binary) in (0..).zip(&lower.fixpoint.given).zip(&lower.datalog.binary) {
            let real = (rows.iter()).filter(|r| names.has(subject_of(**r).max(object_of(**r))));
            let global = real.map(|row| renumbered(*row, *binary, |term| names.term(term)));
            let own = global.filter(|row| self.terms.is_own(subject_of(*row)));
            given.push((Predicate(at), own.collect()));
        }
        for (symbol, predicate) in &lower.predicates {
            let rows = match (symbol, symbol.table(index)) {
                (Symbol::Is(Atom::TOP), _) => Cow::Owned(self.individuals(index)?),
                (Symbol::Different, _) => {
                    let stated = self.rows(Table::Link(owl::DIFFERENT_FROM)).iter();
                    stated.flat_map(|row| [*row, row.rotate_left(32)]).collect()
                }
                (_, Some(table)) => Cow::Borrowed(self.rows(table)),
                (_, None) => continue,
            };
            given.push((*predicate, rows));
        }
        let same = || Cow::Borrowed(self.rows(Table::Link(owl::SAME_AS)));
        given.extend(lower.datalog.same.map(|predicate| (predicate, same())));
        given.retain(|(_, rows)| !rows.is_empty());
        given.sort_by_key(|(predicate, _)| *predicate);
        Ok(given)
    }

    /// This process's groups of different individuals, each with its axiom.
    fn groups<'i>(
        &self,
        index: &'i Index,
    ) -> impl Iterator<Item = (Vec<u32>, Origin)> + Clone + use<'a, 'i> {
        let (names, mesh) = (self.names, self.terms.mesh);
        let of_axioms = index.form.assertions.different.iter();
        let of_axioms = of_axioms.skip(mesh.process()).step_by(mesh.processes());
        let of_axioms = of_axioms.map(|(group, origin)| {
            let real = group.iter().filter(|term| names.has(**term));
            (real.map(|term| names.term(*term).0).collect(), *origin)
        });
        let stated = self.rows(Table::Link(owl::DIFFERENT_FROM)).iter();
        let stated = stated.map(|row| (vec![subject_of(*row).0, object_of(*row).0], Origin::NONE));
        let has_meaning = self.problem.reasoning > Reasoning::Rdfs;
        of_axioms.chain(stated).take_while(move |_| has_meaning)
    }

    pub(super) fn evaluate(
        &mut self,
        index: &Index,
        lower: &LowerBound,
    ) -> Result<Derived<'a>, Fault> {
        let (lowered, names, mesh) = (&lower.datalog, self.names, self.terms.mesh);
        let mut wanted =
            Vec::from_iter(self.shown_tables(index, lower).iter().map(Option::is_some));
        (lower.clashes.iter()).for_each(|(_, clash)| wanted[clash.index()] = true);
        if !lowered.constants.keys().all(|term| names.has(*term)) {
            return Err(Fault::common("a rule names a term that the input lacks"));
        }
        let constants = lowered.constants.iter();
        let constants = constants.map(|(term, predicate)| (*predicate, names.term(*term).0));
        let program = Definition {
            rules: &lowered.rules,
            binary: &lowered.binary,
            constants: &Vec::from_iter(constants),
            wanted: &wanted,
        };
        let (given, groups) = (self.given(index, lower)?, self.groups(index));
        let skeleton = &self.problem.source.dataset.dictionary;
        let mut values = Values::new(self.terms, skeleton, &index.form, &lowered.operations)?;
        let share = engine::evaluate(
            mesh,
            self.threads,
            &program,
            &Vec::from_iter(
                given
                    .iter()
                    .map(|(predicate, rows)| (*predicate, &rows[..])),
            ),
            &mut groups.clone().map(|(group, _)| group),
            &mut values,
        )?;
        let caveats = Caveats {
            open_value: mesh.any(values.caveats.open_value)?,
            too_long: mesh.any(values.caveats.too_long)?,
            unevaluated: mesh
                .gather(values.caveats.unevaluated)?
                .into_iter()
                .flatten()
                .next(),
        };

        let mut clashes = Vec::new();
        for (origin, clash) in &lower.clashes {
            let start = given.partition_point(|(predicate, _)| predicate < clash);
            let stated = given[start..].iter().take_while(|part| part.0 == *clash);
            let stated = stated.flat_map(|(_, rows)| rows.iter());
            let rows = stated.chain(&share.derived[clash.index()]);
            clashes.extend(rows.map(|row| (subject_of(*row), *origin)));
        }
        for (group, origin) in groups {
            clashes.extend(clashes::conflicts(&group, &share.equality).map(|term| (term, origin)));
        }
        Ok(Derived {
            given,
            share,
            clashes,
            caveats,
        })
    }

    /// This process's triples about individuals, some of which the input may have too.
    pub(super) fn shown(
        &self,
        index: &Index,
        lower: &LowerBound,
        Derived { given, share, .. }: Derived,
        of_hierarchies: u64,
    ) -> Result<Tables, Fault> {
        let (shown, mut derived) = (self.shown_tables(index, lower), share.derived);
        let (aliases, mut tables) = (&Aliases::new(&share.equality), Tables::new());
        for (table, rows) in shown.iter().zip(&mut derived) {
            match table.map(|table| tables.entry(table).or_default()) {
                Some(known) if known.is_empty() => *known = take(rows),
                Some(known) => known.append(rows),
                None => {}
            }
        }
        let parts = (given.iter()).filter_map(|(of, rows)| Some((shown[of.index()]?, rows)));
        let restated = parts.flat_map(|(table, rows)| {
            let is_input = matches!(rows, Cow::Borrowed(_));
            let restated = rows.iter().map(move |row| aliases.restated(table, *row));
            let new = restated.filter(move |row| !is_input || aliases.count(table, *row) > 1);
            new.map(move |row| (table, row))
        });
        route(self.terms.mesh, restated, &mut tables)?;
        let same = self.names.table(Table::Link(owl::SAME_AS));
        aliases.expand(&mut tables, same, of_hierarchies, self.terms)?;

        if self.options.tautologies {
            let individuals = self.individuals(index)?;
            let terms = individuals.iter().map(|member| subject_of(*member));
            (tables.entry(same).or_default()).extend(terms.map(|term| row(term, term)));
            let things = self.names.table(Table::Class(owl::THING));
            tables.entry(things).or_default().extend(individuals);
        }
        Ok(tables)
    }
}
