//! The registers that a signal's handler needs, on any processor.

/// Where a signal has stopped a thread.
pub struct Registers {
    pub instruction: usize,
    pub frame: usize,
    pub stack: usize,
    /// The register for a return address, on a processor that has one.
    pub link: Option<usize>,
}
