//! Following `owl:imports` to files on this machine.

mod identity;

use std::collections::{BTreeSet, HashSet};
use std::fmt;
use std::path::{Path, PathBuf};

use minerva_rdf::catalog::{Catalog, CatalogError, file_of};
use minerva_rdf::iri::unterminated;
use minerva_rdf::vocab::{owl, rdf, rdfs, swrl, xsd};
use minerva_rdf::{Dataset, Input, LoadError, LoadOptions, Table, iri, object_of, subject_of};

pub use self::identity::names as ontology_names;

const CATALOG: &str = Catalog::FILE_NAME;

/// The vocabularies that need no file.
const BUILT_IN: [&str; 6] = [
    owl::NAMESPACE,
    rdf::NAMESPACE,
    rdfs::NAMESPACE,
    xsd::NAMESPACE,
    swrl::NAMESPACE,
    minerva_datatypes::builtins::NAMESPACE,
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
/// An import is satisfied by a document that was read, if that is the ontology with this IRI or
/// version IRI. Otherwise it is looked up in `catalog`, then in each `catalog-v001.xml` beside a
/// loaded file. A `file:` IRI is followed if it is in or below the folder of a loaded file.
/// [`Dataset::ontologies`] gains every IRI for which a document was read.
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
    let mut identified = 0;
    loop {
        let sources = dataset.sources[identified..].iter();
        let sources = sources.filter(|source| !source.apart);
        let names = sources.flat_map(|source| identity::names(source, dataset));
        let names: Vec<String> = names.map(str::to_owned).collect();
        dataset.ontologies.extend(names);
        identified = dataset.sources.len();
        let missing = unsatisfied(dataset);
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
            warnings.push(ImportWarning::NotFound(missing.into_iter().collect()));
            return Ok(warnings);
        };
        let mut options = options.clone();
        (options.base, options.format, options.progress) = (Some(import.clone()), None, None);
        dataset.load(&[Input::Path(file)], &options)?;
        dataset.ontologies.insert(import.clone());
    }
}

/// Forgets the ontologies that the graph no longer names, as after an update that cleared it. Their
/// documents must be read again before they satisfy an import.
pub fn forget_deleted_ontologies(dataset: &mut Dataset) {
    let Dataset {
        graph,
        dictionary,
        ontologies,
        ..
    } = dataset;
    let headers = graph.rows(Table::Class(owl::ONTOLOGY)).iter();
    let links = [owl::IMPORTS, owl::VERSION_IRI].map(|property| graph.rows(Table::Link(property)));
    let links = links.into_iter().flatten();
    let terms = (headers.map(|row| subject_of(*row)))
        .chain(links.flat_map(|row| [subject_of(*row), object_of(*row)]));
    let named: HashSet<&str> = terms.filter_map(|term| dictionary.iri(term)).collect();
    ontologies.retain(|iri| named.contains(&**iri));
}

/// The imports for which no document was read. The others join the dataset's ontologies.
fn unsatisfied(dataset: &mut Dataset) -> BTreeSet<String> {
    let dictionary = &dataset.dictionary;
    // A literal or a blank node is no IRI, but its author still meant axioms to come from it.
    let rows = [Table::Link, Table::Value].map(|table| dataset.graph.rows(table(owl::IMPORTS)));
    let terms: BTreeSet<_> = rows
        .into_iter()
        .flatten()
        .map(|row| object_of(*row))
        .collect();
    let imports = terms
        .into_iter()
        .map(|term| match dictionary.literal(term) {
            Some(literal) => literal.lexical.trim().to_owned(),
            None => dictionary
                .iri(term)
                .unwrap_or(dictionary.text(term))
                .to_owned(),
        });
    let sources = dataset.sources.iter().filter(|source| !source.apart);
    let files = sources.filter_map(|source| source.path.as_deref());
    let files: Vec<String> = files.map(iri::of_path).collect();
    let present = dataset.ontologies.iter().chain(&files).map(String::as_str);
    let present: HashSet<&str> = present.chain(BUILT_IN).map(unterminated).collect();
    let (found, missing): (BTreeSet<_>, _) = imports.partition(|import| {
        // An OBO ontology's IRI ends in `.owl` whichever file it is read from.
        let as_owl = import
            .strip_suffix(".obo")
            .map(|stem| format!("{stem}.owl"));
        present.contains(unterminated(import)) || as_owl.is_some_and(|iri| present.contains(&*iri))
    });
    dataset.ontologies.extend(found);
    missing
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
