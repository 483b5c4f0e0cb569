//! The running program of a session, as [`modc_abi::session`] lets it be reached.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use modc_abi::session::{Request, SOCKET_VARIABLE};
use modc_abi::value::{self, Builtin, Class, Header};
use modc_driver::Patch;
use modc_front_sml::{Datum, Held};

pub struct Process {
    child: Child,
    socket: UnixStream,
}

/// What a step that ran to its end has left.
pub struct StepResult {
    /// Which step that is. A continuation may have led to the end of an earlier one.
    pub name: Vec<u8>,
    pub values: Vec<Held>,
    /// The files that it gave to `use`.
    pub used: Vec<PathBuf>,
}

impl Process {
    /// Starts the first step.
    pub fn start(executable: &Path, stdin: Stdio) -> io::Result<Process> {
        let (socket, theirs) = UnixStream::pair()?;
        rustix::io::fcntl_setfd(&theirs, rustix::io::FdFlags::empty())?;
        let mut command = Command::new(executable);
        command.stdin(stdin).env(&*SOCKET_VARIABLE.to_string_lossy(), theirs.as_raw_fd().to_string());
        Ok(Process { child: command.spawn()?, socket })
    }

    /// Starts another.
    pub fn resume(&mut self, patches: &[Patch]) -> io::Result<()> {
        for Patch { distance, bytes, is_code } in patches {
            let request = if *is_code { Request::WriteCode } else { Request::WriteData };
            if let (error @ 1.., _) = self.ask(request, *distance as u64, bytes)? {
                return Err(io::Error::from_raw_os_error(error as i32));
            }
        }
        self.send(Request::Run, 0, &[])
    }

    /// Waits for the step's end. It has no outcome if an exception or the like has cut it short.
    pub fn step(&mut self) -> io::Result<Option<StepResult>> {
        let (result, _) = self.receive()?;
        let [name, values, used] = &self.fields(&Held::Word(result as i64))[..] else { return Ok(None) };
        let Some(name) = self.bytes(name).filter(|name| !name.is_empty()) else { return Ok(None) };
        // The program may have changed its folder.
        let folder = std::fs::read_link(format!("/proc/{}/cwd", self.child.id())).ok();
        let folder = folder.filter(|it| std::env::current_dir().is_ok_and(|own| own != *it)).unwrap_or_default();
        let (values, used) = (self.fields(values), self.fields(used));
        let used = used.iter().filter_map(|it| self.bytes(it)).map(|it| folder.join(OsString::from_vec(it))).collect();
        Ok(Some(StepResult { name, values, used }))
    }

    /// Lets the program end, if it has not, and gives its exit status with the signal that ended it.
    pub fn end(self) -> io::Result<(u8, Option<i32>)> {
        let Process { mut child, socket } = self;
        drop(socket);
        let status = child.wait()?;
        Ok((status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)) as u8, status.signal()))
    }

    pub fn find(&mut self, symbol: &[u8]) -> Option<u64> {
        self.ask(Request::Find, 0, symbol).ok().map(|(address, _)| address).filter(|address| *address != 0)
    }

    /// If the program is gone, the next step finds that out.
    pub fn look(&mut self, word: i64) -> Datum {
        self.inspect(word).unwrap_or(Datum::Opaque)
    }

    fn fields(&mut self, value: &Held) -> Vec<Held> {
        match *value {
            Held::Word(word) if let Datum::Fields(fields) = self.look(word) => fields,
            _ => Vec::new(),
        }
    }

    fn bytes(&mut self, value: &Held) -> Option<Vec<u8>> {
        match *value {
            Held::Word(word) if let Datum::Bytes(bytes, _) = self.look(word) => Some(bytes),
            _ => None,
        }
    }

    fn inspect(&mut self, word: i64) -> io::Result<Datum> {
        if value::is_int(word) {
            return Ok(Datum::Int(word >> 1));
        } else if let Some((_, bits)) = value::as_narrow(word) {
            return Ok(Datum::Bits(bits));
        } else if !value::is_pointer(word) {
            return Ok(Datum::Constructor(self.name(word)?, Vec::new()));
        }
        let (header, mut bytes) = self.ask(Request::Inspect, word as u64, &[]).map(|it| (Header(it.0), it.1))?;
        let words = bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
        let field = |(index, word)| if header.is_raw(index) { Held::Bits(word) } else { Held::Word(word as i64) };
        let fields = || words.clone().take(header.fields()).enumerate().map(field).collect();
        Ok(match header.class() {
            Class::Tuple | Class::Cons | Class::Ref => Datum::Fields(fields()),
            Class::Constructor => Datum::Constructor(self.name(word)?, fields()),
            Class::Box => words.clone().next().map_or(Datum::Opaque, Datum::Bits),
            Class::Array | Class::Vector => {
                Datum::Fields(words.take(header.length()).map(|word| Held::Word(word as i64)).collect())
            }
            Class::Packed => {
                let elements = bytes.chunks_exact(header.packing().stride()).take(header.length());
                Datum::Fields(elements.map(|element| unpacked(header, element)).collect())
            }
            Class::String | Class::Bytes => {
                bytes.truncate(header.length());
                Datum::Bytes(bytes, header.length())
            }
            Class::Closure | Class::Record | Class::Frames | Class::Mutable => Datum::Opaque,
        })
    }

    fn name(&mut self, word: i64) -> io::Result<String> {
        Ok(match word {
            value::TRUE => "true".to_owned(),
            value::FALSE => "false".to_owned(),
            _ if word == Builtin::DivideByZero.word() => "Div".to_owned(),
            _ if word == Builtin::OutOfBounds.word() => "Subscript".to_owned(),
            _ => String::from_utf8_lossy(&self.ask(Request::Name, word as u64, &[])?.1).into_owned(),
        })
    }

    fn ask(&mut self, request: Request, word: u64, text: &[u8]) -> io::Result<(u64, Vec<u8>)> {
        self.send(request, word, text).and_then(|()| self.receive())
    }

    fn send(&mut self, request: Request, word: u64, text: &[u8]) -> io::Result<()> {
        let words = [request as u64, word, text.len() as u64].map(u64::to_le_bytes);
        self.socket.write_all(&[words.as_flattened(), text].concat())
    }

    fn receive(&mut self) -> io::Result<(u64, Vec<u8>)> {
        let mut words = [[0; 8]; 2];
        self.socket.read_exact(words.as_flattened_mut())?;
        let mut text = vec![0; u64::from_le_bytes(words[1]) as usize];
        self.socket.read_exact(&mut text)?;
        Ok((u64::from_le_bytes(words[0]), text))
    }
}

/// An element of a packed array.
fn unpacked(array: Header, element: &[u8]) -> Held {
    let bits =
        |(at, width): (usize, usize)| element[at..at + width].iter().rfold(0, |high, &it| high << 8 | u64::from(it));
    let mut columns: Vec<_> = array.packing().columns().map(bits).map(Held::Bits).collect();
    if columns.len() == 1 { columns.remove(0) } else { Held::Row(columns) }
}
