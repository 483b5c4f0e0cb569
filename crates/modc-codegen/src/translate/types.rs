//! The Cranelift types, flags and offsets that every part of the translation uses.

use cranelift_codegen::ir::{MemFlagsData, TrapCode, Type, types};
use modc_abi::value::POINTER_TAG;
use modc_ir::Machine;
use modc_low::Ty;

pub(super) const WORD: Type = types::I64;
/// For every access to memory. With `can_move`, a load could sink past a collection.
pub(super) const MEMORY: MemFlagsData = MemFlagsData::trusted();
pub(super) const UNREACHABLE_TRAP: TrapCode = TrapCode::unwrap_user(1);

pub(super) fn clif_type(ty: Ty) -> Type {
    ty.machine().map_or(WORD, machine_type)
}

pub fn machine_type(ty: Machine) -> Type {
    match ty {
        Machine::I8 => types::I8,
        Machine::I16 => types::I16,
        Machine::I32 => types::I32,
        Machine::I64 | Machine::Address => WORD,
        Machine::F32 => types::F32,
        Machine::F64 => types::F64,
    }
}

/// The offset of an object's header from its tagged pointer.
pub const HEADER: i32 = -POINTER_TAG as i32;

/// The offset of an object's first field from its tagged pointer.
pub const FIELDS: i32 = HEADER + 8;

/// Bytes and foreign memory may hold a value at any address.
pub const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();
