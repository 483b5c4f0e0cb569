//! The representation of values.
//!
//! A value is a 64-bit word, told apart by its low bits:
//!
//! | bits  | value |
//! | ----- | ----- |
//! | `..0` | the integer `word >> 1`; a code address also looks like one |
//! | `001` | a pointer to an object's header, plus one |
//! | `011` | an immediate: `()`, a boolean, or a constructor without fields |
//! | `111` | a [`narrow`] machine value |
//!
//! An object is a [`Header`] and then its fields. A field is a value, or *raw*: the bits of a machine value, with
//! zeros above them.

use super::packing::Packing;

/// Added to the address of an object's header to make a value.
pub const POINTER_TAG: i64 = 1;
pub const MIN_INT: i64 = i64::MIN >> 1;
pub const MAX_INT: i64 = i64::MAX >> 1;

/// The word for the integer `n`, which must fit in 63 bits.
pub const fn int(n: i64) -> i64 {
    n << 1
}

/// The word for an immediate. Identities below 256 are reserved for the built-in ones.
pub const fn immediate(identity: u64) -> i64 {
    (identity << 3 | 3) as i64
}

/// Where a narrow machine value has its bits.
pub const NARROW_SHIFT: u32 = 32;

/// The word for a machine value of 1, 2 or 4 bytes. It tells its width, so that code which does not know its type
/// can still pack it into an array.
pub const fn narrow(width: usize, bits: u64) -> i64 {
    (bits << NARROW_SHIFT | (width as u64) << 3 | 7) as i64
}

/// The width and the bits of a [`narrow`] machine value.
pub const fn as_narrow(word: i64) -> Option<(usize, u64)> {
    if word & 7 == 7 { Some(((word >> 3 & 7) as usize, word as u64 >> NARROW_SHIFT)) } else { None }
}

pub const fn is_int(word: i64) -> bool {
    word & 1 == 0
}

pub const fn is_pointer(word: i64) -> bool {
    word & 3 == POINTER_TAG
}

pub const FALSE: i64 = immediate(0);
pub const TRUE: i64 = immediate(1);
pub const UNIT: i64 = immediate(2);

pub const fn boolean(truth: bool) -> i64 {
    if truth { TRUE } else { FALSE }
}

/// The most fields that an object other than an array can have.
pub const MAX_FIELDS: usize = 0xffff;
/// The most raw fields that an object can have at its end.
pub const MAX_RAW_FIELDS: usize = 15;
/// How many of a tuple's first fields can be [unboxed in place](Header::with_unboxed).
pub const MAX_UNBOXED_FIELDS: usize = 32;
/// Where the header of an array or a string has its length. The bit below is clear.
pub const LENGTH_SHIFT: u32 = 24;
/// Where a header has the bit for its first field, if that is [unboxed in place](Header::with_unboxed).
pub const UNBOXED_SHIFT: u32 = 32;
/// The most parameters that a function can have.
pub const MAX_ARITY: usize = 15;
/// The most elements that an array or a string can have.
pub const MAX_LENGTH: i64 = (1 << 40) - 1;

/// What sort of object a header starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Class {
    Tuple,
    Cons,
    Ref,
    /// A machine value of 64 bits, in one raw field. In an untyped language that is a float.
    Box,
    /// One that can meet unknown code holds its code's address in field 0 and has an arity above zero.
    Closure,
    Constructor,
    /// A constructor whose fields may change, and which is therefore equal only to itself.
    Mutable,
    /// Its fields are in the order of their names.
    Record,
    Array,
    /// An array or a vector of machine values, or of tuples of them, laid out as its header's [`Packing`] says.
    Packed,
    /// Bytes, then zeros up to a whole word; there is at least one zero, so C can read the text.
    String,
    /// An array that is equal to another with the same contents.
    Vector,
    /// A string that is equal only to itself, since it may change.
    Bytes,
    /// Words that were copied from the stack, which only the runtime reads.
    Frames,
}

impl Class {
    /// The header's low byte is `bits` under `mask`.
    pub const fn bits_and_mask(self) -> (u8, u8) {
        match self {
            Class::Tuple => (0x00, 0xbf),
            Class::Cons => (0x10, 0xff),
            Class::Ref => (0x20, 0xff),
            Class::Box => (0x30, 0xff),
            Class::Closure => (0x04, 0x0f),
            Class::Constructor => (0x08, 0x0f),
            Class::Mutable => (0x60, 0xff),
            Class::Record => (0x0c, 0x0f),
            Class::Array => (0x02, 0xff),
            Class::Packed => (0x12, 0xbf),
            Class::String => (0x22, 0xff),
            Class::Vector => (0x42, 0xff),
            Class::Bytes => (0x62, 0xff),
            Class::Frames => (0x32, 0xff),
        }
    }

    /// Whether the header holds a length, in place of field counts and an identity.
    pub const fn is_sequence(self) -> bool {
        self.bits_and_mask().0 & 2 != 0
    }
}

/// The first word of an object. It is even, so the collector can overwrite it with a forwarding pointer.
///
/// | bits   | of an array or string | of any other object |
/// | ------ | --------------------- | ------------------- |
/// | 0..8   | class                 | class; bits 4..8 are a closure's arity, or more identity |
/// | 8..24  | its [`Packing`]       | number of fields |
/// | 24..28 | length, up to bit 64  | how many of the last fields are raw |
/// | 28..64 |                       | identity; bits 32..64 are its [`tag`](Header::tag) |
///
/// Tuples and references have no identity, and use bits 32..64 for the fields that are [unboxed in
/// place](Header::with_unboxed).
///
/// An identity is a hash of a declaration's name plus an ordinal, so it means the same in objects that were
/// compiled apart, and the constructors of one type have consecutive tags. Linking refuses a collision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Header(pub u64);

impl Header {
    pub const BOX: Header = Header::plain(Class::Box, 1).with_raw(1);
    pub const REF: Header = Header::plain(Class::Ref, 1);
    /// A reference that unknown code may meet, with a machine value of 64 bits in place of its box.
    pub const UNBOXED_REF: Header = Header(Header::REF.with_raw(1).0 | 1 << UNBOXED_SHIFT);
    pub const CONS: Header = Header::plain(Class::Cons, 2);

    const fn plain(class: Class, fields: usize) -> Header {
        Header(class.bits_and_mask().0 as u64 | (fields as u64) << 8)
    }

    /// `identity` gives its low 32 bits to the tag, and the next 4 to the bits below the tag.
    const fn identified(class: Class, nibble: u64, fields: usize, identity: u64) -> Header {
        Header(Header::plain(class, fields).0 | (nibble & 15) << 4 | (identity >> 32 & 15) << 28 | identity << 32)
    }

    pub const fn tuple(fields: usize) -> Header {
        Header::plain(Class::Tuple, fields)
    }

    pub const fn constructor(identity: u64, fields: usize) -> Header {
        Header::identified(Class::Constructor, identity >> 36, fields, identity)
    }

    pub const fn mutable(identity: u64, fields: usize) -> Header {
        Header::identified(Class::Mutable, 0, fields, identity)
    }

    pub const fn record(identity: u64, fields: usize) -> Header {
        Header::identified(Class::Record, identity >> 36, fields, identity)
    }

    /// `arity` is zero for a closure without a code address.
    pub const fn closure(identity: u64, arity: usize, fields: usize) -> Header {
        Header::identified(Class::Closure, arity as u64, fields, identity)
    }

    pub const fn sequence(class: Class, length: usize) -> Header {
        Header::plain(class, 0).with_length(length)
    }

    /// That of a packed array or vector without elements.
    pub const fn packed(packing: Packing, is_vector: bool) -> Header {
        Header(Header::plain(Class::Packed, packing.0 as usize).0 | if is_vector { 0x40 } else { 0 })
    }

    /// That of so many words of [`Class::Frames`]. They are sized like a packed array.
    pub const fn frames(words: usize) -> Header {
        Header::plain(Class::Frames, 0b111).with_length(words)
    }

    /// That of a sequence like this one, which has no elements.
    pub const fn with_length(self, length: usize) -> Header {
        Header(self.0 | (length as u64) << LENGTH_SHIFT)
    }

    /// That of a tuple in which each field with a bit in `fields` holds a float in place of its box. Its fields keep
    /// their order, so code that does not know their types can read it, by way of the header.
    pub const fn with_unboxed(self, fields: u32) -> Header {
        if fields == 0 { self } else { Header(self.0 | 0x40 | (fields as u64) << UNBOXED_SHIFT) }
    }

    /// This header, with so many fields, of which the last `raw` are raw.
    pub const fn with_fields(self, fields: usize, raw: usize) -> Header {
        Header(self.0 & !(0xffff << 8) | (fields as u64) << 8).with_raw(raw)
    }

    /// This header, with its last `raw` fields raw.
    pub const fn with_raw(self, raw: usize) -> Header {
        Header(self.0 & !(15 << 24) | (raw as u64) << 24)
    }

    pub const fn class(self) -> Class {
        match self.0 as u8 {
            0x00 | 0x40 => Class::Tuple,
            0x10 => Class::Cons,
            0x20 => Class::Ref,
            0x30 => Class::Box,
            0x60 => Class::Mutable,
            0x02 => Class::Array,
            0x12 | 0x52 => Class::Packed,
            0x22 => Class::String,
            0x42 => Class::Vector,
            0x62 => Class::Bytes,
            0x32 => Class::Frames,
            byte if byte & 15 == 0x04 => Class::Closure,
            byte if byte & 15 == 0x08 => Class::Constructor,
            _ => Class::Record,
        }
    }

    pub const fn is_sequence(self) -> bool {
        self.0 & 2 != 0
    }

    /// Whether it has fields that never change, so that two with equal fields are interchangeable.
    pub const fn is_immutable(self) -> bool {
        !self.is_sequence() && self.0 & 0xbf != 0x20
    }

    /// Whether it is laid out as an `Array`.
    pub const fn holds_values(self) -> bool {
        self.0 & 0xbf == 0x02
    }

    /// Whether it is laid out as a `String`.
    pub const fn holds_bytes(self) -> bool {
        self.0 & 0xbf == 0x22
    }

    pub const fn holds_frames(self) -> bool {
        self.0 as u8 == 0x32
    }

    /// Whether it is a vector of machine values, and so equal to another with the same bytes.
    pub const fn is_packed_vector(self) -> bool {
        self.0 as u8 == 0x52
    }

    /// Of a packed array or vector.
    pub const fn packing(self) -> Packing {
        Packing((self.0 >> 8) as u16)
    }

    /// Of an array or a string.
    pub const fn length(self) -> usize {
        (self.0 >> LENGTH_SHIFT) as usize
    }

    /// Whether it is a tuple with fields that are [unboxed in place](Header::with_unboxed).
    pub const fn has_unboxed(self) -> bool {
        self.0 as u8 == 0x40
    }

    /// Whether a field of an object that is no sequence is raw.
    pub const fn is_raw(self, index: usize) -> bool {
        if self.has_unboxed() {
            index < MAX_UNBOXED_FIELDS && self.tag() >> index & 1 != 0
        } else {
            index + self.raw_fields() >= self.fields()
        }
    }

    /// Of any other object, the raw ones included.
    pub const fn fields(self) -> usize {
        (self.0 >> 8 & 0xffff) as usize
    }

    pub const fn raw_fields(self) -> usize {
        (self.0 >> 24 & 15) as usize
    }

    pub const fn arity(self) -> usize {
        (self.0 >> 4 & 15) as usize
    }

    pub const fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// The constructors that the runtime knows without being told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Builtin {
    Nil,
    Cons,
    None,
    Some,
    TypeError,
    MatchFailure,
    DivideByZero,
    Overflow,
    OutOfBounds,
    Failure,
    /// Holds the [words](super::service::Service::BigAdd) of an integer that does not fit in 63 bits.
    BigInt,
    /// Holds a machine value of 64 bits, in a raw field.
    Int64,
}

impl Builtin {
    /// Those that only trusted code may name, since the runtime relies on what they hold. They show as numbers.
    pub const SEALED: [Builtin; 2] = [Builtin::BigInt, Builtin::Int64];
    /// The others.
    pub const ALL: [Builtin; 10] = [
        Builtin::Nil,
        Builtin::Cons,
        Builtin::None,
        Builtin::Some,
        Builtin::TypeError,
        Builtin::MatchFailure,
        Builtin::DivideByZero,
        Builtin::Overflow,
        Builtin::OutOfBounds,
        Builtin::Failure,
    ];

    pub const fn name(self) -> &'static str {
        match self {
            Builtin::Nil => "[]",
            Builtin::Cons => "::",
            Builtin::None => "None",
            Builtin::Some => "Some",
            Builtin::TypeError => "TypeError",
            Builtin::MatchFailure => "MatchFailure",
            Builtin::DivideByZero => "DivideByZero",
            Builtin::Overflow => "Overflow",
            Builtin::OutOfBounds => "OutOfBounds",
            Builtin::Failure => "Failure",
            Builtin::BigInt => "BigInt",
            Builtin::Int64 => "Int64",
        }
    }

    pub const fn fields(self) -> usize {
        match self {
            Builtin::Cons => 2,
            Builtin::Some | Builtin::TypeError | Builtin::Failure | Builtin::BigInt | Builtin::Int64 => 1,
            _ => 0,
        }
    }

    pub const fn identity(self) -> u64 {
        3 + self as u64
    }

    /// The value of one without fields.
    pub const fn word(self) -> i64 {
        immediate(self.identity())
    }

    /// The header of one with fields.
    pub const fn header(self) -> Header {
        match self {
            Builtin::Cons => Header::CONS,
            Builtin::Int64 => Header::constructor(self.identity(), 1).with_raw(1),
            _ => Header::constructor(self.identity(), self.fields()),
        }
    }
}

/// The hash by which compiled code names a record's field to the runtime (FNV-1a, cut to fit an integer).
pub const fn field_hash(name: &[u8]) -> i64 {
    let (mut hash, mut i) = (0xcbf2_9ce4_8422_2325_u64, 0);
    while i < name.len() {
        hash = (hash ^ name[i] as u64).wrapping_mul(0x0100_0000_01b3);
        i += 1;
    }
    (hash >> 2) as i64
}
