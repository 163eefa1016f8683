//! A store's folder as the system sees it: making it, locking it, and replacing a file in it.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::Path;

use super::{DRAFT, LOCK, LOG, failed, log};
use crate::StoreError;

/// Makes the folder of a new store, or checks that it is empty.
pub(super) fn claim(dir: &Path) -> Result<(), StoreError> {
    fs::create_dir_all(dir).map_err(failed(dir))?;
    let is_stranger =
        |entry: io::Result<fs::DirEntry>| entry.is_ok_and(|entry| entry.file_name() != LOCK);
    if fs::read_dir(dir).map_err(failed(dir))?.any(is_stranger) && !dir.join(LOCK).exists() {
        return Err(StoreError::Occupied(dir.to_owned()));
    }
    match sync(&dir.join("..")) {
        // A folder that can only be searched cannot be opened, so not synced either.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        outcome => outcome.map_err(failed(dir)),
    }
}

/// A folder with a lock and no main file may hold only what a first load leaves when it is killed.
pub(super) fn require_no_strangers(dir: &Path) -> Result<(), StoreError> {
    for entry in fs::read_dir(dir).map_err(failed(dir))? {
        let entry = entry.map_err(failed(dir))?;
        let is_first_log = || {
            fs::read(entry.path()).is_ok_and(|bytes| {
                bytes.len() == log::HEADER_BYTES
                    && log::Contents::read(&bytes).is_ok_and(|log| log.header.follows == 0)
            })
        };
        let name = entry.file_name();
        if name != LOCK && name != DRAFT && !(name == LOG && is_first_log()) {
            return Err(StoreError::Occupied(dir.to_owned()));
        }
    }
    Ok(())
}

/// The right to write. The system takes it back when its files close, however the process ends.
///
/// A lock on a file ends in effect when the file is removed. So on Unix the folder is locked too,
/// and on Windows the file is opened in a way that forbids removing it.
pub(super) struct Lock {
    _file: File,
    _folder: Option<File>,
}

impl Lock {
    pub fn take(dir: &Path) -> Result<Self, StoreError> {
        let locked = || StoreError::Locked(dir.to_owned());
        let folder = (cfg!(unix).then(|| File::open(dir)).transpose()).map_err(failed(dir))?;
        // Some network file systems lock no folders. There the file's lock stands alone.
        if let Some(Err(TryLockError::WouldBlock)) = folder.as_ref().map(File::try_lock) {
            return Err(locked());
        }
        let path = dir.join(LOCK);
        let mut options = File::options();
        // Windows locks no file that is open only to append.
        options.read(true).write(true).create(true).truncate(false);
        #[cfg(windows)]
        {
            const SHARE_READ_AND_WRITE: u32 = 0x1 | 0x2;
            std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, SHARE_READ_AND_WRITE);
        }
        let file = options.open(&path).map_err(failed(&path))?;
        match file.try_lock() {
            Ok(()) => Ok(Self {
                _file: file,
                _folder: folder,
            }),
            Err(TryLockError::WouldBlock) => Err(locked()),
            Err(TryLockError::Error(error)) => Err(failed(&path)(error)),
        }
    }
}

/// Gives a file new contents, all or none, and keeps who may read it. They last once the folder is
/// [synced](sync).
pub(super) fn replace<T>(
    dir: &Path,
    name: &str,
    write: impl FnOnce(&mut File) -> io::Result<T>,
) -> Result<(File, T), StoreError> {
    let (draft, path) = (dir.join(DRAFT), dir.join(name));
    _ = fs::remove_file(&draft);
    let written = create_like(&draft, fs::metadata(&path).ok()).and_then(|mut file| {
        let result = write(&mut file)?;
        file.sync_all()?;
        fs::rename(&draft, &path).map(|()| (file, result))
    });
    (written.inspect_err(|_| _ = fs::remove_file(&draft))).map_err(failed(&path))
}

/// A new file with the permissions of a model and, as far as the system allows, its owners.
fn create_like(path: &Path, model: Option<fs::Metadata>) -> io::Result<File> {
    let mut options = File::options();
    options.read(true).write(true).create_new(true);
    let Some(model) = model else {
        return options.open(path);
    };
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
        // Whoever opened it while it was more open than its model could read it for ever.
        let file = options.mode(0o600).open(path)?;
        let has_group = fchown(&file, Some(model.uid()), Some(model.gid()))
            .or_else(|_| fchown(&file, None, Some(model.gid())))
            .is_ok();
        // Another group gets no more than everyone had.
        let mode = match has_group {
            true => model.mode(),
            false => model.mode() & (!0o070 | model.mode() << 3),
        };
        // Some file systems have no permissions to set.
        _ = file.set_permissions(fs::Permissions::from_mode(mode));
        Ok(file)
    }
    #[cfg(not(unix))]
    {
        let file = options.open(path)?;
        file.set_permissions(model.permissions()).map(|()| file)
    }
}

/// Makes the names in a folder durable, where the system has a way to.
pub(super) fn sync(dir: &Path) -> io::Result<()> {
    if cfg!(unix) {
        File::open(dir)?.sync_all()
    } else {
        Ok(())
    }
}
