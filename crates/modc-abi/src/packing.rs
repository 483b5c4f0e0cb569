//! How a packed array lays out its elements.

/// The most columns that an element can have.
pub const MAX_COLUMNS: usize = 7;

/// The widths of an element's columns. One column is a machine value, and several are the fields of a tuple. Each is
/// aligned as in a C structure.
///
/// It has two bits for the logarithm of each width, the first column lowest, and a one above them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Packing(pub u16);

impl Packing {
    /// Takes from one to [`MAX_COLUMNS`] widths, each of 1, 2, 4 or 8 bytes.
    pub fn new(widths: impl DoubleEndedIterator<Item = usize>) -> Packing {
        Packing(widths.rev().fold(1, |bits, width| bits << 2 | width.trailing_zeros() as u16))
    }

    pub const fn count(self) -> usize {
        self.0.ilog2() as usize / 2
    }

    /// The offset and the width of each column, in bytes.
    pub fn columns(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.count()).scan(0_usize, move |end, column| {
            let width = 1 << (self.0 >> (2 * column) & 3);
            let offset = end.next_multiple_of(width);
            *end = offset + width;
            Some((offset, width))
        })
    }

    /// The bytes from one element to the next.
    #[inline]
    pub fn stride(self) -> usize {
        if self.count() == 1 {
            return 1 << (self.0 & 3);
        }
        let (end, widest) = self.columns().fold((0, 1), |(_, widest), (at, width)| (at + width, width.max(widest)));
        end.next_multiple_of(widest)
    }
}
