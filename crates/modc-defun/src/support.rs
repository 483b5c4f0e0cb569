//! The code that every executable has once: its start, and the slow paths of calls to unknown functions.
//!
//! A closure that unknown code may call has an arity in its header, and code that takes the closure and that many
//! arguments. A call with another number of arguments goes to `apply`. Too few arguments make a closure that
//! holds the function and one argument, and whose code is `partial`.

use modc_abi::fault::Fault;
use modc_abi::value::{Class, Header, MAX_ARITY};
use modc_low::{
    Callee, Cond, Exit, FunctionId, Key, Linkage, MAIN_SYMBOL, Op, Operand, Operands, Program, Symbol, Ty,
    initializer_symbol,
};
use smol_str::{SmolStr, format_smolstr};

use crate::edit::{new_function, operands};
use crate::emit::Emitter;

/// Beyond this arity, `apply` passes surplus arguments one at a time.
const DIRECT_ARITY: usize = 3;

/// Takes any value and `count` arguments, and applies it to them.
pub fn apply_symbol(count: usize) -> SmolStr {
    format_smolstr!("modc$apply{count}")
}

/// The code of a partial application that lacks `missing` arguments.
pub fn partial_symbol(missing: usize) -> SmolStr {
    format_smolstr!("modc$partial{missing}")
}

/// A function with the signature that all closures' code has.
pub fn generic_function(symbol: Symbol, arity: usize) -> modc_low::Function {
    new_function(symbol, vec![Ty::Value; 1 + arity], vec![Ty::Value])
}

/// The program that starts `modules` in order. It also holds the helpers that calls of unknown functions use.
pub fn startup(modules: &[SmolStr]) -> Program {
    let symbol = |name: SmolStr, linkage: Linkage| Symbol { name, linkage, owner: SmolStr::default() };
    let apply = |count: usize| FunctionId::new(count - 1);
    let partial = |missing: usize| FunctionId::new(MAX_ARITY + missing - 1);
    let mut program = Program::default();
    for count in 1..=MAX_ARITY {
        let mut emitter = Emitter::new(generic_function(symbol(apply_symbol(count), Linkage::Export), count));
        if count == 1 {
            apply_one(&mut emitter, partial)
        } else {
            apply_many(&mut emitter, count, apply)
        }
        program.functions.push(emitter.function);
    }
    for missing in 1..MAX_ARITY {
        let mut emitter = Emitter::new(generic_function(symbol(partial_symbol(missing), Linkage::Export), missing));
        let params = operands(&emitter.function.params);
        let [callee, held] = [1, 2].map(|field| emitter.value(Ty::Value, Op::Load(field), [params[0]]));
        let args = with_code(&mut emitter, [callee, held].iter().chain(&params[1..]));
        emitter.end(Exit::TailCall(Callee::Indirect, args));
        program.functions.push(emitter.function);
    }

    let mut main = Emitter::new(new_function(symbol(MAIN_SYMBOL.into(), Linkage::Export), [], Vec::new()));
    main.function.is_initializer = true;
    for module in modules {
        let initializer = new_function(symbol(initializer_symbol(module), Linkage::Import), [], Vec::new());
        main.effect(Op::Call(Callee::Direct(program.functions.push(initializer))), []);
    }
    main.end(Exit::Return(Operands::new()));
    program.functions.push(main.function);
    program
}

/// The operands of an indirect call: the code of the closure that comes first in `args`, and then `args`.
fn with_code<'a>(emitter: &mut Emitter, args: impl IntoIterator<Item = &'a Operand>) -> Operands {
    let mut operands: Operands = args.into_iter().copied().collect();
    operands.insert(0, emitter.value(Ty::Scalar, Op::Load(0), [operands[0]]));
    operands
}

fn apply_one(emitter: &mut Emitter, partial: impl Fn(usize) -> FunctionId) {
    let params = operands(&emitter.function.params);
    let cases: Vec<_> = (1..=MAX_ARITY).map(|arity| (Key::Arity(arity as u8), emitter.new_block())).collect();
    let other = emitter.new_block();
    emitter.end(Exit::Match { value: params[0], cases: cases.clone(), default: Some(other) });
    for (missing, (_, block)) in cases.into_iter().enumerate() {
        emitter.block = block;
        if missing == 0 {
            let args = with_code(emitter, &params);
            emitter.end(Exit::TailCall(Callee::Indirect, args));
        } else {
            let fields = [Operand::Code(partial(missing)), params[0], params[1]];
            let closure = emitter.alloc(Header::closure(0, missing, fields.len()), fields);
            emitter.give_back(closure);
        }
    }
    emitter.block = other;
    emitter.effect(Op::Guard(Cond::Is(Key::Class(Class::Closure)), Fault::NotFunction), [params[0]]);
}

fn apply_many(emitter: &mut Emitter, count: usize, apply: impl Fn(usize) -> FunctionId) {
    let params = operands(&emitter.function.params);
    let go_on = |emitter: &mut Emitter, callee: Callee, args: Operands, taken: usize| {
        let result = emitter.value(Ty::Value, Op::Call(callee), args);
        let rest = std::iter::once(result).chain(params[1 + taken..].iter().copied()).collect();
        emitter.end(Exit::TailCall(Callee::Direct(apply(count - taken)), rest));
    };
    let arities = (2..count.min(DIRECT_ARITY + 1)).chain([count]);
    let cases: Vec<_> = arities.map(|arity| (arity, emitter.new_block())).collect();
    let other = emitter.new_block();
    let keyed = cases.iter().map(|(arity, block)| (Key::Arity(*arity as u8), *block)).collect();
    emitter.end(Exit::Match { value: params[0], cases: keyed, default: Some(other) });
    for (arity, block) in cases {
        emitter.block = block;
        let args = with_code(emitter, &params[..=arity]);
        if arity == count {
            emitter.end(Exit::TailCall(Callee::Indirect, args));
        } else {
            go_on(emitter, Callee::Indirect, args, arity);
        }
    }
    emitter.block = other;
    go_on(emitter, Callee::Direct(apply(1)), params[..2].into(), 1);
}
