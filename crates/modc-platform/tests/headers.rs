//! Each platform's C compiler confirms its rows against the system's headers.

use std::collections::BTreeSet;
use std::process::Command;

use modc_platform::{Platform, Shape};

/// What must hold of an object, given as a C expression, that has this shape.
fn has_shape(object: &str, shape: Shape) -> String {
    let is_integer = format!("__builtin_classify_type({object}) == __builtin_classify_type(0)");
    let kind = match shape {
        Shape::Signed(_) => format!("{is_integer} && (typeof({object})) -1 < 0"),
        Shape::Unsigned(_) => format!("{is_integer} && (typeof({object})) -1 > 0"),
        Shape::Pointer(_) => format!("__builtin_types_compatible_p(typeof({object}), typeof(&*{object}))"),
        Shape::Bytes(_) => format!("!({is_integer})"),
    };
    format!("sizeof({object}) == {} && {kind}", shape.size())
}

fn claims(platform: Platform) -> Vec<String> {
    let mut claims: Vec<_> = platform.constants().map(|(name, value)| format!("(long) ({name}) == {value}")).collect();
    for layout in platform.layouts() {
        let (ty, object) = (layout.name, format!("(*({} *) 0)", layout.name));
        claims.push(has_shape(&object, layout.shape));
        for field in layout.fields {
            claims.push(format!("__builtin_offsetof({ty}, {}) == {}", field.name, field.offset));
            claims.push(has_shape(&format!("{object}.{}", field.name), field.shape));
        }
    }
    claims
}

/// What the compiler says, if a claim is false.
fn refute(platform: Platform, claims: &[String]) -> Option<String> {
    let includes = platform.headers().map(|header| format!("#include <{header}>\n"));
    let includes =
        includes.chain(["#ifdef __aarch64__\n#define IS_AARCH64 1\n#else\n#define IS_AARCH64 0\n#endif\n".into()]);
    let assertions = claims.iter().map(|claim| format!("_Static_assert({claim}, \"\");\n"));
    let file = tempfile::Builder::new().suffix(".c").tempfile().unwrap();
    std::fs::write(&file, includes.chain(assertions).collect::<String>()).unwrap();
    let compiler = platform.c_compiler();
    let ended = Command::new(&compiler).args(["-fsyntax-only", "-D_GNU_SOURCE"]).arg(file.path()).output();
    let ended = ended.unwrap_or_else(|error| panic!("cannot run {compiler}, which tests/run installs: {error}"));
    (!ended.status.success()).then(|| String::from_utf8_lossy(&ended.stderr).into_owned())
}

#[test]
fn every_row_agrees_with_the_headers() {
    for platform in Platform::ALL {
        if let Some(said) = refute(platform, &claims(platform)) {
            panic!("{}:\n{said}", platform.name());
        }
    }
}

#[test]
fn the_rows_of_one_platform_fail_on_another() {
    let said = refute(Platform::X86_64Linux, &claims(Platform::Aarch64Linux)).unwrap();
    for wrong in ["(FE_UPWARD)", "(struct stat, st_mode)", ".st_nlink) == 4", "(struct stat *) 0)) == 128"] {
        assert!(said.contains(wrong), "{wrong} passed:\n{said}");
    }
}

#[test]
fn every_platform_has_the_same_names_once() {
    let names = |platform: Platform| {
        let fields =
            platform.layouts().flat_map(|it| it.fields.iter().map(|field| format!("{}.{}", it.name, field.name)));
        let rows = platform.constants().map(|it| it.0).chain(platform.layouts().map(|it| it.name));
        let all: Vec<String> = rows.map(String::from).chain(fields).collect();
        let distinct = BTreeSet::from_iter(all.clone());
        assert_eq!(distinct.len(), all.len(), "{platform:?} repeats a name");
        distinct
    };
    for platform in Platform::ALL {
        assert_eq!(names(platform), names(Platform::HOST));
    }
}
