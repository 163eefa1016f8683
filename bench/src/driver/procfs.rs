//! What Linux tells about processes. Elsewhere it is unknown.

use std::fs;

/// The most memory, in bytes, that a running process has had resident.
pub(super) fn peak_memory(pid: u32) -> Option<u64> {
    field(pid, "VmHWM:").map(|kibibytes| kibibytes * 1024)
}

/// Kills the processes that `pid` started, and theirs: a system is often a script around a JVM.
///
/// A process group would do this too, but would keep Ctrl-C from reaching the system.
#[cfg(target_os = "linux")]
pub(super) fn kill_descendants(pid: u32) {
    use rustix::process::{Pid, Signal, kill_process};

    let signal = |pid: u32, signal| {
        if let Some(pid) = i32::try_from(pid).ok().and_then(Pid::from_raw) {
            let _ = kill_process(pid, signal);
        }
    };
    // A stopped process starts no more children, and reaps none whose id could then be reused.
    signal(pid, Signal::STOP);
    let all = fs::read_dir("/proc").into_iter().flatten().flatten();
    let ids = all.filter_map(|entry| entry.file_name().to_str()?.parse::<u32>().ok());
    for child in ids.filter(|&id| field(id, "PPid:") == Some(pid.into())) {
        kill_descendants(child);
        signal(child, Signal::KILL);
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn kill_descendants(_pid: u32) {}

fn field(pid: u32, name: &str) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    status
        .lines()
        .find_map(|line| line.strip_prefix(name))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}
