//! The kinds of row, and how the tables write them.

/// What some bytes hold, and how many they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Signed(usize),
    Unsigned(usize),
    Pointer(usize),
    /// A structure or an array.
    Bytes(usize),
}

impl Shape {
    pub fn size(self) -> usize {
        let (Shape::Signed(size) | Shape::Unsigned(size) | Shape::Pointer(size) | Shape::Bytes(size)) = self;
        size
    }
}

/// A C type, with those of its members that something uses.
#[derive(Debug)]
pub struct Layout {
    pub name: &'static str,
    pub shape: Shape,
    pub fields: &'static [Field],
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// As `offsetof` takes it.
    pub name: &'static str,
    pub offset: usize,
    pub shape: Shape,
}

pub(crate) struct Rows {
    /// With spaces between them.
    pub headers: &'static str,
    pub constants: &'static [(&'static str, i64)],
    pub layouts: &'static [Layout],
}

/// Each type is `"name" Shape(size)`, perhaps followed by members as `{ "name" offset Shape(size), }`.
macro_rules! rows {
    (
        headers $headers:literal
        constants { $($constant:literal $value:literal,)* }
        types { $($ty:literal $shape:ident($size:literal) $({ $($field:literal $at:literal $of:ident($bytes:literal),)* })?,)* }
    ) => {
        pub(crate) static ROWS: $crate::Rows = $crate::Rows {
            headers: $headers,
            constants: &[$(($constant, $value),)*],
            layouts: &[$($crate::Layout {
                name: $ty,
                shape: $crate::Shape::$shape($size),
                fields: &[$($($crate::Field { name: $field, offset: $at, shape: $crate::Shape::$of($bytes) },)*)?],
            },)*],
        };
    };
}

pub(crate) use rows;
