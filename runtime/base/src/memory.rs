//! Takes a number of bytes that the input asks for, and gives an error if the machine lacks them.
//!
//! A failed allocation aborts the process, and one that the system grants without backing gets it
//! killed later. So large amounts are first compared with free memory, and then tried.

use std::fmt::Display;
use std::fs::read_to_string;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock};

use crate::error::{Error, Result};

/// Amounts below this are not worth a question to the system.
const SMALL: u64 = 16 << 20;

/// What stays free of a process's own limit, for the small amounts of all threads. The C library
/// takes 64 MiB of addresses at a time for a thread's heap.
const SPARE: u64 = (64 << 20) + 2 * SMALL;

/// Tells whether a host's own budget allows so many bytes more.
static BUDGET: OnceLock<fn(u64) -> bool> = OnceLock::new();

/// From now on, large amounts are refused unless `allows` agrees. Only the first call counts.
pub fn consult(allows: fn(u64) -> bool) {
    BUDGET.get_or_init(|| allows);
}

/// Fails unless `bytes` more can be had for `what`, a plural noun.
pub fn afford(bytes: u64, what: impl Display) -> Result<()> {
    if has(bytes) {
        return Ok(());
    }
    let needed = bytes >> 20;
    Err(Error::input(format!("{what} need {needed} MiB of memory, which is more than is free")))
}

/// Adds up amounts that are each too small for [`afford`] to ask about.
#[derive(Default)]
pub struct Account(AtomicU64);

impl Account {
    /// Fails unless `bytes` more can be had, with room for the small amounts until the next
    /// question.
    pub fn add(&self, bytes: u64, what: &str) -> Result<()> {
        let before = self.0.fetch_add(bytes, Ordering::Relaxed);
        if (before + bytes) / SMALL == before / SMALL || can_have(bytes + 4 * SMALL) {
            return Ok(());
        }
        Err(Error::input(format!("{what} need more memory than is free")))
    }
}

/// Watches arrays that double as they grow.
#[derive(Default)]
pub struct Headroom {
    /// The size at which the system was last asked.
    asked: u64,
}

impl Headroom {
    /// Whether arrays of so many `u32` in all can grow again.
    #[inline]
    pub fn allows(&mut self, words: usize) -> bool {
        let bytes = 4 * words as u64;
        if bytes < SMALL.max(self.asked + self.asked / 4) {
            return true;
        }
        self.asked = bytes;
        can_have(2 * bytes)
    }
}

/// The most memory for tables that may be forgotten. It comes down if the machine runs short.
pub struct Cap {
    bytes: usize,
    headroom: Headroom,
}

impl Cap {
    pub fn new(bytes: usize) -> Self {
        Self { bytes, headroom: Headroom::default() }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Whether tables of `used` bytes are too large. If so, they stay so.
    #[inline]
    pub fn is_passed(&mut self, used: usize) -> bool {
        // Twice the room that these tables need, as another thread's may grow at the same time.
        if !self.headroom.allows(used / 2) {
            self.bytes = self.bytes.min(used - 1);
        }
        used > self.bytes
    }
}

/// An array of zeros, if there is also room for a queue as long. Threads ask one at a time, so
/// that no two count on the same memory.
pub fn zeros(len: usize, what: &str) -> Result<Vec<u32>> {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    afford(12 * len as u64, what).map(|()| vec![0; len])
}

/// Whether `bytes` more can be had.
pub fn has(bytes: u64) -> bool {
    bytes < SMALL || can_have(bytes)
}

/// Makes room for `more` items.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    if items.capacity() - items.len() >= more { Ok(()) } else { grow(items, more) }
}

/// The same for so many bytes of text.
#[inline]
pub fn reserve_text(text: &mut String, more: usize) -> Result<()> {
    if text.capacity() - text.len() >= more {
        return Ok(());
    }
    afford(more.max(text.len()) as u64, "further texts")?;
    text.try_reserve(more).map_err(|_| exhausted())
}

#[cold]
fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    let step = more.max(items.len() / 2).max(16);
    afford((step * size_of::<T>()) as u64, "further data")?;
    items.try_reserve_exact(step).map_err(|_| exhausted())
}

pub fn exhausted() -> Error {
    Error::input("the data need more memory than is free")
}

fn can_have(bytes: u64) -> bool {
    if BUDGET.get().is_some_and(|allows| !allows(bytes)) || free().is_some_and(|free| free < bytes)
    {
        return false;
    }
    let mut probe = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    // An allocation that nothing observes may be optimised into one that always succeeds.
    std::hint::black_box(probe);
    granted
}

/// The bytes that Linux has left for this process. Other systems are only asked to allocate.
fn free() -> Option<u64> {
    let bytes = |file: &str, key: &str| {
        let text = read_to_string(file).ok()?;
        let value = text.lines().find_map(|line| line.strip_prefix(key))?;
        Some(value.trim_end_matches("kB").trim().parse::<u64>().ok()? << 10)
    };
    let machine = bytes("/proc/meminfo", "MemAvailable:")? + bytes("/proc/meminfo", "SwapFree:")?;
    let limit = group_limit(
        &read_to_string("/proc/self/cgroup").unwrap_or_default(),
        Path::new("/sys/fs/cgroup"),
    );
    let left = |limit: Option<u64>, used: &str| {
        Some(limit?.saturating_sub(bytes("/proc/self/status", used)?))
    };
    let limits = read_to_string("/proc/self/limits").unwrap_or_default();
    let own = |name: &str| Some(own_limit(&limits, name)?.saturating_sub(SPARE));
    let lefts = [
        left(limit, "VmRSS:"),
        left(own("Max address space"), "VmSize:"),
        left(own("Max data size"), "VmData:"),
    ];
    Some(lefts.into_iter().flatten().fold(machine, u64::min))
}

/// The limit of this name among a process's own, as `ulimit` sets them.
fn own_limit(limits: &str, name: &str) -> Option<u64> {
    limits.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// The least limit of the control groups that are `listed`, and of all above them, in either version.
fn group_limit(listed: &str, mount: &Path) -> Option<u64> {
    let groups = listed.lines().chain(["0::/"]).filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        match controllers {
            "" => Some((mount.to_path_buf(), group, "memory.max")),
            _ => controllers
                .split(',')
                .any(|it| it == "memory")
                .then(|| (mount.join("memory"), group, "memory.limit_in_bytes")),
        }
    });
    let files = groups.flat_map(|(root, group, file)| {
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .map(move |group| root.join(group).join(file))
    });
    files.filter_map(|file| read_to_string(file).ok()?.trim().parse().ok()).min()
}

#[cfg(test)]
mod tests {
    use super::{Cap, group_limit, own_limit};

    #[test]
    fn the_soft_one_of_a_processs_own_limits_holds() {
        let limits =
            "Max data size   unlimited   unlimited   bytes\nMax address space   700   900   bytes";
        assert_eq!(own_limit(limits, "Max address space"), Some(700));
        assert_eq!(own_limit(limits, "Max data size"), None);
    }

    #[test]
    fn the_least_limit_of_all_groups_above_holds() {
        let mount = tempfile::tempdir().unwrap();
        assert_eq!(group_limit("0::/a/b", mount.path()), None);
        for (file, limit) in [
            ("a/b/memory.max", "max"),
            ("a/memory.max", "700"),
            ("memory.max", "900"),
            ("memory/x/memory.limit_in_bytes", "300"),
            ("memory/x/y/memory.limit_in_bytes", "9223372036854771712"),
        ] {
            std::fs::create_dir_all(mount.path().join(file).parent().unwrap()).unwrap();
            std::fs::write(mount.path().join(file), format!("{limit}\n")).unwrap();
        }
        assert_eq!(group_limit("0::/a/b", mount.path()), Some(700));
        assert_eq!(group_limit("", mount.path()), Some(900));
        assert_eq!(group_limit("5:cpu:/a\n4:hugetlb,memory:/x/y", mount.path()), Some(300));
    }

    #[test]
    fn a_cap_comes_down_to_what_the_machine_has() {
        let (mut cap, too_much) = (Cap::new(usize::MAX), usize::MAX / 8);
        assert!(!cap.is_passed(1000));
        assert!(cap.is_passed(too_much) && cap.is_passed(too_much));
        assert!(!cap.is_passed(1000));
    }
}
