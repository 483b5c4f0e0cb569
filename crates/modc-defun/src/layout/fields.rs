//! Where the fields of an object are: first the tagged words, then the raw ones.

use modc_abi::value::MAX_RAW_FIELDS;
use modc_ir::Shape;
use modc_low::Ty;
use smallvec::SmallVec;

use super::Row;

/// Where a field is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldSlot {
    /// It is a constant, or nothing reads it.
    Omitted,
    Word(u32),
    /// Its scalars are from the word `word` on, and its machine values from `raw` on.
    Unboxed {
        row: Row,
        word: u32,
        raw: u32,
    },
}

impl FieldSlot {
    pub fn row(self) -> Option<Row> {
        if let FieldSlot::Unboxed { row, .. } = self { Some(row) } else { None }
    }

    /// The index and the type of each word that an unboxed field takes.
    pub fn columns(self) -> SmallVec<[(u32, Ty); 4]> {
        let FieldSlot::Unboxed { row, mut word, mut raw } = self else { return SmallVec::new() };
        let place = |ty: &Ty| {
            let next = if ty.machine().is_some() { &mut raw } else { &mut word };
            *next += 1;
            (*next - 1, *ty)
        };
        row.types().iter().map(place).collect()
    }
}

/// The layout of one class of objects.
#[derive(Clone, Debug, Default)]
pub struct Fields {
    pub slots: SmallVec<[FieldSlot; 4]>,
    /// The words after the header. In a closure that may escape the first is for the code's address, and has no slot.
    pub words: usize,
    pub raw: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Nothing,
    Unboxed(Row),
    Word,
}

impl Fields {
    /// A field stays boxed if the raw words would be too many.
    pub fn new(reserved: usize, mut needs: Vec<Need>) -> Fields {
        let (mut boxed, mut raw) = (reserved, 0);
        for need in &mut needs {
            match *need {
                Need::Nothing => {}
                Need::Unboxed(row) if raw + row.machines() <= MAX_RAW_FIELDS => {
                    (boxed, raw) = (boxed + row.types().len() - row.machines(), raw + row.machines());
                }
                _ => (*need, boxed) = (Need::Word, boxed + 1),
            }
        }
        let (mut next_word, mut next_raw) = (reserved as u32, boxed as u32);
        let slots = needs.iter().map(|need| {
            let (slot, words, machines) = match *need {
                Need::Nothing => (FieldSlot::Omitted, 0, 0),
                Need::Word => (FieldSlot::Word(next_word), 1, 0),
                Need::Unboxed(row) => {
                    let slot = FieldSlot::Unboxed { row, word: next_word, raw: next_raw };
                    (slot, row.types().len() - row.machines(), row.machines())
                }
            };
            (next_word, next_raw) = (next_word + words as u32, next_raw + machines as u32);
            slot
        });
        Fields { slots: slots.collect(), words: boxed + raw, raw }
    }

    /// The layout that every module gives data of this shape where unknown code may see it.
    pub fn uniform(shape: &Shape) -> Fields {
        let need = |index| shape.columns(index).map_or(Need::Word, |columns| Need::Unboxed(columns.into()));
        Fields::new(0, (0..shape.fields()).map(need).collect())
    }
}
