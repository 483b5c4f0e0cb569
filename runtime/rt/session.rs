//! A program that `modc repl` keeps running, and adds code to. [`modc_abi::session`] has the protocol.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::Cell;

use modc_abi::session::{MAX_INSPECTED, Request};
use modc_abi::value::POINTER_TAG;

use super::global::Global;
use super::interrupt::INTERRUPTS;
use super::platform::file::{self, File};
use super::platform::{image, processor, session as system};
use super::value::Value;
use super::{end, heap, output, stack_space, tables};

struct Session {
    socket: Cell<Option<File>>,
    /// A child that the program forks is no session.
    process: Cell<u32>,
    /// A root of the collector.
    after_step: Cell<Value>,
    /// Whether that function is running.
    is_concluding: Cell<bool>,
}

globals! {
    static SESSION: Session = Session::new();
}

impl Session {
    const fn new() -> Session {
        Session {
            socket: Cell::new(None),
            process: Cell::new(0),
            after_step: Cell::new(Value::int(0)),
            is_concluding: Cell::new(false),
        }
    }
}

/// [`modc_abi::service::Service::AfterStep`]
pub fn set_after_step(function: Value) {
    let session = &*SESSION;
    heap::set_root(&session.after_step, function);
    if session.process.get() == 0 {
        session.process.set(system::process());
        session.socket.set(system::take_socket());
        end::set_end_step(end_step);
    }
}

fn end_step(is_cut_short: bool) {
    let session = &*SESSION;
    if session.socket.get().is_none() || session.process.get() != system::process() {
        return;
    }
    if is_cut_short && (session.is_concluding.get() || !heap::abandon_stack()) {
        return session.socket.set(None);
    }
    session.is_concluding.set(true);
    heap::stack::forget_frames();
    let function = session.after_step.get();
    // SAFETY: the closure escapes, and nothing on the stack is needed again.
    unsafe { processor::enter(stack_space::end(), serve, function.code(), function, Value::UNIT) }
}

extern "C" fn serve(result: Value) -> ! {
    let session = &*SESSION;
    session.is_concluding.set(false);
    heap::stack::forget_frames();
    output::flush();
    file::flush_c_streams();
    output::print_error(&[&end::call_off()]);
    if session.socket.get().and_then(|socket| answer_until_run(socket, result)).is_none() {
        session.socket.set(None);
        end::finish(Value::UNIT)
    }
    // The last step's interrupt must not stop this one.
    let signals: Vec<_> = core::iter::from_fn(|| INTERRUPTS.take_signal()).collect();
    signals.into_iter().filter(|it| *it != system::INTERRUPT).for_each(|it| INTERRUPTS.note_signal(it));
    // SAFETY: the directory lists only the new words that hold distances, no code is running that could refer to the
    // runtime's indexes of its tables, and the heap is ready.
    unsafe {
        image::relocate();
        heap::calls::reset();
        tables::reset();
        let program = image::address(image::directory().main);
        processor::enter(stack_space::end(), end::finish, program, Value::UNIT, Value::UNIT)
    }
}

/// Gives `None` once the socket is closed.
fn answer_until_run(socket: File, result: Value) -> Option<()> {
    let mut answer: (u64, &[u8]) = (result.word() as u64, &[]);
    loop {
        socket.write_all(&[&answer.0.to_le_bytes(), &answer.1.len().to_le_bytes(), answer.1].concat()).ok()?;
        let word = || Some(u64::from_le_bytes(*read(socket, 8)?.first_chunk()?));
        let (request, word, text) = (*Request::ALL.get(word()? as usize)?, word()?, read(socket, word()? as usize)?);
        // SAFETY: the other side has made all of this program. It writes only where no code runs and no value lies,
        // or to tables that are indexed anew, and asks only about values that it has got from here since the last step.
        answer = unsafe {
            let value = core::mem::transmute::<u64, Value>(word);
            match request {
                Request::WriteCode | Request::WriteData => {
                    let written = system::write(image::address(word as i32), &text, request == Request::WriteCode);
                    (written.err().map_or(0, |error| error.0 as u64), &[])
                }
                Request::Find => (system::find(&text) as u64, &[]),
                Request::Inspect => {
                    let header = (word as i64 - POINTER_TAG) as *const u64;
                    (*header, core::slice::from_raw_parts(header.add(1).cast(), (value.size() - 8).min(MAX_INSPECTED)))
                }
                Request::Name => {
                    (0, value.header().map_or_else(|| tables::immediate_name(value.word()), tables::constructor_name))
                }
                Request::Run => return Some(()),
            }
        };
    }
}

fn read(socket: File, length: usize) -> Option<Vec<u8>> {
    let (mut bytes, mut filled) = (vec![0; length], 0);
    while filled < length {
        filled += socket.read_some(&mut bytes[filled..]).ok().filter(|count| *count > 0)?;
    }
    Some(bytes)
}
