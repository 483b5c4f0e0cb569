//! The limit that Linux's control groups put on memory. Compiled programs and the interpreter both keep within it.
//!
//! A process is in one group of each hierarchy, and every group above that one limits it too. `/proc/self/cgroup` names
//! the groups, and `/proc/self/mountinfo` says where a hierarchy, or the part of it that a container sees, is mounted.

use alloc::vec::Vec;

/// What is assumed where `/proc` is not mounted.
const USUAL_GROUPS: &[u8] = b"0::/\n1:memory:/";
const USUAL_MOUNTS: &[u8] = b"1 0 0:1 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n\
                              2 0 0:2 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory";

/// The least limit in bytes, or `usize::MAX`. `read` gives the contents of the file at a path.
pub fn memory_limit(read: impl Fn(&[u8]) -> Option<Vec<u8>>) -> usize {
    let (groups, mounts) = (read(b"/proc/self/cgroup"), read(b"/proc/self/mountinfo"));
    let mut least = usize::MAX;
    for line in split(groups.as_deref().unwrap_or(USUAL_GROUPS), b'\n') {
        let mut fields = line.splitn(3, |&byte| byte == b':');
        let (Some(controllers), Some(group)) = (fields.nth(1), fields.next()) else { continue };
        // The hierarchy of version 2 lists no controllers.
        let is_version_1 = lists_memory(controllers);
        if is_version_1 || controllers.is_empty() {
            let mounts = split(mounts.as_deref().unwrap_or(USUAL_MOUNTS), b'\n');
            for (top, below) in mounts.filter_map(|mount| locate(group, is_version_1, mount)) {
                least = least.min(limit_under(&top, below, is_version_1, &read));
            }
        }
    }
    least
}

/// The least limit of the group at the path `below` the folder `top`, and of the groups above it.
fn limit_under(top: &[u8], mut below: &[u8], is_version_1: bool, read: impl Fn(&[u8]) -> Option<Vec<u8>>) -> usize {
    let file = |below: &[u8], name: &[u8]| read(&[top, below, name].concat()).unwrap_or_default();
    let (mut least, mut name) = (usize::MAX, &b"/memory.max"[..]);
    if is_version_1 {
        name = b"/memory.limit_in_bytes";
        // Version 1 also tells of the groups above those that are mounted.
        let statistics = file(below, b"/memory.stat");
        let inherited = split(&statistics, b'\n').find_map(|it| it.strip_prefix(b"hierarchical_memory_limit "));
        least = inherited.and_then(number).unwrap_or(least);
    }
    loop {
        least = least.min(number(&file(below, name)).unwrap_or(least));
        let Some(slash) = below.iter().rposition(|&byte| byte == b'/') else { return least };
        below = &below[..slash];
    }
}

/// Reads decimal digits, as the system's files have them.
pub fn number(text: &[u8]) -> Option<usize> {
    str::from_utf8(text.trim_ascii()).ok()?.parse().ok()
}

fn split(text: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    text.split(move |&byte| byte == separator)
}

fn lists_memory(list: &[u8]) -> bool {
    split(list, b',').any(|item| item == b"memory")
}

/// If a line of `mountinfo` is for a mount that shows `group`: its folder, and the group's path below that.
fn locate<'a>(group: &'a [u8], is_version_1: bool, line: &[u8]) -> Option<(Vec<u8>, &'a [u8])> {
    let mut fields = split(line, b' ');
    let (root, folder) = (fields.nth(3)?, fields.next()?);
    fields.find(|field| *field == b"-")?;
    let (kind, options) = (fields.next()?, fields.nth(1)?);
    if !(if is_version_1 { kind == b"cgroup" && lists_memory(options) } else { kind == b"cgroup2" }) {
        return None;
    }
    let root = unescaped(root);
    let below = group.strip_suffix(b"/").unwrap_or(group).strip_prefix(root.strip_suffix(b"/").unwrap_or(&root))?;
    let mut parts = split(below, b'/');
    (parts.next()?.is_empty() && parts.all(|part| part != b"..")).then(|| (unescaped(folder), below))
}

/// `mountinfo` writes a space, among others, as a backslash and three octal digits.
fn unescaped(mut text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    loop {
        let (byte, length) = match *text {
            [b'\\', a, b, c, ..] => ((a & 3) << 6 | (b & 7) << 3 | c & 7, 4),
            [byte, ..] => (byte, 1),
            [] => return bytes,
        };
        bytes.push(byte);
        text = &text[length..];
    }
}
