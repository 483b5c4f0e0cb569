//! A view of the words that compiled code passes.

use core::ffi::CStr;
use core::slice;

use modc_abi::value::{self, Class, Header, POINTER_TAG};

/// A tagged word. If it is a pointer, it leads to a whole object until the next allocation. Only compiled code and the
/// heap make pointers.
///
/// A slice of the object borrows the value that it was read through. An allocation takes its roots mutably, so no slice
/// of a root can be held across it.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Value(i64);

impl Value {
    pub const UNIT: Value = Value(value::UNIT);
    pub const TRUE: Value = Value(value::TRUE);
    pub const FALSE: Value = Value(value::FALSE);

    /// An integer or an immediate.
    pub const fn plain(word: i64) -> Value {
        assert!(!value::is_pointer(word));
        Value(word)
    }

    pub const fn int(n: i64) -> Value {
        Value(value::int(n))
    }

    pub const fn boolean(truth: bool) -> Value {
        Value(value::boolean(truth))
    }

    /// # Safety
    /// There is a whole object at the address, before anything reads it through the value.
    pub unsafe fn object(header: *const u64) -> Value {
        Value(header as i64 + POINTER_TAG)
    }

    pub fn word(self) -> i64 {
        self.0
    }

    pub fn to_int(self) -> i64 {
        self.0 >> 1
    }

    pub fn is_true(self) -> bool {
        self.0 == value::TRUE
    }

    /// Of an unboxed field.
    pub fn to_float(self) -> f64 {
        f64::from_bits(self.0 as u64)
    }

    pub fn header(self) -> Option<Header> {
        // SAFETY: a pointer leads to a header.
        value::is_pointer(self.0).then(|| unsafe { *((self.0 - POINTER_TAG) as *const Header) })
    }

    /// The address after an object's header.
    pub fn contents(self) -> usize {
        (self.0 - POINTER_TAG + 8) as usize
    }

    /// Empty unless it is an object other than an array or a string. Some may be raw.
    pub fn fields(&self) -> &[Value] {
        let Some(header) = self.header().filter(|header| !header.is_sequence()) else { return &[] };
        // SAFETY: the header counts the fields.
        unsafe { slice::from_raw_parts(self.contents() as *const Value, header.fields()) }
    }

    /// Of a closure that escapes, which starts with that.
    pub fn code(self) -> usize {
        self.fields()[0].word() as usize
    }

    /// Empty unless it is an array or a vector of values.
    pub fn elements(&self) -> &[Value] {
        let Some(header) = self.header().filter(|header| header.holds_values()) else { return &[] };
        // SAFETY: the header counts the elements.
        unsafe { slice::from_raw_parts(self.contents() as *const Value, header.length()) }
    }

    /// Lets a slice of an object outlive the value that it was read through, for a walk that keeps a stack of them.
    ///
    /// # Safety
    /// The slice is not read after the next allocation.
    #[inline(always)]
    pub unsafe fn detach(parts: &[Value]) -> &'static [Value] {
        // SAFETY: only a collection moves an object.
        unsafe { &*core::ptr::from_ref(parts) }
    }

    /// The fields or elements that hold values, each with its index.
    pub fn children(&self) -> impl Iterator<Item = (usize, Value)> {
        let fields = self.fields().iter().copied().enumerate();
        let tagged = fields.filter(move |(index, _)| self.header().is_some_and(|header| !header.is_raw(*index)));
        tagged.chain(self.elements().iter().copied().enumerate())
    }

    /// The bytes of its own object, with the header.
    pub fn size(self) -> usize {
        self.header().map_or(0, |header| 8 * words(header.0))
    }

    /// The head and the tail, if it is a cons.
    pub fn as_cons(self) -> Option<(Value, Value)> {
        (self.header() == Some(Header::CONS)).then(|| (self.fields()[0], self.fields()[1]))
    }

    pub fn as_string(&self) -> Option<&[u8]> {
        let header = self.header().filter(|header| header.holds_bytes())?;
        // SAFETY: the header counts the bytes.
        Some(unsafe { slice::from_raw_parts(self.contents() as *const u8, header.length()) })
    }

    /// Empty unless it is a string.
    pub fn bytes(&self) -> &[u8] {
        self.as_string().unwrap_or_default()
    }

    /// The bytes of a string, to write to. Empty for any other value.
    pub fn writable_bytes(self) -> *mut [u8] {
        core::ptr::slice_from_raw_parts_mut(self.contents() as *mut u8, self.bytes().len())
    }

    /// The elements of a packed array. Empty for any other value.
    pub fn packed_bytes(&self) -> &[u8] {
        // SAFETY: the header gives the size.
        unsafe { &*self.writable_packed_bytes() }
    }

    /// Likewise, to write to.
    pub fn writable_packed_bytes(self) -> *mut [u8] {
        let header = self.header().filter(|header| header.class() == Class::Packed);
        let length = header.map_or(0, |header| header.length() * header.packing().stride());
        core::ptr::slice_from_raw_parts_mut(self.contents() as *mut u8, length)
    }

    /// The bytes of a string and the zeros after them. Empty for any other value.
    pub fn string_words(&self) -> &[u64] {
        let Some(bytes) = self.as_string() else { return &[] };
        // SAFETY: a string is padded to the end of the word after its bytes.
        unsafe { slice::from_raw_parts(self.contents() as *const u64, bytes.len() / 8 + 1) }
    }

    /// The words that a string fills.
    ///
    /// # Safety
    /// It is a string.
    pub unsafe fn whole_string_words(&self) -> &[u64] {
        // SAFETY: the header counts the bytes.
        unsafe { slice::from_raw_parts(self.contents() as *const u64, self.header().unwrap_unchecked().length() / 8) }
    }

    /// If it is a string without a zero byte.
    pub fn as_c_string(&self) -> Option<&CStr> {
        let bytes = self.as_string()?;
        // SAFETY: a zero follows every string.
        CStr::from_bytes_with_nul(unsafe { slice::from_raw_parts(self.contents() as *const u8, bytes.len() + 1) }).ok()
    }
}

/// The size of an object, with its header.
#[inline(always)]
pub fn words(header: u64) -> usize {
    let header = Header(header);
    if !header.is_sequence() {
        1 + header.fields()
    } else if header.holds_bytes() {
        2 + header.length() / 8
    } else if header.holds_values() {
        1 + header.length()
    } else {
        packed_words(header)
    }
}

#[inline(never)]
fn packed_words(header: Header) -> usize {
    1 + (header.length() * header.packing().stride()).div_ceil(8)
}
