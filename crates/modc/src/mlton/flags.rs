//! MLton's flags: those that have an effect, those that only tune MLton, and those that are refused.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use clap::CommandFactory;
use modc_driver::{Error, Result, Target};

use crate::cli::Cli;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Stop {
    #[default]
    Never,
    Files,
    Types,
    PathMap,
}

#[derive(Default)]
pub struct Request {
    /// The program, and then the C files.
    pub inputs: Vec<PathBuf>,
    pub output: Option<PathBuf>,
    pub header: Option<PathBuf>,
    /// The value of `--library`, and the extension that the output gets.
    pub library: Option<(&'static str, &'static str)>,
    pub library_name: Option<OsString>,
    pub stop: Stop,
    /// modc's own.
    pub flags: Vec<OsString>,
    /// The program gets `@MLton` like any other argument.
    pub keeps_runtime_options: bool,
    pub ignores_unknown_annotations: bool,
    pub wants_help: bool,
    pub warnings: Vec<String>,
}

/// Each takes one value, and does not change what a program means. One that ends in `-` stands for all that start so.
const TUNING: &str = "align ar-script bounce-rssa- chunk- chunkify closure-convert- codegen codegen- const-prop- \
    contify-into-main debug debug-runtime diag-pass disable-pass drop-pass enable-pass error-threshhold expert \
    force-handles-signals gc-check globalize- gmp-link-opt ieee-fp indentation inline inline- keep keep-pass \
    layout-width limit-check-expect llvm- loop- mark-cards math-link-opt max-function-size native- opt-fuel \
    opt-passes pi-style polyvariance polyvariance- prefer-abs-paths prof-pass profile- seed-rand show-basis- \
    show-types signal-check signal-check- split-types-bool ssa-passes ssa2-passes stack-check-expect sxml-passes \
    type-check verbose warn-deprecated xml-passes zone-cut-depth";

/// The flags that modc has too, with a second dash.
const SHARED: [&str; 6] = ["default-type", "default-ann", "disable-ann", "mlb-path-var", "mlb-path-map", "cc"];

/// How `-target-link-opt` and its kin may name the target, which may be chosen after them.
fn target_names(arguments: &[OsString]) -> [&'static str; 3] {
    let chosen = arguments.windows(2).rfind(|pair| pair[0] == "-target" || pair[0] == "--target");
    match chosen.and_then(|pair| pair[1].to_str()?.parse().ok()).unwrap_or_default() {
        Target::X86_64 => ["linux", "amd64", "amd64-linux"],
        Target::Aarch64 => ["linux", "arm64", "arm64-linux"],
    }
}

pub fn read(arguments: &[OsString]) -> Result<Request> {
    let (mut request, mut words) = (Request::default(), arguments.iter().peekable());
    // These tune the heap of MLton itself.
    while words.next_if(|word| *word == "@MLton").is_some() {
        words.find(|word| *word == "--").ok_or_else(|| Error::Usage("`@MLton` has no `--` after it".to_owned()))?;
    }
    let mut unwritten = Vec::new();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let mut value = || words.next().ok_or_else(|| Error::Usage(format!("the flag `{text}` needs a value")));
        match text.strip_prefix('-') {
            None => request.inputs.push(word.into()),
            Some("-help" | "help" | "h") => request.wants_help = true,
            Some(name) if let Some(own) = name.strip_prefix('-') => {
                request.flags.push(word.clone());
                request.flags.extend(takes_value(own).then(value).transpose()?.cloned());
            }
            Some("show-basis" | "show-def-use") => unwritten.push(format!("`{text} {}`", value()?.display())),
            Some(name) if let Some(option) = name.strip_prefix("target-").filter(|name| is_option(name)) => {
                let (target, value) = (value()?, value()?);
                if target_names(arguments).iter().any(|this| target.eq_ignore_ascii_case(this)) {
                    request.set(option, value)?;
                }
            }
            Some(name) if is_known(name) => request.set(name, value()?)?,
            Some(_) => return Err(Error::Usage(format!("MLton has no flag `{text}`; see `modc help mlton`"))),
        }
    }
    match unwritten.first() {
        Some(flag) if request.stop == Stop::Types => return Err(Error::Usage(format!("modc does not offer {flag}"))),
        _ => request.warnings.extend(unwritten.iter().map(|flag| format!("modc does not write the file of {flag}"))),
    }
    Ok(request)
}

/// Whether one of modc's own flags takes the next word.
fn takes_value(name: &str) -> bool {
    let cli = Cli::command();
    let flag = cli.get_arguments().find(|flag| flag.get_long() == Some(name));
    flag.is_some_and(|flag| {
        flag.get_action().takes_values() && flag.get_num_args().is_none_or(|it| it.min_values() > 0)
    })
}

/// Whether a flag passes options to another tool.
fn is_option(name: &str) -> bool {
    name.strip_suffix("-quote")
        .unwrap_or(name)
        .strip_suffix("-opt")
        .is_some_and(|tool| matches!(tool, "as" | "cc" | "link" | "llvm-as" | "llvm-llc" | "llvm-opt"))
}

fn is_tuning(name: &str) -> bool {
    TUNING.split_whitespace().any(|known| known == name || known.ends_with('-') && name.starts_with(known))
}

fn is_known(name: &str) -> bool {
    const OTHERS: [&str; 13] = [
        "output",
        "export-header",
        "const",
        "runtime",
        "stop",
        "stop-pass",
        "show",
        "profile",
        "target",
        "format",
        "libname",
        "emit-main",
        "warn-ann",
    ];
    is_option(name) || is_tuning(name) || SHARED.contains(&name) || OTHERS.contains(&name)
}

impl Request {
    fn pass_on(&mut self, name: &str, value: &OsStr) {
        self.flags.push(flag(name, value));
    }

    fn set(&mut self, name: &str, value: &OsStr) -> Result<()> {
        let text = value.to_string_lossy();
        let words: Vec<&str> = text.split_whitespace().collect();
        match (name, &words[..]) {
            ("output", _) => self.output = Some(value.into()),
            ("export-header", _) => self.header = Some(value.into()),
            ("format", ["executable"]) => self.library = None,
            ("format", ["library"]) => self.library = Some(("shared", "so")),
            ("format", ["archive" | "libarchive"]) => self.library = Some(("static", "a")),
            ("libname", _) => self.library_name = Some(value.into()),
            ("stop", ["f"]) => self.stop = Stop::Files,
            ("stop", ["tc"]) => self.stop = Stop::Types,
            ("show", ["path-map"]) => self.stop = Stop::PathMap,
            ("default-type", ["char8" | "widechar32"])
            | ("target", ["self"])
            | ("emit-main", ["true"])
            | ("profile", ["no"])
            | ("const", ["Exn.keepHistory", "false"] | ["MLton.detectOverflow", "true"] | ["MLton.safe", "true"])
            | ("const", ["TextIO.bufSize", _]) => {}
            ("const", ["Exn.keepHistory", "true"]) => self.flags.push("--exception-history".into()),
            ("target", _) if text.parse::<Target>().is_ok() => self.pass_on(name, value),
            ("warn-ann", [warns @ ("true" | "false")]) => self.ignores_unknown_annotations = *warns == "false",
            ("runtime", _) if !words.contains(&"load-world") => self.keeps_runtime_options |= words.contains(&"stop"),
            ("as-opt-quote" | "cc-opt-quote", _) => self.pass_on("cc-opt", value),
            ("link-opt-quote", _) => self.pass_on("link-opt", value),
            ("as-opt" | "cc-opt" | "link-opt", _) => {
                let options = value.as_bytes().split(u8::is_ascii_whitespace).filter(|option| !option.is_empty());
                let name = if name == "link-opt" { name } else { "cc-opt" };
                options.for_each(|option| self.pass_on(name, OsStr::from_bytes(option)));
            }
            _ if SHARED.contains(&name) => self.pass_on(name, value),
            _ if is_tuning(name) => {}
            _ => return Err(Error::Usage(format!("modc does not offer MLton's `-{name} {text}`"))),
        }
        Ok(())
    }
}

pub(super) fn flag(name: &str, value: impl AsRef<OsStr>) -> OsString {
    [format!("--{name}=").as_ref(), value.as_ref()].join(OsStr::new(""))
}
