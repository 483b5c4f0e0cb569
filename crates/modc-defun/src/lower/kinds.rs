//! Checks of kinds and overloaded operations, with only the cases that the flows of their operands call for.

use modc_abi::fault::Fault;
use modc_abi::value::{self, Class, Header};
use modc_cfa::facts::{Scalars, Sort, Value};
use modc_ir::{self as core, Kind, Machine, Operands, Promise, Test};
use modc_low::{Cond, Exit, Function, Key, Op, Operand, Ty};

use super::body::Body;
use crate::edit::{FALSE, TRUE, ZERO};

fn key_of(kind: Kind) -> Key {
    match kind {
        Kind::Int => Key::Int,
        Kind::Machine(_) => Key::Header(Header::BOX),
        Kind::String => Key::Class(Class::String),
        Kind::Ref => Key::Header(Header::REF),
        Kind::Array => Key::Class(Class::Array),
        Kind::Bool | Kind::Function => unreachable!("a {kind} has several keys"),
    }
}

impl Body<'_, '_> {
    pub fn may_be(&self, var: core::Var, kind: Kind) -> bool {
        self.flow(var).scalars.may_be(kind)
            || Sort::passing(&Test::Kind(kind)).is_some_and(|sort| self.find_object(var, sort).is_some())
    }

    /// The machine types that a variable may have. Not every analysis heeds promises, so this does.
    pub fn machines(&self, var: core::Var) -> impl Iterator<Item = Machine> + use<> {
        let promise = self.instance.body.vars[var].promise;
        self.flow(var)
            .scalars
            .machines()
            .filter(move |ty| promise.is_none_or(|it| it == Promise::Kind(Kind::Machine(*ty))))
    }

    pub fn is_surely(&self, var: core::Var, kind: Kind) -> bool {
        Scalars::of_kind(kind).includes(self.flow(var).scalars)
            && self.holds_only(var, |object| object.passes(&Test::Kind(kind)))
    }

    /// Gives a variable's value, unboxed if it is a float, or raises if it has another kind.
    pub fn expect(&mut self, var: core::Var, kind: Kind, fault: Fault) -> Operand {
        let value = self.get(var);
        if !self.may_be(var, kind) {
            self.out.fail(fault);
        } else if self.is_surely(var, kind) {
            // No check is needed.
        } else if kind == Kind::Bool {
            // Each case passes on a constant, so that the test of it that follows is threaded away.
            let (join, truth) = self.out.new_join(Ty::Scalar);
            let [yes, no, other] = [(); 3].map(|()| self.out.new_block());
            let cases = vec![(Key::Word(value::TRUE), yes), (Key::Word(value::FALSE), no)];
            self.out.end(Exit::Match { value, cases, default: Some(other) });
            for (block, constant) in [(yes, TRUE), (no, FALSE)] {
                self.out.block = block;
                self.out.jump(join, constant);
            }
            self.out.block = other;
            self.out.fail(fault);
            self.out.block = join;
            return truth;
        } else {
            // Cells of one sort are laid out alike, but arrays and vectors still have different keys.
            let mut keys = self.keys_of_objects(&Test::Kind(kind), self.flow(var));
            keys.extend((keys.is_empty() || self.flow(var).scalars.is_unknown()).then(|| key_of(kind)));
            keys.sort();
            keys.dedup();
            self.require_key(value, &keys, fault);
        }
        self.out.coerce(value, if kind == Kind::FLOAT { Ty::FLOAT } else { Ty::Value })
    }

    fn require_key(&mut self, value: Operand, keys: &[Key], fault: Fault) {
        if let [key] = keys {
            return self.out.effect(Op::Guard(Cond::Is(*key), fault), [value]);
        }
        let [passed, other] = [(); 2].map(|()| self.out.new_block());
        self.out.end(Exit::Match {
            value,
            cases: keys.iter().map(|key| (*key, passed)).collect(),
            default: Some(other),
        });
        self.out.block = other;
        self.out.fail(fault);
        self.out.block = passed;
    }

    /// The keys of the known objects in `flow` that pass a test. They may repeat.
    pub fn keys_of_objects(&self, test: &Test, flow: &Value) -> Vec<Key> {
        let candidates = Sort::passing(test).map_or(&[][..], |sort| flow.objects.candidates(sort));
        let passing = candidates.iter().filter(|object| self.facts.objects[**object].kind.passes(test));
        passing.map(|object| self.layout.key(*object)).collect()
    }

    /// Emits a case for each kind that all the operands may have.
    pub fn overloaded(
        &mut self,
        result: core::Var,
        args: &[core::Var],
        operands: Operands,
        fault: Fault,
        emit: impl Fn(&mut Self, Kind, &[Operand]) -> Operand,
    ) -> Operand {
        let typed = match operands {
            Operands::Any => None,
            Operands::Int => Some((Kind::Int, Ty::Scalar)),
            Operands::String => Some((Kind::String, Ty::Value)),
        };
        if let Some((kind, ty)) = typed {
            let values: Vec<Operand> = args.iter().map(|arg| self.get_as(*arg, ty)).collect();
            return emit(self, kind, &values);
        }
        let kinds =
            [Kind::Int, Kind::FLOAT, Kind::String].into_iter().take(if fault == Fault::NotOrdered { 3 } else { 2 });
        let kinds: Vec<Kind> = kinds.filter(|kind| args.iter().all(|arg| self.may_be(*arg, *kind))).collect();
        let case = |body: &mut Self, kind: Kind| {
            let values: Vec<Operand> = args.iter().map(|arg| body.expect(*arg, kind, fault)).collect();
            emit(body, kind, &values)
        };
        let Some((last, earlier)) = kinds.split_last() else {
            self.out.fail(fault);
            return ZERO;
        };
        if earlier.is_empty() {
            return case(self, *last);
        }
        let ty = self.ty(result);
        let (join, joined) = self.out.new_join(ty);
        for kind in &kinds {
            let mut next = None;
            if kind != last {
                let (yes, no) = self.out.branch_on(self.get(args[0]), key_of(*kind));
                self.out.function.blocks[no].cold = *kind == Kind::Int;
                (self.out.block, next) = (yes, Some(no));
            }
            let value = case(self, *kind);
            let value = self.out.coerce(value, ty);
            self.out.jump(join, value);
            self.out.block = next.unwrap_or(join);
        }
        joined
    }

    /// An integer or a boolean that is trusted in the block that defines it need never be a root, unless something
    /// in between may raise.
    pub fn trust(&mut self, var: core::Var, kind: Kind) -> Operand {
        /// How many statements back to look for the definition.
        const REACH: usize = 64;
        let (value, function) = (self.get(var), &mut self.out.function);
        if let (Operand::Var(held), Kind::Int | Kind::Bool, Ty::Value) = (value, kind, function.type_of(value)) {
            let block = &function.blocks[self.out.block];
            let params = if self.out.block == Function::ENTRY { &function.params[..] } else { &block.params[..] };
            let mut earlier = block.stmts.iter().rev().take(REACH);
            let is_sure = match earlier.find(|stmt| stmt.results.contains(&held) || stmt.op.may_raise()) {
                Some(stmt) => stmt.results.contains(&held),
                None => block.stmts.len() <= REACH && params.contains(&held),
            };
            if is_sure {
                function.vars[held].ty = Ty::Scalar;
            }
        }
        value
    }
}
