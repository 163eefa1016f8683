//! Disjoint graphs read as one, with the orders and statistics that they lack made on demand.

use std::collections::BTreeMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use minerva_rdf::vocab::rdf;
use minerva_rdf::{Row, Table, TermId, object_of, row, subject_of};
use rayon::slice::ParallelSliceMut;

use super::{Order, Run, Statistics, Tables};

/// How many rows of a run are looked at to estimate its number of keys.
const SAMPLES: usize = 128;

/// How often a property is read through for one object, before it is sorted. That costs about as much.
const SCANS: u32 = 8;

pub(super) enum Source<'a> {
    Borrowed(&'a dyn Tables),
    Owned(Box<dyn Tables + Send>),
}

pub(super) struct Layer<'a> {
    sources: Vec<Source<'a>>,
    catalog: OnceLock<Catalog>,
}

#[derive(Default)]
struct Catalog {
    classes: Vec<TermId>,
    properties: BTreeMap<TermId, Cached>,
}

#[derive(Default)]
struct Cached {
    /// By [`Order`], the rows that no source has in that order.
    sorted: [OnceLock<Vec<Row>>; 2],
    scans: AtomicU32,
    statistics: OnceLock<Statistics>,
}

impl<'a> Layer<'a> {
    pub fn new(sources: Vec<Source<'a>>) -> Self {
        Self {
            sources,
            catalog: OnceLock::new(),
        }
    }

    fn sources(&self) -> impl Iterator<Item = &dyn Tables> {
        self.sources.iter().map(|source| match source {
            Source::Borrowed(tables) => *tables,
            Source::Owned(graph) => &**graph as &dyn Tables,
        })
    }

    fn catalog(&self) -> &Catalog {
        self.catalog.get_or_init(|| {
            let mut catalog = Catalog::default();
            for table in self.sources().flat_map(Tables::tables) {
                let property = match table {
                    Table::Class(class) => {
                        catalog.classes.push(class);
                        rdf::TYPE
                    }
                    Table::Link(property) | Table::Value(property) => property,
                };
                catalog.properties.entry(property).or_default();
            }
            catalog.classes.sort_unstable();
            catalog.classes.dedup();
            catalog
        })
    }

    pub fn properties(&self) -> impl Iterator<Item = TermId> {
        self.catalog().properties.keys().copied()
    }

    /// The runs of one table by subject, none of them empty.
    pub fn table(&self, table: Table) -> Vec<Run<'_>> {
        let runs = self.sources().flat_map(|source| source.by_subject(table));
        runs.filter(|run| run.len() > 0).collect()
    }

    /// The runs of a property that sources have in this order, and by subject those that they lack.
    fn stored(&self, property: TermId, order: Order) -> (Vec<Run<'_>>, Vec<Run<'_>>) {
        let (mut ready, mut lacking) = (Vec::new(), Vec::new());
        for source in self.sources() {
            for table in [Table::Link(property), Table::Value(property)] {
                match order {
                    Order::BySubject => ready.extend(source.by_subject(table)),
                    Order::ByObject => match source.by_object(table) {
                        Some(runs) => ready.extend(runs),
                        None => lacking.extend(source.by_subject(table)),
                    },
                }
            }
        }
        (ready, lacking)
    }

    /// The classes whose tables are part of this property.
    pub fn classes_in(&self, property: TermId) -> &[TermId] {
        if property == rdf::TYPE {
            &self.catalog().classes
        } else {
            &[]
        }
    }

    /// All triples of a property, as runs in this order.
    pub fn runs(&self, property: TermId, order: Order) -> Vec<Run<'_>> {
        let Some(cached) = self.catalog().properties.get(&property) else {
            return Vec::new();
        };
        let (mut runs, lacking) = self.stored(property, order);
        let mut unsorted = Vec::new();
        for source in self.sources().filter(|_| property == rdf::TYPE) {
            match source.memberships(order == Order::ByObject) {
                Some(ready) => runs.extend(ready),
                None => unsorted.push(source),
            }
        }
        let sorted = cached.sorted[order as usize].get_or_init(|| {
            if unsorted.is_empty()
                && let Some(rows) = transpose(&lacking)
            {
                return rows;
            }
            let mut rows = Vec::with_capacity(lacking.iter().map(|run| run.len()).sum());
            lacking.iter().for_each(|run| rows.extend(run.iter()));
            for &class in self.classes_in(property) {
                for run in unsorted
                    .iter()
                    .flat_map(|source| source.by_subject(Table::Class(class)))
                {
                    rows.extend(run.iter().map(|member| row(subject_of(member), class)));
                }
            }
            if order == Order::ByObject {
                rows.iter_mut().for_each(|row| *row = row.rotate_left(32));
            }
            sort(&mut rows);
            rows
        });
        runs.push(Run::new(sorted));
        runs.retain(|run| run.len() > 0);
        runs
    }

    /// The subjects of one object, ascending. `None` if the property is at hand by object, or should be.
    pub fn scan(&self, property: TermId, object: TermId) -> Option<Vec<TermId>> {
        let cached = self.catalog().properties.get(&property)?;
        let (ready, lacking) = self.stored(property, Order::ByObject);
        let is_sorted =
            !ready.is_empty() || cached.sorted[Order::ByObject as usize].get().is_some();
        if is_sorted || cached.scans.fetch_add(1, Ordering::Relaxed) >= SCANS {
            return None;
        }
        let mut subjects = Vec::new();
        for run in lacking {
            // A block is tested without branches, which takes vector instructions.
            let has_it = |block: &&[Row]| {
                block
                    .iter()
                    .fold(false, |has, &row| has | (object_of(row) == object))
            };
            let found = run
                .rows
                .chunks(32)
                .filter(has_it)
                .flatten()
                .filter(|&&row| object_of(row) == object);
            let kept = found.filter(|row| run.removed.binary_search(row).is_err());
            subjects.extend(kept.map(|&row| subject_of(row)));
        }
        subjects.sort();
        Some(subjects)
    }

    /// The size of a property, found without sorting anything.
    pub fn statistics(&self, property: TermId) -> Statistics {
        let Some(cached) = self.catalog().properties.get(&property) else {
            return Statistics::default();
        };
        *cached.statistics.get_or_init(|| {
            let (by_subject, _) = self.stored(property, Order::BySubject);
            let (by_object, lacking) = self.stored(property, Order::ByObject);
            let mut statistics = Statistics {
                rows: by_subject.iter().map(|run| run.len() as f64).sum(),
                subjects: by_subject.iter().map(|run| estimate_keys(run.rows)).sum(),
                objects: by_object
                    .iter()
                    .map(|run| estimate_keys(run.rows))
                    .sum::<f64>()
                    + count_objects(&lacking),
            };
            for &class in self.classes_in(property) {
                let members = self
                    .table(Table::Class(class))
                    .iter()
                    .map(|run| run.len() as f64)
                    .sum();
                statistics.rows += members;
                statistics.subjects = statistics.subjects.max(members);
                statistics.objects += 1.0;
            }
            statistics
        })
    }
}

/// The rows by object, by a counting sort. `None` if the objects are too far apart for one to pay.
fn transpose(runs: &[Run<'_>]) -> Option<Vec<Row>> {
    let objects = runs
        .iter()
        .flat_map(|run| run.rows)
        .map(|&row| object_of(row).index());
    let (least, most) = objects.fold((usize::MAX, 0), |(least, most), id| {
        (least.min(id), most.max(id))
    });
    let size = u32::try_from(runs.iter().map(|run| run.len()).sum::<usize>()).ok()? as usize;
    let span = most.checked_sub(least).filter(|&span| span < size * 4)?;
    let mut places = vec![0_u32; span + 1];
    runs.iter()
        .for_each(|run| run.for_each(|row| places[object_of(row).index() - least] += 1));
    let mut total = 0;
    for place in &mut places {
        total += std::mem::replace(place, total);
    }
    let mut sorted = vec![0; size];
    for run in runs {
        run.for_each(|row| {
            let place = &mut places[object_of(row).index() - least];
            sorted[*place as usize] = row.rotate_left(32);
            *place += 1;
        });
    }
    // Each run's subjects came in order, but one run after the other.
    if runs.iter().filter(|run| run.len() > 0).count() > 1 {
        sorted
            .chunk_by_mut(|&a, &b| subject_of(a) == subject_of(b))
            .for_each(<[Row]>::sort);
    }
    Some(sorted)
}

/// A rayon worker that waited here could steal a query that needs the very rows being sorted.
fn sort(rows: &mut [Row]) {
    if rows.len() < 1 << 16 || rayon::current_thread_index().is_some() {
        rows.sort_unstable();
    } else {
        rows.par_sort_unstable();
    }
}

/// A row that shares its key with `n` others stands for `1 / (n + 1)` of a key.
fn estimate_keys(rows: &[Row]) -> f64 {
    let samples = SAMPLES.min(rows.len());
    let share = |sample: usize| {
        let key = subject_of(rows[sample * rows.len() / samples]);
        let start = rows.partition_point(|&row| subject_of(row) < key);
        1.0 / rows[start..]
            .partition_point(|&row| subject_of(row) == key)
            .max(1) as f64
    };
    (0..samples).map(share).sum::<f64>() * rows.len() as f64 / samples.max(1) as f64
}

fn count_objects(runs: &[Run<'_>]) -> f64 {
    let mut seen = Vec::<u64>::new();
    for &row in runs.iter().flat_map(|run| run.rows) {
        let object = object_of(row).index();
        if object / 64 >= seen.len() {
            seen.resize(object / 32 + 1, 0);
        }
        seen[object / 64] |= 1 << (object % 64);
    }
    seen.iter().map(|word| f64::from(word.count_ones())).sum()
}
