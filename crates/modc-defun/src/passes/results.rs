//! Returns the fields of an object in registers, if the callers only take it apart.
//!
//! A function whose results have several shapes also returns a small number that says which:
//!
//! ```text
//! f: return alloc Some(x)  ...  return None        =>        f: return 0, x  ...  return 1, 0
//! ```
//!
//! Each caller builds the object again, and simplification removes that wherever the caller just matches on it.
//! Functions that tail-call each other must return alike, so they are decided as one class.

use std::collections::{BTreeMap, BTreeSet};

use modc_abi::value::Header;
use modc_ir::Machine;
use modc_low::flow::predecessors;
use modc_low::{
    BlockId, Callee, Exit, Function, FunctionId, Key, MAX_RESULTS, Op, Operand, Operands, Program, Static, Ty, Var,
    Vars,
};
use petgraph::unionfind::UnionFind;
use smallvec::smallvec;

use super::call_graph::CallGraph;
use crate::compilation::Compilation;
use crate::edit::{Edit, ZERO, field_type, int, operands, zero};

const MAX_SHAPES: usize = 4;

/// Where a function's results come from.
#[derive(Clone, Default)]
struct ResultSources {
    shapes: BTreeSet<Key>,
    /// The types that it gives raw fields, by header and index.
    raw: BTreeMap<(Header, usize), Machine>,
    /// The functions whose results it passes on.
    callees: Vec<FunctionId>,
    allocates: bool,
    /// It may return something else.
    is_open: bool,
}

impl ResultSources {
    /// Notes what is stored in the fields of a result. Where two types meet, one of 64 bits carries either.
    fn store(&mut self, fields: impl IntoIterator<Item = ((Header, usize), Machine)>) -> bool {
        let mut changed = false;
        for (field, ty) in fields {
            let before = self.raw.get(&field).copied();
            let joined = before.map_or(ty, |known| if known == ty || known.is_boxed() { known } else { Machine::I64 });
            changed |= self.raw.insert(field, joined) != Some(joined);
        }
        changed
    }

    /// Notes a result with this header, and with these types in its fields.
    fn add(&mut self, header: Header, types: impl Iterator<Item = Ty>) -> Option<Key> {
        self.store(types.enumerate().filter_map(|(index, ty)| Some(((header, index), ty.machine()?))));
        Some(Key::Header(header))
    }
}

/// How a class returns: a tag if there are several shapes, and then the fields of each shape in turn.
///
/// Shapes do not share registers. Objects with one header may then be taken to have the same kinds of field wherever
/// they meet in one variable, as they do in the source, and unboxing relies on that.
#[derive(Clone)]
struct Convention {
    /// Each with the position of its first field.
    shapes: Vec<(Key, usize)>,
    types: Vec<Ty>,
}

impl Convention {
    fn new(ResultSources { shapes: keys, raw, .. }: &ResultSources) -> Option<Convention> {
        let mut convention = Convention { shapes: Vec::new(), types: vec![Ty::Scalar; usize::from(keys.len() > 1)] };
        for key in keys {
            convention.shapes.push((*key, convention.types.len()));
            if let Key::Header(header) = *key {
                let fields = header.is_immutable().then(|| 0..header.fields())?;
                convention.types.extend(fields.map(|field| Ty::from(raw.get(&(header, field)).copied())));
            }
        }
        (convention.types.len() <= MAX_RESULTS && keys.len() <= MAX_SHAPES).then_some(convention)
    }
}

pub fn flatten_results(compilation: &mut Compilation) {
    let graph = CallGraph::new(&mut compilation.program);
    let (classes, conventions) = decide(&compilation.program, &graph);
    let convention = |id: FunctionId| conventions[classes[id.index()]].as_ref();
    let mut rewritten = Vec::new();
    for &id in &graph.order {
        let function = &mut compilation.program.functions[id];
        let mut changed = convention(id).is_some();
        for block in function.blocks.ids() {
            if let Exit::TailCall(Callee::Direct(callee), _) = function.blocks[block].exit
                && classes[callee.index()] != classes[id.index()]
                && (convention(callee).is_some() || convention(id).is_some())
            {
                function.demote_tail_call(block);
            }
            if let (Some(own), Exit::Return(_)) = (convention(id), &function.blocks[block].exit) {
                take_apart(function, block, own);
            }
            for index in (0..function.blocks[block].stmts.len()).rev() {
                if let Op::Call(Callee::Direct(callee)) = function.blocks[block].stmts[index].op
                    && let Some(theirs) = convention(callee)
                {
                    rebuild(function, block, index, theirs);
                    changed = true;
                }
            }
        }
        if let Some(own) = convention(id) {
            function.results = own.types.clone();
        }
        if changed {
            rewritten.push(id);
        }
    }
    compilation.simplify_each(&rewritten);
}

/// Gives each function's class, and each class's convention if it is flattened.
fn decide(program: &Program, graph: &CallGraph) -> (Vec<usize>, Vec<Option<Convention>>) {
    let count = program.functions.len();
    let mut sources = vec![ResultSources { is_open: true, ..ResultSources::default() }; count];
    for id in graph.private().filter(|id| matches!(program.functions[*id].results[..], [Ty::Value | Ty::Scalar])) {
        sources[id.index()] = find_sources(program, &program.functions[id]);
    }
    let mut callers = vec![Vec::new(); count];
    for id in &graph.order {
        sources[id.index()].callees.iter().for_each(|callee| callers[callee.index()].push(*id));
    }
    let mut work: Vec<FunctionId> = program.functions.ids().collect();
    while let Some(callee) = work.pop() {
        let ResultSources { shapes, raw, allocates, is_open, .. } = sources[callee.index()].clone();
        for caller in &callers[callee.index()] {
            let own = &mut sources[caller.index()];
            let before = (own.shapes.len(), own.allocates, own.is_open);
            own.shapes.extend(shapes.iter().filter(|_| !before.2));
            own.allocates |= allocates;
            own.is_open |= is_open || own.shapes.len() > MAX_SHAPES;
            let has_new_types = !own.is_open && own.store(raw.clone());
            work.extend((has_new_types || before != (own.shapes.len(), own.allocates, own.is_open)).then_some(*caller));
        }
    }

    // The members of a cycle of tail calls have the same sources, so no tail call in a cycle leaves its class.
    let mut sets = UnionFind::<usize>::new(count);
    for id in graph.private().filter(|id| !sources[id.index()].is_open) {
        program.functions[id].each_call(|callee, _, is_tail| _ = is_tail && sets.union(id.index(), callee.index()));
    }
    let classes = sets.into_labeling();
    let mut merged = vec![ResultSources::default(); count];
    for (own, class) in sources.iter().zip(&classes) {
        merged[*class].shapes.extend(&own.shapes);
        merged[*class].store(own.raw.clone());
        merged[*class].allocates |= own.allocates;
        merged[*class].is_open |= own.is_open;
    }
    // Callers hide a scalar result from the collector, so a static object may not be built again in the heap.
    for id in graph.private().filter(|id| program.functions[*id].results == [Ty::Scalar]) {
        let gives_statics = sources[id.index()].shapes.iter().any(|shape| matches!(shape, Key::Header(_)));
        merged[classes[id.index()]].is_open |= gives_statics;
    }
    let mut conventions: Vec<Option<Convention>> =
        merged.iter().map(|class| Convention::new(class).filter(|_| class.allocates && !class.is_open)).collect();

    // It pays if some caller only looks at the result, unless the class builds a structure of its own results.
    let (mut gains, mut builds) = (vec![false; count], vec![false; count]);
    for id in &graph.order {
        let function = &program.functions[*id];
        let is_kept = kept_vars(function, conventions[classes[id.index()]].is_some());
        for stmt in function.blocks.values().flat_map(|block| &block.stmts) {
            if let (Op::Call(Callee::Direct(callee)), [result]) = (stmt.op, &stmt.results[..]) {
                let class = classes[callee.index()];
                gains[class] |= !is_kept[result.index()];
                builds[class] |= is_kept[result.index()] && class == classes[id.index()];
            }
        }
    }
    (0..count).filter(|class| !gains[*class] || builds[*class]).for_each(|class| conventions[class] = None);
    (classes, conventions)
}

fn find_sources(program: &Program, function: &Function) -> ResultSources {
    enum Origin<'a> {
        Other,
        Allocated(Header, &'a [Operand]),
        Called(FunctionId),
        Joined(BlockId, usize),
    }
    let mut sources = ResultSources::default();
    let mut origins: Vec<Origin<'_>> = function.vars.ids().map(|_| Origin::Other).collect();
    let mut work: Vec<Operand> = Vec::new();
    for block in function.blocks.values() {
        for stmt in &block.stmts {
            match (stmt.op, &stmt.results[..]) {
                (Op::Alloc(header), [var]) => origins[var.index()] = Origin::Allocated(header, &stmt.args),
                (Op::Call(Callee::Direct(callee)), [var]) => origins[var.index()] = Origin::Called(callee),
                _ => {}
            }
        }
        match &block.exit {
            Exit::Jump(target, _) => {
                let params = function.blocks[*target].params.iter().enumerate();
                params.for_each(|(index, var)| origins[var.index()] = Origin::Joined(*target, index));
            }
            Exit::Return(args) => work.push(args[0]),
            Exit::TailCall(Callee::Direct(callee), _) => sources.callees.push(*callee),
            Exit::TailCall(Callee::Indirect, _) => sources.is_open = true,
            _ => {}
        }
    }
    let predecessors = predecessors(function, &function.blocks.ids().collect::<Vec<_>>());
    let mut seen = vec![false; function.vars.len()];
    while let Some(operand) = work.pop() {
        let shape = match operand {
            Operand::Word(word) => Some(Key::Word(word)),
            Operand::Static(id) => match &program.statics[id] {
                Static::Object(header, fields) => sources.add(*header, fields.iter().map(|it| function.type_of(*it))),
                string => Some(Key::Header(string.header())),
            },
            Operand::Var(var) if std::mem::replace(&mut seen[var.index()], true) => continue,
            Operand::Var(var) => match origins[var.index()] {
                Origin::Allocated(header, fields) => {
                    sources.allocates = true;
                    sources.add(header, fields.iter().map(|field| function.type_of(*field)))
                }
                Origin::Called(callee) => {
                    sources.callees.push(callee);
                    continue;
                }
                Origin::Joined(block, index) => {
                    work.extend(predecessors[block].iter().map(|from| function.blocks[*from].exit.operands()[index]));
                    continue;
                }
                Origin::Other => function.vars[var].header.and_then(|header| {
                    let fields = if header.is_sequence() { 0 } else { header.fields() };
                    sources.add(header, (0..fields).map(|index| field_type(header, index)))
                }),
            },
            Operand::Machine(..) | Operand::Code(_) | Operand::Place(_) => None,
        };
        sources.is_open |= shape.is_none();
        sources.shapes.extend(shape);
    }
    sources
}

/// By variable, whether anything needs the object itself, rather than its shape or fields.
fn kept_vars(function: &Function, returns_fields: bool) -> Vec<bool> {
    let mut passed: Vec<Vec<Var>> = vec![Vec::new(); function.vars.len()];
    let mut work: Vec<Var> = Vec::new();
    for block in function.blocks.values() {
        let keeping = block.stmts.iter().filter(|stmt| !matches!(stmt.op, Op::Load(_) | Op::Guard(..) | Op::Test(_)));
        work.extend(keeping.flat_map(|stmt| &stmt.args).filter_map(|arg| arg.as_var()));
        match &block.exit {
            Exit::Jump(target, args) => {
                let params = function.blocks[*target].params.iter().zip(args);
                params.for_each(|(param, arg)| passed[param.index()].extend(arg.as_var()));
            }
            Exit::Match { .. } => {}
            Exit::Return(_) if returns_fields => {}
            exit => work.extend(exit.operands().iter().filter_map(|arg| arg.as_var())),
        }
    }
    let mut is_kept = vec![false; function.vars.len()];
    while let Some(var) = work.pop() {
        if !std::mem::replace(&mut is_kept[var.index()], true) {
            work.extend(&passed[var.index()]);
        }
    }
    is_kept
}

/// Ends a block with a match, and gives a new block for each key.
fn cases(function: &mut Function, block: BlockId, value: Operand, keys: impl Iterator<Item = Key>) -> Vec<BlockId> {
    let handler = function.blocks[block].handler;
    let cases: Vec<(Key, BlockId)> =
        keys.map(|key| (key, function.add_block(handler, Vars::new(), Exit::Unreachable))).collect();
    let blocks = cases.iter().map(|(_, block)| *block).collect();
    function.blocks[block].exit = Exit::Match { value, cases, default: None };
    blocks
}

fn take_apart(function: &mut Function, block: BlockId, convention: &Convention) {
    let value = function.blocks[block].exit.operands()[0];
    for (tag, case) in
        cases(function, block, value, convention.shapes.iter().map(|(key, _)| *key)).into_iter().enumerate()
    {
        let mut results: Operands = convention.types.iter().map(|ty| zero(*ty)).collect();
        if convention.shapes.len() > 1 {
            results[0] = int(tag as i64);
        }
        if let (Key::Header(header), first) = convention.shapes[tag] {
            for field in 0..header.fields() {
                let ty = convention.types[first + field];
                results[first + field] = function.append(case, ty, Op::Load(field as u32), [value]);
            }
        }
        function.blocks[case].exit = Exit::Return(results);
    }
}

fn rebuild(function: &mut Function, block: BlockId, index: usize, convention: &Convention) {
    let results: Vars = convention.types.iter().map(|ty| function.new_var(*ty)).collect();
    let whole = std::mem::replace(&mut function.blocks[block].stmts[index].results, results.clone());
    function.vars[whole[0]].ty = Ty::Value;
    let (results, rest) = (operands(&results), function.split_block(block, index + 1, whole));
    let tag = if convention.shapes.len() > 1 { results[0] } else { ZERO };
    let tags = (0..convention.shapes.len()).map(|tag| Key::Word(modc_abi::value::int(tag as i64)));
    for (case, (shape, first)) in cases(function, block, tag, tags).into_iter().zip(&convention.shapes) {
        let value = match *shape {
            Key::Header(header) => {
                let fields = (0..header.fields()).map(|field| results[first + field]);
                function.append(case, Ty::Value, Op::Alloc(header), fields)
            }
            Key::Word(word) => Operand::Word(word),
            _ => unreachable!("a shape is one header or one word"),
        };
        function.blocks[case].exit = Exit::Jump(rest, smallvec![value]);
    }
}
