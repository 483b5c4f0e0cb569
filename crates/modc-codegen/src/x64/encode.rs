//! A graph to bytes: the blocks in their order, then the jump tables, then the constants.

use modc_abi::origins::Origins;
use smallvec::{SmallVec, smallvec};

use super::decode::CONSTANT_ALIGNMENT;
use super::graph::{Condition, Exit, Graph};
use super::instruction::{BlockId, Inst, Referent, is_relative};
use super::layout::BlockOrder;
use crate::code::{MachineCode, Relocation};

/// The processor fetches so many aligned bytes at once, so a loop is slower for each such border that it crosses.
const LINE: u32 = 64;
/// The longest loop that is moved off a border.
const MAX_ALIGNED: u32 = 2 * LINE;
/// The most bytes that this may cost, and the most for a loop of over half a line that the padding runs into.
const MAX_PADDING: u32 = 44;
const MAX_RUN_THROUGH: u32 = 18;
/// How often jumps are lengthened one by one, before all are.
const MAX_ROUNDS: usize = 10;
const INT3: u8 = 0xcc;
/// An instruction that does nothing, of each length.
const NOPS: [&[u8]; 9] = [
    &[0x90],
    &[0x66, 0x90],
    &[0x0f, 0x1f, 0],
    &[0x0f, 0x1f, 0x40, 0],
    &[0x0f, 0x1f, 0x44, 0, 0],
    &[0x66, 0x0f, 0x1f, 0x44, 0, 0],
    &[0x0f, 0x1f, 0x80, 0, 0, 0, 0],
    &[0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
    &[0x66, 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
];

#[derive(Clone, Copy)]
struct Jump {
    condition: Option<Condition>,
    target: BlockId,
    is_long: bool,
}

impl Jump {
    fn size(self) -> u32 {
        if self.is_long { 5 + u32::from(self.condition.is_some()) } else { 2 }
    }
}

/// A block in its place.
struct Placed {
    id: BlockId,
    body: u32,
    jumps: SmallVec<[Jump; 2]>,
}

impl Placed {
    fn size(&self) -> u32 {
        self.body + self.jumps.iter().map(|jump| jump.size()).sum::<u32>()
    }
}

/// `old` is Cranelift's code. Also gives the offsets of the blocks.
pub fn encode(graph: &Graph, layout: &BlockOrder, old: &MachineCode) -> (MachineCode, Vec<u32>) {
    let mut positions = vec![0; graph.blocks.len()];
    layout.order.iter().enumerate().for_each(|(index, id)| positions[*id as usize] = index);
    let place = |(index, &id): (usize, &BlockId)| {
        let body = graph[id].insts.iter().map(|inst| inst.bytes().len() as u32).sum();
        let distance =
            |target: BlockId| (positions[target as usize] > index, positions[target as usize].abs_diff(index));
        Placed { id, body, jumps: jumps(&graph[id].exit, layout.order.get(index + 1).copied(), distance) }
    };
    let mut placed: Vec<Placed> = layout.order.iter().enumerate().map(place).collect();
    let (starts, mut end) = settle(&mut placed, layout, graph.blocks.len());

    let mut tables = vec![0; graph.blocks.len()];
    for &id in &layout.order {
        if let Exit::Table(targets) = &graph[id].exit {
            tables[id as usize] = end.next_multiple_of(4);
            end = tables[id as usize] + 4 * targets.len() as u32;
        }
    }
    let insts = layout.order.iter().flat_map(|id| &graph[*id].insts);
    let mut literals: Vec<u64> =
        insts.filter_map(|inst| if let Referent::Literal(bits) = inst.target { Some(bits) } else { None }).collect();
    literals.sort_unstable();
    literals.dedup();
    let first_literal = end.next_multiple_of(8);
    let constants = (first_literal + 8 * literals.len() as u32).next_multiple_of(CONSTANT_ALIGNMENT);
    let code = MachineCode {
        bytes: Vec::with_capacity(old.bytes.len()),
        alignment: if layout.tight_loops.is_empty() { old.alignment } else { old.alignment.max(LINE) },
        relocations: Vec::with_capacity(old.relocations.len()),
        calls: old.calls,
        frames: Vec::with_capacity(old.frames.len()),
        origins: Origins { rows: Vec::with_capacity(old.origins.rows.len()), ..Origins::default() },
        placed: Vec::new(),
    };
    let moved_by = constants.wrapping_sub(graph.constants.unwrap_or(0));
    let mut writer =
        GraphWriter { code, old, starts: &starts, tables: &tables, literals: &literals, first_literal, moved_by };
    for Placed { id, jumps, .. } in &placed {
        writer.pad_to(starts[*id as usize]);
        graph[*id].insts.iter().for_each(|inst| writer.instruction(inst));
        jumps.iter().for_each(|jump| writer.jump(*jump, graph[*id].exit_origin));
    }
    let mut code = writer.code;
    for &id in &layout.order {
        let (Exit::Table(targets), table) = (&graph[id].exit, tables[id as usize]) else { continue };
        code.bytes.resize(table as usize, INT3);
        code.bytes.extend(targets.iter().flat_map(|target| starts[*target as usize].wrapping_sub(table).to_le_bytes()));
    }
    if !literals.is_empty() {
        code.bytes.resize(first_literal as usize, INT3);
        code.bytes.extend(literals.iter().flat_map(|bits| bits.to_le_bytes()));
    }
    if let Some(first) = graph.constants {
        code.bytes.resize(constants as usize, INT3);
        code.bytes.extend(&old.bytes[first as usize..]);
    }
    (code, layout.order.iter().map(|id| starts[*id as usize]).collect())
}

/// `distance` tells whether a block lies ahead, and how far away.
fn jumps(exit: &Exit, next: Option<BlockId>, distance: impl Fn(BlockId) -> (bool, usize)) -> SmallVec<[Jump; 2]> {
    let jump = |condition, target| Jump { condition, target, is_long: false };
    match *exit {
        Exit::Jump(target) if Some(target) != next => smallvec![jump(None, target)],
        Exit::Branch { condition, yes, no } if Some(no) == next => smallvec![jump(Some(condition), yes)],
        Exit::Branch { condition, yes, no } if Some(yes) == next => smallvec![jump(Some(condition ^ 1), no)],
        // The nearest target behind closes the innermost loop, which should take one jump.
        Exit::Branch { condition, yes, no } if distance(no) < distance(yes) => {
            smallvec![jump(Some(condition ^ 1), no), jump(None, yes)]
        }
        Exit::Branch { condition, yes, no } => smallvec![jump(Some(condition), yes), jump(None, no)],
        _ => SmallVec::new(),
    }
}

/// Lengthens the jumps that do not reach. Gives the start of each block by its id, and the end of the last.
fn settle(placed: &mut [Placed], layout: &BlockOrder, blocks: usize) -> (Vec<u32>, u32) {
    let mut starts = vec![0; blocks];
    for round in 0.. {
        let (mut at, mut loops) = (0, layout.tight_loops.iter().peekable());
        for (index, block) in placed.iter().enumerate() {
            if let Some(range) = loops.next_if(|range| range.start == index) {
                let last_jump = placed[..index].last().and_then(|before| before.jumps.last());
                let is_skipped = last_jump.is_some_and(|jump| jump.condition.is_none());
                at += padding(at, placed[range.clone()].iter().map(Placed::size).sum(), is_skipped);
            }
            starts[block.id as usize] = at;
            at += block.size();
        }
        let mut changed = false;
        for block in placed.iter_mut() {
            let mut end = starts[block.id as usize] + block.body;
            for jump in &mut block.jumps {
                end += jump.size();
                let reaches = i8::try_from(i64::from(starts[jump.target as usize]) - i64::from(end)).is_ok();
                if !jump.is_long && (!reaches || round >= MAX_ROUNDS) {
                    (jump.is_long, changed) = (true, true);
                }
            }
        }
        if !changed {
            return (starts, at);
        }
    }
    unreachable!("all jumps are long in the end")
}

/// What moves a loop of `size` bytes from `at` to the next line, if it then spans fewer.
fn padding(at: u32, size: u32, is_skipped: bool) -> u32 {
    let most = if is_skipped || size <= LINE / 2 { MAX_PADDING } else { MAX_RUN_THROUGH };
    let (offset, to_line) = (at % LINE, at.next_multiple_of(LINE) - at);
    let gains = (offset + size).div_ceil(LINE) > size.div_ceil(LINE);
    if gains && size <= MAX_ALIGNED && to_line <= most { to_line } else { 0 }
}

struct GraphWriter<'a> {
    code: MachineCode,
    old: &'a MachineCode,
    starts: &'a [u32],
    tables: &'a [u32],
    /// Sorted.
    literals: &'a [u64],
    first_literal: u32,
    /// How much later the constants are than in the old code.
    moved_by: u32,
}

impl GraphWriter<'_> {
    fn at(&self) -> u32 {
        self.code.bytes.len() as u32
    }

    fn pad_to(&mut self, start: u32) {
        while self.at() < start {
            self.code.bytes.extend(NOPS[NOPS.len().min((start - self.at()) as usize) - 1]);
        }
    }

    fn attribute_to(&mut self, origin: u32) {
        let Some(&(_, node)) = self.old.origins.rows.get(origin as usize) else { return };
        if self.code.origins.rows.last().is_none_or(|(_, last)| *last != node) {
            self.code.origins.rows.push((self.at(), node));
        }
    }

    fn instruction(&mut self, inst: &Inst) {
        self.attribute_to(inst.origin);
        let offset = self.at() + u32::from(inst.field);
        self.code.bytes.extend_from_slice(inst.bytes());
        let end = self.at();
        if !inst.frame.is_empty() {
            self.code.frames.push(end);
            self.code.frames.extend(&self.old.frames[inst.frame.start as usize + 1..inst.frame.end as usize]);
        }
        let address = match inst.target {
            Referent::None => return,
            Referent::Symbol(target, past, kind) => {
                let addend = i64::from(past) - if is_relative(kind) { i64::from(end - offset) } else { 0 };
                self.code.relocations.push(Relocation { offset, kind, target, addend });
                end
            }
            Referent::Block(id) => self.starts[id as usize],
            Referent::Table(id) => self.tables[id as usize],
            Referent::Literal(bits) => self.first_literal + 8 * self.literals.partition_point(|it| *it < bits) as u32,
            Referent::Constant(old) => old.wrapping_add(self.moved_by),
        };
        self.code.bytes[offset as usize..][..4].copy_from_slice(&address.wrapping_sub(end).to_le_bytes());
    }

    fn jump(&mut self, jump: Jump, origin: u32) {
        self.attribute_to(origin);
        let distance = self.starts[jump.target as usize].wrapping_sub(self.at() + jump.size()).to_le_bytes();
        match (jump.condition, jump.is_long) {
            (Some(condition), true) => self.code.bytes.extend([0x0f, 0x80 | condition]),
            (Some(condition), false) => self.code.bytes.push(0x70 | condition),
            (None, is_long) => self.code.bytes.push(if is_long { 0xe9 } else { 0xeb }),
        }
        self.code.bytes.extend(&distance[..if jump.is_long { 4 } else { 1 }]);
    }
}
