//! Projects of functors print what their generator works out, which shares nothing with the front end.

mod generated;

use std::path::Path;

use modc_testgen::{Functors, Modc, Setting, Verdict};

/// Each setting compiles the Basis Library again, so there are only two.
#[test]
fn functors_print_what_they_should() {
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated-functors");
    let modc = Modc::new(env!("CARGO_BIN_EXE_modc"), cache);
    generated::for_each_seed(8, |seed| {
        let setting = if seed % 4 == 3 { Setting { cfa: "auto:2", ..Setting::DEFAULT } } else { Setting::DEFAULT };
        match modc.judge_functors(&[Functors::new(seed)], &[setting]).unwrap() {
            Verdict::Fails(fault) => Err(fault.to_string()),
            verdict => Ok(matches!(verdict, Verdict::Agrees)),
        }
    });
}
