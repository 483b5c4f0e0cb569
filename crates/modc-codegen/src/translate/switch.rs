//! A `Match`, by the cheapest tests that tell its cases apart.
//!
//! One test separates pointers from other words, unless only one sort can arrive. Words and headers are then found
//! by a balanced search, on 32 bits where those are distinct. A wide and dense set of integers or constructors goes
//! through a jump table. Closures do only if they are very many, since that is the indirect branch that dispatch
//! removes. Their tags are hashes, so the low bits of those are a dense index that no edit renumbers.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value, types};
use modc_abi::value::{self, Header};
use modc_low::{Key, MAX_SEARCHED};

use super::check::is_object_key;
use super::output::InstMark;
use super::translator::Translator;
use super::types::{HEADER, MEMORY, WORD};

/// Up to so many keys are compared one by one.
const MAX_CHAIN: usize = 3;
/// The fewest ranges of keys for which a jump table pays.
const MIN_TABLE: usize = 6;

/// Which jump table a search may use.
#[derive(Clone, Copy, PartialEq, Eq)]
enum TableKind {
    None,
    /// Over the range of the keys, if they are dense.
    Ranged,
    /// Over the low bits of the keys.
    Hashed,
}

impl TableKind {
    fn for_keys(keys: &[(Key, Block)]) -> TableKind {
        match keys.iter().filter(|(key, _)| key.is_closure()).count() {
            0 => TableKind::Ranged,
            1..=MAX_SEARCHED => TableKind::None,
            _ => TableKind::Hashed,
        }
    }
}

/// Keys and their targets. With no default, the value is one of the keys.
#[derive(Clone, Copy)]
struct Cases<'a, K> {
    keys: &'a [(K, Block)],
    default: Option<Block>,
}

impl<K> Cases<'_, K> {
    /// The target, if no test is needed.
    fn sole_target(&self) -> Option<Block> {
        let mut targets = self.keys.iter().map(|(_, target)| *target).chain(self.default);
        let first = targets.next()?;
        targets.all(|target| target == first).then_some(first)
    }
}

/// Sorts keys, cut to 32 bits by `part`, if they stay distinct.
fn narrowed(keys: &[(i64, Block)], part: impl Fn(i64) -> i32) -> Option<Vec<(i64, Block)>> {
    let mut narrow: Vec<_> = keys.iter().map(|&(key, target)| (i64::from(part(key)), target)).collect();
    narrow.sort_unstable();
    narrow.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(narrow)
}

impl Translator<'_> {
    pub(super) fn switch(&mut self, value: Value, keys: &[(Key, Block)], default: Option<Block>) {
        let (objects, words): (Vec<_>, Vec<_>) = keys.iter().partition(|(key, _)| is_object_key(*key));
        let (objects, words) = (Cases { keys: &objects, default }, Cases { keys: &words, default });
        let table = TableKind::for_keys(keys);
        if objects.keys.is_empty() {
            return self.switch_words(value, words, table);
        }
        if words.keys.is_empty() && default.is_none() {
            return self.switch_objects(value, objects, table);
        }
        let is_int =
            |(key, _): &(Key, Block)| matches!(key, Key::Word(word) if value::is_int(*word)) || *key == Key::Int;
        let is_pointer = match default {
            None if words.keys.iter().all(is_int) => self.has_key(IntCC::NotEqual, value, Key::Int),
            None if !words.keys.iter().any(is_int) => {
                let bit = self.builder.ins().band_imm_s(value, 2);
                self.compare(IntCC::Equal, bit, 0)
            }
            _ => self.is_pointer(value),
        };
        self.split(is_pointer, [objects, words], |this, side, cases| match side {
            0 => this.switch_objects(value, cases, table),
            _ => this.switch_words(value, cases, table),
        });
    }

    /// Goes to the first side if `truth` holds, and else to the second. `decide` makes any tests that a side needs.
    fn split<'k, K: Copy>(
        &mut self,
        truth: Value,
        sides: [Cases<'k, K>; 2],
        decide: impl Fn(&mut Self, usize, Cases<'k, K>),
    ) {
        let soles = sides.map(|side| side.sole_target());
        let blocks = soles.map(|sole| sole.unwrap_or_else(|| self.new_block()));
        self.fork(truth, blocks[0], blocks[1]);
        for side in (0..2).filter(|&side| soles[side].is_none()) {
            self.builder.switch_to_block(blocks[side]);
            decide(self, side, sides[side]);
        }
    }

    /// Searches the `exact` keys by `search`, and then tests the `wide` ones in order.
    fn exact_then_wide(
        &mut self,
        value: Value,
        mut exact: Vec<(i64, Block)>,
        wide: Cases<'_, Key>,
        search: impl FnOnce(&mut Self, Cases<'_, i64>),
    ) {
        exact.sort_unstable();
        let mut needs_tests = !wide.keys.is_empty() && wide.sole_target().is_none();
        if !exact.is_empty() {
            let default = if needs_tests { Some(self.new_block()) } else { wide.sole_target() };
            search(self, Cases { keys: &exact, default });
            default.filter(|_| needs_tests).into_iter().for_each(|block| self.builder.switch_to_block(block));
        } else {
            needs_tests = true;
        }
        if needs_tests {
            self.chain(wide, |this, key| this.has_key(IntCC::Equal, value, key));
        }
    }

    /// Tests the keys in order.
    fn chain<K: Copy>(&mut self, cases: Cases<'_, K>, test: impl Fn(&mut Self, K) -> Value) {
        let (otherwise, keys) = match (cases.default, cases.keys) {
            (Some(default), keys) => (default, keys),
            (None, [keys @ .., (_, last)]) => (*last, keys),
            (None, []) => unreachable!("a match leads somewhere"),
        };
        let Some((&(last_key, last_target), keys)) = keys.split_last() else {
            self.builder.ins().jump(otherwise, &[]);
            return;
        };
        for &(key, target) in keys {
            let truth = test(self, key);
            self.leave_if(truth, target);
        }
        let truth = test(self, last_key);
        self.fork(truth, last_target, otherwise);
    }

    fn switch_words(&mut self, value: Value, cases: Cases<'_, Key>, table: TableKind) {
        let (mut words, mut wide) = (Vec::new(), Vec::new());
        for &(key, target) in cases.keys {
            match key {
                Key::Word(word) => words.push((word, target)),
                _ => wide.push((key, target)),
            }
        }
        let wide = Cases { keys: &wide, default: cases.default };
        self.exact_then_wide(value, words, wide, |this, words| {
            match narrowed(words.keys, |word| word as i32).filter(|_| words.default.is_none()) {
                Some(keys) => {
                    let low = this.builder.ins().ireduce(types::I32, value);
                    this.search(low, Cases { keys: &keys, default: None }, table);
                }
                None => this.search(value, words, table),
            }
        });
    }

    fn switch_objects(&mut self, object: Value, cases: Cases<'_, Key>, table: TableKind) {
        let (mut headers, mut wide) = (Vec::new(), Vec::new());
        for &(key, target) in cases.keys {
            match key {
                Key::Header(header) => headers.push((header.0 as i64, target)),
                _ => wide.push((key, target)),
            }
        }
        wide.sort_by_key(|(key, _)| matches!(key, Key::Class(_)));
        let wide = Cases { keys: &wide, default: cases.default };
        self.exact_then_wide(object, headers, wide, |this, headers| this.switch_headers(object, headers, table));
    }

    fn switch_headers(&mut self, object: Value, cases: Cases<'_, i64>, table: TableKind) {
        let tag = |header: i64| Header(header as u64).tag() as i32;
        let is_short = cases.default.is_some() && cases.keys.len() <= MAX_CHAIN;
        let Some(mut tags) = narrowed(cases.keys, tag).filter(|_| !is_short) else {
            let header = self.builder.ins().load(WORD, MEMORY, object, HEADER);
            return self.search(header, cases, TableKind::None);
        };
        // With a default, the tag only names the one header that could match.
        let mut confirmations = Vec::new();
        if let Some(default) = cases.default {
            confirmations
                .extend(cases.keys.iter().map(|&(header, target)| (header, self.new_block(), target, default)));
            tags = confirmations.iter().map(|&(header, block, ..)| (i64::from(tag(header)), block)).collect();
            tags.sort_unstable();
        }
        let found = self.builder.ins().load(types::I32, MEMORY, object, HEADER + 4);
        self.search(found, Cases { keys: &tags, default: None }, table);
        for (header, block, target, default) in confirmations {
            self.builder.switch_to_block(block);
            let truth = self.has_key(IntCC::Equal, object, Key::Header(Header(header as u64)));
            self.fork(truth, target, default);
        }
    }

    /// The keys are sorted. The recursion halves them.
    fn search(&mut self, value: Value, cases: Cases<'_, i64>, table: TableKind) {
        let changes =
            (1..cases.keys.len()).filter(|&at| cases.default.is_some() || cases.keys[at - 1].1 != cases.keys[at].1);
        let changes: Vec<usize> = changes.collect();
        match table {
            _ if changes.len() + 1 < MIN_TABLE => {}
            TableKind::Ranged if self.jump_table(value, cases) => return,
            TableKind::Hashed => return self.hash_table(value, cases),
            _ => {}
        }
        if let Some(target) = cases.sole_target() {
            self.builder.ins().jump(target, &[]);
            return;
        }
        if cases.default.is_some() && cases.keys.len() <= MAX_CHAIN {
            return self.chain(cases, |this, key| this.compare(IntCC::Equal, value, key));
        }
        // One key among others that all go one way, such as `false` among the values that count as true.
        if let [at, after] = changes[..]
            && cases.default.is_none()
            && after == at + 1
            && cases.keys[0].1 == cases.keys[after].1
        {
            let odd_one = Cases { keys: &cases.keys[at..after], default: Some(cases.keys[0].1) };
            return self.chain(odd_one, |this, key| this.compare(IntCC::Equal, value, key));
        }
        let (low, high) = cases.keys.split_at(changes[changes.len() / 2]);
        let is_low = self.compare(IntCC::SignedLessThan, value, high[0].0);
        let sides = [low, high].map(|keys| Cases { keys, default: cases.default });
        self.split(is_low, sides, |this, _, cases| this.search(value, cases, table));
    }

    /// Jumps by the low bits in which the keys differ, and then searches the few that have those bits.
    fn hash_table(&mut self, value: Value, cases: Cases<'_, i64>) {
        let shift = cases.keys.iter().fold(0, |bits, &(key, _)| bits | key ^ cases.keys[0].0).trailing_zeros();
        let mask = (2 * cases.keys.len()).next_power_of_two() - 1;
        let mut buckets = vec![Vec::new(); mask + 1];
        let is_word = self.builder.func.dfg.value_type(value) == WORD;
        let bits = |key: i64| if is_word { key as u64 } else { u64::from(key as u32) };
        cases.keys.iter().for_each(|&case| buckets[(bits(case.0) >> shift) as usize & mask].push(case));
        let buckets: Vec<_> = buckets.iter().map(|keys| Cases { keys, default: cases.default }).collect();
        let mut index = self.builder.ins().ushr_imm_s(value, i64::from(shift));
        if is_word {
            index = self.builder.ins().ireduce(types::I32, index);
        }
        let index = self.builder.ins().band_imm_s(index, mask as i64);
        let otherwise = cases.default.unwrap_or(cases.keys[0].1);
        let sure =
            |bucket: &Cases<'_, i64>| if bucket.keys.is_empty() { Some(otherwise) } else { bucket.sole_target() };
        let targets: Vec<Block> = buckets.iter().map(|it| sure(it).unwrap_or_else(|| self.new_block())).collect();
        self.branch_by_table(index, &targets, otherwise);
        for (bucket, block) in buckets.into_iter().zip(targets).filter(|(bucket, _)| sure(bucket).is_none()) {
            self.builder.switch_to_block(block);
            self.search(value, bucket, TableKind::None);
        }
    }

    /// Emits a jump table if the keys are dense, and tells whether it did.
    fn jump_table(&mut self, value: Value, cases: Cases<'_, i64>) -> bool {
        let (first, first_target) = cases.keys[0];
        let distance = |key: i64| key.wrapping_sub(first) as u64;
        let shift = cases.keys.iter().fold(0, |bits, &(key, _)| bits | distance(key)).trailing_zeros();
        let last = distance(cases.keys[cases.keys.len() - 1].0) >> shift;
        if last >= 4 * cases.keys.len() as u64 {
            return false;
        }
        // The rotation sends a value between the keys' steps out of range.
        let mut index = self.builder.ins().iadd_imm_s(value, first.wrapping_neg());
        if shift > 0 {
            index = self.builder.ins().rotr_imm_s(index, i64::from(shift));
        }
        let default = cases.default.unwrap_or(first_target);
        if self.builder.func.dfg.value_type(index) == WORD {
            let in_range = self.compare(IntCC::UnsignedLessThanOrEqual, index, last as i64);
            self.continue_if(in_range, default);
            index = self.builder.ins().ireduce(types::I32, index);
        }
        let mut targets = vec![default; last as usize + 1];
        cases.keys.iter().for_each(|&(key, target)| targets[(distance(key) >> shift) as usize] = target);
        self.branch_by_table(index, &targets, default);
        true
    }

    fn branch_by_table(&mut self, index: Value, targets: &[Block], default: Block) {
        let dfg = &mut self.builder.func.dfg;
        let calls: Vec<_> = targets.iter().map(|target| dfg.block_call(*target, &[])).collect();
        let table = JumpTableData::new(dfg.block_call(default, &[]), &calls);
        let table = self.builder.create_jump_table(table);
        self.builder.ins().br_table(index, table);
        self.mark(InstMark::Table(targets.len() + 1));
    }
}
