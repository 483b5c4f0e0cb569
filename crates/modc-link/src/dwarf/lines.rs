//! A unit's table of lines.
//!
//! gdb passes over a row of line zero, and gives its code the line before. So a function without lines is in no sequence.

use gimli::constants as dw;
use modc_abi::places::{Position, Role};

use super::section::DebugSection;
use super::sources::{LinkedFunction, Sources};
use crate::area::Area;

/// The steps of the line that a special opcode can take.
const LINE_BASE: i8 = -5;
const LINE_RANGE: u8 = 14;
/// How many operands each standard opcode has. The special ones come after those.
const OPERANDS: [u8; 12] = [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];
const OPCODE_BASE: u8 = OPERANDS.len() as u8 + 1;

pub fn write(name: &[u8], functions: &[LinkedFunction<'_>], sources: &Sources<'_>) -> DebugSection {
    let mut writer = LineWriter { out: header(name, &sources.files), is_open: false, offset: 0, file: 1, line: 1 };
    for function @ LinkedFunction { offset: start, size, origins, .. } in functions {
        match origins.start().map(|site| sources.position(site)).filter(|position| position.line != 0) {
            Some(position) => writer.row(*start, position),
            None => writer.close(*start),
        }
        let rows = if origins.rows.is_empty() { &[(0, None)] } else { &origins.rows[..] };
        let ends = rows.iter().skip(1).map(|row| row.0).chain([*size]);
        let mut initializers = initializers(function, functions, sources).into_iter().peekable();
        let (mut is_entered, mut last) = (vec![false; origins.nodes.len()], None);
        for (&(mut offset, node), end) in rows.iter().zip(ends) {
            while let Some((after, position)) = initializers.next_if(|(after, _)| *after <= end) {
                if node.is_none() {
                    writer.quiet_row(start + std::mem::replace(&mut offset, after), position);
                }
            }
            let node = node.map(|node| origins.nodes[node as usize]);
            let position = node.map_or_else(Position::default, |node| sources.position(node.site));
            if position.line == 0 && !writer.is_open {
                continue;
            }
            // An inlined call has no instruction of its own. It gets a row at the callee's first, for a breakpoint.
            let callers = std::iter::successors(node.and_then(|it| it.caller), |&it| origins.nodes[it as usize].caller);
            let calls: Vec<_> =
                callers.take_while(|&it| !std::mem::replace(&mut is_entered[it as usize], true)).collect();
            let calls = calls.iter().rev().map(|&call| origins.nodes[call as usize]);
            let calls = calls.map(|call| (sources.position(call.site), call.caller));
            for (position, caller) in calls.chain([(position, node.and_then(|it| it.caller))]) {
                if last.is_none() {
                    writer.out.put(&[dw::DW_LNS_set_prologue_end.0]);
                }
                if last.replace((position.file, position.line, caller)) != last {
                    writer.row(start + offset, position);
                }
            }
        }
    }
    writer.close(functions.last().map_or(0, |last| last.offset + last.size));
    writer.out.finish()
}

/// The calls of top-level declarations that were not inlined, which have no origin. Each has the offset after it, and
/// the place of its declaration.
fn initializers(
    caller: &LinkedFunction<'_>,
    all: &[LinkedFunction<'_>],
    sources: &Sources<'_>,
) -> Vec<(u32, Position)> {
    let call = |&(after, target): &(u32, u32)| {
        let start = all[all.binary_search_by_key(&target, |it| it.offset).ok()?].origins.start()?;
        (sources.get(start.function)?.role == Role::Initializer).then(|| (after, sources.position(start)))
    };
    let mut calls: Vec<_> = caller.references.iter().filter_map(call).collect();
    calls.sort_by_key(|(after, _)| *after);
    calls
}

/// Paths are relative, so an executable is the same wherever it was built.
fn header(name: &[u8], files: &[&[u8]]) -> DebugSection {
    let mut out = DebugSection::new();
    // The sizes of an address and of a segment's selector.
    out.put(&[8, 0]);
    let length = out.offset();
    // After the length: instructions count in bytes, have one operation each, and all start statements.
    out.put(&[0, 0, 0, 0, 1, 1, 1, LINE_BASE as u8, LINE_RANGE, OPCODE_BASE]);
    out.put(&OPERANDS);
    // A folder is a path, and a file is a path in the only folder.
    let (path, string) = (dw::DW_LNCT_path.0 as u8, dw::DW_FORM_string.0 as u8);
    out.put(&[1, path, string, 1]);
    out.text(b".");
    out.put(&[2, path, string, dw::DW_LNCT_directory_index.0 as u8, dw::DW_FORM_udata.0 as u8]);
    // Readers differ on the first file, so no row names it. The second is where they start.
    let files = if files.is_empty() { &[name] } else { files };
    out.number(files.len() as u32 + 1);
    for file in [name].iter().chain(files) {
        out.text(file);
        out.number(0);
    }
    out.set_length(length);
    out
}

/// It keeps the registers of the machine that reads the table.
struct LineWriter {
    out: DebugSection,
    /// Whether a sequence has begun.
    is_open: bool,
    offset: u32,
    file: u32,
    line: u32,
}

impl LineWriter {
    fn advance_to(&mut self, offset: u32) {
        self.out.put(&[dw::DW_LNS_advance_pc.0]);
        self.out.number(offset - std::mem::replace(&mut self.offset, offset));
    }

    /// Ends the sequence, if one has begun.
    fn close(&mut self, offset: u32) {
        if std::mem::take(&mut self.is_open) {
            self.advance_to(offset);
            self.out.put(&[0, 1, dw::DW_LNE_end_sequence.0]);
            (self.file, self.line) = (1, 1);
        }
    }

    /// A row that starts no statement, so that no breakpoint stops there.
    fn quiet_row(&mut self, offset: u32, position: Position) {
        self.out.put(&[dw::DW_LNS_negate_stmt.0]);
        self.row(offset, position);
        self.out.put(&[dw::DW_LNS_negate_stmt.0]);
    }

    fn row(&mut self, offset: u32, Position { file, line, .. }: Position) {
        if !std::mem::replace(&mut self.is_open, true) {
            self.out.put(&[0, 9, dw::DW_LNE_set_address.0]);
            self.out.link(Area::Code, offset);
            self.offset = offset;
        }
        if file != 0 && std::mem::replace(&mut self.file, file) != file {
            self.out.put(&[dw::DW_LNS_set_file.0]);
            self.out.number(file);
        }
        let mut lines = i64::from(line) - i64::from(std::mem::replace(&mut self.line, line));
        if !(0..LINE_RANGE.into()).contains(&(lines - i64::from(LINE_BASE))) {
            self.out.put(&[dw::DW_LNS_advance_line.0]);
            self.signed(std::mem::take(&mut lines));
        }
        let opcode = (lines - i64::from(LINE_BASE)) as u8 + OPCODE_BASE;
        if offset - self.offset > u32::from((u8::MAX - opcode) / LINE_RANGE) {
            self.advance_to(offset);
        }
        self.out.put(&[opcode + (offset - std::mem::replace(&mut self.offset, offset)) as u8 * LINE_RANGE]);
    }

    /// In signed LEB128.
    fn signed(&mut self, mut number: i64) {
        while !(-64..64).contains(&number) {
            self.out.put(&[number as u8 | 0x80]);
            number >>= 7;
        }
        self.out.put(&[number as u8 & 0x7f]);
    }
}
