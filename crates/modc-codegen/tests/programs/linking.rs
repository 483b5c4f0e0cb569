//! What objects carry besides code, and how programs end.

use modc_abi::fault::Fault;
use modc_abi::places::{self, Position, Role, Site, SourceId};
use modc_abi::value::Header;
use modc_codegen::{KeptCode, Options, emit_object, emit_object_reusing, read_metadata};
use modc_low::{CallKind, Cmp, Cond, Derivation, Exit, Op, Operand, Static, Ty};

use crate::build::{Build, int};

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

#[test]
fn metadata_and_unreachable_code_stay_out_of_the_executable() {
    let mut build = Build::default();
    let [used, unused] = ["function_in_use", "function_not_in_use"].map(|name| {
        let function = build.declare(name, &[Ty::Value], &[Ty::Value]);
        let closure = build.0.statics.push(Static::Object(Header::closure(1, 1, 1), vec![Operand::Code(function)]));
        let mut body = build.body(function);
        let x = body.param(0);
        let result = body.tuple(&[x, Operand::Static(closure)]);
        body.give(&[result]);
        closure
    });
    assert_ne!(used, unused);
    build.main(|main| main.println(Operand::Static(used)));
    let options = Options { metadata: b"for the driver alone", ..Options::default() };
    assert_eq!(read_metadata(&emit_object(&build.0, &options).unwrap()), Some(options.metadata));

    let bytes = std::fs::read(build.link(options).path()).unwrap();
    let has = |wanted: &str| bytes.windows(wanted.len()).any(|window| window == wanted.as_bytes());
    assert_eq!([has("function_in_use"), has("function_not_in_use"), has("for the driver")], [true, false, false]);
    assert_eq!(read_metadata(&bytes), None);
    assert_eq!(read_metadata(b"no object"), None);
}

#[test]
fn code_and_runtime_fit_a_shared_object_and_keep_their_context_to_themselves() {
    let mut build = Build::default();
    build.main(|main| {
        let caught = main.catch(|body| {
            body.println(int(1));
            body.tuple(&[int(2), int(3)])
        });
        main.println(caught);
    });
    let library = build.link_with(Options::default(), &["-shared", "-Wl,-z,text,-z,defs"]);
    let exported = std::process::Command::new("nm").arg("-D").arg(library.path()).output().unwrap().stdout;
    let exported = text(&exported);
    assert!(
        exported.contains(" T main") && !exported.contains("context") && !exported.contains("directory"),
        "{exported}"
    );
}

#[test]
fn reused_code_gives_the_same_object_though_what_it_names_has_moved() {
    let version = |extra: usize, constant: i64| {
        let mut build = Build::default();
        for index in 0..extra {
            let function = build.declare(&format!("extra{index}"), &[], &[]);
            build.body(function).give(&[]);
            build.0.statics.push(Static::String([index as u8].into()));
        }
        let text = build.0.statics.push(Static::String(b"text"[..].into()));
        let pair = build.declare("pair", &[Ty::Value], &[Ty::Value]);
        let mut body = build.body(pair);
        let x = body.param(0);
        let result = body.tuple(&[x, Operand::Static(text)]);
        body.give(&[result]);
        build.main(|main| {
            let result = main.call(pair, &[int(constant)]);
            main.println(result[0]);
        });
        build.0
    };
    let (options, mut kept) = (Options::default(), KeptCode::default());
    for program in [version(0, 1), version(2, 1), version(2, 5), version(0, 1)] {
        assert!(
            emit_object_reusing(&program, &options, &mut kept).unwrap() == emit_object(&program, &options).unwrap()
        );
    }
}

#[test]
fn an_uncaught_fault_names_its_place_and_keeps_the_counts() {
    let mut build = Build::default();
    build.main(|main| {
        main.stmt(&[], Op::Count(CallKind::Dispatched), &[]);
        main.println(int(1));
        main.stmt(&[], Op::Guard(Cond::Word(Cmp::Lt), Fault::NotInt), &[int(2), int(1)]);
    });
    let (function, mut table) = (SourceId::new(false, 1 << 63, 1 << 63, false), places::TableWriter::default());
    let positions = [(1, 1), (3, 14)].map(|(line, column)| Position { file: 0, line, column });
    table.add(function, Role::Function, "main", &positions);
    let origin = build.0.origins.add(Derivation::Written(Site { function, index: 1 }));
    let blocks = build.0.functions.values_mut().flat_map(|function| function.blocks.values_mut());
    blocks.flat_map(|block| block.origins_mut()).for_each(|it| *it = origin.into());
    let output = build.link(Options { places: &table.finish("Main", &["main.mod"]), ..Options::default() }).run(&[]);
    let report = "uncaught exception: TypeError \"expected an integer\"\n  raised at main.mod:3:14\n\
                  calls: direct=0 dispatched=1 table=0 indirect=0\n";
    assert_eq!((output.status.code(), text(&output.stdout), text(&output.stderr)), (Some(1), "1\n", report));
}

#[test]
fn running_out_of_stack_or_heap_is_reported() {
    let mut build = Build::default();
    let recurse = build.declare("recurse", &[Ty::Value], &[Ty::Value]);
    let mut body = build.body(recurse);
    let list = body.param(0);
    let longer = body.tuple(&[list; 20]);
    let result = body.call(recurse, &[longer]);
    body.give(&result);
    build.main(|main| {
        main.println(int(1));
        main.call(recurse, &[int(0)]);
        main.exit(Exit::Unreachable);
    });
    let executable = build.link(Options::default());
    for (name, size, printed, start) in [
        ("MODC_STACK_LIMIT", "1M", "1\n", "stack overflow"),
        ("MODC_HEAP_LIMIT", "1M", "1\n", "out of memory"),
        ("MODC_HEAP_LIMIT", "plenty", "", "MODC_HEAP_LIMIT is `plenty`"),
    ] {
        let output = executable.run(&[(name, size)]);
        assert_eq!((output.status.code(), text(&output.stdout)), (Some(1), printed));
        assert!(text(&output.stderr).starts_with(start), "{}", text(&output.stderr));
    }
}
