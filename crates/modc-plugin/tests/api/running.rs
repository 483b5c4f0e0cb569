//! Objects, linking, and what the programs do.

use std::process::{Command, Output};

use modc_plugin::{
    Builder, Builtin, Constant, Constructor, ErrorKind, Flows, Name, Object, Pattern, Primitive, Var, link,
};

use crate::{client, flows, library, refused};

fn object(flows: &Flows) -> Object {
    Object::from_bytes(&flows.first_order().unwrap().object().unwrap().to_bytes()).unwrap()
}

/// Runs a program of one effect.
fn run(describe: impl FnOnce(&mut Builder) -> Var) -> Output {
    let mut b = Builder::new("Main");
    b.source("main.src");
    b.begin_effect();
    let result = describe(&mut b);
    b.end_definition(result);
    let folder = tempfile::tempdir().unwrap();
    link([&object(&flows(&b.finish().unwrap(), &[]).unwrap())], folder.path().join("a.out")).unwrap();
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
