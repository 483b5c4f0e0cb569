//! The values of a running program, as a session reads them from its heap.

/// A value of the running program.
#[derive(Clone)]
pub enum Held {
    /// One that the caller can look into.
    Word(i64),
    /// A machine value without its box.
    Bits(u64),
    /// A tuple without its object.
    Row(Vec<Held>),
}

/// What a value is at run time, which only its type gives a meaning.
pub enum Datum {
    Int(i64),
    Bits(u64),
    /// They may be only the first of this many.
    Bytes(Vec<u8>, usize),
    /// Those of a tuple or a reference, or the first elements of a sequence.
    Fields(Vec<Held>),
    /// With the words of its object, of which the bare ones are the last.
    Constructor(String, Vec<Held>),
    Opaque,
}
