//! Gives machine code its names and lines.
//!
//! An object knows only its own module's positions. So a function that was cloned from another module has the
//! line of a call that leads to it, except where the module's own code was inlined into it:
//!
//! ```text
//! 7  do List.iter              Std.List.iter   line 7
//! 8       (fn x => print x)      the lambda    line 8
//! ```

use modc_ir::Position;
use modc_low::{FunctionId, Origin, Program};
use rustc_hash::FxHashMap;

use crate::Options;
use crate::compile::Code;
use crate::reference::Reference;

pub struct Description<'a> {
    pub name: &'a str,
    /// Each differs in its line from the one before. The first is where the prologue ends.
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy)]
pub struct Row {
    pub offset: u32,
    pub line: u32,
    /// The code only stands in for this line, so a breakpoint there should not stop in it.
    pub is_borrowed: bool,
}

/// One description for each function.
pub fn describe<'a>(
    program: &'a Program,
    functions: &[(FunctionId, Code)],
    options: &Options<'_>,
) -> Vec<Description<'a>> {
    let positions: FxHashMap<_, Position> = options.lines.iter().copied().collect();
    let own_line = |origin: Origin| Some(positions.get(&origin.place()?)?.line).filter(|&line| line > 0);
    let callers = calling_lines(functions, own_line);
    let describe = |(id, code): &(FunctionId, Code)| {
        let first_own = || code.origins.iter().find_map(|&(_, origin)| own_line(origin));
        let borrowed = callers.get(id).copied().or_else(first_own);
        let mut rows: Vec<Row> = Vec::new();
        for &(offset, origin) in &code.origins {
            let is_borrowed = origin.is(Origin::CALLER);
            if let Some(line) = if is_borrowed { borrowed } else { own_line(origin) }
                && rows.last().is_none_or(|last| (last.line, last.is_borrowed) != (line, is_borrowed))
            {
                rows.push(Row { offset, line, is_borrowed });
            }
        }
        Description { name: source_name(&program.functions[*id].symbol.name), rows }
    };
    functions.iter().map(describe).collect()
}

/// For each function, the line of a call that leads to it, perhaps through cloned code.
fn calling_lines(
    functions: &[(FunctionId, Code)],
    own_line: impl Fn(Origin) -> Option<u32>,
) -> FxHashMap<FunctionId, u32> {
    let (mut work, mut inheriting) = (Vec::new(), FxHashMap::<FunctionId, Vec<FunctionId>>::default());
    for (caller, code) in functions {
        for relocation in &code.relocations {
            let Reference::Function(callee) = relocation.target else { continue };
            let before = &code.origins[..code.origins.partition_point(|(offset, _)| *offset <= relocation.offset)];
            match before.last().and_then(|&(_, origin)| own_line(origin)) {
                Some(line) if callee != *caller => work.push((callee, line)),
                _ => inheriting.entry(*caller).or_default().push(callee),
            }
        }
    }
    work.reverse();
    let mut lines = FxHashMap::default();
    while let Some((function, line)) = work.pop() {
        lines.entry(function).or_insert(line);
        work.extend(inheriting.remove(&function).into_iter().flatten().map(|callee| (callee, line)));
    }
    lines
}

/// A symbol without the hash that tells a function's clones apart.
fn source_name(symbol: &str) -> &str {
    let is_clone = |suffix: &str| suffix.as_bytes().get(..4).is_some_and(|hash| hash.iter().all(u8::is_ascii_hexdigit));
    symbol.split_once('$').filter(|(_, suffix)| is_clone(suffix)).map_or(symbol, |(name, _)| name)
}
