//! The sizes that a module must keep to. A front end can check them to word the error itself.

use modc_abi::{packing, value};

/// The least [integer](crate::Constant::Int), which has 63 bits.
pub const MIN_INT: i64 = value::MIN_INT;

/// The greatest integer.
pub const MAX_INT: i64 = value::MAX_INT;

/// The most fields of a tuple, a record or a constructor. A closure captures one variable fewer.
pub const MAX_FIELDS: usize = value::MAX_FIELDS;

/// The most parameters of a [C function](crate::Foreign). Another function may have more, but then takes the rest in a
/// second call.
pub const MAX_ARITY: usize = value::MAX_ARITY;

/// The most fields of a tuple that is stored as [`Columns`](crate::Columns).
pub const MAX_COLUMNS: usize = packing::MAX_COLUMNS;

/// How deep a pattern may nest, unless its builder [allows more](crate::Builder::max_pattern_depth).
pub const PATTERN_DEPTH: usize = 200;
