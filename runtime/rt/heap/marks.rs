//! The table beside the old space, in which a major collection notes what is live and where it will go.

use core::ops::Range;

/// The words of the old space that one [`Block`] describes.
pub const BLOCK_WORDS: usize = 64;

/// All zeros between major collections.
#[derive(Clone, Copy)]
pub struct Block {
    /// A bit for every word of a live object.
    pub live: u64,
    /// Marking notes here where its first object starts, and how far its objects point. If the block is to move, its
    /// destination replaces that.
    note: [u32; 2],
}

impl Block {
    pub const EMPTY: Block = Block { live: 0, note: [0; 2] };

    /// The first word at which a live object starts.
    pub fn first_object(self) -> Option<usize> {
        (self.note[0] != 0).then(|| BLOCK_WORDS - self.note[0] as usize)
    }

    /// Whether its objects point beyond so many blocks.
    pub fn points_beyond(self, blocks: usize) -> bool {
        self.note[1] as usize > blocks
    }

    /// Notes an object, given the index of its first word and one above those of all that it points to.
    #[inline(always)]
    pub fn note_object(&mut self, object: usize, bound: usize) {
        self.note[0] = self.note[0].max((BLOCK_WORDS - object % BLOCK_WORDS) as u32);
        self.note[1] = self.note[1].max(bound.div_ceil(BLOCK_WORDS) as u32);
    }

    /// Sets the index to which its first live word will move, and whether its objects may point to any that move.
    pub fn set_destination(&mut self, index: usize, needs_update: bool) {
        let note = 2 * index + usize::from(needs_update);
        self.note = [note as u32, (note >> 32) as u32];
    }

    #[inline(always)]
    pub fn needs_update(self) -> bool {
        self.note[0] & 1 != 0
    }

    /// The index to which one of its words will move.
    #[inline(always)]
    pub fn destination(self, index: usize) -> usize {
        let first = (self.note[0] as usize | (self.note[1] as usize) << 32) / 2;
        first + (self.live & !(u64::MAX << (index % BLOCK_WORDS))).count_ones() as usize
    }
}

/// The blocks for some words, and one more, which stays empty. Words are named by their indices.
pub struct Marks<'a> {
    pub blocks: &'a mut [Block],
}

impl Marks<'_> {
    /// How many blocks so many bytes need.
    pub fn blocks_for(bytes: usize) -> usize {
        bytes.div_ceil(8 * BLOCK_WORDS) + 1
    }

    #[inline(always)]
    pub fn block(&mut self, index: usize) -> &mut Block {
        &mut self.blocks[index / BLOCK_WORDS]
    }

    #[inline(always)]
    pub fn is_live(&self, index: usize) -> bool {
        self.blocks[index / BLOCK_WORDS].live >> (index % BLOCK_WORDS) & 1 != 0
    }

    #[inline(always)]
    pub fn set_live(&mut self, index: usize, words: usize) {
        if index % BLOCK_WORDS + words < BLOCK_WORDS {
            self.block(index).live |= !(u64::MAX << words) << (index % BLOCK_WORDS);
        } else {
            set_across(self.blocks, index..index + words);
        }
    }

    /// The first live word from `index` on, if that is before `end`.
    #[inline(always)]
    pub fn next_live(&self, mut index: usize, end: usize) -> Option<usize> {
        while index < end {
            let rest = self.blocks[index / BLOCK_WORDS].live >> (index % BLOCK_WORDS);
            // Mostly the answer is the word itself, and a branch lets the processor go ahead with that.
            if rest & 1 != 0 {
                return Some(index);
            }
            if rest != 0 {
                return Some(index + rest.trailing_zeros() as usize).filter(|index| *index < end);
            }
            let later = &self.blocks[index / BLOCK_WORDS + 1..end.div_ceil(BLOCK_WORDS)];
            index = (index / BLOCK_WORDS + 1 + later.iter().position(|block| block.live != 0)?) * BLOCK_WORDS;
        }
        None
    }
}

#[inline(never)]
fn set_across(blocks: &mut [Block], words: Range<usize>) {
    let (first, last) = (words.start / BLOCK_WORDS, words.end / BLOCK_WORDS);
    blocks[first].live |= u64::MAX << (words.start % BLOCK_WORDS);
    blocks[first + 1..last].iter_mut().for_each(|block| block.live = u64::MAX);
    blocks[last].live |= !(u64::MAX << (words.end % BLOCK_WORDS));
}
