//! The verifier, the printer and the dominator tree, on a small function and on ways to break it.

use modc_abi::value::int;
use modc_low::flow::Dominators;
use modc_low::*;

const fn block(index: usize) -> BlockId {
    BlockId::new(index)
}

fn var(index: usize) -> Operand {
    Var::new(index).into()
}

fn sample() -> Program {
    let types = [Ty::Scalar, Ty::Scalar, Ty::Value, Ty::Scalar, Ty::Value, Ty::FLOAT];
    let named = |(index, ty)| VarInfo { ty, header: None, name: (index == 0).then(|| "n".into()) };
    let params = |indices: &[usize]| indices.iter().map(|&index| Var::new(index)).collect();
    let args = [var(0), Operand::Word(int(1))].into();
    let add =
        Stmt { results: params(&[1]), op: Op::Checked(CheckedOp::Add), args, place: 0, origin: Default::default() };
    let leave = |index| Exit::Jump(block(3), [var(index)][..].into());
    let blocks = [
        Block { exit: Exit::Try { body: block(1), landing: block(2) }, ..Block::default() },
        Block { stmts: vec![add], exit: leave(1), handler: Some(block(2)), ..Block::default() },
        Block { params: params(&[2, 3]), exit: leave(2), cold: true, ..Block::default() },
        Block { params: params(&[4]), exit: Exit::Return([var(4)][..].into()), ..Block::default() },
        Block { exit: leave(5), ..Block::default() },
    ];
    let function = Function {
        symbol: Symbol { name: "Main.next".into(), linkage: Linkage::Export, owner: "Main".into() },
        is_initializer: false,
        params: vec![Var::new(0)],
        results: vec![Ty::Value],
        vars: types.into_iter().enumerate().map(named).collect(),
        blocks: blocks.into_iter().collect(),
        calls: CallCounts::default(),
        is_library: false,
    };
    Program { functions: [function].into_iter().collect(), ..Program::default() }
}

#[test]
fn a_function_reads_with_its_names() {
    let text = "\
export function Main.next(n.0: scalar) -> value
  b0:
    try b1 catch b2
  b1 under b2:
    v1: scalar = checked_add n.0, 1
    jump b3(v1)
  b2(v2, v3: scalar) cold:
    jump b3(v2)
  b3(v4):
    return v4
  b4:
    jump b3(v5)
";
    assert_eq!(sample().display(Some(FunctionId::new(0)), &Default::default()).to_string(), text);
}

#[test]
fn dominators_ignore_unreachable_blocks() {
    let dominators = Dominators::new(&sample().functions[FunctionId::new(0)]);
    assert_eq!(dominators.order(), [0, 1, 2, 3].map(block));
    assert_eq!(dominators.predecessors(block(3)), [1, 2].map(block));
    assert_eq!(dominators.children(block(0)), [1, 2, 3].map(block));
    assert_eq!([0, 1, 3, 4].map(|above| dominators.dominates(block(above), block(3))), [true, false, true, false]);
}

#[test]
fn each_broken_invariant_is_named() {
    assert_eq!(verify(&sample()), Ok(()));
    let check = |index, damage: fn(&mut Block), complaint: &str| {
        let mut program = sample();
        damage(&mut program.functions[FunctionId::new(0)].blocks[block(index)]);
        let message = verify(&program).unwrap_err();
        assert!(message.contains(complaint), "{message}");
    };
    check(2, |it| it.exit.operands_mut()[0] = var(1), "no definition of v1 dominates");
    check(1, |it| it.stmts[0].args[1] = Operand::float(0.0), "operand 1 is an f64");
    check(1, |it| it.stmts[0].args.clear(), "expected 2 operands");
    check(1, |it| it.stmts[0].results[0] = Var::new(0), "v0 is defined twice");
    check(1, |it| it.exit = Exit::Return([var(1)][..].into()), "under a handler");
    check(1, |it| it.handler = Some(block(3)), "no `try`");
    check(2, |it| it.params.truncate(1), "expected 2 landing parameters");
    check(
        2,
        |it| it.exit = Exit::Match { value: var(2), cases: vec![], default: Some(block(3)) },
        "not all of them jump",
    );
    check(3, |it| it.exit = Exit::TailCall(Callee::Direct(FunctionId::new(0)), Operands::new()), "expected 1 operands");
    check(3, |it| it.exit = Exit::Jump(block(9), Operands::new()), "missing");
}

#[test]
fn machine_types_are_not_confused() {
    use modc_ir::Machine::*;
    use modc_ir::{Conversion, Keeps, MachineOp, Sign};

    let outcome = |result, op, args: &[Operand]| {
        let mut program = sample();
        let function = &mut program.functions[FunctionId::new(0)];
        let results = [function.vars.push(VarInfo { ty: result, header: None, name: None })][..].into();
        let stmt = Stmt { results, op, args: args.into(), place: 0, origin: Default::default() };
        function.blocks[block(3)].stmts.push(stmt);
        verify(&program)
    };
    let refused = |result, op, args: &[Operand], complaint: &str| {
        let message = outcome(result, op, args).unwrap_err();
        assert!(message.contains(complaint), "{message}");
    };
    let (one, add) = (|ty| Operand::Machine(ty, 1), Op::Machine(I32, MachineOp::Add));
    assert_eq!(outcome(Ty::Machine(I32), add, &[one(I32), one(I32)]), Ok(()));
    refused(Ty::Machine(I32), add, &[one(I32), one(I64)], "operand 1 is an i64");
    refused(Ty::Machine(I32), add, &[var(0), one(I32)], "operand 0");
    refused(Ty::Machine(F32), add, &[one(I32), one(I32)], "result 0 is an f32");
    refused(Ty::Machine(I32), add, &[one(I32), Operand::Machine(I32, 1 << 32)], "does not fit an i32");
    refused(Ty::FLOAT, Op::Machine(F64, MachineOp::Xor), &[one(F64), one(F64)], "no such operation");
    refused(Ty::FLOAT, Op::Convert(Conversion { from: I8, to: F64, keeps: Keeps::Number }), &[one(I8)], "conversion");
    refused(Ty::Scalar, Op::Tag(I64), &[one(I64)], "no immediate");
    refused(Ty::Scalar, Op::ToInt(F32, Sign::Signed), &[one(F32)], "no integer");
    refused(Ty::Machine(I8), Op::ReadMemory(I8), &[one(I64)], "operand 0 is an i64");
}
