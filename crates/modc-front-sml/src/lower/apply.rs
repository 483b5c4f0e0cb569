//! Names and applications.
//!
//! A function whose definition is known takes its tuples as separate arguments, and so does a constructor, a primitive
//! or an operator, none of which is a call at all. Where one of these lacks arguments, a function is made around it.
//!
//! `f a b` calls `f` before it evaluates `b`, but Core's `Apply` takes arguments that are ready. So an argument joins
//! the ones before it only if nobody can tell: if evaluating it does nothing, or if the callee still waits for it.

use modc_plugin::{Constant, Machine, Name, Promise, Var};
use smallvec::SmallVec;
use smol_str::format_smolstr;

use super::{Lowerer, go_to};
use crate::env::{Access, Con, Converted, Passing, Variant};
use crate::foreign::Import;
use crate::operator::Operator;
use crate::primitive;
use crate::syntax::ast::Span;
use crate::term::{Binding, Local, Pattern, Term, TermKind, symbol};
use crate::types::{Head, Type};

/// What takes a known number of arguments.
enum Operation<'t> {
    Global(&'t Name),
    Local(Local),
    Primitive(&'t str, &'t Type),
    Import(&'t Import),
    Construct(&'t Con, &'t Type),
    Operator(Operator, &'t Type),
    /// The record's type, and the field's index.
    Select(&'t Type, usize),
    /// One of the other side, which takes its arguments so.
    Converted(&'t Converted, &'t Operation<'t>, &'t [Passing]),
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn apply(&mut self, head: &Term, args: &[Term], span: Span) -> Var {
        let (function, used) = match &head.kind {
            TermKind::Use(Access::Operator(operator), ty, _)
                if let Some(structure) = self.operator_structure(*operator, ty) =>
            {
                let access = self.library_access(structure, operator.name(), head.span);
                self.access(&access, ty, head.span, args, span)
            }
            TermKind::Overloaded(chosen) => return self.apply(chosen.get().expect("it was settled"), args, span),
            TermKind::Use(access, ty, _) => self.access(access, ty, head.span, args, span),
            TermKind::Selector(label, record) => {
                let record = self.types.resolve(record);
                self.operation(
                    &Operation::Select(record, record.find_field(label).unwrap_or(0)),
                    (&[Passing::Whole], None),
                    head.span,
                    args,
                    span,
                )
            }
            _ => (self.expression(head), 0),
        };
        self.call(function, &args[used..], span)
    }

    pub(super) fn library_access(&mut self, structure: &str, name: &str, span: Span) -> Access {
        (self.library)(structure, name).unwrap_or_else(|| {
            let at = self.applied_at.unwrap_or(span);
            self.report.error(at, format!("`{name}` here needs the structure `{structure}`"));
            Access::Absent
        })
    }

    /// What a name is and how it takes its arguments, unless it is just a value.
    fn known<'t>(&self, access: &'t Access, ty: &'t Type) -> Option<(Operation<'t>, SmallVec<[Passing; 4]>)> {
        let by_width = |width: usize| if width == 1 { Passing::Whole } else { Passing::Fields(width as u32) };
        let (operation, passing) = match access {
            Access::Local(local) => return Some((Operation::Local(*local), self.passing.get(local)?[..].into())),
            Access::Function(global, passing) | Access::CallsUnoffered(global, passing, _) => {
                return Some((Operation::Global(global), passing[..].into()));
            }
            Access::Primitive(it) => (Operation::Primitive(it, ty), Some(by_width(primitive::arity(it).unwrap_or(1)))),
            Access::Import(it) => return Some((Operation::Import(it), it.passing().into())),
            Access::Operator(it) => (Operation::Operator(*it, ty), Some(by_width(if it.is_unary() { 1 } else { 2 }))),
            Access::Constructor(con) => (Operation::Construct(con, ty), con.argument()),
            Access::Overloaded(..) => unreachable!("a use names one of the variants"),
            Access::Border(_) | Access::Late(_) => unreachable!("an instance has resolved it"),
            Access::Global(_) | Access::Converted(_) | Access::Absent => return None,
        };
        Some((operation, passing.into_iter().collect()))
    }

    /// Gives a name as many of the arguments as it is known to take. Returns the result, and how many those were.
    pub(super) fn access(&mut self, access: &Access, ty: &Type, name: Span, args: &[Term], span: Span) -> (Var, usize) {
        let (operation, passing) = match (self.known(access, ty), access) {
            (Some(known), _) => known,
            (None, Access::Local(local)) => return (self.var(*local), 0),
            (None, Access::Global(global)) => {
                self.at(name);
                let value = self.b.global(global);
                return (self.promise(value, ty), 0);
            }
            (None, Access::Converted(converted)) => {
                let Converted { access, owner, conversion } = &**converted;
                let own = conversion.retype(ty, *owner, self.types);
                let Some((inner, passing)) = self.known(access, &own) else {
                    let (value, _) = self.access(access, &own, name, &[], span);
                    return (self.convert(value, conversion, owner.other(), name), 0);
                };
                let operation = Operation::Converted(converted, &inner, &passing);
                return self.operation(&operation, (&passing, Some(ty)), name, args, span);
            }
            (None, _) => return (self.b.unit(), 0),
        };
        // An operator comes with the type of its operands.
        let binary = matches!(access, Access::Operator(_))
            .then(|| Type::function(Type::tuple([ty.clone(), ty.clone()]), ty.clone()));
        self.operation(&operation, (passing.as_slice(), binary.as_ref().or(Some(ty))), name, args, span)
    }

    /// The types of a function's parameters in turn, and then `None` for ever. A signature may have hidden them.
    fn parameters<'t>(&self, ty: Option<&'t Type>) -> impl Iterator<Item = Option<&'t Type>> + use<'a, 't>
    where
        'a: 't,
    {
        let types = self.types;
        let sides = move |ty: &'t Type| match (types.resolve(ty).head(), types.resolve(ty).args()) {
            (Head::Function, [from, to]) => Some((from, to)),
            _ => None,
        };
        let known = std::iter::successors(ty.and_then(sides), move |(_, to)| sides(to));
        known.map(|(from, _)| Some(from)).chain(std::iter::repeat(None))
    }

    fn operation(
        &mut self,
        operation: &Operation<'_>,
        (passing, ty): (&[Passing], Option<&Type>),
        name: Span,
        args: &[Term],
        span: Span,
    ) -> (Var, usize) {
        let (given, lacking) = passing.split_at(passing.len().min(args.len()));
        let mut types = self.parameters(ty);
        let mut operands = self.operands(given, args, &mut types);
        let is_function = matches!(operation, Operation::Global(_) | Operation::Local(_));
        if lacking.is_empty() || is_function && lacking.iter().all(|passing| *passing == Passing::Whole) {
            return (self.perform(operation, operands, args, name, span), given.len());
        }
        // It stands for the function itself, so reports find it at that function's place.
        let start = if let Operation::Global(global) = operation { self.starts.get(global).cloned() } else { None };
        let start = start.unwrap_or_else(|| self.place(name));
        go_to(&mut self.b, &start);
        let params = self.b.begin_named_lambda(&self.label(operation), lacking.len());
        self.b.stand_in();
        for ((passing, param), ty) in lacking.iter().zip(params).zip(types) {
            operands.extend(self.spread(*passing, param, ty));
        }
        let result = self.perform(operation, operands, &[], name, span);
        (self.b.end_lambda(result), given.len())
    }

    /// Makes a top-level function of `val f = g x`, if `g` waits for more and `x` costs nothing to evaluate again. A
    /// closure would hide `x` from every module that does not clone `g`.
    pub(super) fn partial_application(&mut self, binding: &Binding, globals: &[(Local, Name)]) -> Option<Name> {
        fn is_static(term: &Term) -> bool {
            matches!(term.kind, TermKind::Literal(..) | TermKind::Use(..) | TermKind::Selector(..) | TermKind::Fn(..))
        }
        let (Binding::Value(rows, term, _), [(_, global)]) = (binding, globals) else { return None };
        let (Pattern::Bind(_, inner), TermKind::Apply(head, args)) = (&rows[0][0], &term.kind) else { return None };
        let TermKind::Use(Access::Function(callee, passing), ty, _) = &head.kind else { return None };
        let is_cheap = |(arg, passing): (&Term, &Passing)| match (&arg.kind, passing) {
            (TermKind::Record(fields), Passing::Fields(_)) => fields.iter().all(|(_, field)| is_static(field)),
            _ => is_static(arg),
        };
        if !matches!(**inner, Pattern::Any) || args.len() >= passing.len() || !args.iter().zip(&**passing).all(is_cheap)
        {
            return None;
        }
        let (name, lacking) = (self.b.fresh_name(&format!("{}/partial", global.name())), &passing[args.len()..]);
        let params = self.b.begin_function(name.name(), lacking.len());
        let mut types = self.parameters(Some(ty));
        let mut operands = self.operands(passing, args, &mut types);
        for ((passing, param), ty) in lacking.iter().zip(params).zip(types) {
            operands.extend(self.spread(*passing, param, ty));
        }
        let result = self.perform(&Operation::Global(callee), operands, &[], head.span, term.span);
        self.b.end_definition(result);
        Some(name)
    }

    /// Evaluates the arguments, and takes them apart as `passing` says.
    fn operands<'t>(
        &mut self,
        passing: &[Passing],
        args: &[Term],
        types: impl Iterator<Item = Option<&'t Type>>,
    ) -> Vec<Var> {
        let mut operands = Vec::new();
        for ((passing, arg), ty) in passing.iter().zip(args).zip(types) {
            match (passing, &arg.kind) {
                (Passing::Fields(_), TermKind::Record(fields)) => operands.extend(self.fields(fields)),
                _ => {
                    let whole = self.expression(arg);
                    operands.extend(self.spread(*passing, whole, ty));
                }
            }
        }
        operands
    }

    fn label(&self, operation: &Operation<'_>) -> String {
        symbol(match operation {
            Operation::Global(global) => global.name().rsplit('.').next().unwrap_or_default(),
            Operation::Local(local) => &self.locals[local.0 as usize].name,
            Operation::Primitive(name, _) => name.split(' ').next().unwrap_or_default(),
            Operation::Import(import) => import.name(),
            Operation::Construct(con, _) => con.name(),
            Operation::Operator(operator, _) => operator.name(),
            Operation::Select(..) => "select",
            Operation::Converted(_, inner, _) => return self.label(inner),
        })
    }

    fn spread(&mut self, passing: Passing, whole: Var, ty: Option<&Type>) -> Vec<Var> {
        let Passing::Fields(width) = passing else { return vec![whole] };
        let fields: Vec<Var> = (0..width as usize).map(|index| self.b.field(whole, width as usize, index)).collect();
        fields.iter().zip(self.field_types(ty)).for_each(|(field, ty)| _ = self.promise(*field, ty));
        fields
    }

    /// None unless the type is seen to be a record.
    fn field_types<'t>(&self, ty: Option<&'t Type>) -> &'t [Type]
    where
        'a: 't,
    {
        ty.map(|ty| self.types.resolve(ty)).filter(|ty| ty.is_record()).map_or(&[], Type::args)
    }

    fn perform(&mut self, operation: &Operation<'_>, operands: Vec<Var>, args: &[Term], name: Span, span: Span) -> Var {
        self.at(name);
        let function = match operation {
            Operation::Global(global) => Some(self.b.global(global)),
            Operation::Local(local) => Some(self.var(*local)),
            _ => None,
        };
        self.at(span);
        match (operation, function) {
            (_, Some(function)) if operands.is_empty() => function,
            (Operation::Primitive(name, ty), _) if primitive::C_CASTS.contains(name) => {
                let Some(cast) = primitive::c_cast(name, ty, self.types) else {
                    let at = self.applied_at.unwrap_or(span);
                    self.report.error(at, "this cast needs a known integer or pointer type of C");
                    return operands[0];
                };
                self.b.operate(&cast, &[operands[0]])
            }
            (Operation::Primitive(name, ty), _) if let Some(element) = primitive::allocated(name, ty, self.types) => {
                let blank = self.blank(element);
                let argument = self.b.tuple(&[operands[0], blank]);
                self.call_library("Array", "array", vec![argument], span)
            }
            // The runtime could not tell such a number from a small `IntInf.int`, which a weak pointer keeps.
            (Operation::Primitive(name, ty), _) if primitive::is_weak_pointer_to_number(name, ty, self.types) => {
                let nothing = self.b.unit();
                primitive::emit(&mut self.b, name, &[nothing])
            }
            (Operation::Primitive(name, ty), _) => self.primitive(name, ty, &operands),
            (Operation::Converted(Converted { owner, conversion, .. }, inner, passing), _) => {
                let (mut rest, mut operands, mut converted) = (conversion, operands.into_iter(), Vec::new());
                for passing in *passing {
                    let ([argument, result], parts) = (rest.sides(), operands.by_ref().take(passing.width()).collect());
                    converted.extend(self.convert_parts(parts, *passing, argument, *owner, name));
                    rest = result;
                }
                let result = self.perform(inner, converted, &[], name, span);
                self.convert(result, rest, owner.other(), name)
            }
            (Operation::Import(import), _) => import.emit(&mut self.b, &operands),
            (Operation::Construct(con, ty), _) => {
                self.describe_argument(con, ty);
                self.construct(con, operands)
            }
            (Operation::Operator(operator, ty), _) => self.operator(*operator, ty, &operands, args.first()),
            (Operation::Select(record, index), _) => {
                let field = self.b.field(operands[0], record.args().len(), *index);
                self.promise(field, &record.args()[*index])
            }
            (_, function) => self.b.apply(function.expect("the rest are functions"), &operands),
        }
    }

    fn primitive(&mut self, name: &str, ty: &Type, operands: &[Var]) -> Var {
        let result = primitive::emit(&mut self.b, name, operands);
        // A signature may have made the type abstract, and then its arguments say nothing of the two sides.
        let ty = self.types.resolve(ty);
        let (Head::Function, [from, to]) = (ty.head(), ty.args()) else { return result };
        let types = if operands.len() == 1 { std::slice::from_ref(from) } else { self.field_types(Some(from)) };
        for (operand, ty) in operands.iter().zip(types) {
            // A kind would hold wherever the operand is in scope, and a cast of it may not.
            let promise = self.promise_of(ty).filter(|promise| kind(*promise).is_none());
            promise.into_iter().for_each(|promise| self.b.promise(*operand, promise));
        }
        match self.promise_of(to) {
            // A cast holds only where it is made, as after a test that an `IntInf.int` is small.
            Some(promise)
                if operands == [result]
                    && self.promise_of(from) != Some(promise)
                    && let Some(kind) = kind(promise) =>
            {
                self.b.operate(&format_smolstr!("trust_{kind}"), &[result])
            }
            _ => self.promise(result, to),
        }
    }

    fn construct(&mut self, con: &Con, mut operands: Vec<Var>) -> Var {
        if let Con::Exception(_, Some(token)) = con {
            operands.push(self.var(*token));
        }
        match (con, con.variant()) {
            (Con::Bool(truth), _) => self.b.constant(Constant::Bool(*truth)),
            (Con::Ref, _) => self.b.operate("ref_new", &operands),
            (_, Some(Variant { constructor: Some(it), .. })) => self.b.construct(it, &operands),
            _ => operands[0],
        }
    }

    fn call(&mut self, mut function: Var, mut args: &[Term], span: Span) -> Var {
        while !args.is_empty() {
            let (now, later) = args.split_at(1 + args[1..].iter().take_while(|arg| arg.is_value()).count());
            let now: Vec<Var> = now.iter().map(|arg| self.expression(arg)).collect();
            self.at(span);
            (function, args) = (self.b.apply(function, &now), later);
        }
        function
    }
}

/// How the names of operations spell the kind that is promised, if one is.
fn kind(promise: Promise) -> Option<&'static str> {
    match promise {
        Promise::Int => Some("int"),
        Promise::Bool => Some("bool"),
        Promise::Machine(Machine::F64) => Some("float"),
        Promise::Machine(ty) => Some(ty.name()),
        _ => None,
    }
}
