//! The invariants of one function.

use modc_abi::value::{MAX_ARITY, MAX_FIELDS, MAX_INT, MIN_INT};
use rustc_hash::FxHashSet;

use super::require;
use crate::build::MAX_CAPTURES;
use crate::tree::Tree;
use crate::{Block, Constant, Exit, Function, Kind, Machine, Op, Promise, Role, Shape, Test, Var};

/// Checks what can be known from one function alone. It never panics, whatever the function holds.
///
/// - An initializer has no parameters, and any other function from one to [`MAX_ARITY`]. Only a nested one captures.
/// - The entry has no parameters and no handler. Every block is reachable, and comes before its successors and its
///   handler.
/// - A jump gives its target's parameters, and may leave a `try` but not enter one.
/// - The targets of a switch or a `try` have no other way in, and have the parameters and handlers that they should.
/// - No value passes two tests of a switch, and a test of a kind or a field is the only one.
/// - Every variable is defined once, and its definition dominates its uses.
/// - `Captured` comes first in the entry, `Sibling` is in a nested function, and `SetGlobal` in an initializer.
/// - A raise is the last statement of a block that has no exit.
/// - Operations exist and have the right number of operands, constants fit, and shapes are well formed.
/// - No variable is promised to be anything but the machine type that an operation takes it for.
pub fn verify_function(function: &Function) -> Result<(), String> {
    check(function).map_err(|complaint| format!("in {}: {complaint}", function.name))
}

fn check(function: &Function) -> Result<(), String> {
    let arities = if function.role == Role::Initializer { 0..=0 } else { 1..=MAX_ARITY };
    require!(arities.contains(&function.params.len()), "there are {} parameters", function.params.len());
    let most = if matches!(function.role, Role::Nested { .. }) { MAX_CAPTURES } else { 0 };
    require!(function.captures as usize <= most, "there are {} captures", function.captures);

    let blocks: Vec<&Block> = function.blocks.values().collect();
    let predecessors = predecessors(&blocks)?;
    edges(&blocks, &predecessors)?;
    variables(function, &blocks, &dominators(&predecessors))?;
    for (index, block) in blocks.iter().enumerate() {
        statements(function, block, index == 0).map_err(|complaint| format!("b{index}: {complaint}"))?;
    }
    Ok(())
}

fn predecessors(blocks: &[&Block]) -> Result<Vec<Vec<usize>>, String> {
    require!(!blocks.is_empty(), "there is no entry");
    require!(blocks[0].params.is_empty() && blocks[0].handler.is_none(), "the entry has parameters or a handler");
    let mut predecessors = vec![Vec::new(); blocks.len()];
    for (index, block) in blocks.iter().enumerate() {
        require!(index == 0 || !predecessors[index].is_empty(), "b{index} cannot be reached");
        for target in block.exit.successors().chain(block.handler) {
            require!(target.index() < blocks.len(), "b{index} names b{}, which does not exist", target.index());
            require!(target.index() > index, "b{index} leads back to b{}", target.index());
        }
        block.exit.successors().for_each(|target| predecessors[target.index()].push(index));
    }
    Ok(predecessors)
}

fn edges(blocks: &[&Block], predecessors: &[Vec<usize>]) -> Result<(), String> {
    // The `try`s form a tree, whose root is the function itself. By handler: the node of its `try`.
    let (mut tries, mut node_of) = (Tree::default(), vec![None; blocks.len()]);
    let root = tries.add(None);
    let mut inside = Vec::with_capacity(blocks.len());
    for (index, block) in blocks.iter().enumerate() {
        let node = block.handler.map_or(Some(root), |handler| node_of[handler.index()]);
        inside.push(node.ok_or_else(|| format!("b{index} has a handler that no earlier `try` sets up"))?);
        if let Exit::Try { handler, .. } = block.exit {
            node_of[handler.index()] = Some(tries.add(Some(inside[index])));
        }
    }
    for (index, block) in blocks.iter().enumerate() {
        let private = |target: usize, params: usize, handler| {
            require!(predecessors[target].len() == 1, "b{index} shares its target b{target}");
            require!(blocks[target].params.len() == params, "b{target} should have {params} parameters");
            require!(blocks[target].handler == handler, "b{target} has the wrong handler");
            Ok(())
        };
        match &block.exit {
            Exit::Jump(target, args) => {
                let target = target.index();
                require!(
                    args.len() == blocks[target].params.len(),
                    "b{index} gives b{target} the wrong number of values"
                );
                require!(tries.contains(inside[target], inside[index]), "b{index} jumps into a `try`");
            }
            Exit::Switch { cases, .. } => {
                block.exit.successors().try_for_each(|target| private(target.index(), 0, block.handler))?;
                require!(block.exit.successors().next().is_some(), "b{index} switches to nowhere");
                tests(cases.iter().map(|(test, _)| test)).map_err(|complaint| format!("b{index}: {complaint}"))?;
            }
            Exit::Try { body, handler } => {
                private(body.index(), 0, Some(*handler))?;
                private(handler.index(), 2, block.handler)?;
            }
            Exit::Return(_) | Exit::Unreachable => {}
        }
    }
    Ok(())
}

fn tests<'a>(tests: impl ExactSizeIterator<Item = &'a Test>) -> Result<(), String> {
    let (alone, mut seen) = (tests.len() == 1, FxHashSet::default());
    for test in tests {
        let mut canonical = test.clone();
        match test {
            Test::Constant(value) => {
                constant(value)?;
                canonical = Test::Constant(value.canonical());
            }
            Test::Shape(value) => shape(value)?,
            Test::Kind(kind) if !kind.is_testable() => return Err(format!("there is no test for `{test}`")),
            Test::Kind(_) | Test::HasField(_) => {
                require!(alone, "`{test}` is not the only case");
            }
        }
        require!(seen.insert(canonical), "`{test}` is tested twice");
    }
    Ok(())
}

fn dominators(predecessors: &[Vec<usize>]) -> Tree {
    let mut tree = Tree::default();
    for before in predecessors {
        tree.add(tree.common_ancestor(before));
    }
    tree
}

fn variables(function: &Function, blocks: &[&Block], dominators: &Tree) -> Result<(), String> {
    let mut defined_in: Vec<Option<usize>> = vec![None; function.vars.len()];
    let define = |defined_in: &mut [Option<usize>], var: Var, block: usize| {
        let def_block =
            defined_in.get_mut(var.index()).ok_or_else(|| format!("{} does not exist", function.show_var(var)))?;
        require!(def_block.replace(block).is_none(), "{} is defined twice", function.show_var(var));
        Ok(())
    };
    let read = |defined_in: &[Option<usize>], var: Var, block: usize| {
        let visible = defined_in
            .get(var.index())
            .copied()
            .flatten()
            .is_some_and(|def_block| dominators.contains(def_block, block));
        require!(visible, "b{block} uses {} where it is not defined", function.show_var(var));
        Ok(())
    };
    function.params.iter().try_for_each(|&param| define(&mut defined_in, param, 0))?;
    for (index, block) in blocks.iter().enumerate() {
        block.params.iter().try_for_each(|&param| define(&mut defined_in, param, index))?;
        for stmt in &block.stmts {
            stmt.op.operands().try_for_each(|var| read(&defined_in, var, index))?;
            define(&mut defined_in, stmt.var, index)?;
        }
        block.exit.operands().iter().try_for_each(|&var| read(&defined_in, var, index))?;
    }
    match defined_in.iter().position(Option::is_none) {
        Some(index) => Err(format!("{} is never defined", function.show_var(Var::new(index)))),
        None => Ok(()),
    }
}

fn statements(function: &Function, block: &Block, is_entry: bool) -> Result<(), String> {
    let mut only_captures = is_entry;
    for (index, stmt) in block.stmts.iter().enumerate() {
        let var = function.show_var(stmt.var);
        only_captures &= matches!(stmt.op, Op::Captured(_));
        match &stmt.op {
            Op::Constant(value) => {
                constant(value)?;
                keeps_promise(function, stmt.var, if let Constant::Machine(ty, _) = value { Some(*ty) } else { None })?;
            }
            Op::Captured(capture) => {
                require!(only_captures, "the capture {var} does not come first in the entry");
                require!(*capture < function.captures, "there is no capture {capture}");
            }
            Op::Sibling(_) => {
                require!(matches!(function.role, Role::Nested { .. }), "only a nested function has siblings");
            }
            Op::SetGlobal(name, _) => {
                require!(function.role == Role::Initializer, "{name} is set outside an initializer");
            }
            Op::Closure(_, captures) => {
                require!(captures.len() <= MAX_CAPTURES, "{var} has too many captures");
            }
            Op::Apply(_, items) | Op::List(items) => {
                require!(!items.is_empty(), "{var} needs an argument or an item");
            }
            Op::Make(made, fields) => {
                shape(made)?;
                require!(fields.len() == made.fields(), "{var} is given the wrong number of fields");
            }
            Op::Field(_, whole, field) | Op::SetField(_, whole, field, _) => {
                require!(whole.is_mutable() || !stmt.op.writes(), "{whole} is not mutable");
                require!(whole.fields() <= MAX_FIELDS, "a shape has too many fields");
                require!((*field as usize) < whole.fields(), "{whole} has no field {field}");
            }
            Op::Prim(prim, operands) => {
                require!(operands.len() == prim.arity(), "{prim} is given {} operands", operands.len());
                require!(prim.exists(), "there is no {prim}");
                let mut types = operands.iter().enumerate().map(|(index, var)| (*var, prim.machine_operand(index)));
                types.try_for_each(|(operand, ty)| keeps_promise(function, operand, ty))?;
                keeps_promise(function, stmt.var, prim.machine_result())?;
            }
            Op::Raise(_) | Op::Reraise(..) => {
                require!(index + 1 == block.stmts.len() && block.exit == Exit::Unreachable, "code follows a raise");
            }
            Op::Global(_) | Op::Select(..) | Op::Replace(..) => {}
        }
    }
    Ok(())
}

/// Checks a variable that an operation takes or gives as a machine value, if it does.
fn keeps_promise(function: &Function, var: Var, ty: Option<Machine>) -> Result<(), String> {
    if let (Some(ty), Some(promise)) = (ty, function.vars[var].promise) {
        require!(
            promise == Promise::Kind(Kind::Machine(ty)),
            "{} is promised not to be an {ty}",
            function.show_var(var)
        );
    }
    Ok(())
}

fn constant(constant: &Constant) -> Result<(), String> {
    let fits = match *constant {
        Constant::Int(n) => (MIN_INT..=MAX_INT).contains(&n),
        Constant::Machine(ty, bits) => ty.wrap(bits) == bits,
        Constant::Bool(_) | Constant::String(_) => true,
    };
    require!(fits, "{constant} does not fit");
    Ok(())
}

fn shape(shape: &Shape) -> Result<(), String> {
    require!(shape.fields() <= MAX_FIELDS, "a shape has too many fields");
    if let Shape::Record(names) = shape {
        require!(
            !names.is_empty() && names.is_sorted_by(|a, b| a < b),
            "the fields of {shape} are not sorted and distinct"
        );
    }
    Ok(())
}
