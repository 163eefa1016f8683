//! The files to remove if the process has to end without running its destructors.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Notes a temporary file or folder, which need not exist yet, or any more when the process ends.
pub fn note(path: &Path) {
    paths().push(path.to_owned());
}

/// Makes a new file and notes it, in one step.
pub fn create(path: &Path) -> io::Result<File> {
    let mut paths = paths();
    File::create_new(path).inspect(|_| paths.push(path.to_owned()))
}

/// Removes them, and keeps any more from being made.
pub fn remove_all() {
    // The thread that holds the lock may be the one that ran out of memory.
    for _ in 0..100 {
        if let Ok(paths) = PATHS.try_lock() {
            for path in paths.iter() {
                if path.is_dir() {
                    _ = fs::remove_dir_all(path);
                } else {
                    _ = fs::remove_file(path);
                }
            }
            return std::mem::forget(paths);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}
