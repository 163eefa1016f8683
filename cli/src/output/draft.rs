//! A file that is written before it gets its name.

use std::fs::File;
use std::io;
use std::path::Path;

use tempfile::{Builder, TempPath};

use crate::scratch;

const PREFIX: &str = ".minerva-rs-";

pub enum Draft {
    /// The system removes it however the process ends.
    #[cfg(target_os = "linux")]
    Nameless {
        file: File,
        folder: std::path::PathBuf,
    },
    Hidden(TempPath),
}

impl Draft {
    /// A new file in a folder. It has a hidden name only where the system needs one.
    pub fn create(folder: &Path) -> io::Result<(File, Self)> {
        #[cfg(target_os = "linux")]
        if let Some(file) = linux::create(folder) {
            let folder = folder.to_owned();
            return Ok((file.try_clone()?, Self::Nameless { file, folder }));
        }
        let made = Builder::new()
            .prefix(PREFIX)
            .make_in(folder, scratch::create);
        let (file, path) = made?.into_parts();
        Ok((file, Self::Hidden(path)))
    }

    /// The file under a hidden name, from which it can replace another in one step.
    pub fn into_hidden(self) -> io::Result<TempPath> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Nameless { file, folder } => {
                let link = |path: &Path| linux::link(&file, path).inspect(|()| scratch::note(path));
                Ok(Builder::new()
                    .prefix(PREFIX)
                    .make_in(folder, link)?
                    .into_temp_path())
            }
            Self::Hidden(path) => Ok(path),
        }
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use std::os::fd::AsRawFd;
    use std::path::PathBuf;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    use super::*;

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(linkat(
            CWD,
            handle(file),
            CWD,
            path,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }
}
