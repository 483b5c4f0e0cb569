//! The file to which a program that is being profiled appends its samples.
//!
//! It starts with the executable's tables of [places](super::places) and of [origins](super::origins), each as a text.
//! So it can be read without the executable, and up to wherever the program was stopped.

use alloc::vec::Vec;

use super::bytes::Reader;

/// The variables of the environment that ask for samples. Their value is the path of the file.
pub const TIME_VARIABLE: &core::ffi::CStr = c"MODC_SAMPLE_TIME";
pub const ALLOCATION_VARIABLE: &core::ffi::CStr = c"MODC_SAMPLE_ALLOCATION";

/// What the program was doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Activity {
    Compiled,
    /// In another function of the runtime, or in C.
    Outside,
    Collecting,
}

/// The addresses of the sample follow it, the innermost first, in 32 bits each.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Header {
    /// The nanoseconds or the bytes that the sample stands for.
    pub weight: u64,
    /// How many samples it is. Those that fall in one collection are taken together.
    pub count: u32,
    pub addresses: u16,
    /// An [`Activity`].
    pub activity: u8,
    /// Whether the stack was deeper than that.
    pub is_cut: bool,
}

pub struct Sample {
    pub weight: u64,
    pub count: u32,
    pub activity: Activity,
    pub is_cut: bool,
    /// Each is within an instruction, as [`super::origins::OriginTables`] takes it.
    pub addresses: Vec<i32>,
}

/// Gives the places, the origins, and the samples that are whole.
pub fn read(file: &[u8]) -> Option<(&[u8], &[u8], impl Iterator<Item = Sample>)> {
    let mut reader = Reader(file);
    let (places, origins) = (reader.text()?, reader.text()?);
    let sample = move || {
        let (weight, count, rest) = (reader.u64()?, reader.u32()?, reader.u32()?);
        let activity =
            *[Activity::Compiled, Activity::Outside, Activity::Collecting].get((rest >> 16 & 0xff) as usize)?;
        let addresses =
            reader.take(4 * usize::from(rest as u16))?.as_chunks().0.iter().map(|it| i32::from_le_bytes(*it));
        Some(Sample { weight, count, activity, is_cut: rest >> 24 != 0, addresses: addresses.collect() })
    };
    Some((places, origins, core::iter::from_fn(sample)))
}
