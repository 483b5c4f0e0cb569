//! Gives a variable a new name in each branch of a test of it, so that its interval can be narrower there.
//!
//! ```text
//! if n > 100 then n - 10 else ...        =>        if n > 100 then (assume n > 100) - 10 else ...
//! ```
//!
//! The new variables are numbered after the old, so every site keeps its number.

use modc_ir::{BlockId, Constant, Exit, Function, Op, Prim, Relation, Stmt, Test, Var, VarInfo};

/// The default of a wider switch learns nothing from the cases that it is not.
const MAX_EXCLUDED: usize = 4;

/// What is known on entry to a block: `subject` has the relation to `other`.
struct Guard {
    subject: Var,
    relation: Relation,
    other: Other,
}

#[derive(Clone, Copy)]
enum Other {
    Var(Var),
    Int(i64),
}

/// A step of the walk down the dominator tree.
enum WalkStep {
    Enter(BlockId),
    /// Gives a variable back the name that it had above a guard.
    Restore {
        var: Var,
        earlier: Var,
    },
}

pub(crate) fn refine(function: &Function) -> Function {
    let mut guards = find_guards(function);
    let mut function = function.clone();
    let children = dominator_children(&function);
    let mut current: Vec<Var> = function.vars.ids().collect();
    let mut stack = vec![WalkStep::Enter(BlockId::new(0))];
    while let Some(step) = stack.pop() {
        let id = match step {
            WalkStep::Enter(id) => id,
            WalkStep::Restore { var, earlier } => {
                current[var.index()] = earlier;
                continue;
            }
        };
        let mut assumptions = Vec::new();
        for Guard { subject, relation, other } in std::mem::take(&mut guards[id.index()]) {
            let mut define = |info: VarInfo, op: Op| {
                let var = function.vars.push(info);
                assumptions.push(Stmt { var, op });
                var
            };
            let other = match other {
                Other::Var(var) => current[var.index()],
                Other::Int(n) => define(VarInfo::default(), Op::Constant(Constant::Int(n))),
            };
            let narrowed =
                define(VarInfo::default(), Op::Prim(Prim::Assume(relation), vec![current[subject.index()], other]));
            let earlier = std::mem::replace(&mut current[subject.index()], narrowed);
            stack.push(WalkStep::Restore { var: subject, earlier });
        }
        let block = &mut function.blocks[id];
        for stmt in &mut block.stmts {
            stmt.op.operands_mut().for_each(|var| *var = current[var.index()]);
        }
        block.exit.operands_mut().iter_mut().for_each(|var| *var = current[var.index()]);
        block.stmts.splice(0..0, assumptions);
        stack.extend(children[id.index()].iter().copied().map(WalkStep::Enter));
    }
    function
}

fn find_guards(function: &Function) -> Vec<Vec<Guard>> {
    let mut definitions: Vec<Option<&Op>> = vec![None; function.vars.len()];
    let mut guards: Vec<Vec<Guard>> = function.blocks.ids().map(|_| Vec::new()).collect();
    for block in function.blocks.values() {
        block.stmts.iter().for_each(|stmt| definitions[stmt.var.index()] = Some(&stmt.op));
        let Exit::Switch { value, cases, default } = &block.exit else { continue };
        for (test, target) in cases {
            let mut guard = |block: BlockId, subject: Var, relation: Relation, other: Other| {
                if !matches!(definitions[subject.index()], Some(Op::Constant(_))) {
                    guards[block.index()].push(Guard { subject, relation, other });
                }
            };
            match test {
                Test::Constant(Constant::Int(n)) => {
                    guard(*target, *value, Relation::Equal, Other::Int(*n));
                    if let Some(other) = default.filter(|_| cases.len() <= MAX_EXCLUDED) {
                        guard(other, *value, Relation::NotEqual, Other::Int(*n));
                    }
                }
                Test::Constant(Constant::Bool(truth))
                    if let Some((relation, a, b)) = comparison(&definitions, *value, *truth) =>
                {
                    guard(*target, a, relation, Other::Var(b));
                    guard(*target, b, relation.swapped(), Other::Var(a));
                }
                _ => {}
            }
        }
    }
    guards
}

/// The relation that holds if a boolean has this value.
fn comparison(definitions: &[Option<&Op>], mut condition: Var, mut truth: bool) -> Option<(Relation, Var, Var)> {
    loop {
        let Op::Prim(prim, args) = definitions[condition.index()]? else { return None };
        let relation = match prim {
            Prim::Not => {
                (condition, truth) = (args[0], !truth);
                continue;
            }
            Prim::Equal | Prim::Alike | Prim::Identical => Relation::Equal,
            Prim::Compare(compare, _) => Relation::from(*compare),
            _ => return None,
        };
        return Some((if truth { relation } else { relation.negated() }, args[0], args[1]));
    }
}

/// Every edge leads to a later block, so one pass finds the dominators.
fn dominator_children(function: &Function) -> Vec<Vec<BlockId>> {
    let mut parents: Vec<Option<BlockId>> = vec![None; function.blocks.len()];
    let mut children = vec![Vec::new(); function.blocks.len()];
    for (id, block) in function.blocks.iter() {
        parents[id.index()].into_iter().for_each(|parent| children[parent.index()].push(id));
        for target in block.exit.successors() {
            let (mut a, mut b) = (id, parents[target.index()].unwrap_or(id));
            while a != b {
                let later = if a > b { &mut a } else { &mut b };
                *later = parents[later.index()].unwrap_or(BlockId::new(0));
            }
            parents[target.index()] = Some(a);
        }
    }
    children
}
