//! References, arrays and vectors.
//!
//! One that stays out of sight holds floats unboxed if the flows say that it holds nothing else. An array of a typed
//! language does so in sight too, if it is made with a float. So where an array may have come from unknown code,
//! and its element may be a float, the code asks its header.

use modc_abi::fault::Fault;
use modc_abi::value::{Class, MAX_LENGTH};
use modc_cfa::facts::{Ints, LENGTHS, ObjectId, ObjectKind};
use modc_ir::{self as core, Kind, Prim};
use modc_low::{Cmp, Cond, Key, Op, Operand, Ty};

use super::body::Body;
use crate::edit::{UNIT, ZERO, int};
use crate::layout::Slot;

impl Body<'_, '_> {
    pub fn cell(&mut self, var: core::Var, prim: Prim, args: &[core::Var]) -> Operand {
        let node = self.node(var);
        match prim {
            Prim::RefNew => self.make(self.facts.made(node)[0], &[self.get(args[0])]),
            Prim::RefGet | Prim::RefSet => {
                let is_flat = self.is_flat(self.find_object(args[0], |kind| *kind == ObjectKind::Ref));
                let cell = self.word(args[0]);
                let Some(value) = args.get(1) else {
                    return self.read(node, is_flat, Op::LoadMutable(0), [cell]);
                };
                let value = self.stored(*value, is_flat);
                self.out.effect(Op::Store(0), [cell, value]);
                UNIT
            }
            Prim::ArrayGet => {
                let operands = self.checked_index(args);
                self.by_flatness(args[0], var, var, |body, is_flat| body.read(node, is_flat, Op::Get, operands))
            }
            Prim::ArraySet => {
                let [array, index] = self.checked_index(args);
                self.by_flatness(args[0], args[2], var, |body, is_flat| {
                    let value = body.stored(args[2], is_flat);
                    body.out.effect(Op::Set, [array, index, value]);
                    UNIT
                })
            }
            _ => self.new_array(self.facts.made(node)[0], prim, args),
        }
    }

    fn is_flat(&self, cell: Option<ObjectId>) -> bool {
        cell.is_some_and(|cell| matches!(self.layout.fields(cell).slots[0], Slot::Float(_)))
    }

    fn stored(&mut self, value: core::Var, is_flat: bool) -> Operand {
        self.get_as(value, if is_flat { Ty::Float } else { Ty::Value })
    }

    fn new_array(&mut self, array: ObjectId, prim: Prim, args: &[core::Var]) -> Operand {
        let is_flat = self.is_flat(Some(array))
            || prim == Prim::TypedArrayMake && self.layout.is_uniform(array) && self.ty(args[1]) == Ty::Float;
        let class = match prim {
            _ if is_flat => Class::FloatArray,
            Prim::VectorEmpty | Prim::VectorMake => Class::Vector,
            _ => Class::Array,
        };
        let operands = match *args {
            [length, element] => {
                let length = self.word(length);
                self.out.effect(Op::Guard(Cond::Below, Fault::OutOfBounds), [length, int(MAX_LENGTH + 1)]);
                [length, self.stored(element, is_flat)]
            }
            _ => [ZERO, if is_flat { Operand::Float(0) } else { ZERO }],
        };
        self.out.value(Ty::Value, Op::NewArray(class), operands)
    }

    /// Emits an access to `element` for each way in which the array may hold it, and gives the value of `result`.
    fn by_flatness(
        &mut self,
        array: core::Var,
        element: core::Var,
        result: core::Var,
        access: impl Fn(&mut Self, bool) -> Operand,
    ) -> Operand {
        let known = self.find_object(array, ObjectKind::is_array);
        let may_be_either = self.flow(array).scalars.is_unknown()
            || known.is_some_and(|it| self.layout.is_uniform(it))
                && self.find_object(array, |kind| *kind == ObjectKind::Array).is_some();
        if !may_be_either || !self.may_be(element, Kind::Float) {
            return access(self, self.is_flat(known));
        }
        let ty = self.ty(result);
        let (join, joined) = self.out.new_join(ty);
        let array = self.word(array);
        let (flat, boxed) = self.out.branch_on(array, Key::Class(Class::FloatArray));
        self.out.function.blocks[flat].cold = self.ty(element) != Ty::Float;
        for (block, is_flat) in [(flat, true), (boxed, false)] {
            self.out.block = block;
            let value = access(self, is_flat);
            let value = self.out.coerce(value, ty);
            self.out.jump(join, value);
        }
        self.out.block = join;
        joined
    }

    /// A signed check, where that will do, is one that the program's own `i < length` can make redundant.
    pub fn checked_index(&mut self, args: &[core::Var]) -> [Operand; 2] {
        let (sequence, index) = (self.word(args[0]), self.word(args[1]));
        let (flow, indices) = (self.flow(args[0]), self.ints(args[1]));
        let arrays = flow.objects.iter().map(|id| &self.facts.objects[*id]).filter(|cell| cell.kind.is_array());
        let lengths = arrays.map(|array| self.facts.values[array.fields[1]].scalars.ints);
        // An imported array's length is empty here unless the analysis has read it.
        let lengths = lengths.map(|length| if length.is_empty() { LENGTHS } else { length }).reduce(Ints::join);
        let lengths = lengths.filter(|_| flow.scalars.is_empty()).unwrap_or(LENGTHS);
        if indices.is_natural() && indices.high < lengths.low {
            return [sequence, index];
        }
        let length = lengths.constant().map_or_else(|| self.out.value(Ty::Scalar, Op::Length, [sequence]), int);
        let cond = if indices.is_natural() { Cond::Word(Cmp::Lt) } else { Cond::Below };
        self.out.effect(Op::Guard(cond, Fault::OutOfBounds), [index, length]);
        [sequence, index]
    }
}
