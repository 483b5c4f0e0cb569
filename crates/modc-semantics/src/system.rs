//! The system calls on files that safe Rust can make. Any other fails with `ENOSYS`.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::PathBuf;
use std::time::Duration;

use rustix::fs::{Access, AtFlags, CWD, Mode, OFlags, RawDir, Timespec, Timestamps};
use rustix::io::Errno;

use crate::Host;
use crate::value::Value;

// The numbers of x86-64 Linux.
const READ: i64 = 0;
const WRITE: i64 = 1;
const OPEN: i64 = 2;
const CLOSE: i64 = 3;
const STAT: i64 = 4;
const FSTAT: i64 = 5;
const LSTAT: i64 = 6;
const POLL: i64 = 7;
const LSEEK: i64 = 8;
const IOCTL: i64 = 16;
const ACCESS: i64 = 21;
const PIPE: i64 = 22;
const DUP: i64 = 32;
const NANOSLEEP: i64 = 35;
const GETPID: i64 = 39;
const FSYNC: i64 = 74;
const FTRUNCATE: i64 = 77;
const GETCWD: i64 = 79;
const CHDIR: i64 = 80;
const RENAME: i64 = 82;
const MKDIR: i64 = 83;
const RMDIR: i64 = 84;
const LINK: i64 = 86;
const UNLINK: i64 = 87;
const SYMLINK: i64 = 88;
const READLINK: i64 = 89;
const CHMOD: i64 = 90;
const GETRUSAGE: i64 = 98;
const GETUID: i64 = 102;
const GETGID: i64 = 104;
const GETEUID: i64 = 107;
const GETEGID: i64 = 108;
const GETPPID: i64 = 110;
const UTIME: i64 = 132;
const GETDENTS: i64 = 217;

/// The files that a program has opened, by their descriptors. The first three belong to its [`Host`].
#[derive(Default)]
pub(crate) struct Files(BTreeMap<i64, File>);

fn int(value: &Value) -> i64 {
    if let Value::Int(n) = value { *n } else { 0 }
}

fn bytes(value: &Value) -> Vec<u8> {
    if let Value::String(text) = value { text.read().clone() } else { Vec::new() }
}

fn path(value: &Value) -> PathBuf {
    OsStr::from_bytes(&bytes(value)).into()
}

fn word(value: &Value, index: usize) -> i64 {
    bytes(value).as_chunks().0.get(index).map_or(0, |word| i64::from_le_bytes(*word))
}

/// Copies as much as fits, and tells how much that was.
fn fill(buffer: &Value, contents: &[u8]) -> i64 {
    let Value::String(text) = buffer else { return 0 };
    text.bytes.borrow_mut().iter_mut().zip(contents).map(|(to, from)| *to = *from).count() as i64
}

fn fill_words(buffer: &Value, words: &[u64]) -> i64 {
    fill(buffer, &words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>());
    0
}

/// As a `struct stat`.
fn describe(buffer: &Value, it: &Metadata) -> i64 {
    let owner = u64::from(it.mode()) | u64::from(it.uid()) << 32;
    let start =
        [it.dev(), it.ino(), it.nlink(), owner, it.gid().into(), it.rdev(), it.size(), it.blksize(), it.blocks()];
    let times = [it.atime(), it.atime_nsec(), it.mtime(), it.mtime_nsec(), it.ctime(), it.ctime_nsec()];
    fill_words(buffer, &[&start[..], &times.map(|time| time as u64)].concat())
}

/// The start of a `struct rusage`, from the kernel's hundredths of a second. `field` counts from the process's state.
fn usage(field: usize) -> io::Result<Vec<u64>> {
    let status = fs::read_to_string("/proc/self/stat")?;
    let fields = status.rsplit(')').next().unwrap_or_default().split_whitespace().skip(field).take(2);
    Ok(fields
        .map(|ticks| ticks.parse().unwrap_or(0))
        .flat_map(|ticks: u64| [ticks / 100, ticks % 100 * 10_000])
        .collect())
}

/// The negated `errno`.
pub(crate) fn failure(error: &io::Error) -> i64 {
    -i64::from(error.raw_os_error().unwrap_or(Errno::INVAL.raw_os_error()))
}

impl Files {
    fn add(&mut self, file: impl Into<OwnedFd>) -> i64 {
        let descriptor = (3..).find(|descriptor| !self.0.contains_key(descriptor)).expect("a descriptor is free");
        self.0.insert(descriptor, file.into().into());
        descriptor
    }

    /// A copy of the descriptor, which shares its position.
    fn get(&self, descriptor: &Value) -> io::Result<File> {
        let copy = match int(descriptor) {
            0 => io::stdin().as_fd().try_clone_to_owned(),
            1 => io::stdout().as_fd().try_clone_to_owned(),
            2 => io::stderr().as_fd().try_clone_to_owned(),
            other => self.0.get(&other).ok_or(Errno::BADF)?.as_fd().try_clone_to_owned(),
        };
        copy.map(File::from)
    }

    pub fn call(&mut self, number: i64, [a, b, c]: [&Value; 3], host: &mut Host<'_>) -> io::Result<i64> {
        let done = |()| 0;
        match number {
            READ => {
                let mut buffer = vec![0; int(c) as usize];
                let count = if int(a) == 0 { host.stdin.read(&mut buffer) } else { self.get(a)?.read(&mut buffer) }?;
                Ok(fill(b, &buffer[..count]))
            }
            WRITE => {
                let contents = &bytes(b)[..int(c) as usize];
                let written = match int(a) {
                    1 => host.stdout.write_all(contents),
                    2 => host.stderr.write_all(contents),
                    _ => self.get(a)?.write_all(contents),
                };
                written.map(|()| int(c))
            }
            OPEN => {
                let (flags, mode) = (OFlags::from_bits_retain(int(b) as u32), Mode::from_bits_retain(int(c) as u32));
                Ok(self.add(rustix::fs::open(path(a), flags, mode)?))
            }
            CLOSE if self.0.remove(&int(a)).is_some() || (0..3).contains(&int(a)) => Ok(0),
            CLOSE => Err(Errno::BADF.into()),
            STAT => Ok(describe(b, &fs::metadata(path(a))?)),
            LSTAT => Ok(describe(b, &fs::symlink_metadata(path(a))?)),
            FSTAT => Ok(describe(b, &self.get(a)?.metadata()?)),
            // The host reads ahead of the program, so its position says nothing.
            LSEEK if int(a) == 0 => Err(Errno::SPIPE.into()),
            LSEEK => {
                let origins = [SeekFrom::Start(int(b) as u64), SeekFrom::Current(int(b)), SeekFrom::End(int(b))];
                Ok(self.get(a)?.seek(origins[int(c) as usize])? as i64)
            }
            // Every descriptor is taken to be ready for what is asked of it.
            POLL => {
                let entries = (0..int(b) as usize).map(|index| word(a, index) as u64);
                fill_words(a, &entries.map(|entry| entry | entry >> 32 << 48).collect::<Vec<_>>());
                Ok(int(b))
            }
            IOCTL if self.get(a)?.is_terminal() => Ok(0),
            IOCTL => Err(Errno::NOTTY.into()),
            ACCESS => Ok(rustix::fs::access(path(a), Access::from_bits_retain(int(b) as _)).map(done)?),
            PIPE => {
                let (reader, writer) = io::pipe()?;
                Ok(fill_words(a, &[(self.add(reader) | self.add(writer) << 32) as u64]))
            }
            DUP => Ok(self.add(self.get(a)?)),
            NANOSLEEP => {
                std::thread::sleep(Duration::new(word(a, 0) as u64, word(a, 1) as u32));
                Ok(0)
            }
            FSYNC => self.get(a)?.sync_all().map(done),
            FTRUNCATE => self.get(a)?.set_len(int(b) as u64).map(done),
            GETCWD => Ok(fill(a, &[std::env::current_dir()?.as_os_str().as_bytes(), b"\0"].concat())),
            CHDIR => std::env::set_current_dir(path(a)).map(done),
            RENAME => fs::rename(path(a), path(b)).map(done),
            MKDIR => fs::DirBuilder::new().mode(int(b) as u32).create(path(a)).map(done),
            RMDIR => fs::remove_dir(path(a)).map(done),
            LINK => fs::hard_link(path(a), path(b)).map(done),
            UNLINK => fs::remove_file(path(a)).map(done),
            SYMLINK => std::os::unix::fs::symlink(path(a), path(b)).map(done),
            READLINK => Ok(fill(b, fs::read_link(path(a))?.as_os_str().as_bytes())),
            CHMOD => fs::set_permissions(path(a), fs::Permissions::from_mode(int(b) as u32)).map(done),
            UTIME => {
                let now = Timespec { tv_sec: 0, tv_nsec: rustix::fs::UTIME_NOW };
                let [last_access, last_modification] =
                    [0, 1].map(
                        |index| if bytes(b).is_empty() { now } else { Timespec { tv_sec: word(b, index), tv_nsec: 0 } },
                    );
                Ok(rustix::fs::utimensat(
                    CWD,
                    path(a),
                    &Timestamps { last_access, last_modification },
                    AtFlags::empty(),
                )
                .map(done)?)
            }
            GETDENTS => self.next_entry(a).map(|entry| fill(b, &entry)),
            GETRUSAGE => Ok(fill_words(b, &usage(if int(a) == 0 { 11 } else { 13 })?)),
            GETPID => Ok(std::process::id().into()),
            GETPPID => Ok(std::os::unix::process::parent_id().into()),
            GETUID | GETEUID => Ok(fs::metadata("/proc/self")?.uid().into()),
            GETGID | GETEGID => Ok(fs::metadata("/proc/self")?.gid().into()),
            _ => Err(Errno::NOSYS.into()),
        }
    }

    /// A `struct linux_dirent64` with only its length and its name; or nothing, at the end.
    fn next_entry(&self, descriptor: &Value) -> io::Result<Vec<u8>> {
        let (mut directory, mut buffer) = (self.get(descriptor)?, Vec::with_capacity(1024));
        let mut entries = RawDir::new(directory.try_clone()?, buffer.spare_capacity_mut());
        let Some(entry) = entries.next().transpose()? else { return Ok(Vec::new()) };
        directory.seek(SeekFrom::Start(entry.next_entry_cookie()))?;
        let name = entry.file_name().to_bytes_with_nul();
        Ok([&[0; 16][..], &(19 + name.len() as u16).to_le_bytes(), &[0], name].concat())
    }
}
