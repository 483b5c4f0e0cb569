//! Call and return events, after Montagu and Jensen's *Trace-Based Control-Flow Analysis*.
//!
//! Their `β(π, λx.t, v)` is [`Step::Call`] and their `Ret(π, Call(…), v)` is [`Step::Return`]. The context `π` is the
//! calls that have not yet ended. A tail call returns too, just before its caller does, so the tracer keeps a stack of
//! its own that grows where the machine's does not.

use std::fmt;

use modc_ir::{Name, Site};

use crate::load::Program;
use crate::show::show;
use crate::value::{ShapeId, Value};

/// Values are shown up to this many characters.
const SHOWN: usize = 60;

pub struct Event<'a> {
    /// How many calls it lies within.
    pub depth: usize,
    pub site: &'a Site,
    pub function: &'a Name,
    pub step: Step<'a>,
}

pub enum Step<'a> {
    /// The last of the function's arguments has arrived.
    Call(Vec<Seen<'a>>),
    /// `is_final` unless the call site has more arguments to give to the result.
    Return { value: Seen<'a>, is_final: bool },
    /// A raised value leaves the function.
    Raise(Seen<'a>),
}

/// A value of the running program. It displays as the beginning of what `show` gives.
#[derive(Clone, Copy)]
pub struct Seen<'a> {
    value: &'a Value,
    program: &'a Program<'a>,
}

impl<'a> Seen<'a> {
    /// The function that it is, or is a partial application of.
    pub fn function(self) -> Option<&'a Name> {
        match self.value {
            Value::Function(id) | Value::Closure(id, _) => Some(&self.program.functions[*id as usize].function.name),
            Value::Partial(parts) => Seen { value: &parts.0[0], ..self }.function(),
            _ => None,
        }
    }

    pub fn int(self) -> Option<i64> {
        if let Value::Int(n) = self.value { Some(*n) } else { None }
    }
}

impl fmt::Display for Seen<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = show(&beginning(self.value, &mut (SHOWN + 1)), &self.program.shapes).unwrap_or_default();
        let text = String::from_utf8_lossy(&text);
        match text.char_indices().nth(SHOWN) {
            Some((end, _)) => write!(f, "{}…", &text[..end]),
            None => f.write_str(&text),
        }
    }
}

/// A copy of a value's first nodes. Each takes a character to show, so what replaces the others is never seen.
fn beginning(value: &Value, nodes: &mut usize) -> Value {
    let Some(left) = nodes.checked_sub(1) else { return Value::Atom(ShapeId::NIL) };
    *nodes = left;
    match value {
        Value::Data(shape, fields) => Value::data(*shape, fields.0.iter().map(|field| beginning(field, nodes))),
        Value::String(bytes) => Value::string(bytes.read().iter().take(4 * SHOWN).copied().collect::<Vec<u8>>()),
        other => other.clone(),
    }
}

/// Receives each event. It ends the program by giving `false`.
pub type Observer<'a> = dyn FnMut(&Event<'_>) -> bool + 'a;

pub(crate) struct Tracer<'p> {
    program: &'p Program<'p>,
    observer: &'p mut Observer<'p>,
    open: Vec<OpenCall<'p>>,
    /// Whether the observer still listens.
    pub wanted: bool,
}

pub(crate) struct OpenCall<'p> {
    pub site: Site,
    pub function: &'p Name,
    pub is_final: bool,
    /// How many frames wait below it. A tail call has as many as its caller.
    pub waiting: usize,
}

impl<'p> Tracer<'p> {
    pub fn new(program: &'p Program<'p>, observer: &'p mut Observer<'p>) -> Tracer<'p> {
        Tracer { program, observer, open: Vec::new(), wanted: true }
    }

    pub fn called(&mut self, call: OpenCall<'p>, args: &[Value]) {
        let program = self.program;
        self.tell(&call, Step::Call(args.iter().map(|value| Seen { value, program }).collect()));
        self.open.push(call);
    }

    /// Ends the calls that have at least `waiting` frames below them.
    pub fn returned(&mut self, waiting: usize, value: &Value) {
        while let Some(call) = self.open.pop_if(|call| call.waiting >= waiting) {
            self.tell(&call, Step::Return { value: Seen { value, program: self.program }, is_final: call.is_final });
        }
    }

    pub fn raised(&mut self, waiting: usize, value: &Value) {
        while let Some(call) = self.open.pop_if(|call| call.waiting >= waiting) {
            self.tell(&call, Step::Raise(Seen { value, program: self.program }));
        }
    }

    /// Forgets the open calls, whose stack has been replaced.
    pub fn abandon(&mut self) {
        self.open.clear();
    }

    fn tell(&mut self, call: &OpenCall<'_>, step: Step<'_>) {
        let event = Event { depth: self.open.len(), site: &call.site, function: call.function, step };
        self.wanted = self.wanted && (self.observer)(&event);
    }
}
