//! Following `owl:imports` to files on this machine.

mod catalog;

use std::collections::{BTreeSet, HashSet};
use std::fmt;
use std::path::{Path, PathBuf};

use minerva_rdf::vocab::{owl, rdf, rdfs, swrl, xsd};
use minerva_rdf::{
    Dataset, Input, LoadError, LoadOptions, Table, TermId, iri, object_of, subject_of,
};

pub use self::catalog::CatalogError;
use self::catalog::{Catalog, file_of};

/// The name under which Protégé keeps a folder's catalog.
const CATALOG: &str = "catalog-v001.xml";

/// The vocabularies that need no file.
const BUILT_IN: [&str; 6] = [
    owl::NAMESPACE,
    rdf::NAMESPACE,
    rdfs::NAMESPACE,
    xsd::NAMESPACE,
    swrl::NAMESPACE,
    "http://www.w3.org/2003/11/swrlb#",
];

/// Why imports could not be resolved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ImportError {
    /// The catalog that was asked for cannot be read.
    #[error(transparent)]
    Catalog(#[from] CatalogError),
    /// An imported file was found and cannot be read.
    #[error(transparent)]
    Load(#[from] LoadError),
}

/// Something that a person should know about the imports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImportWarning {
    /// These imported ontologies, in alphabetical order, are missing from the graph.
    NotFound(Vec<String>),
    /// A catalog beside an input was passed over.
    BadCatalog(CatalogError),
}

impl fmt::Display for ImportWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFound(iris) => {
                let first = iris.first().map_or("", String::as_str);
                match iris.len() {
                    1 => write!(
                        f,
                        "the import <{first}> was not found, so its axioms are missing"
                    )?,
                    count => write!(
                        f,
                        "{count} imports, such as <{first}>, were not found, so their axioms are missing"
                    )?,
                }
                write!(
                    f,
                    "\n  help: nothing is downloaded; give an imported file as an input, or list it in a {CATALOG}"
                )
            }
            Self::BadCatalog(error) => write!(f, "passed over a catalog: {error}"),
        }
    }
}

/// Loads what the dataset imports, and what that imports in turn. It never uses the network.
///
/// An import is satisfied by a loaded ontology with that IRI or version IRI. Otherwise it is looked
/// up in `catalog`, then in each `catalog-v001.xml` beside a loaded file. A `file:` IRI is followed
/// if it is in or below the folder of a loaded file.
///
/// # Errors
///
/// If `catalog`, or an imported file that exists, cannot be read.
pub fn resolve_imports(
    dataset: &mut Dataset,
    options: &LoadOptions,
    catalog: Option<&Path>,
) -> Result<Vec<ImportWarning>, ImportError> {
    let (mut catalogs, mut warnings) = (Catalog::default(), Vec::new());
    if let Some(path) = catalog {
        catalogs.add(path)?;
    }
    let mut followed = HashSet::new();
    loop {
        let mut missing = unsatisfied(dataset, false);
        missing.retain(|import| !followed.contains(import));
        if missing.is_empty() {
            return Ok(warnings);
        }
        let folders = folders(dataset);
        for beside in folders
            .iter()
            .chain(&common_ancestor(&folders))
            .map(|folder| folder.join(CATALOG))
        {
            if beside.is_file() {
                warnings.extend(catalogs.add(&beside).err().map(ImportWarning::BadCatalog));
            }
        }
        let nearby = |import: &str| {
            file_of(import)?
                .canonicalize()
                .ok()
                .filter(|file| folders.iter().any(|folder| file.starts_with(folder)))
        };
        // One at a time, because a file may satisfy several imports.
        let found = missing
            .iter()
            .find_map(|import| Some((import, catalogs.find(import).or_else(|| nearby(import))?)));
        let Some((import, file)) = found else {
            // With no more headers than files, each header can be that of a file.
            if dataset.graph.rows(Table::Class(owl::ONTOLOGY)).len() <= dataset.sources.len() {
                missing = &missing & &unsatisfied(dataset, true);
            }
            warnings.extend(
                (!missing.is_empty())
                    .then(|| ImportWarning::NotFound(missing.into_iter().collect())),
            );
            return Ok(warnings);
        };
        let mut options = options.clone();
        (options.base, options.format, options.progress) = (Some(import.clone()), None, None);
        dataset.load(&[Input::Path(file)], &options)?;
        followed.insert(import.clone());
    }
}

/// People write an ontology's IRI with and without a final separator.
fn canonical(iri: &str) -> &str {
    iri.trim_end_matches(['#', '/'])
}

/// The imports that no loaded ontology answers to.
///
/// OWL 1 files type what they import as `owl:Ontology`, so that triple alone may not be a header.
fn unsatisfied(dataset: &Dataset, trust_bare_headers: bool) -> BTreeSet<String> {
    let Dataset {
        graph, dictionary, ..
    } = dataset;
    let imports = graph.rows(Table::Link(owl::IMPORTS));
    if imports.is_empty() {
        return BTreeSet::new();
    }
    let versions = graph
        .rows(Table::Link(owl::VERSION_IRI))
        .iter()
        .map(|row| object_of(*row));
    let is_described = |ontology: &TermId| {
        graph
            .tables()
            .filter(|(table, _)| !matches!(table, Table::Class(_)))
            .any(|(_, rows)| {
                rows.binary_search_by_key(ontology, |row| subject_of(*row))
                    .is_ok()
            })
    };
    let headers = graph
        .rows(Table::Class(owl::ONTOLOGY))
        .iter()
        .map(|row| subject_of(*row));
    let headers = headers.filter(|ontology| trust_bare_headers || is_described(ontology));
    let ontologies = headers.chain(imports.iter().map(|row| subject_of(*row)));
    let files: Vec<String> = dataset
        .sources
        .iter()
        .filter_map(|source| source.path.as_deref())
        .map(iri::of_path)
        .collect();
    let present = ontologies
        .chain(versions)
        .filter_map(|term| dictionary.iri(term));
    let present: HashSet<&str> = present
        .chain(files.iter().map(String::as_str))
        .chain(BUILT_IN)
        .map(canonical)
        .collect();
    let is_present = |import: &str| {
        // An OBO ontology's IRI ends in `.owl` whichever file it is read from.
        let as_owl = import
            .strip_suffix(".obo")
            .map(|stem| format!("{stem}.owl"));
        present.contains(canonical(import)) || as_owl.is_some_and(|iri| present.contains(&*iri))
    };
    let imported = imports
        .iter()
        .map(|row| object_of(*row))
        .collect::<BTreeSet<TermId>>();
    imported
        .into_iter()
        .filter_map(|term| dictionary.iri(term))
        .filter(|import| !is_present(import))
        .map(str::to_owned)
        .collect()
}

/// The folders of the loaded files, in the order of loading.
fn folders(dataset: &Dataset) -> Vec<PathBuf> {
    let files = dataset
        .sources
        .iter()
        .filter_map(|source| std::path::absolute(source.path.as_ref()?).ok());
    let mut seen = HashSet::new();
    let folders = files
        .filter_map(|file| Some(file.parent()?.to_owned()))
        .filter(|folder| seen.insert(folder.clone()));
    folders
        .filter_map(|folder| folder.canonicalize().ok())
        .collect()
}

/// The deepest folder that holds all the others, which is where a project keeps its catalog.
fn common_ancestor(folders: &[PathBuf]) -> Option<PathBuf> {
    let mut ancestors = folders.first()?.ancestors();
    ancestors
        .find(|ancestor| folders.iter().all(|folder| folder.starts_with(ancestor)))
        .map(Path::to_owned)
}
