//! Turns Core's tests into matches on the keys of the values that can actually arrive.

use modc_abi::service::Service;
use modc_abi::value::{self, Class, Header};
use modc_cfa::facts::Value;
use modc_ir::{self as core, Constant, Encoding, Kind, Machine, MachineTest, Sign, Test};
use modc_low::{BlockId, Cmp, Cond, Exit, Key, Op, Operand, Operands, Ty, Vars};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::body::Body;
use crate::edit::{Edit, ZERO, int};
use crate::layout::{Fields, scalar_keys};

/// A match lists the keys that go to its default if there are no more than this, which spares it some tests.
const LISTED_OTHERS: usize = 4;
/// So many bytes of a string constant are compared before the runtime is asked.
const BYTES_IN_LINE: usize = 2;

impl<'a> Body<'a, '_> {
    /// Ends the block with a match. `other` takes the values of `flow` that no case does.
    pub fn branch_by_flow(
        &mut self,
        value: Operand,
        flow: &Value,
        mut cases: Vec<(Key, BlockId)>,
        other: Option<BlockId>,
    ) {
        let mut default = other;
        if let Some(other) = other.filter(|_| !flow.scalars.is_unknown()) {
            let mut seen: FxHashSet<Key> = cases.iter().map(|(key, _)| *key).collect();
            let has_ints = seen.contains(&Key::Int);
            let keys = scalar_keys(flow.scalars).chain(flow.objects.iter().map(|object| self.layout.key(*object)));
            let keys = keys.filter(|key| !(has_ints && matches!(key, Key::Word(word) if value::is_int(*word))));
            let others: Vec<Key> = keys.filter(|key| seen.insert(*key)).take(LISTED_OTHERS + 1).collect();
            if others.len() <= LISTED_OTHERS {
                cases.extend(others.into_iter().map(|key| (key, other)));
                default = None;
            }
        }
        let is_dead = cases.is_empty() && default.is_none();
        self.out.end(if is_dead { Exit::Unreachable } else { Exit::Match { value, cases, default } });
    }

    pub fn switch(&mut self, var: core::Var, cases: &'a [(Test, core::BlockId)], default: Option<core::BlockId>) {
        let (flow, instance) = (self.flow(var), self.instance);
        let reached = cases.iter().filter(|(_, target)| instance.reaches(*target));
        let cases: Vec<(&Test, BlockId)> = reached.map(|(test, target)| (test, self.start_of(*target))).collect();
        let default = default.filter(|target| instance.reaches(*target)).map(|target| self.start_of(target));
        if let [(Test::HasField(name), target)] = cases[..] {
            return self.has_field(var, name, target, default);
        }
        if let Some(&(Test::Constant(Constant::Machine(ty, _)), _)) = cases.first()
            && *ty != Machine::F64
        {
            return self.switch_machine(*ty, var, &cases, default);
        }

        let (value, here) = (self.word(var), self.out.block);
        let mut keyed: Vec<(Key, BlockId)> = Vec::new();
        for (test, target) in &cases {
            keyed.extend(self.keys_passing(test, flow).into_iter().map(|key| (key, *target)));
        }
        for (kind, key) in [(Kind::String, Key::Class(Class::String)), (Kind::FLOAT, Key::Header(Header::BOX))] {
            let of_kind = cases.iter().filter_map(|(test, target)| match (test, kind) {
                (Test::Constant(constant @ Constant::String(_)), Kind::String)
                | (Test::Constant(constant @ Constant::Machine(..)), Kind::FLOAT) => Some((constant, *target)),
                _ => None,
            });
            let of_kind: Vec<(&Constant, BlockId)> = of_kind.collect();
            if !of_kind.is_empty() {
                self.out.block = self.out.new_block();
                keyed.push((key, self.out.block));
                of_kind.into_iter().for_each(|(constant, target)| self.jump_if_equal(value, constant, target));
                self.out.end(jump_to(default));
            }
        }
        self.out.block = here;
        let other = default.map(|_| {
            self.out.function.add_block(self.out.function.blocks[here].handler, Vars::new(), jump_to(default))
        });
        self.branch_by_flow(value, flow, keyed, other);
    }

    /// A narrow integer is matched as an integer, which may take a table. The others are compared in turn.
    fn switch_machine(&mut self, ty: Machine, var: core::Var, cases: &[(&Test, BlockId)], default: Option<BlockId>) {
        let value = self.get_as(var, Ty::Machine(ty));
        let cases = cases.iter().filter_map(|(test, target)| match test {
            Test::Constant(Constant::Machine(own, bits)) if *own == ty => Some((*bits, *target)),
            _ => None,
        });
        if ty.is_boxed() || ty.is_float() {
            for (bits, target) in cases {
                let (yes, no) =
                    self.out.branch(Cond::Machine(ty, MachineTest::Equal), [value, Operand::Machine(ty, bits)]);
                (self.out.function.blocks[yes].exit, self.out.block) = (jump_to(Some(target)), no);
            }
            return self.out.end(jump_to(default));
        }
        let value = self.out.value(Ty::Scalar, Op::ToInt(ty, Sign::Signed), [value]);
        let cases = cases.map(|(bits, target)| (Key::Word(value::int(ty.signed(bits))), target)).collect();
        self.out.end(Exit::Match { value, cases, default });
    }

    /// The keys of the values in `flow` that pass a test, unless it takes more than a key to tell.
    fn keys_passing(&mut self, test: &Test, flow: &Value) -> Vec<Key> {
        let mut keys = self.keys_of_objects(test, flow);
        let unknown = flow.scalars.is_unknown();
        match test {
            Test::Constant(Constant::Int(n)) => keys.push(Key::Word(value::int(*n))),
            Test::Constant(Constant::Bool(truth)) => keys.push(Key::Word(value::boolean(*truth))),
            Test::Shape(shape) => {
                self.note_shape(shape);
                match shape.encoding() {
                    Encoding::Immediate(word) => keys.push(Key::Word(word)),
                    Encoding::Object(header) => {
                        keys.extend(unknown.then(|| Key::Header(header.with_raw(Fields::uniform(shape).raw))))
                    }
                }
            }
            Test::Kind(Kind::Ref) => keys.extend(unknown.then_some(Key::Header(Header::REF))),
            Test::Kind(Kind::Function) => keys.extend(unknown.then_some(Key::Class(Class::Closure))),
            Test::Kind(Kind::Array) => {
                keys.extend([Class::Array, Class::Vector].map(Key::Class).into_iter().filter(|_| unknown))
            }
            Test::Kind(kind) => keys.extend(scalar_keys(flow.scalars.restrict(*kind))),
            Test::Constant(_) | Test::HasField(_) => {}
        }
        keys.sort();
        keys.dedup();
        keys
    }

    /// Jumps if a string or a boxed float equals a constant of its kind, and otherwise goes on.
    fn jump_if_equal(&mut self, value: Operand, constant: &Constant, target: BlockId) {
        let (wanted, next) = (self.constant(constant), self.out.new_block());
        if let Constant::String(bytes) = constant {
            let length = self.out.value(Ty::Scalar, Op::Length, [value]);
            self.out.require(Cond::Word(Cmp::Eq), [length, int(bytes.len() as i64)], next);
            for (byte, index) in bytes.iter().take(BYTES_IN_LINE).zip(0..) {
                let found = self.out.value(Ty::Scalar, Op::GetByte, [value, int(index)]);
                self.out.require(Cond::Word(Cmp::Eq), [found, int((*byte).into())], next);
            }
            if bytes.len() > BYTES_IN_LINE {
                let order = self.out.value(Ty::Scalar, Op::Service(Service::CompareStrings), [value, wanted]);
                self.out.require(Cond::Word(Cmp::Eq), [order, ZERO], next);
            }
        } else {
            let float = self.out.coerce(value, Ty::FLOAT);
            self.out.require(Cond::Machine(Machine::F64, MachineTest::Equal), [float, wanted], next);
        }
        self.out.end(jump_to(Some(target)));
        self.out.block = next;
    }

    fn has_field(&mut self, record: core::Var, name: &SmolStr, target: BlockId, default: Option<BlockId>) {
        for (block, ..) in self.by_shape(record, name) {
            self.out.function.blocks[block].exit = jump_to(Some(target));
        }
        if self.flow(record).scalars.is_unknown() {
            let index = self.find_field(self.get(record), name);
            let (yes, no) = self.out.branch(Cond::Word(Cmp::Ge), [index, ZERO]);
            self.out.function.blocks[yes].exit = jump_to(Some(target));
            self.out.block = no;
        }
        self.out.end(jump_to(default));
    }
}

fn jump_to(target: Option<BlockId>) -> Exit {
    target.map_or(Exit::Unreachable, |target| Exit::Jump(target, Operands::new()))
}
