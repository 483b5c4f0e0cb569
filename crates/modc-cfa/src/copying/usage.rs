//! What a function does with its inputs, found by following them through its body once.
//!
//! An input is a parameter or a capture. All of this only guides cloning, except [`Usage::exposes`], on which
//! the escape rule relies.

use modc_abi::value::MAX_ARITY;
use modc_ir::{Constant, Exit, Function, Kind, Machine, Name, Op, Prim, Service, Var};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// Where a value may come from: a bit for each input, a bit for each input's result when called, and two more.
pub(crate) type Provenance = u64;

const INPUTS: usize = 30;
const ANY_INPUT: Provenance = (1 << INPUTS) - 1;
/// The parameters, and what calling them gives.
pub(crate) const PARAMS: Provenance = ((1 << MAX_ARITY) - 1) * (1 | 1 << INPUTS);
/// Every input, and what calling it gives.
pub(crate) const ALL_INPUTS: Provenance = ANY_INPUT * (1 | 1 << INPUTS);
/// A function that this code names.
pub(crate) const FUNCTION: Provenance = 1 << 60;
/// A top-level value.
pub(crate) const GLOBAL: Provenance = 1 << 61;

/// The last bit stands for all later captures too.
fn capture_bit(index: usize) -> Provenance {
    1 << (MAX_ARITY + index).min(INPUTS - 1)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Usage {
    pub calls: Provenance,
    /// The inputs that it calls, or whose immutable parts it calls. This is the share of `calls` that is near certain.
    pub applies: Provenance,
    pub returns: Provenance,
    /// What it stores, raises, or hands to code that it does not know.
    pub leaks: Provenance,
    /// What it looks inside.
    pub reads: Provenance,
    /// The inputs that it may do more with than read as a cell.
    pub exposes: Provenance,
    /// The inputs that it does arithmetic on, which are presumably numbers and so carry nothing.
    pub numbers: Provenance,
    /// Whether it computes with machine values that would otherwise need boxes.
    pub uses_boxes: bool,
    /// Whether it makes or copies typed arrays, which are packed only where their elements' types are kept apart.
    pub fills_arrays: bool,
}

impl Usage {
    /// Whether a cell in this capture can only ever be read by the function and by what it calls.
    pub fn only_reads_capture(&self, index: usize) -> bool {
        self.exposes & capture_bit(index) == 0
    }

    pub fn makes_closures(&self) -> bool {
        (self.returns | self.leaks) & FUNCTION != 0
    }

    pub fn passes_data(&self) -> bool {
        (self.returns | self.leaks) & ALL_INPUTS & !self.numbers != 0
    }

    pub fn join(self, other: Usage) -> Usage {
        Usage {
            calls: self.calls | other.calls,
            applies: self.applies | other.applies,
            returns: self.returns | other.returns,
            leaks: self.leaks | other.leaks,
            reads: self.reads | other.reads,
            exposes: self.exposes | other.exposes,
            numbers: self.numbers | other.numbers,
            uses_boxes: self.uses_boxes || other.uses_boxes,
            fills_arrays: self.fills_arrays || other.fills_arrays,
        }
    }
}

/// What is known of a function that some code names.
#[derive(Clone, Copy)]
pub(crate) struct NamedFunction {
    pub arity: usize,
    /// `None` for an opaque function.
    pub usage: Option<Usage>,
}

#[derive(Clone, Copy, Default)]
struct Tracked {
    holds: Provenance,
    /// The input that this variable is exactly.
    is: Provenance,
    /// The inputs that it is, or that it is an immutable part of, or that are immutable parts of it.
    shares: Provenance,
    /// For a known function: itself, and what it returns of its captures.
    function: Option<(NamedFunction, Provenance)>,
}

impl Tracked {
    fn holding(holds: Provenance) -> Tracked {
        Tracked { holds, ..Tracked::default() }
    }

    fn input(bit: Provenance) -> Tracked {
        Tracked { holds: bit, is: bit, shares: bit, function: None }
    }

    fn known(holds: Provenance, function: Option<(NamedFunction, Provenance)>) -> Tracked {
        Tracked { function, ..Tracked::holding(holds) }
    }

    /// What calling it may give, apart from its arguments.
    fn yields(&self) -> Provenance {
        match self.function {
            Some((_, returns)) => returns,
            None => ((self.holds | self.holds >> INPUTS) & ANY_INPUT) << INPUTS | self.holds & (FUNCTION | GLOBAL),
        }
    }
}

/// Translates a callee's origins into the caller's, given the values of the inputs from `first` on.
fn substitute(origins: Provenance, first: usize, values: &[Tracked]) -> Provenance {
    let translated = values.iter().enumerate().map(|(index, value)| {
        let bit = (first + index).min(INPUTS - 1);
        let holds = if origins >> bit & 1 != 0 { value.holds } else { 0 };
        holds | if origins >> (bit + INPUTS) & 1 != 0 { value.yields() } else { 0 }
    });
    translated.fold(origins & (FUNCTION | GLOBAL), |all, some| all | some)
}

pub(super) fn computes_with_boxes(op: &Op) -> bool {
    // Of integers only arithmetic counts, or so would every function that passes a size to C.
    let is_real = |ty: Machine| ty == Machine::F64;
    match *op {
        Op::Constant(Constant::Machine(ty, _)) => is_real(ty),
        Op::Prim(Prim::Machine(ty, _), _) => ty.is_boxed() && ty != Machine::Address,
        Op::Prim(Prim::Expect(Kind::Machine(ty)) | Prim::Trust(Kind::Machine(ty)), _) => is_real(ty),
        Op::Prim(Prim::MachineTest(ty, _) | Prim::FromInt(ty), _) => is_real(ty),
        Op::Prim(Prim::Convert(conversion), _) => is_real(conversion.from) || is_real(conversion.to),
        _ => false,
    }
}

/// `callee` describes each function that the body names, and gives `None` for a top-level value.
pub(crate) fn of_function(function: &Function, callee: &dyn Fn(&Name) -> Option<NamedFunction>) -> Usage {
    let vars = vec![Tracked::default(); function.vars.len()];
    let mut walk = Walk { usage: Usage::default(), vars, partials: FxHashMap::default(), callee };
    for (index, param) in function.params.iter().enumerate() {
        walk.vars[param.index()] = Tracked::input(1 << index);
    }
    for block in function.blocks.values() {
        for stmt in &block.stmts {
            walk.vars[stmt.var.index()] = walk.op(stmt.var, &stmt.op);
        }
        match &block.exit {
            Exit::Return(value) => walk.usage.returns |= walk.expose(*value),
            Exit::Jump(target, args) => {
                for (param, arg) in function.blocks[*target].params.iter().zip(args) {
                    walk.vars[param.index()].holds |= walk.expose(*arg);
                    walk.vars[param.index()].shares |= walk.vars[arg.index()].shares;
                }
            }
            Exit::Switch { .. } | Exit::Try { .. } | Exit::Unreachable => {}
        }
    }
    walk.usage.fills_arrays &= function.is_typed;
    walk.usage
}

struct Walk<'a> {
    usage: Usage,
    vars: Vec<Tracked>,
    /// The known functions that were given too few arguments, as in `map f (g x)`.
    partials: FxHashMap<Var, (Var, Vec<Var>)>,
    callee: &'a dyn Fn(&Name) -> Option<NamedFunction>,
}

impl Walk<'_> {
    /// Notes a use of a variable that is not just a read of a cell, and gives what it holds.
    fn expose(&mut self, var: Var) -> Provenance {
        self.usage.exposes |= self.vars[var.index()].is;
        self.vars[var.index()].holds
    }

    fn expose_all(&mut self, vars: impl Iterator<Item = Var>) -> Provenance {
        vars.fold(0, |all, var| all | self.expose(var))
    }

    fn read(&mut self, var: Var) -> Tracked {
        let holds = self.vars[var.index()].holds;
        self.usage.reads |= holds;
        Tracked::holding(holds)
    }

    fn write(&mut self, cell: Var, value: Var) -> Tracked {
        self.read(cell);
        self.expose(cell);
        self.usage.leaks |= self.expose(value);
        Tracked::default()
    }

    /// Takes on what a callee does with the inputs from `first` on, and gives what it returns of them.
    fn inherit(&mut self, inner: Usage, first: usize, vars: &[Var]) -> Provenance {
        let values: Vec<Tracked> = vars.iter().map(|var| self.vars[var.index()]).collect();
        // A known function that is called was accounted for where it was named.
        let unknown: Vec<Tracked> =
            values.iter().map(|value| if value.function.is_some() { Tracked::default() } else { *value }).collect();
        self.usage.calls |= substitute(inner.calls, first, &unknown);
        self.usage.leaks |= substitute(inner.leaks & ALL_INPUTS, first, &values);
        self.usage.reads |= substitute(inner.reads, first, &values);
        self.usage.uses_boxes |= inner.uses_boxes;
        self.usage.fills_arrays |= inner.fills_arrays;
        for (index, value) in values.iter().enumerate() {
            let if_in = |origins: Provenance, own: Provenance| own * (origins >> (first + index).min(INPUTS - 1) & 1);
            self.usage.exposes |= if_in(inner.exposes, value.is);
            self.usage.numbers |= if_in(inner.numbers, value.is);
            self.usage.applies |= if_in(inner.applies, value.shares);
        }
        substitute(inner.returns, first, &values)
    }

    fn op(&mut self, var: Var, op: &Op) -> Tracked {
        self.usage.uses_boxes |= computes_with_boxes(op);
        match op {
            Op::Constant(_) => Tracked::default(),
            Op::Captured(index) => Tracked::input(capture_bit(*index as usize)),
            Op::Global(name) => match (self.callee)(name) {
                Some(callee) => {
                    let returns = callee.usage.map_or(0, |usage| usage.returns & (FUNCTION | GLOBAL));
                    Tracked::known(FUNCTION, Some((callee, returns)))
                }
                None => Tracked::holding(GLOBAL),
            },
            Op::Closure(name, captures) => {
                let Some(callee @ NamedFunction { usage: Some(inner), .. }) = (self.callee)(name) else {
                    return Tracked::holding(FUNCTION | self.expose_all(op.operands()));
                };
                let returns = self.inherit(inner, MAX_ARITY, captures);
                let holds = captures.iter().fold(FUNCTION, |all, var| all | self.vars[var.index()].holds);
                Tracked::known(holds, Some((callee, returns)))
            }
            Op::Sibling(name) => {
                let callee = (self.callee)(name);
                let inner = callee.and_then(|callee| callee.usage).unwrap_or_default();
                let shared = |origins: Provenance| origins & !PARAMS;
                self.usage.calls |= shared(inner.calls);
                self.usage.leaks |= shared(inner.leaks);
                self.usage.reads |= shared(inner.reads);
                self.usage.exposes |= shared(inner.exposes);
                self.usage.applies |= shared(inner.applies);
                Tracked::known(FUNCTION, callee.map(|callee| (callee, shared(inner.returns))))
            }
            Op::Apply(callee, args) => match self.partials.get(callee) {
                Some((function, held)) => self.apply(var, *function, &[&held[..], args].concat()),
                None => self.apply(var, *callee, args),
            },
            Op::Field(var, ..) | Op::Select(var, _) => {
                Tracked { shares: self.vars[var.index()].shares, ..self.read(*var) }
            }
            Op::Make(..) | Op::List(_) | Op::Replace(..) => {
                let shares = op.operands().fold(0, |all, var| all | self.vars[var.index()].shares);
                Tracked { shares, ..Tracked::holding(self.expose_all(op.operands())) }
            }
            Op::SetField(holder, .., value) => self.write(*holder, *value),
            Op::SetGlobal(..) | Op::Raise(_) | Op::Reraise(..) => {
                self.usage.leaks |= self.expose_all(op.operands());
                Tracked::default()
            }
            Op::Prim(prim, args) => self.prim(*prim, args),
        }
    }

    fn apply(&mut self, var: Var, callee: Var, args: &[Var]) -> Tracked {
        let function = self.vars[callee.index()];
        self.expose(callee);
        let (result, rest) = match function.function {
            Some((NamedFunction { arity, .. }, _)) if args.len() < arity => {
                self.partials.insert(var, (callee, args.to_vec()));
                // The rest of the call may be out of sight, so assume that it happens.
                if let Some((NamedFunction { usage: Some(inner), .. }, _)) = function.function {
                    self.inherit(inner, 0, args);
                }
                let holds = function.holds | self.expose_all(args.iter().copied());
                return Tracked::holding(holds);
            }
            Some((NamedFunction { arity, usage }, returns)) => {
                let (now, rest) = args.split_at(arity);
                let result = match usage {
                    Some(inner) => self.inherit(inner, 0, now),
                    None => self.expose_all(now.iter().copied()) & !FUNCTION,
                };
                (Tracked::holding(result | returns), rest)
            }
            None => (function, args),
        };
        if rest.is_empty() {
            return result;
        }
        let passed = self.expose_all(rest.iter().copied());
        self.usage.calls |= result.holds;
        self.usage.applies |= result.shares;
        self.usage.leaks |= passed;
        Tracked::holding(result.yields() | passed)
    }

    fn prim(&mut self, prim: Prim, args: &[Var]) -> Tracked {
        self.usage.leaks |= self.expose_all(prim.kept(args));
        self.usage.fills_arrays |=
            matches!(prim, Prim::ArrayMake | Prim::VectorMake | Prim::Service(Service::CopyElements));
        match prim {
            Prim::Expect(Kind::Ref | Kind::Array) | Prim::Trust(Kind::Ref | Kind::Array) | Prim::Assume(_) => {
                self.vars[args[0].index()]
            }
            Prim::Arith(..)
            | Prim::Negate(_)
            | Prim::Word(_)
            | Prim::Machine(..)
            | Prim::Expect(Kind::Int | Kind::Machine(_))
            | Prim::Trust(Kind::Int | Kind::Machine(_)) => {
                args.iter().for_each(|arg| self.usage.numbers |= self.vars[arg.index()].is);
                Tracked::default()
            }
            Prim::RefGet | Prim::ArrayGet => self.read(args[0]),
            _ if prim.makes_cell() => Tracked::holding(self.expose_all(args.last().copied().into_iter())),
            Prim::RefSet | Prim::ArraySet => self.write(args[0], args[args.len() - 1]),
            _ => Tracked::default(),
        }
    }
}
