//! The memory that the process shares with others: the machine's, and that of each of its cgroups.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Limiter;
use crate::usage::field;

/// A pool's last thirty-second is kept free, within these bounds.
const MARGIN_BYTES: (u64, u64) = (16 << 20, 256 << 20);

/// A process that holds less than this part of a pool is not the one to go when others fill it.
const FAIR_SHARE: u64 = 8;

struct Pool {
    size: u64,
    /// With what the system can take back, and with swap.
    free: u64,
}

impl Pool {
    /// The most that a process may hold, which holds this much now.
    fn allowance(&self, held: u64) -> u64 {
        let margin = (self.size / 32)
            .clamp(MARGIN_BYTES.0, MARGIN_BYTES.1)
            .min(self.size / 4);
        let allowed = held.saturating_add(self.free).saturating_sub(margin);
        allowed.max(self.size / FAIR_SHARE)
    }
}

/// Where to read the state of the pools.
pub(crate) struct Pools {
    meminfo: PathBuf,
    /// The folders of the process's cgroups, and of those above them.
    cgroups: Vec<PathBuf>,
}

impl Pools {
    /// Finds them, in the file system below `root`.
    pub fn find(root: &Path) -> Self {
        let memberships = text(&root.join("proc/self/cgroup"));
        let mut cgroups = Vec::new();
        for line in text(&root.join("proc/self/mountinfo")).lines() {
            if let Some((mount, below)) = cgroup_in(line, &memberships) {
                let mount = root.join(mount.trim_start_matches('/'));
                cgroups.extend(below.ancestors().map(|below| mount.join(below)));
            }
        }
        Self {
            meminfo: root.join("proc/meminfo"),
            cgroups,
        }
    }

    /// The most that the tightest pool allows a process that holds this much now.
    pub fn allowance(&self, held: u64) -> Option<(u64, Limiter)> {
        let meminfo = text(&self.meminfo);
        let swap = field(&meminfo, "SwapFree:").unwrap_or(0);
        let machine = field(&meminfo, "MemTotal:").zip(field(&meminfo, "MemAvailable:"));
        let machine = machine.map(|(size, free)| Pool {
            size,
            free: free + swap,
        });
        let cgroups = self
            .cgroups
            .iter()
            .filter_map(|folder| cgroup(folder, swap));
        let pools = machine.map(|pool| (pool, Limiter::Machine)).into_iter();
        pools
            .chain(cgroups.map(|pool| (pool, Limiter::Cgroup)))
            .map(|(pool, bound)| (pool.allowance(held), bound))
            .min_by_key(|(bytes, _)| *bytes)
    }
}

fn text(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}

/// If a line of `mountinfo` is that of cgroups that limit memory: where they are mounted, and the
/// path from there to the process's own.
fn cgroup_in<'a>(line: &'a str, memberships: &'a str) -> Option<(&'a str, &'a Path)> {
    let has_memory = |list: &str| list.split(',').any(|name| name == "memory");
    let (place, kind) = line.split_once(" - ")?;
    let is_unified = match kind.split(' ').collect::<Vec<_>>()[..] {
        ["cgroup2", ..] => true,
        ["cgroup", _, options] if has_memory(options) => false,
        _ => return None,
    };
    let own = memberships.lines().find_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let matches = if is_unified {
            controllers.is_empty()
        } else {
            has_memory(controllers)
        };
        matches.then_some(Path::new(path))
    })?;
    let mut place = place.split(' ').skip(3);
    let (top, mount) = (place.next()?, place.next()?);
    Some((mount, own.strip_prefix(top).unwrap_or(Path::new(""))))
}

/// A cgroup of either version, if it has a limit.
fn cgroup(folder: &Path, free_swap: u64) -> Option<Pool> {
    let number = |name: &str| text(&folder.join(name)).trim().parse::<u64>().ok();
    let room = |limit: &str, usage: &str| Some(number(limit)?.saturating_sub(number(usage)?));
    let (size, free, swap, reclaimable) = if let Some(size) = number("memory.max") {
        let free = room("memory.max", "memory.current")?;
        let swap = room("memory.swap.max", "memory.swap.current");
        (
            size,
            free,
            swap,
            &["active_file", "inactive_file", "slab_reclaimable"][..],
        )
    } else {
        // Here, no limit is a huge one.
        let size = number("memory.limit_in_bytes").filter(|size| *size < 1 << 62)?;
        let free = room("memory.limit_in_bytes", "memory.usage_in_bytes")?;
        let with_swap = room("memory.memsw.limit_in_bytes", "memory.memsw.usage_in_bytes");
        let swap = with_swap.map(|with_swap| with_swap.saturating_sub(free));
        (
            size,
            free,
            swap,
            &["total_active_file", "total_inactive_file"][..],
        )
    };
    let statistics = text(&folder.join("memory.stat"));
    let reclaimable: u64 = reclaimable
        .iter()
        .filter_map(|key| field(&statistics, key))
        .sum();
    let free = free + reclaimable + swap.map_or(free_swap, |swap| swap.min(free_swap));
    Some(Pool { size, free })
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: u64 = 1 << 20;

    /// The allowance in MiB of a process that holds 100, on a machine of 16 GiB with these files.
    fn allowance(available: u64, swap: u64, files: &[(&str, String)]) -> (u64, Limiter) {
        let root = tempfile::tempdir().unwrap();
        let meminfo = format!(
            "MemTotal: {} kB\nMemAvailable: {} kB\nSwapFree: {} kB\n",
            16 << 20,
            available << 10,
            swap << 10
        );
        for (name, text) in files.iter().chain([&("proc/meminfo", meminfo)]) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let (bytes, bound) = Pools::find(root.path()).allowance(100 * MIB).unwrap();
        (bytes / MIB, bound)
    }

    fn mib(number: u64) -> String {
        format!("{}\n", number * MIB)
    }

    #[test]
    fn the_machine_allows_what_is_free_with_swap_and_always_a_fair_share() {
        assert_eq!(
            allowance(8000, 1000, &[]),
            (100 + 9000 - 256, Limiter::Machine)
        );
        assert_eq!(allowance(0, 0, &[]), (2048, Limiter::Machine));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn this_system_allows_some_of_its_memory_and_swap() {
        let meminfo = text(Path::new("/proc/meminfo"));
        let all = ["MemTotal:", "SwapTotal:"].map(|key| field(&meminfo, key).unwrap());
        let (bytes, _) = Pools::find(Path::new("/")).allowance(0).unwrap();
        assert!((MIB..all.iter().sum()).contains(&bytes));
    }

    #[test]
    fn a_cgroup_above_the_process_counts_without_its_cached_files() {
        let files = [
            ("proc/self/cgroup", "0::/jobs/ours\n".into()),
            (
                "proc/self/mountinfo",
                "30 2 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw\n".into(),
            ),
            ("cg/jobs/ours/memory.max", "max\n".into()),
            ("cg/jobs/memory.max", mib(1024)),
            ("cg/jobs/memory.current", mib(1000)),
            (
                "cg/jobs/memory.stat",
                format!("inactive_file {}active_file {}", mib(500), mib(200)),
            ),
            ("cg/jobs/memory.swap.max", mib(0)),
            ("cg/jobs/memory.swap.current", mib(0)),
        ];
        assert_eq!(
            allowance(8000, 1000, &files),
            (100 + 24 + 700 - 32, Limiter::Cgroup)
        );
    }

    #[test]
    fn a_container_sees_its_cgroup_of_version_1_at_the_mount_point() {
        let files = [
            (
                "proc/self/cgroup",
                "5:cpu:/\n4:memory:/box/7\n0::/\n".into(),
            ),
            (
                "proc/self/mountinfo",
                "36 2 0:33 /box/7 /cg ro - cgroup cgroup rw,memory\n".into(),
            ),
            ("cg/memory.limit_in_bytes", mib(512)),
            ("cg/memory.usage_in_bytes", mib(150)),
            ("cg/memory.stat", format!("total_inactive_file {}", mib(50))),
            ("cg/memory.memsw.limit_in_bytes", mib(1024)),
            ("cg/memory.memsw.usage_in_bytes", mib(150)),
        ];
        assert_eq!(allowance(8000, 0, &files), (512 - 16, Limiter::Cgroup));
        assert_eq!(allowance(8000, 1000, &files), (1024 - 16, Limiter::Cgroup));
    }
}
