//! Adds files to a version of the store, and takes back what they gave before.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use minerva_pipeline::{Error, LoadOptions, Options, Report, Source};
use minerva_rdf::iri::{self, unterminated};
use minerva_rdf::vocab::owl;
use minerva_rdf::{Dataset, Dictionary, Input, Ledger, Prefixes, Quads, Table, TermId, object_of};

use crate::layer::Layer;
use crate::origins::{LoadedFile, Origins, Reason, Statements};
use crate::reasoning::Rules;
use crate::sweep::{Renumbering, sweep};
use crate::{Change, Maintenance, Snapshot, StoreError};

/// Where a load puts its triples, and what it takes back.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Placement {
    /// The IRI of the named graph that gets the triples which name none.
    pub graph: Option<String>,
    /// Take back what the same files gave before, unless something else states it too.
    pub replace: bool,
}

/// The result of [`Store::load`](crate::Store::load).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// What it did.
    pub change: Change,
    /// Whether the store is now proved complete, with counts and times.
    pub report: Report,
    /// What was guessed, repaired or passed over while reading, and what stayed in the store.
    pub warnings: Vec<String>,
}

/// Refuses a graph's name that no syntax could write.
pub(crate) fn check_graph_name(name: Option<&str>) -> Result<(), StoreError> {
    match name.filter(|name| !iri::is_valid(name)) {
        Some(name) => Err(StoreError::BadGraphName(name.to_owned())),
        None => Ok(()),
    }
}

/// The records of files, while a load changes them.
struct Books {
    files: Vec<LoadedFile>,
    direct: Statements,
    warnings: Vec<String>,
}

impl Snapshot {
    /// The next version, with more input, materialised with these options.
    pub(crate) fn loaded(
        &self,
        inputs: &[Input],
        placement: &Placement,
        reading: &LoadOptions,
        options: Options,
    ) -> Result<(Self, Option<Rules>, Loaded), StoreError> {
        check_graph_name(placement.graph.as_deref())?;
        let started = Instant::now();
        let mut dataset = self.dataset();
        dataset.prefixes = Prefixes::default();
        let mut books = Books::open(&self.origins, &self.quads());
        dataset.ledger = Some(books.ledger(placement));
        let mut source = Source::new(dataset, reading)?;
        Arc::clone(&source.pool)
            .install(|| source.read_documents(inputs))
            .map_err(Error::from)?;
        let mut dataset = source.into_dataset();

        let given = books.take_entries(&mut dataset, false);
        if placement.replace {
            books.replace(given, inputs, &mut dataset);
        } else {
            books.add(given);
        }
        dataset.ledger = Some(books.ledger(placement));
        let mut warnings = std::mem::take(&mut books.warnings);
        let mut origins = books.close();
        let is_renumbered = sweep(&mut dataset, &mut origins);
        self.keep_prefixes(&mut dataset, placement.replace);

        let reading_time = started.elapsed();
        let mut source = self.read_onto(dataset, &[], reading)?;
        source.read_time += reading_time;
        let mut books = Books {
            files: Arc::unwrap_or_clone(origins.files),
            direct: origins.direct,
            warnings: Vec::new(),
        };
        let imported = books.take_entries(&mut source.dataset, true);
        books.add(imported);
        warnings.splice(..0, source.warnings.iter().cloned());
        warnings.append(&mut books.warnings);

        let mut new = Self {
            version: self.version + 1,
            origins: books.close(),
            ..self.clone()
        };
        if new.origins.files.is_empty() {
            new.origins = Origins::default();
        }
        let settings = Arc::make_mut(&mut new.settings);
        settings.options = options;
        settings.note_rule_paths(&reading.rules);
        let (report, rules) = new.adopt(source)?;

        let ids = is_renumbered.then(|| Renumbering::between(&self.dictionary, &new.dictionary));
        let ((inserted, deleted), (derived, retracted)) = (
            gained_and_lost(&self.asserted, &new.asserted, ids.as_ref()),
            gained_and_lost(&self.inferred, &new.inferred, ids.as_ref()),
        );
        let change = Change {
            inserted,
            deleted,
            derived,
            retracted,
            maintenance: Maintenance::Full,
            version: new.version,
            ..Change::default()
        };
        Ok((
            new,
            rules,
            Loaded {
                change,
                report,
                warnings,
            },
        ))
    }

    /// The first binding of a prefix stands, unless a replacement left no term in its namespace.
    fn keep_prefixes(&self, dataset: &mut Dataset, is_replacement: bool) {
        let dictionary = &dataset.dictionary;
        for (prefix, namespace) in self.prefixes().iter() {
            let is_rebound = (dataset.prefixes.get(prefix)).is_some_and(|new| new != namespace);
            let mut iris = (0..dictionary.len() as u32).filter_map(|id| dictionary.iri(TermId(id)));
            if !(is_replacement && is_rebound) || iris.any(|iri| iri.starts_with(namespace)) {
                dataset.prefixes.insert(prefix, namespace);
            }
        }
    }
}

fn gained_and_lost(old: &Layer, new: &Layer, ids: Option<&Renumbering>) -> (usize, usize) {
    let renumbered = ids.map(|ids| Layer::from_graph(ids.graph(&old.to_graph())));
    let gained = match old.len() {
        0 => new.len(),
        _ => (new.since(renumbered.as_ref().unwrap_or(old)).values())
            .map(|delta| delta.added.len())
            .sum(),
    };
    (gained, old.len() + gained - new.len())
}

/// What tells an ontology, however an import spells its IRI.
fn key(iri: &str) -> &str {
    let iri = unterminated(iri);
    (iri.strip_suffix(".obo").or(iri.strip_suffix(".owl"))).unwrap_or(iri)
}

/// The keys of what some statements import.
fn imports(statements: &Statements, dictionary: &Dictionary) -> Vec<String> {
    let tables = [Table::Link(owl::IMPORTS), Table::Value(owl::IMPORTS)];
    (statements.graphs())
        .flat_map(|(_, graph)| {
            tables
                .iter()
                .filter_map(|table| graph.relations().get(table))
        })
        .flat_map(|rows| rows.forward().iter().map(object_of))
        .filter_map(|term| match dictionary.literal(term) {
            Some(literal) => Some(key(literal.lexical.trim()).to_owned()),
            None => Some(key(dictionary.iri(term)?).to_owned()),
        })
        .collect()
}

fn union<'a>(parts: impl IntoIterator<Item = &'a Statements>) -> Quads {
    Quads::union(&Vec::from_iter(parts.into_iter().map(Statements::to_quads)))
}

/// A file that was just read, with the name that it was given by.
type Given = (String, LoadedFile);

impl Books {
    fn open(origins: &Origins, asserted: &Quads) -> Self {
        let origins = origins.within(asserted);
        Self {
            direct: match origins.files.is_empty() {
                true => asserted.clone().into(),
                false => origins.direct,
            },
            files: Arc::unwrap_or_clone(origins.files),
            warnings: Vec::new(),
        }
    }

    fn close(self) -> Origins {
        Origins {
            files: Arc::new(self.files),
            direct: self.direct,
        }
    }

    fn ledger(&self, placement: &Placement) -> Ledger {
        Ledger {
            graph: placement.graph.clone(),
            earlier: self.files.iter().map(|file| file.reading.clone()).collect(),
            ..Ledger::default()
        }
    }

    /// The files that a dataset's ledger has. What other documents gave is direct.
    fn take_entries(&mut self, dataset: &mut Dataset, are_imports: bool) -> Vec<Given> {
        let ledger = dataset.ledger.take().unwrap_or_default();
        let (mut given, mut direct) = (Vec::new(), Vec::new());
        for entry in ledger.entries {
            let Some(reading) = entry.reading else {
                direct.push(entry.quads);
                continue;
            };
            let source = &dataset.sources[entry.source];
            let names = minerva_owl::ontology_names(source, dataset).into_iter();
            let own = source.path.as_deref().map(iri::of_path);
            let file = LoadedFile {
                reading,
                reason: match (are_imports, entry.is_found) {
                    (true, _) => Reason::Imported,
                    (false, true) => Reason::InFolder,
                    (false, false) => Reason::Named,
                },
                names: names.map(str::to_owned).chain(own).collect(),
                statements: entry.quads.into(),
            };
            given.push((source.name.clone(), file));
        }
        if !direct.is_empty() {
            direct.push(self.direct.to_quads());
            self.direct = Quads::union(&direct).into();
        }
        // An import's file is read with the import's IRI as its base.
        for (path, import) in ledger.bases.iter().filter(|_| are_imports) {
            let files = (given.iter_mut().map(|(_, file)| file)).chain(&mut self.files);
            for file in files.filter(|file| file.reading.path == *path) {
                file.names.push(import.clone());
            }
        }
        given
    }

    /// Records files beside their earlier readings.
    fn add(&mut self, given: Vec<Given>) {
        let mut earlier = BTreeMap::<PathBuf, Vec<usize>>::new();
        for (at, file) in self.files.iter().enumerate() {
            earlier
                .entry(file.reading.path.clone())
                .or_default()
                .push(at);
        }
        let mut changed = Vec::new();
        for (name, file) in given {
            let earlier = || {
                earlier
                    .get(&file.reading.path)
                    .into_iter()
                    .flatten()
                    .copied()
            };
            if earlier().any(|at| self.files[at].reading.checksum != file.reading.checksum) {
                changed.push(name);
            }
            match earlier().find(|at| self.files[*at].reading == file.reading) {
                Some(at) => {
                    let old = &mut self.files[at];
                    old.statements = union([&old.statements, &file.statements]).into();
                    old.reason = old.reason.max(file.reason);
                    old.names.extend(file.names);
                    old.names.sort_unstable();
                    old.names.dedup();
                }
                None => self.files.push(file),
            }
        }
        self.warn(
            &changed,
            "changed since an earlier load, and the store keeps what that gave\n  \
             help: `load --replace` takes the earlier statements back",
        );
    }

    /// Records files in place of their earlier readings, and removes from the dataset what only
    /// those gave. So it does for files that have left a folder, and for imports that have lapsed.
    fn replace(&mut self, given: Vec<Given>, inputs: &[Input], dataset: &mut Dataset) {
        let known = BTreeSet::from_iter(self.files.iter().map(|file| &*file.reading.path));
        let unknown = given
            .iter()
            .filter(|(_, file)| !known.contains(&*file.reading.path));
        let unknown = Vec::from_iter(unknown.map(|(name, _)| name.clone()));
        if self.direct.graphs().len() > 0 {
            self.warn(
                &unknown,
                "not on the store's record of loaded files, so nothing was taken back",
            );
        }

        let paths = BTreeSet::from_iter(given.iter().map(|(_, file)| &*file.reading.path));
        let mut old = Vec::from_iter(
            self.files
                .extract_if(.., |file| paths.contains(&*file.reading.path)),
        );
        let folders = Vec::from_iter(inputs.iter().filter_map(|input| match input {
            Input::Path(path) if path.is_dir() => path.canonicalize().ok(),
            _ => None,
        }));
        let has_left = |path: &Path| {
            folders.iter().any(|folder| path.starts_with(folder))
                && path.try_exists().is_ok_and(|exists| !exists)
        };
        let left = (self.files).extract_if(.., |file| {
            file.reason == Reason::InFolder && has_left(&file.reading.path)
        });
        let left = Vec::from_iter(left);
        let names = Vec::from_iter(
            left.iter()
                .map(|file| file.reading.path.display().to_string()),
        );
        self.warn(
            &names,
            "no longer in the folder, so the earlier statements were taken back",
        );
        old.extend(left);

        let fresh = union(given.iter().map(|(_, file)| &file.statements));
        let readings = BTreeMap::from_iter(
            old.iter()
                .map(|file| ((&file.reading.path, file.reading.checksum), file)),
        );
        for (_, mut file) in given {
            // The same bytes still answer to the imports that a catalog led to them.
            if let Some(same) = readings.get(&(&file.reading.path, file.reading.checksum)) {
                file.names = BTreeSet::from_iter(file.names.into_iter().chain(same.names.clone()))
                    .into_iter()
                    .collect();
            }
            self.files.push(file);
        }
        old.extend(self.take_lapsed_imports(&dataset.dictionary));
        if old.is_empty() {
            return;
        }

        let mut gone = union(old.iter().map(|file| &file.statements));
        gone.subtract(&fresh);
        let withdrawn = gone.len();
        gone.subtract(&union(
            self.files
                .iter()
                .map(|file| &file.statements)
                .chain([&self.direct]),
        ));
        if withdrawn > gone.len() {
            self.warnings.push(format!(
                "of the statements that the files no longer make, the store keeps {} that another file or an update made too",
                withdrawn - gone.len()
            ));
        }
        let mut quads = dataset.take_quads();
        quads.subtract(&gone);
        dataset.add(quads);

        // Only these very IRIs are sure to be still there; imports are then resolved anew.
        let forgotten = BTreeSet::from_iter(
            old.iter()
                .flat_map(|file| &file.names)
                .map(|name| key(name)),
        );
        let kept = BTreeSet::from_iter(self.files.iter().flat_map(|file| &file.names));
        (dataset.ontologies).retain(|iri| !forgotten.contains(key(iri)) || kept.contains(iri));
    }

    /// Removes the files that were read as imports, and that nothing else leads to any more.
    fn take_lapsed_imports(&mut self, dictionary: &Dictionary) -> Vec<LoadedFile> {
        let mut lapsed = Vec::from_iter(
            self.files
                .extract_if(.., |file| file.reason == Reason::Imported),
        );
        let roots = self
            .files
            .iter()
            .map(|file| &file.statements)
            .chain([&self.direct]);
        let mut wanted =
            Vec::from_iter(roots.flat_map(|statements| imports(statements, dictionary)));
        while let Some(import) = wanted.pop() {
            for file in
                lapsed.extract_if(.., |file| file.names.iter().any(|name| key(name) == import))
            {
                wanted.extend(imports(&file.statements, dictionary));
                self.files.push(file);
            }
        }
        lapsed
    }

    /// One warning for any number of files.
    fn warn(&mut self, files: &[String], what: &str) {
        self.warnings.extend(match files {
            [] => None,
            [only] => Some(format!("{only}: {what}")),
            [first, others @ ..] => Some(format!("{first} and {} more: {what}", others.len())),
        });
    }
}
