//! Runs instructions.
//!
//! Each call begins in [`Machine::apply`] and ends in [`Machine::deliver`] or [`Machine::unwind`], so those three see
//! the whole trace of a run. To call, the callee and its arguments are pushed on the stack, where they become the
//! first slots of the new frame.

use std::rc::Rc;
use std::{io, mem};

use modc_abi::fault::Fault;
use modc_ir::{Role, Service, Site, Var};
use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::control::Stacks;
use crate::load::{Check, Instruction, LoadedFunction, Operation, Program};
use crate::show::show;
use crate::slots::{CLOSURE, Slot};
use crate::system::System;
use crate::trace::{OpenCall, Tracer};
use crate::value::{ShapeId, Stop, Value};
use crate::{Host, Outcome, memory, prim, service};

/// The calls between two looks at the process's memory.
const CHECK_INTERVAL: u64 = 1 << 14;
const KILLED_BY_SIGPIPE: i32 = 141;

/// A point in a running function.
#[derive(Clone, Copy)]
struct Point<'p> {
    code: &'p LoadedFunction<'p>,
    /// The instruction that is running.
    at: usize,
    /// Where its frame, or else the callee of its tail call, begins on the stack.
    base: usize,
}

/// What waits for the result of a call.
#[derive(Clone, Copy)]
enum Waiting<'p> {
    Caller(Point<'p>),
    /// The call at this point gave more arguments than its callee took. The others are on the stack, from `base`.
    Arguments(Point<'p>),
}

/// The fields of [`Machine`] that say what remains to be done.
#[derive(Clone)]
struct Continuation<'p> {
    stack: Vec<Value>,
    waiting: Vec<Waiting<'p>>,
    entered: Vec<(usize, Point<'p>)>,
    started: usize,
    here: Point<'p>,
}

struct Machine<'p, 'h> {
    program: &'p Program<'p>,
    host: &'p mut Host<'h>,
    system: System,
    globals: Vec<Option<Value>>,
    stack: Vec<Value>,
    waiting: Vec<Waiting<'p>>,
    /// The user's calls of the library that are under way, tail calls too, each with how much was waiting during it.
    entered: Vec<(usize, Point<'p>)>,
    /// How many of the program's functions have been looked at for initializers to start.
    started: usize,
    captured: Stacks<Continuation<'p>>,
    /// The instruction that a raise is blamed on.
    here: Point<'p>,
    /// The place that a raise in progress was given, if it is not `here`.
    place: Option<i64>,
    tracer: Option<Tracer<'p>>,
    /// What [`Service::AtEnd`] and [`Service::DescribeUncaught`] were given.
    at_end: Option<Value>,
    describe: Option<Value>,
    calls: u64,
    stack_limit: usize,
}

/// Whether the initializer is still running.
type Running = bool;

pub(crate) fn run<'p>(program: &'p Program<'p>, host: &'p mut Host<'_>, tracer: Option<Tracer<'p>>) -> Outcome {
    let Some(code) = program.functions.first() else { return Outcome::Exited(0) };
    let (globals, here) = (vec![None; program.globals.len()], Point { code, at: 0, base: 0 });
    let (system, stack, waiting, at_end, describe, place, calls) = Default::default();
    let stack_limit = memory::stack_limit();
    let mut machine = Machine {
        program,
        host,
        system,
        globals,
        stack,
        waiting,
        entered: Vec::new(),
        started: 0,
        captured: Stacks::default(),
        here,
        place,
        tracer,
        at_end,
        describe,
        calls,
        stack_limit,
    };
    let ended = machine.initialize_all();
    machine.tracer = None;
    machine.finish(ended)
}

/// Why an initializer, or a function that runs after them, did not return.
enum Abort {
    /// A value, and the place that raised it.
    Uncaught(Value, i64),
    /// The program cannot go on, and is to end with this status.
    Stopped(i32),
    Over(Outcome),
}

impl<'p> Machine<'p, '_> {
    fn initialize_all(&mut self) -> Result<(), Abort> {
        while let Some(code) = self.program.functions.get(self.started) {
            self.started += 1;
            if code.function.role == Role::Initializer {
                self.initialize(code)?;
            }
        }
        Ok(())
    }

    fn initialize(&mut self, code: &'p LoadedFunction<'p>) -> Result<(), Abort> {
        self.stack.clear();
        self.stack.resize(code.slots, Value::UNIT);
        self.here = Point { code, at: 0, base: 0 };
        self.complete(Ok(true)).map(drop)
    }

    /// Calls the functions that the program left for its end.
    fn finish(&mut self, ended: Result<(), Abort>) -> Outcome {
        let outcome = match ended {
            Ok(()) => Outcome::Exited(0),
            Err(Abort::Over(outcome)) => return outcome,
            Err(Abort::Stopped(status)) => {
                // Standard output is written or broken by now, and must not keep other streams from being flushed.
                self.host.stdout = Box::leak(Box::new(io::sink()));
                (self.waiting, self.calls) = Default::default();
                if let Some(at_end) = self.at_end.take() {
                    _ = self.call_last(at_end, Value::Bool(false));
                }
                return Outcome::Exited(status);
            }
            Err(Abort::Uncaught(value, place)) => {
                let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
                let shown = match show(&value, &self.program.shapes) {
                    Ok(shown) => text(&shown),
                    Err(stop) => {
                        let ended = self.complete(Err(stop)).map(drop);
                        return self.finish(ended);
                    }
                };
                let datum = Box::new(crate::datum::of(&value, &self.program.shapes));
                let described = match self.describe.take().map(|describe| self.call_last(describe, value)) {
                    Some(Ok(Value::String(line))) => Some(text(&line.read())),
                    Some(Err(abort)) => return self.finish(Err(abort)),
                    _ => None,
                };
                Outcome::Uncaught { shown, described, datum, site: self.site_at(place) }
            }
        };
        match self.at_end.clone().map(|at_end| self.call_last(at_end, Value::Bool(true))) {
            Some(Err(abort)) => {
                self.at_end.take_if(|_| !matches!(abort, Abort::Stopped(_)));
                self.finish(Err(abort))
            }
            Some(Ok(Value::Bool(false))) if outcome == Outcome::Exited(0) => Outcome::Exited(1),
            _ => outcome,
        }
    }

    fn call_last(&mut self, function: Value, argument: Value) -> Result<Value, Abort> {
        self.stack = vec![function, argument];
        self.entered.clear();
        let started = self.apply(0);
        self.complete(started)
    }

    /// Goes on until the outermost function returns.
    fn complete(&mut self, mut state: Result<Running, Stop>) -> Result<Value, Abort> {
        loop {
            state = match state {
                Ok(true) => self.steps().map(|()| false),
                Ok(false) => return Ok(self.stack.pop().unwrap_or(Value::UNIT)),
                Err(Stop::Raise(value)) => self.unwind(value).map(|()| Ok(true))?,
                Err(Stop::Exit(status)) => return Err(Abort::Over(Outcome::Exited(status))),
                Err(Stop::OutOfFuel) => return Err(Abort::Over(Outcome::OutOfFuel)),
                Err(Stop::ClosedPipe) => return Err(Abort::Stopped(KILLED_BY_SIGPIPE)),
                Err(Stop::Fatal(reason)) => {
                    // There is nowhere to tell of a failure.
                    let _ = (self.host.stdout.flush(), writeln!(self.host.stderr, "{reason}"));
                    return Err(Abort::Stopped(1));
                }
            }
        }
    }

    /// Runs until the initializer returns or something stops it.
    fn steps(&mut self) -> Result<(), Stop> {
        loop {
            let Point { code, at, base } = self.here;
            let running = match &code.instructions[at] {
                Instruction::Let(_, Operation::Service(Service::Restart, args)) => {
                    self.stack = vec![self.slot(args[0]).clone(), Value::Bool(true)];
                    (self.waiting, self.started) = (Vec::new(), self.program.functions.len());
                    self.entered.clear();
                    self.tracer.iter_mut().for_each(Tracer::abandon);
                    self.apply(0)?
                }
                Instruction::Let(_, Operation::Service(Service::Resume, args)) => {
                    let Continuation { stack, waiting, entered, started, here } =
                        self.captured.get(self.slot(args[0])).clone();
                    (self.stack, self.waiting, self.started, self.here) = (stack, waiting, started, here);
                    self.entered = entered;
                    self.tracer.iter_mut().for_each(Tracer::abandon);
                    true
                }
                Instruction::Let(result, Operation::Service(Service::Capture, _)) => {
                    let result = base + *result as usize;
                    self.stack[result] = Value::Bool(false);
                    self.here.at += 1;
                    let (stack, waiting) = (self.stack.clone(), self.waiting.clone());
                    let continuation = Continuation {
                        stack,
                        waiting,
                        entered: self.entered.clone(),
                        started: self.started,
                        here: self.here,
                    };
                    self.stack[result] = self.captured.add(continuation);
                    true
                }
                Instruction::Let(result, operation) => {
                    self.stack[base + *result as usize] = self.operate(operation)?;
                    self.here.at += 1;
                    true
                }
                Instruction::Call { callee_and_args, dead, .. } => {
                    self.push_all(callee_and_args);
                    for &slot in dead {
                        self.stack[base + slot as usize] = Value::UNIT;
                    }
                    self.waiting.push(Waiting::Caller(self.here));
                    self.apply(base + code.slots)?
                }
                Instruction::TailCall { callee_and_args } => {
                    self.push_all(callee_and_args);
                    self.stack.drain(base..base + code.slots);
                    self.apply(base)?
                }
                Instruction::Return(value) => {
                    let value = mem::replace(&mut self.stack[base + *value as usize], Value::UNIT);
                    self.stack.truncate(base);
                    match self.deliver(value) {
                        Delivered::Apply(callee) => self.apply(callee)?,
                        Delivered::Done(running) => running,
                    }
                }
                Instruction::Raise { value, place } => {
                    self.place = place.map(|place| match self.slot(place) {
                        Value::Int(place) => *place,
                        _ => panic!("a place is an integer"),
                    });
                    return Err(Stop::Raise(self.slot(*value).clone()));
                }
                Instruction::Jump(target, args) => {
                    self.push_all(args);
                    self.enter_block(target.index());
                    true
                }
                Instruction::Switch { value, cases } => {
                    let value = self.slot(*value);
                    let case = cases.iter().find(|(check, _)| self.passes(value, check));
                    self.here.at =
                        code.entries[case.expect("a switch without a default has a case that passes").1.index()].start;
                    true
                }
                Instruction::Unreachable => panic!("{} reached what it calls unreachable", code.function.name),
            };
            if !running {
                return Ok(());
            }
        }
    }

    /// Applies the value at `callee` on the stack to all those above it.
    fn apply(&mut self, mut callee: usize) -> Result<Running, Stop> {
        loop {
            let code = match &self.stack[callee] {
                Value::Function(id) | Value::Closure(id, _) => &self.program.functions[*id as usize],
                Value::Partial(parts) => {
                    let parts = Rc::clone(parts);
                    self.stack.splice(callee..=callee, parts.0.iter().cloned());
                    continue;
                }
                _ => return Err(Fault::NotFunction.into()),
            };
            let (given, arity) = (self.stack.len() - callee - 1, code.function.params.len());
            if given < arity {
                let partial = Value::Partial(Rc::new(self.stack.drain(callee..).collect()));
                match self.deliver(partial) {
                    Delivered::Apply(next) => callee = next,
                    Delivered::Done(running) => return Ok(running),
                }
                continue;
            }
            if given > arity {
                self.stack[callee..].rotate_right(given - arity);
                self.waiting.push(Waiting::Arguments(Point { base: callee, ..self.here }));
                callee += given - arity;
            }
            if let Some(fuel) = &mut self.host.fuel {
                *fuel = fuel.checked_sub(1).ok_or(Stop::OutOfFuel)?;
            }
            if size_of_val(&self.stack[..]) + size_of_val(&self.waiting[..]) > self.stack_limit {
                return Err(Stop::Fatal("stack overflow: the recursion is too deep".to_owned()));
            }
            self.calls += 1;
            if self.calls.is_multiple_of(CHECK_INTERVAL) {
                memory::check(0)?;
            }
            if self.tracer.is_some() {
                self.trace_call(code, callee, given <= arity)?;
            }
            if code.is_library && !self.here.code.is_library {
                self.leave_library(self.waiting.len());
                self.entered.push((self.waiting.len(), self.here));
            }
            self.stack.resize_with(callee + code.slots, || Value::UNIT);
            self.here = Point { code, at: 0, base: callee };
            return Ok(true);
        }
    }

    #[cold]
    fn trace_call(&mut self, code: &'p LoadedFunction<'p>, callee: usize, is_final: bool) -> Result<(), Stop> {
        let (caller, waiting) = (self.here.code, self.waiting.len());
        let (Some(tracer), Some(var)) = (&mut self.tracer, caller.origins[self.here.at].var) else { return Ok(()) };
        let site = Site { function: caller.function.name.clone(), var };
        tracer.called(OpenCall { site, function: &code.function.name, is_final, waiting }, &self.stack[callee + 1..]);
        if tracer.wanted { Ok(()) } else { Err(Stop::Exit(1)) }
    }

    /// Forgets the calls of the library during which at least so much was waiting.
    fn leave_library(&mut self, waiting: usize) {
        while self.entered.pop_if(|(depth, _)| *depth >= waiting).is_some() {}
    }

    /// Hands the result of a call to what waits for it.
    fn deliver(&mut self, value: Value) -> Delivered {
        if let Some(tracer) = &mut self.tracer {
            tracer.returned(self.waiting.len(), &value);
        }
        self.leave_library(self.waiting.len());
        match self.waiting.pop() {
            Some(Waiting::Caller(caller)) => {
                if let Instruction::Call { result, .. } = &caller.code.instructions[caller.at] {
                    self.stack[caller.base + *result as usize] = value;
                }
                self.here = Point { at: caller.at + 1, ..caller };
                Delivered::Done(true)
            }
            Some(Waiting::Arguments(call)) => {
                self.stack.insert(call.base, value);
                self.here = call;
                Delivered::Apply(call.base)
            }
            None => {
                self.stack.push(value);
                Delivered::Done(false)
            }
        }
    }

    /// Goes to the handler for a value that the current instruction has raised.
    fn unwind(&mut self, value: Value) -> Result<(), Abort> {
        let Point { code, at, .. } = self.here;
        let place = self.place.take().or_else(|| self.users_place()).unwrap_or_default();
        // A call has already put its own frame among the waiting ones, or else has given it up.
        let is_call = matches!(code.instructions[at], Instruction::Call { .. } | Instruction::TailCall { .. });
        if !is_call {
            self.waiting.push(Waiting::Caller(self.here));
        }
        while let Some(waiting) = self.waiting.pop() {
            if let Some(tracer) = &mut self.tracer {
                tracer.raised(self.waiting.len() + 1, &value);
            }
            if let Waiting::Caller(frame) = waiting
                && let Some(handler) = frame.code.origins[frame.at].handler
            {
                self.leave_library(self.waiting.len() + 1);
                self.stack.truncate(frame.base + frame.code.slots);
                self.stack.extend([value, Value::Int(place)]);
                self.here = frame;
                self.enter_block(handler.index());
                return Ok(());
            }
        }
        Err(Abort::Uncaught(value, place))
    }

    /// That of the current instruction, or in the library that of the user's nearest call.
    fn users_place(&self) -> Option<i64> {
        let Point { code, at, .. } =
            Some(self.here).filter(|it| !it.code.is_library).or_else(|| self.entered.last().map(|it| it.1))?;
        Some(Site::place_in(&code.function.name, code.origins[at].var?))
    }

    fn site_at(&self, place: i64) -> Option<Site> {
        self.program.functions.iter().map(|code| code.function).find_map(|function| {
            let index = usize::try_from(place - Site::place_in(&function.name, Var::new(0))).ok()?;
            (index < function.vars.len()).then(|| Site { function: function.name.clone(), var: Var::new(index) })
        })
    }

    /// Takes the block's arguments off the top of the stack.
    fn enter_block(&mut self, block: usize) {
        let entry = &self.here.code.entries[block];
        for &param in entry.params.iter().rev() {
            self.stack.swap_remove(self.here.base + param as usize);
        }
        self.here.at = entry.start;
    }

    fn slot(&self, slot: Slot) -> &Value {
        &self.stack[self.here.base + slot as usize]
    }

    fn push_all(&mut self, slots: &[Slot]) {
        for &slot in slots {
            self.stack.push(self.slot(slot).clone());
        }
    }

    fn operate(&mut self, operation: &Operation<'_>) -> Result<Value, Stop> {
        let frame = &self.stack[self.here.base..];
        let slot = |slot: &Slot| &frame[*slot as usize];
        Ok(match operation {
            Operation::Constant(value) => value.clone(),
            Operation::Prim(prim, [a, b, c]) => return prim::apply(*prim, slot(a), slot(b), slot(c)),
            Operation::Service(service @ (Service::AtEnd | Service::DescribeUncaught), args) => {
                let hook = if *service == Service::AtEnd { &mut self.at_end } else { &mut self.describe };
                *hook = Some(slot(&args[0]).clone());
                Value::UNIT
            }
            Operation::Service(service, args) => {
                let args: SmallVec<[&Value; 3]> = args.iter().map(slot).collect();
                return service::call(*service, &args, &self.program.shapes, self.host);
            }
            Operation::Foreign(function, args) => {
                let args: SmallVec<[&Value; 3]> = args.iter().map(slot).collect();
                return self.system.call(*function, &args, self.here.code.is_library, self.host);
            }
            Operation::Memory(prim, [address, value]) => {
                return self.system.memory.follow(*prim, slot(address), slot(value));
            }
            Operation::Global(index) => match &self.globals[*index] {
                Some(value) => value.clone(),
                None => panic!("{} is read before it is set", self.program.globals[*index]),
            },
            Operation::SetGlobal(index, value) => {
                self.globals[*index] = Some(slot(value).clone());
                Value::UNIT
            }
            Operation::Closure(id, captures) => {
                Value::Closure(*id, Rc::new(captures.iter().map(slot).cloned().collect()))
            }
            Operation::Sibling(id) => match slot(&CLOSURE) {
                Value::Closure(_, captures) => Value::Closure(*id, Rc::clone(captures)),
                _ => Value::Function(*id),
            },
            Operation::Captured(index) => match slot(&CLOSURE) {
                Value::Closure(_, captures) => captures.0[*index].clone(),
                _ => panic!("{} has no captures", self.here.code.function.name),
            },
            Operation::Make(shape, fields) => Value::data(*shape, fields.iter().map(slot).cloned()),
            Operation::MakeMutable(shape, fields) => {
                Value::Mutable(*shape, Rc::new(std::cell::RefCell::new(fields.iter().map(slot).cloned().collect())))
            }
            Operation::List(items) => items
                .iter()
                .rfold(Value::Atom(ShapeId::NIL), |rest, item| Value::data(ShapeId::CONS, [slot(item).clone(), rest])),
            Operation::Field(whole, expected, index) => match slot(whole) {
                Value::Data(shape, fields) if shape == expected => fields.0[*index].clone(),
                Value::Mutable(shape, fields) if shape == expected => fields.borrow().0[*index].clone(),
                _ => panic!("{} reads a field of a value with another shape", self.here.code.function.name),
            },
            Operation::SetField(whole, expected, index, value) => match slot(whole) {
                Value::Mutable(shape, fields) if shape == expected => prim::store(fields, *index as i64, slot(value))?,
                _ => panic!("{} writes a field of a value with another shape", self.here.code.function.name),
            },
            Operation::Select(record, name) => {
                let (_, fields, index) = self.field(slot(record), name).ok_or(Fault::NoField)?;
                fields[index].clone()
            }
            Operation::Replace(record, name, value) => {
                let (shape, fields, index) = self.field(slot(record), name).ok_or(Fault::NoField)?;
                service::replaced(shape, fields, index, slot(value))
            }
        })
    }

    /// A record's shape and fields, and the index of one of them.
    fn field<'v>(&self, record: &'v Value, name: &SmolStr) -> Option<(ShapeId, &'v [Value], usize)> {
        let Value::Data(shape, fields) = record else { return None };
        Some((*shape, &fields.0, self.program.shapes.get(*shape).find_field(name)?))
    }

    fn passes(&self, value: &Value, check: &Check<'_>) -> bool {
        match check {
            Check::Constant(constant) => value.is_same_scalar(constant),
            Check::Shape(wanted) => {
                matches!(value, Value::Atom(shape) | Value::Data(shape, _) | Value::Mutable(shape, _) if shape == wanted)
            }
            Check::Kind(kind) => value.kind() == Some(*kind),
            Check::HasField(name) => self.field(value, name).is_some(),
            Check::Default => true,
        }
    }
}

enum Delivered {
    /// The result is now at this index of the stack, under more arguments.
    Apply(usize),
    Done(Running),
}
