//! The output folder.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::{Compression, Format, Output};
use crate::GenerateError;

/// A folder that has its subfolders, and nothing left of an earlier benchmark.
pub(crate) struct Folder<'a>(&'a Output);

impl<'a> Folder<'a> {
    pub fn prepare(output: &'a Output) -> Result<Self, GenerateError> {
        let root = &output.folder;
        match fs::read_dir(root).map(|mut entries| entries.next()) {
            Ok(Some(_)) if !output.force => return Err(GenerateError::NotEmpty(root.clone())),
            Err(cause) if cause.kind() != ErrorKind::NotFound => {
                return Err(GenerateError::at(root)(cause));
            }
            _ => {}
        }
        // The manifest goes first and comes back last: a folder that has one is whole.
        clear(root, |name| name == "manifest.toml")?;
        clear(&root.join("data"), is_data_file)?;
        clear(&root.join("queries"), |name| is_query_file(name, ".rq"))?;
        Ok(Self(output))
    }

    /// Adds the subfolder that only benchmarks with reference answers have.
    pub fn prepare_answers(&self) -> Result<(), GenerateError> {
        clear(&self.path("answers"), |name| is_query_file(name, ".tsv"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.folder.join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<(), GenerateError> {
        let path = self.path(name);
        fs::write(&path, bytes).map_err(GenerateError::at(&path))
    }

    /// Returns the size of the file.
    pub fn write_data(&self, stem: &str, text: &str) -> Result<u64, GenerateError> {
        let Output {
            format,
            compression,
            ..
        } = self.0;
        let name = format!("data/{stem}.{}{}", format.extension(), compression.suffix());
        let bytes = compression
            .apply(text.as_bytes())
            .map_err(GenerateError::at(&self.path(&name)))?;
        self.write(&name, &bytes)?;
        Ok(bytes.len() as u64)
    }
}

/// Creates `folder`, or removes from it the files whose names are `ours`.
fn clear(folder: &Path, ours: impl Fn(&str) -> bool) -> Result<(), GenerateError> {
    fs::create_dir_all(folder).map_err(GenerateError::at(folder))?;
    for entry in fs::read_dir(folder).map_err(GenerateError::at(folder))? {
        let entry = entry.map_err(GenerateError::at(folder))?;
        if entry.file_name().to_str().is_some_and(&ours) {
            fs::remove_file(entry.path()).map_err(GenerateError::at(&entry.path()))?;
        }
    }
    Ok(())
}

fn is_data_file(name: &str) -> bool {
    let Some((stem, ending)) = name.split_once('.') else {
        return false;
    };
    let mut suffixes = Format::ALL
        .iter()
        .filter_map(|format| ending.strip_prefix(format.extension()));
    let is_part = |part| is_number(part) || part == "public" || part == "private";
    let is_campus = stem
        .strip_prefix("University")
        .is_some_and(|parts| parts.split('_').all(is_part));
    (is_campus || stem == "individuals")
        && suffixes.any(|suffix| {
            Compression::ALL
                .iter()
                .any(|known| known.suffix() == suffix)
        })
}

fn is_query_file(name: &str, ending: &str) -> bool {
    let number = name
        .strip_prefix('q')
        .and_then(|rest| rest.strip_suffix(ending));
    number.is_some_and(|number| number.len() >= 2 && is_number(number))
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use minerva_rdf::{Dataset, Input, LoadOptions};

    use super::*;

    #[test]
    fn a_compressed_file_loads_and_is_known_as_ours() {
        let text =
            "<http://example.org/a> <http://example.org/b> <http://example.org/c> .\n".repeat(100);
        for (compression, name) in [
            (Compression::Gzip, "University0_1.nt.gz"),
            (Compression::Zstd, "University0_1.nt.zst"),
            (Compression::Bzip2, "University0_1.nt.bz2"),
        ] {
            let root = tempfile::tempdir().unwrap();
            let output = Output {
                compression,
                ..Output::new(root.path())
            };
            let size = Folder::prepare(&output)
                .unwrap()
                .write_data("University0_1", &text)
                .unwrap();
            assert!(size < text.len() as u64 / 10, "{name}");

            let mut dataset = Dataset::default();
            dataset
                .load(
                    &[Input::Path(root.path().join("data").join(name))],
                    &LoadOptions::default(),
                )
                .unwrap();
            assert!(
                dataset
                    .dictionary
                    .find_iri("http://example.org/c")
                    .is_some(),
                "{name}"
            );
            assert!(is_data_file(name));
        }
    }
}
