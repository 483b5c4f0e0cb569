//! The verifier refuses each kind of fault, and survives garbage.

use std::sync::Arc;

use modc_ir::{
    BlockId, Builder, Constant, Exit, Function, Kind, Module, Name, Op, Prim, Role, Shape, Test, Var, VarInfo, verify,
    verify_function,
};

/// ```text
/// 0: function f(%0)   b0: try b1 catch b3     b1: %1 = apply %0(%0); jump b2(%1)     b2(%2): return %2
///                     b3(%3, %4): switch %3: true -> b4, false -> b5
///                     b4: %5 = closure f/loop [%0]; return %5      b5: %6 = raise %3 from %4
/// 1: nested f/loop(%0)   %1 = captured 0; %2 = sibling f/loop; %3 = make tuple/2 (%1, %2); return %3
/// 2: initializer         %0 = 1; %1 = set v to %0; return %1
/// ```
fn sample() -> Module {
    let mut b = Builder::new("M");
    let (f, v, init) = (b.fresh_name("f"), b.fresh_name("v"), b.fresh_name("v/init"));
    let x = b.begin_top_level(f.clone(), 1)[0];
    let (done, result) = b.join(1);
    let handler = b.begin_try();
    let called = b.emit(Op::Apply(x, vec![x]));
    b.jump(done, &[called]);
    b.enter(handler.label);
    let (yes, no) = (b.label(), b.label());
    b.branch(handler.value, yes, no);
    b.enter(no);
    b.emit(Op::Reraise(handler.value, handler.place));
    b.enter(yes);
    let (lambda, _) = b.begin_lambda(Some("loop"), 1);
    let pair = b.emit(Op::Make(Shape::Tuple(2), vec![x, lambda]));
    b.end(pair);
    b.jump(done, &[lambda]);
    b.enter(done);
    b.end(result[0]);

    b.begin_initializer(init);
    let one = b.constant(Constant::Int(1));
    let unit = b.emit(Op::SetGlobal(v, one));
    b.end(unit);
    b.export(f);
    b.finish().unwrap().0
}

fn function(module: &mut Module, index: usize) -> &mut Function {
    Arc::make_mut(&mut module.functions[index])
}

fn block(module: &mut Module, index: usize, block: usize) -> &mut modc_ir::Block {
    &mut function(module, index).blocks[BlockId::new(block)]
}

fn name(path: &str) -> Name {
    Name::new("M", path)
}

fn switch(tests: [Test; 2]) -> Exit {
    Exit::Switch { value: Var::new(3), cases: tests.into_iter().zip([4, 5].map(BlockId::new)).collect(), default: None }
}

#[track_caller]
fn refuses(complaint: &str, damage: impl FnOnce(&mut Module)) {
    let mut module = sample();
    assert_eq!(verify(&module), Ok(()));
    damage(&mut module);
    let error = verify(&module).expect_err(complaint);
    assert!(error.contains(complaint), "{error}");
}

#[test]
fn faults_of_control_flow() {
    let jump = |target, args: &[usize]| Exit::Jump(BlockId::new(target), args.iter().copied().map(Var::new).collect());
    refuses("no entry", |m| function(m, 0).blocks = Default::default());
    refuses("leads back", |m| block(m, 0, 4).exit = jump(2, &[5]));
    refuses("does not exist", |m| block(m, 0, 4).exit = jump(9, &[]));
    refuses("cannot be reached", |m| block(m, 0, 1).exit = Exit::Unreachable);
    refuses("wrong number of values", |m| block(m, 0, 1).exit = jump(2, &[]));
    refuses("shares its target", |m| block(m, 0, 4).exit = jump(5, &[]));
    refuses("wrong handler", |m| block(m, 0, 1).handler = None);
    refuses("no earlier `try`", |m| block(m, 0, 2).handler = Some(BlockId::new(4)));
    refuses("tested twice", |m| {
        block(m, 0, 3).exit = switch([0.0, -0.0].map(|zero: f64| Test::Constant(Constant::float(zero))));
    });
    refuses("not the only case", |m| block(m, 0, 3).exit = switch([Test::Kind(Kind::Int), Test::Shape(Shape::UNIT)]));
    refuses("follows a raise", |m| block(m, 0, 5).exit = Exit::Return(Var::new(0)));
}

#[test]
fn faults_of_variables_and_operations() {
    refuses("where it is not defined", |m| block(m, 0, 4).exit = Exit::Return(Var::new(1)));
    refuses("defined twice", |m| block(m, 0, 4).stmts[0].var = Var::new(1));
    refuses("never defined", |m| _ = function(m, 0).vars.push(VarInfo::default()));
    refuses("0 parameters", |m| function(m, 0).params.clear());
    refuses("1 captures", |m| function(m, 0).captures = 1);
    refuses("does not come first", |m| block(m, 1, 0).stmts.swap(0, 1));
    let replaced = |complaint, op| refuses(complaint, |m| block(m, 0, 1).stmts[0].op = op);
    let x = Var::new(0);
    replaced("needs an argument", Op::Apply(x, vec![]));
    replaced("does not fit", Op::Constant(Constant::Int(i64::MAX)));
    replaced("wrong number of fields", Op::Make(Shape::Tuple(2), vec![x]));
    replaced("not sorted", Op::Make(Shape::Record(["b".into(), "a".into()].into()), vec![x, x]));
    replaced("has no field", Op::Field(x, Shape::Tuple(2), 2));
    replaced("2 operands", Op::Prim(Prim::Not, vec![x, x]));
    replaced("outside an initializer", Op::SetGlobal(name("v"), x));
    replaced("only a nested function", Op::Sibling(name("f")));
    replaced("no top-level function or value", Op::Global(name("f/loop")));
    replaced("no nested function", Op::Closure(name("f"), vec![]));
    replaced("wrong number of captures", Op::Closure(name("f/loop"), vec![]));
}

#[test]
fn faults_of_machine_types() {
    use modc_ir::{Machine, MachineOp, Promise};

    let x = Var::new(0);
    let replaced = |complaint, op| refuses(complaint, |m| block(m, 0, 1).stmts[0].op = op);
    replaced("does not fit", Op::Constant(Constant::Machine(Machine::I8, 256)));
    replaced("there is no", Op::Prim(Prim::Machine(Machine::F32, MachineOp::Xor), vec![x, x]));
    refuses("promised not to be an i32", |m| {
        function(m, 0).vars[x].promise = Some(Promise::Kind(Kind::Machine(Machine::I64)));
        block(m, 0, 1).stmts[0].op = Op::Prim(Prim::Machine(Machine::I32, MachineOp::Neg), vec![x]);
    });
}

#[test]
fn faults_of_the_module() {
    refuses("defined twice", |m| m.values.push(name("f")));
    refuses("does not belong", |m| m.values.push(Name::new("Other", "v")));
    refuses("the export", |m| m.exports.push(name("v/init")));
    refuses("first member", |m| function(m, 1).role = Role::Nested { group: name("f") });
    refuses("another group", |m| block(m, 1, 0).stmts[1].op = Op::Sibling(name("f")));
    refuses("read before it is set", |m| block(m, 2, 0).stmts[0].op = Op::Global(name("v")));
    refuses("set twice", |m| {
        m.functions.push(Arc::new(Function { name: name("again"), ..Function::clone(&m.functions[2]) }));
    });
}

#[test]
fn garbage_is_refused_or_is_a_function() {
    let (mut random, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for function in sample().functions.iter().cycle().take(60_000) {
        let mut bytes = postcard::to_stdvec(function).unwrap();
        for _ in 0..random.usize(1..4) {
            *random.choice(&mut bytes).unwrap() = random.u8(..8);
        }
        if let Ok(damaged) = postcard::from_bytes::<Function>(&bytes) {
            match verify_function(&damaged) {
                Ok(()) => assert_eq!(damaged.to_string().matches("\n  b").count(), damaged.blocks.len()),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 1000, "{refused}");
}
