//! Objects, linking, and what the programs do.

use std::process::{Command, Output};

use modc_plugin::{
    Builder, Builtin, CType, Columns, Constant, Constructor, ErrorKind, Flows, Foreign, Machine, Name, Object, Pattern,
    Primitive, Promise, Test, Var, link,
};

use crate::{client, flows, library, refused};

fn object(flows: &Flows) -> Object {
    Object::from_bytes(&flows.first_order().unwrap().object().unwrap().to_bytes()).unwrap()
}

/// Runs a program of one effect.
fn run(describe: impl FnOnce(&mut Builder) -> Var) -> Output {
    run_with(Builder::new("Main"), describe)
}

fn run_with(mut b: Builder, describe: impl FnOnce(&mut Builder) -> Var) -> Output {
    b.source("main.src");
    b.begin_effect();
    let result = describe(&mut b);
    b.end_definition(result);
    let folder = tempfile::tempdir().unwrap();
    let module = b.finish().unwrap();
    module.verify().unwrap();
    link([&object(&flows(&module, &[]).unwrap())], folder.path().join("a.out")).unwrap();
    Command::new(folder.path().join("a.out")).arg("first").current_dir(&folder).output().unwrap()
}

fn int(b: &mut Builder, value: i64) -> Var {
    b.constant(Constant::Int(value))
}

fn print(b: &mut Builder, values: &[Var]) -> Var {
    let all = b.tuple(values);
    let text = b.primitive(Primitive::Show, &[all]);
    b.primitive(Primitive::Print, &[text])
}

#[test]
fn every_primitive_does_what_it_says() {
    use Primitive::*;
    let mut expected = Vec::new();
    let ended = run(|b| {
        let [one, two, seven] = [1, 2, 7].map(|value| int(b, value));
        let (float, no) = (b.constant(Constant::Float(6.25)), b.constant(Constant::Bool(false)));
        let (text, zero) = (b.constant(Constant::String("abc".into())), int(b, 0));
        let (cell, array) = (b.primitive(RefNew, &[one]), b.primitive(ArrayMake, &[two, zero]));
        #[rustfmt::skip]
        let cases: &[(Primitive, &[Var], &str)] = &[
            (Add, &[seven, two], "9"), (Subtract, &[seven, two], "5"), (Multiply, &[float, float], "39.0625"),
            (Divide, &[seven, two], "3"), (Modulo, &[seven, two], "1"), (Negate, &[float], "-6.25"),
            (Less, &[one, two], "true"), (Less, &[two, two], "false"), (LessOrEqual, &[two, two], "true"),
            (Greater, &[two, two], "false"), (GreaterOrEqual, &[one, two], "false"), (Equal, &[text, text], "true"),
            (Not, &[no], "true"), (BitAnd, &[seven, two], "2"), (BitOr, &[seven, two], "7"),
            (BitXor, &[seven, two], "5"), (ShiftLeft, &[seven, two], "28"), (ShiftRight, &[seven, one], "3"),
            (IntToFloat, &[two], "2.0"), (FloatToInt, &[float], "6"), (Sqrt, &[float], "2.5"),
            (RefSet, &[cell, two], "()"), (RefGet, &[cell], "2"), (ArraySet, &[array, one, seven], "()"),
            (ArrayGet, &[array, one], "7"), (ArrayLength, &[array], "2"), (StringLength, &[text], "3"),
            (StringGet, &[text, one], "98"), (StringConcat, &[text, text], "\"abcabc\""),
            (StringSlice, &[text, one, two], "\"b\""), (StringFromByte, &[seven], "\"\\x07\""),
            (WriteFile, &[text, text], "()"), (ReadFile, &[text], "\"abc\""), (ReadLine, &[], "false"),
            (Argument, &[zero], "\"first\""), (PrintError, &[text], "()"),
            (StringLength, &[one], "TypeError \"expected a string\""), (ArrayGet, &[array, two], "OutOfBounds"),
        ];
        let results = cases.iter().map(|&(primitive, operands, shown)| {
            expected.push(shown);
            b.begin_try();
            let result = b.primitive(primitive, operands);
            let raised = b.begin_catch(result);
            b.end_try(raised)
        });
        let results: Vec<_> = results.collect();
        print(b, &results);
        b.primitive(Exit, &[seven])
    });
    assert_eq!(String::from_utf8_lossy(&ended.stdout), format!("({})", expected.join(", ")));
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(7), &b"abc"[..]));
}

#[test]
fn data_matches_loops_and_handlers() {
    let tree = Constructor::declare(&Name::new("Main", "Tree"), &[("Leaf", 0), ("Node", 2)]);
    let ended = run(|b| {
        // even n = case n of 0 => true | _ => odd (n - 1), and odd likewise
        let group = b.declare_group(&["even", "odd"]);
        for (other, truth) in [(group[1], true), (group[0], false)] {
            let n = b.begin_member(1)[0];
            b.begin_match(n, &[Pattern::constant(Constant::Int(0)), Pattern::any()]);
            b.begin_arm();
            let truth = b.constant(Constant::Bool(truth));
            b.end_arm(truth);
            b.begin_arm();
            let one = int(b, 1);
            let less = b.primitive(Primitive::Subtract, &[n, one]);
            let rest = b.apply(other, &[less]);
            b.end_arm(rest);
            let result = b.end_match();
            b.end_lambda(result);
        }
        let (many, leaf) = (int(b, 1_000_001), b.construct(&tree[0], &[]));
        let even = b.apply(group[0], &[many]);
        let record = b.record(&[("z", even), ("a", many)]);
        let node = b.construct(&tree[1], &[leaf, record]);

        let variable = || Pattern::any().bind();
        let fields = [variable(), Pattern::record([("z", variable()), ("a", variable())])];
        b.begin_match(node, &[Pattern::constructor(&tree[1], fields).bind()]);
        let bindings = b.begin_arm();
        print(b, &bindings);
        b.end_arm(bindings[0]);
        b.end_match();

        b.begin_try();
        b.at(5, 6);
        let selected = b.select(record, "a");
        b.begin_match(selected, &[Pattern::constructor(&Builtin::Nil.into(), [])]);
        b.begin_arm();
        b.end_arm(leaf);
        let result = b.end_match();
        b.begin_catch(result);
        b.at(9, 9);
        let never = b.reraise();
        b.end_try(never)
    });
    let stdout = String::from_utf8_lossy(&ended.stdout);
    assert_eq!(stdout, "(Node Leaf { a = 1000001, z = false }, Leaf, false, 1000001)");
    let stderr = String::from_utf8_lossy(&ended.stderr);
    assert_eq!(stderr, "uncaught exception: MatchFailure\n  raised at main.src:5:6\n");
}

#[track_caller]
fn prints(ended: &Output, expected: &str) {
    assert_eq!(String::from_utf8_lossy(&ended.stdout), expected, "{}", String::from_utf8_lossy(&ended.stderr));
}

/// What some code gives, or else raises.
fn caught(b: &mut Builder, code: impl FnOnce(&mut Builder) -> Var) -> Var {
    b.begin_try();
    let result = code(b);
    let raised = b.begin_catch(result);
    b.end_try(raised)
}

#[test]
fn guards_alternatives_and_switches() {
    let ended = run(|b| {
        // f pair = case pair of (0, x, y) | (y, x, 0) if x > 5 => y | _ => false
        let pair = b.begin_named_lambda("f", 1)[0];
        let (zero, name) = (Pattern::constant(Constant::Int(0)), |number| Pattern::any().bind_as(number));
        let either = [Pattern::tuple([zero.clone(), name(0), name(1)]), Pattern::tuple([name(1), name(0), zero])];
        b.begin_match(pair, &[Pattern::or(either).guarded(), Pattern::any()]);
        let (bound, five) = (b.begin_arm(), int(b, 5));
        let is_large = b.operate("greater", &[bound[0], five]);
        b.guard(is_large);
        b.end_arm(bound[1]);
        b.begin_arm();
        let no = b.constant(Constant::Bool(false));
        b.end_arm(no);
        let result = b.end_match();
        let f = b.end_lambda(result);
        let mut results = Vec::new();
        for triple in [[0, 6, 1], [2, 7, 0], [0, 5, 1], [1, 9, 1]] {
            let fields = triple.map(|n| int(b, n));
            let triple = b.tuple(&fields);
            results.push(b.apply(f, &[triple]));
        }
        let one = int(b, 1);
        let some = b.construct(&Builtin::Some.into(), &[one]);
        for value in [some, one] {
            results.push(caught(b, |b| {
                let found = b.label();
                b.switch(value, &[(Test::Constructor(Builtin::Some.into()), found)], None);
                b.enter(found);
                b.constructor_field(value, &Builtin::Some.into(), 0)
            }));
        }
        results.push(caught(b, |b| b.field(some, 2, 1)));
        print(b, &results)
    });
    prints(&ended, "(1, 2, false, false, 1, MatchFailure, TypeError \"expected a tuple of 2\")");
}

#[test]
fn a_value_that_contains_itself_and_a_continuation_that_runs_twice() {
    let mut b = Builder::new("Main");
    b.control("continuations");
    let ended = run_with(b, |b| {
        let (zero, one) = (int(b, 0), int(b, 1));
        let next = b.operate("ref_new", &[zero]);
        let node = b.tuple(&[one, next]);
        b.operate("ref_set", &[next, node]);
        let inner = b.operate("ref_get", &[next]);
        let inner_next = b.field(inner, 2, 1);
        let answers = [b.operate("identical", &[next, inner_next]), b.operate("is_ref", &[inner])];
        print(b, &answers);

        // n = call_cc (fn k => (next := k; 0)); print n; if n == 0 then !next 1
        let k = b.begin_lambda(1)[0];
        b.operate("ref_set", &[next, k]);
        let keep = b.end_lambda(zero);
        let n = b.operate("call_cc", &[keep]);
        print(b, &[n, n]);
        let is_first = b.operate("equal", &[n, zero]);
        b.begin_if(is_first);
        let k = b.operate("ref_get", &[next]);
        let never = b.apply(k, &[one]);
        b.begin_else(never);
        b.end_if(n)
    });
    prints(&ended, "(true, false)(0, 0)(1, 1)");
}

#[test]
fn c_sorts_a_packed_array_with_a_callback() {
    let params = [CType::Elements, CType::LONG, CType::LONG, CType::POINTER];
    let qsort = Foreign::function("qsort", &params, CType::Void).unwrap().reentrant();
    let compare = Foreign::define_function("descending", &[CType::POINTER; 2], CType::INT, false).unwrap();
    let ended = run_with(Builder::typed("Main"), |b| {
        b.link_library("m");
        let definition = b.foreign(compare, &[]);
        let args = b.begin_callback(compare, definition);
        let [x, y] = [args[0], args[1]].map(|address| b.operate("i32_read_memory", &[address]));
        let difference = b.operate("i32_sub", &[y, x]);
        b.end_callback(difference);

        let (three, items) = (int(b, 3), [5, 9, 7].map(|n| b.constant(Constant::Machine(Machine::I32, n))));
        let (array, indices) = (b.operate("array_make", &[three, items[0]]), [0, 1, 2].map(|index| int(b, index)));
        b.promise(array, Promise::Array(Columns::single(Machine::I32)));
        indices.iter().zip(items).for_each(|(&index, item)| _ = b.operate("array_set", &[array, index, item]));
        let [count, size] = [3, 4].map(|n| b.constant(Constant::Machine(Machine::I64, n)));
        let function = b.foreign(Foreign::address("descending").unwrap(), &[]);
        b.foreign(qsort, &[array, count, size, function]);
        let sorted = indices.map(|index| {
            let item = b.operate("array_get", &[array, index]);
            b.operate("i32_signed_to_int", &[item])
        });
        print(b, &sorted)
    });
    prints(&ended, "(9, 7, 5)");
}

#[test]
fn a_library_and_a_control_reach_the_linker() {
    let compiled = |name: &str, say: fn(&mut Builder)| {
        let mut b = Builder::trusted(name);
        say(&mut b);
        object(&flows(&b.finish().unwrap(), &[]).unwrap())
    };
    let (folder, needy) = (tempfile::tempdir().unwrap(), compiled("A", |b| b.link_library("no-such-library")));
    refused(link([&needy], folder.path().join("a.out")), ErrorKind::System, "no-such-library");
    let other = compiled("B", |b| b.control("continuations"));
    refused(link([&needy, &other], folder.path().join("a.out")), ErrorKind::Stale, "`continuations`, not `none`");
}

#[test]
fn objects_that_make_no_program_are_refused() {
    let [old, new] = [1, 2].map(|number| flows(&library(number, 1), &[]).unwrap());
    let main = object(&flows(&client("Main", "Lib"), &[&old.summary()]).unwrap());
    let (old, new, folder) = (object(&old), object(&new), tempfile::tempdir().unwrap());
    assert!(old.file().starts_with(b"\x7fELF"));
    let output = folder.path().join("a.out");
    refused(link([], &output), ErrorKind::Missing, "nothing to link");
    refused(link([&main, &old], &output), ErrorKind::Missing, "Lib must come before that of Main");
    refused(link([&new, &main], &output), ErrorKind::Stale, "another version of Lib");
    refused(link([&old, &old, &main], &output), ErrorKind::Invalid, "two objects");
    refused(link([&old, &main], folder.path().join("no/a.out")), ErrorKind::System, "no/a.out");
    refused(Object::from_bytes(old.file()), ErrorKind::Damaged, "no object");
    assert!(!output.exists());
}

#[test]
fn modules_that_disagree_on_a_data_type_are_refused() {
    let objects = [("A", ["Red", "Green"]), ("B", ["Green", "Red"])].map(|(module, cases)| {
        let mut b = Builder::new(module);
        b.begin_effect();
        let case = b.construct(&Constructor::declare(&Name::new("A", "Colour"), &cases.map(|it| (it, 0)))[0], &[]);
        let done = print(&mut b, &[case, case]);
        b.end_definition(done);
        object(&flows(&b.finish().unwrap(), &[]).unwrap())
    });
    let folder = tempfile::tempdir().unwrap();
    refused(link(&objects, folder.path().join("a.out")), ErrorKind::Stale, "A and B disagree");
}

#[test]
fn mutable_data_changes_and_is_equal_only_to_itself() {
    let cell = Constructor::new(&Name::new("Main", "Cell"), 0, "Cell", 1).mutable();
    let ended = run(|b| {
        let [one, two] = [1, 2].map(|value| int(b, value));
        let [first, second] = [(); 2].map(|()| b.construct(&cell, &[one]));
        let equal = b.primitive(Primitive::Equal, &[first, second]);
        b.set_field(first, &cell, 0, two);
        let [changed, kept] = [first, second].map(|it| b.constructor_field(it, &cell, 0));
        print(b, &[first, equal, changed, kept]);
        b.set_field(one, &cell, 0, two)
    });
    assert_eq!(String::from_utf8_lossy(&ended.stdout), "(<Cell>, false, 2, 1)");
    assert!(String::from_utf8_lossy(&ended.stderr).contains("expected Cell"));
}
