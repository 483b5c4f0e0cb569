//! Limits of control groups, on trees of files that stand in for the system's.

use std::fs;

const V2_MOUNT: &str = "30 1 0:26 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n";
const V1_UNLIMITED: &str = "9223372036854771712\n";

fn limit(files: &[(&str, &str)]) -> usize {
    let root = tempfile::tempdir().unwrap();
    let place = |path: &str| root.path().join(&path[1..]);
    for (path, text) in files {
        fs::create_dir_all(place(path).parent().unwrap()).unwrap();
        fs::write(place(path), text).unwrap();
    }
    modc_abi::cgroup::memory_limit(|path| fs::read(place(str::from_utf8(path).unwrap())).ok())
}

#[test]
fn the_least_limit_on_the_way_to_the_root_counts() {
    for (limits, least) in [(["max", "300", "max"], 300), (["100", "300", "200"], 100), (["max", "300", "20"], 20)] {
        let found = limit(&[
            ("/proc/self/cgroup", "0::/outer/a:b\n"),
            ("/proc/self/mountinfo", V2_MOUNT),
            ("/sys/fs/cgroup/memory.max", limits[0]),
            ("/sys/fs/cgroup/outer/memory.max", limits[1]),
            ("/sys/fs/cgroup/outer/a:b/memory.max", limits[2]),
            ("/sys/fs/cgroup/other/memory.max", "1"),
        ]);
        assert_eq!(found, least);
    }
}

#[test]
fn version_1_is_found_beside_version_2_wherever_it_is_mounted() {
    let mounts = format!(
        "{V2_MOUNT}31 1 0:27 / /groups/cpu rw - cgroup cgroup rw,cpu\n\
         32 1 0:28 / /groups/my\\040memory rw - cgroup cgroup rw,blkio,memory\n"
    );
    let found = limit(&[
        ("/proc/self/cgroup", "5:cpu:/fast\n4:blkio,memory:/jobs/7\n0::/\n"),
        ("/proc/self/mountinfo", &mounts),
        ("/groups/cpu/memory.limit_in_bytes", "1\n"),
        ("/groups/my memory/memory.limit_in_bytes", V1_UNLIMITED),
        ("/groups/my memory/jobs/memory.limit_in_bytes", "4096\n"),
        ("/groups/my memory/jobs/7/memory.limit_in_bytes", V1_UNLIMITED),
    ]);
    assert_eq!(found, 4096);
}

#[test]
fn a_container_sees_part_of_a_hierarchy() {
    let mounts = "32 1 0:28 /pod/b /elsewhere rw - cgroup cgroup rw,memory\n\
                  33 1 0:28 /pod/box /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n";
    for (statistics, least) in [("cache 0\n", 500), ("cache 0\nhierarchical_memory_limit 400\n", 400)] {
        let found = limit(&[
            ("/proc/self/cgroup", "4:memory:/pod/box/job\n"),
            ("/proc/self/mountinfo", mounts),
            ("/elsewhere/memory.limit_in_bytes", "1\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "900\n"),
            ("/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "500\n"),
            ("/sys/fs/cgroup/memory/job/memory.stat", statistics),
        ]);
        assert_eq!(found, least);
    }
}

#[test]
fn without_proc_the_usual_places_are_read() {
    assert_eq!(limit(&[("/sys/fs/cgroup/memory.max", "700\n")]), 700);
    assert_eq!(limit(&[("/sys/fs/cgroup/memory/memory.limit_in_bytes", "800\n")]), 800);
}

#[test]
fn what_cannot_be_read_sets_no_limit() {
    assert_eq!(limit(&[]), usize::MAX);
    for (groups, text) in [("0::/", "plenty"), ("0::/", ""), ("nonsense", "5"), ("0::/../outside", "5")] {
        let files =
            [("/proc/self/cgroup", groups), ("/proc/self/mountinfo", V2_MOUNT), ("/sys/fs/cgroup/memory.max", text)];
        assert_eq!(limit(&files), usize::MAX, "{groups} {text}");
    }
}
