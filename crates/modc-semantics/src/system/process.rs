//! C's functions on the process: who it is, its environment, its time, and commands.

use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::time::Duration;
use std::{fs, io};

use rustix::fs::Mode;
use rustix::io::Errno;
use rustix::process;

use super::call::{Call, constant, get};
use super::memory::Memory;

pub(super) fn call(call: &Call<'_>, memory: &mut Memory) -> io::Result<i64> {
    Ok(match call.function.name() {
        "getpid" => std::process::id().into(),
        "getppid" => std::os::unix::process::parent_id().into(),
        "getpgrp" => process::getpgrp().as_raw_pid().into(),
        "getuid" => process::getuid().as_raw().into(),
        "geteuid" => process::geteuid().as_raw().into(),
        "getgid" => process::getgid().as_raw().into(),
        "getegid" => process::getegid().as_raw().into(),
        "umask" => process::umask(Mode::from_bits_retain(call.int(0) as _)).bits().into(),
        "ctermid" => call.fill(0, b"/dev/tty\0"),
        "sysconf" => setting(call.int(0)).ok_or(Errno::INVAL)?,
        "modc_c_environ" => {
            let entries = std::env::vars_os().map(|(name, value)| [name.as_bytes(), b"=", value.as_bytes()].concat());
            let pointers = entries.map(|entry| memory.keep(&entry)).chain([0]);
            let array: Vec<u8> = pointers.flat_map(i64::to_le_bytes).collect();
            memory.keep(&array)
        }
        // The library calls it only to give a command the default for `SIGPIPE`, which `Command` does itself.
        "signal" => constant("SIG_DFL"),
        "system" => Command::new("/bin/sh").arg("-c").arg(call.path(0)).status()?.into_raw().into(),
        "nanosleep" => {
            let [seconds, nanoseconds] =
                call.buffer(0, |time| ["struct timespec.tv_sec", "struct timespec.tv_nsec"].map(|it| get(time, it)));
            std::thread::sleep(Duration::new(seconds as u64, nanoseconds as u32));
            0
        }
        "getrusage" => {
            let [user, system] = microseconds(call.int(0) == constant("RUSAGE_CHILDREN"))?;
            let members = [
                ("ru_utime.tv_sec", user / 1_000_000),
                ("ru_utime.tv_usec", user % 1_000_000),
                ("ru_stime.tv_sec", system / 1_000_000),
                ("ru_stime.tv_usec", system % 1_000_000),
            ];
            call.fill_struct(1, "struct rusage", &members)
        }
        // Local time is UTC.
        "tzset" => 0,
        "localtime_r" => {
            let zone = memory.keep(b"UTC");
            call.fill_struct(1, "struct tm", &[("tm_gmtoff", 0), ("tm_isdst", 0), ("tm_zone", zone)]);
            // A buffer has no address here, and the result is only compared with null.
            zone
        }
        _ => return Err(Errno::NOSYS.into()),
    })
}

/// What `sysconf` gives, apart from the limits on the process.
fn setting(key: i64) -> Option<i64> {
    let settings = [
        ("_SC_CLK_TCK", rustix::param::clock_ticks_per_second() as i64),
        ("_SC_PAGESIZE", rustix::param::page_size() as i64),
        ("_SC_NGROUPS_MAX", constant("NGROUPS_MAX")),
        ("_SC_STREAM_MAX", constant("FOPEN_MAX")),
        ("_SC_VERSION", constant("_POSIX_VERSION")),
        ("_SC_JOB_CONTROL", 1),
        ("_SC_SAVED_IDS", 1),
    ];
    settings.into_iter().find(|(name, _)| constant(name) == key).map(|(_, value)| value)
}

/// The processor time in user mode and in the system, which safe Rust can read only as text.
fn microseconds(of_children: bool) -> io::Result<[i64; 2]> {
    // Counted from the field after the command's name.
    let first = if of_children { 13 } else { 11 };
    let status = fs::read_to_string("/proc/self/stat")?;
    let fields: Vec<&str> = status.rsplit(')').next().unwrap_or_default().split_whitespace().collect();
    let ticks = |index: usize| fields.get(index).and_then(|field| field.parse::<i64>().ok()).unwrap_or(0);
    Ok([first, first + 1].map(|index| ticks(index) * 1_000_000 / rustix::param::clock_ticks_per_second() as i64))
}
