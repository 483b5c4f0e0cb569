//! `modc compare`: what each analysis and scope makes of one program.

use std::ffi::OsString;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use clap::Args;
use modc_cfa::Analysis;
use modc_driver::{Driver, Error, Flags, LoadedProgram, Result, Scope};
use serde_json::{Value, json};

use crate::explain::Counts;
use crate::shared_flags::{Format, Shared};

const ANALYSES: [Analysis; 12] = {
    use Analysis::*;
    [None, Arity, Type, Syntactic, Equality, Zero, K(1), M(1), KStar(1), Nabla(1), NablaStar(1), Auto]
};
const SCOPES: [Scope; 4] = [Scope::Module, Scope::Imports, Scope::Program, Scope::Merged];

#[derive(Args)]
pub struct Compare {
    /// The main module, or an ML Basis file
    pub file: PathBuf,
    /// The analyses, with commas between them [default: that of --cfa, or else all, at depth 1]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    analyses: Vec<Analysis>,
    /// The scopes, with commas between them [default: that of --scope, or else all]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    scopes: Vec<Scope>,
    /// Also build and run each, to count the calls that it executes and to time it
    #[arg(long)]
    run: bool,
    /// How often to time each; the fastest run counts
    #[arg(long, value_name = "N", default_value = "3", requires = "run")]
    repeat: NonZeroU32,
    /// A file for the program's standard input [default: none]
    #[arg(long, value_name = "PATH", requires = "run")]
    input: Option<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The program's arguments
    #[arg(last = true, value_name = "ARG", requires = "run")]
    args: Vec<OsString>,
}

struct Row {
    flags: Flags,
    sites: Counts,
    analysis_time: Duration,
    code_size: u64,
    /// Whether the analysis ran out of its budget.
    coarsened: bool,
    run: Option<(Counts, Duration)>,
}

impl Compare {
    pub fn run(&self, driver: &Driver<'_>, shared: &Shared) -> Result<String> {
        fn chosen<T: Copy + PartialEq>(list: &[T], flag: Option<T>, all: &[T]) -> Vec<T> {
            let given: Vec<T> = list.iter().copied().chain(flag.filter(|flag| !list.contains(flag))).collect();
            if given.is_empty() { all.to_vec() } else { given }
        }
        let subject = driver.load_afresh(&self.file)?;
        let (analyses, scopes) =
            (chosen(&self.analyses, shared.cfa, &ANALYSES), chosen(&self.scopes, shared.scope, &SCOPES));
        driver.progress().planned(analyses.len() * scopes.len());
        let mut rows = Vec::new();
        for &scope in &scopes {
            for &analysis in &analyses {
                let flags = Flags { analysis, scope, count_calls: false, ..driver.flags() };
                driver.progress().working_on(&flags.to_string());
                rows.push(self.row(&driver.with_flags(flags), &subject)?);
                driver.progress().module_done();
            }
        }
        Ok(match self.format {
            Format::Text => table(&rows),
            Format::Json => format!("{:#}\n", json!({ "schema": 1, "rows": rows.iter().map(json).collect::<Value>() })),
        })
    }

    fn row(&self, driver: &Driver<'_>, subject: &LoadedProgram) -> Result<Row> {
        let dry_run = driver.dry_run(subject)?;
        Ok(Row {
            flags: dry_run.flags,
            sites: Counts::of(&dry_run),
            analysis_time: dry_run.analysis_time,
            code_size: dry_run.code_size()?,
            coarsened: dry_run.parts.iter().any(|part| part.is_coarsened()),
            run: self.run.then(|| self.measure(driver)).transpose()?,
        })
    }

    /// Counting slows a program, so the one that is timed is built without.
    fn measure(&self, driver: &Driver<'_>) -> Result<(Counts, Duration)> {
        let (output, _) = self.execute(&driver.with_flags(Flags { count_calls: true, ..driver.flags() }), 1)?;
        let counts = counts(&String::from_utf8_lossy(&output.stderr));
        let counts = counts.ok_or_else(|| Error::new("the program ended without giving its counts of calls"))?;
        Ok((counts, self.execute(driver, self.repeat.get())?.1))
    }

    /// Builds the program, and gives the fastest of so many runs.
    fn execute(&self, driver: &Driver<'_>, runs: u32) -> Result<(Output, Duration)> {
        let executable = driver.build(&self.file, None)?;
        let once = || {
            let input = match &self.input {
                Some(path) => std::fs::File::open(path).map_err(|cause| Error::io("read", path, &cause))?.into(),
                None => Stdio::null(),
            };
            let start = Instant::now();
            let output = Command::new(&executable.path).args(&self.args).stdin(input).stdout(Stdio::null()).output();
            let (time, output) = (start.elapsed(), output.map_err(|cause| Error::io("run", &executable.path, &cause))?);
            if output.status.success() {
                return Ok((output, time));
            }
            let flags = Flags { count_calls: false, ..driver.flags() };
            Err(Error::with_help(
                format!("the program failed under `{flags}`, with {}", output.status),
                "`modc run` shows what it prints; its arguments go after `--`, and its input is that of `--input`",
            ))
        };
        (1..runs).try_fold(once()?, |best, _| Ok(std::cmp::min_by_key(best, once()?, |run| run.1)))
    }
}

/// Reads what `--count-calls` makes a program print last.
fn counts(stderr: &str) -> Option<Counts> {
    let line = stderr.rsplit_once("calls: ")?.1;
    let count = |kind: &str| {
        line.split_whitespace().find_map(|word| word.strip_prefix(kind)?.strip_prefix('=')?.parse::<u64>().ok())
    };
    Some(Counts {
        indirect: count("indirect")?,
        dispatched: count("dispatched")? + count("table")?,
        direct: count("direct")?,
    })
}

fn json(row: &Row) -> Value {
    json!({
        "cfa": row.flags.analysis.to_string(),
        "scope": row.flags.scope.to_string(),
        "sites": row.sites,
        "analysis_seconds": row.analysis_time.as_secs_f64(),
        "code_bytes": row.code_size,
        "coarsened": row.coarsened,
        "executed": row.run.map(|(executed, _)| executed),
        "run_seconds": row.run.map(|(_, time)| time.as_secs_f64()),
    })
}

fn table(rows: &[Row]) -> String {
    let milliseconds = |time: Duration| format!("{:.1} ms", time.as_secs_f64() * 1e3);
    let counts = |it: Counts| [it.indirect, it.dispatched, it.direct].map(|count| count.to_string());
    let cells = |row: &Row| {
        let mark = if row.coarsened { "*" } else { "" };
        let mut cells = vec![format!("{}{mark}", row.flags.analysis), row.flags.scope.to_string()];
        cells.extend(counts(row.sites));
        cells.extend([milliseconds(row.analysis_time), format!("{} B", row.code_size)]);
        if let Some((executed, time)) = row.run {
            cells.extend(counts(executed).into_iter().chain([milliseconds(time)]));
        }
        cells
    };
    let headings = [
        ["", "", "indirect", "dispatched", "direct", "analysis", "code", "indirect", "dispatched", "direct", "run"],
        ["cfa", "scope", "sites", "sites", "sites", "time", "size", "calls", "calls", "calls", "time"],
    ];
    let body: Vec<Vec<String>> = rows.iter().map(cells).collect();
    let columns = body.first().map_or(0, Vec::len);
    let headings = headings.map(|line| line[..columns].iter().map(|cell| cell.to_string()).collect::<Vec<_>>());
    let width = |column: usize| headings.iter().chain(&body).map(|cells| cells[column].len()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..columns).map(width).collect();
    let line = |cells: &Vec<String>| {
        let pad = |(column, (cell, &width)): (usize, (&String, &usize))| {
            if column < 2 { format!("{cell:width$}") } else { format!("{cell:>width$}") }
        };
        cells.iter().zip(&widths).enumerate().map(pad).collect::<Vec<_>>().join("  ") + "\n"
    };
    let mut text: String = headings.iter().map(line).collect();
    for (index, cells) in body.iter().enumerate() {
        // A blank line parts the scopes, unless each has one row.
        if index > 0
            && rows[index].flags.scope != rows[index - 1].flags.scope
            && rows[0].flags.scope == rows[1].flags.scope
        {
            text.push('\n');
        }
        text += &line(cells);
    }
    if rows.iter().any(|row| row.coarsened) {
        text += "\n* ran out of its budget, so the answer is coarser than that analysis would give\n";
    }
    text
}
