//! Where a result goes: to standard output, or to a file that appears whole or not at all.

mod draft;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use tempfile::TempPath;

use self::draft::Draft;
use crate::exit::Failure;

pub const COMPRESSIONS: [&str; 3] = ["gz", "zst", "bz2"];

enum Sink {
    Plain(Box<dyn Write + Send>),
    Gzip(flate2::write::GzEncoder<File>),
    Zstd(BufWriter<ZstdFrames>),
    Bzip2(bzip2::write::BzEncoder<File>),
}

/// Compresses each write as a frame of its own; a Zstandard file is one or more frames.
struct ZstdFrames {
    file: File,
    is_empty: bool,
}

impl ZstdFrames {
    /// A file needs at least one frame, even for no content.
    fn finish(&mut self) -> io::Result<()> {
        if self.is_empty {
            self.write(&[]).map(drop)
        } else {
            Ok(())
        }
    }
}

impl Write for ZstdFrames {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_empty = false;
        self.file.write_all(&ruzstd::encoding::compress_to_vec(
            bytes,
            ruzstd::encoding::CompressionLevel::Fastest,
        ))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

pub struct Output {
    writer: BufWriter<Sink>,
    /// The temporary file, and the name that it gets once it is whole.
    rename: Option<(Draft, PathBuf)>,
}

fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_string_lossy().to_lowercase())
}

/// The format that was asked for, or else the one that the file's extension names.
pub fn format_of<F: ValueEnum>(
    asked: Option<F>,
    path: Option<&Path>,
    default: F,
) -> Result<F, Failure> {
    let (None, Some(path)) = (&asked, path) else {
        return Ok(asked.unwrap_or(default));
    };
    let is_compressed =
        extension(path).is_some_and(|extension| COMPRESSIONS.contains(&&*extension));
    let Some(extension) = extension(&if is_compressed {
        path.with_extension("")
    } else {
        path.to_owned()
    }) else {
        return Ok(default);
    };
    F::from_str(&extension, true).map_err(|_| {
        let names: Vec<String> = F::value_variants().iter().filter_map(|format| Some(format.to_possible_value()?.get_name().to_owned())).collect();
        Failure::new(format_args!("{}: `.{extension}` names no format that this command writes\n  help: choose one with a flag: {}", path.display(), names.join(", ")))
    })
}

impl Output {
    /// Fails early if the file cannot be written. An existing one is not touched yet.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let (sink, rename) = match path.filter(|path| *path != Path::new("-")) {
            None => (Sink::Plain(standard_output()), None),
            Some(path) => create(path).map_err(|error| {
                let cause = match error.kind() {
                    io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
                    kind => kind.to_string(),
                };
                Failure::new(format_args!(
                    "{}: it cannot be written: {cause}",
                    path.display()
                ))
            })?,
        };
        Ok(Self {
            writer: BufWriter::with_capacity(1 << 16, sink),
            rename,
        })
    }

    pub fn finish(self) -> io::Result<()> {
        self.seal()?
            .map_or(Ok(()), |(temporary, path)| Ok(temporary.persist(path)?))
    }

    /// Writes what is left. Returns the temporary file, if there is one, and the name it is to get.
    pub fn seal(self) -> io::Result<Option<(TempPath, PathBuf)>> {
        match self
            .writer
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?
        {
            Sink::Plain(mut plain) => plain.flush()?,
            Sink::Gzip(encoder) => _ = encoder.finish()?,
            Sink::Zstd(mut frames) => {
                frames.flush()?;
                frames.get_mut().finish()?;
            }
            Sink::Bzip2(encoder) => _ = encoder.finish()?,
        }
        let hide = |(draft, path): (Draft, _)| Ok((draft.into_hidden()?, path));
        self.rename.map(hide).transpose()
    }
}

/// Standard output without its line buffer, where the system lets us have it.
fn standard_output() -> Box<dyn Write + Send> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout())
}

fn create(path: &Path) -> io::Result<(Sink, Option<(Draft, PathBuf)>)> {
    let existing = fs::metadata(path).ok();
    if existing
        .as_ref()
        .is_some_and(|existing| !existing.is_file())
    {
        return Ok((
            Sink::Plain(Box::new(File::options().write(true).open(path)?)),
            None,
        ));
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target
        .parent()
        .filter(|folder| *folder != Path::new(""))
        .unwrap_or(Path::new("."));
    let (file, draft) = Draft::create(folder)?;
    existing
        .into_iter()
        .try_for_each(|existing| file.set_permissions(existing.permissions()))?;
    let sink = match extension(path).as_deref() {
        Some("gz") => Sink::Gzip(flate2::write::GzEncoder::new(
            file,
            flate2::Compression::default(),
        )),
        Some("zst") => Sink::Zstd(BufWriter::with_capacity(
            1 << 22,
            ZstdFrames {
                file,
                is_empty: true,
            },
        )),
        Some("bz2") => Sink::Bzip2(bzip2::write::BzEncoder::new(
            file,
            bzip2::Compression::default(),
        )),
        _ => Sink::Plain(Box::new(file)),
    };
    Ok((sink, Some((draft, target))))
}

impl Sink {
    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(plain) => plain,
            Self::Gzip(encoder) => encoder,
            Self::Zstd(encoder) => encoder,
            Self::Bzip2(encoder) => encoder,
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
