//! `modc analyze`: its flags, and which view they choose.

mod annotate;
mod call_graph;
mod causes;
mod facts;
mod machine;
mod output;
pub mod page;

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use modc_driver::{Driver, Error, ProgramModule, Result, find_module, is_part_of};

use crate::explain::{self, CallTable};
use output::OutputFormat;

#[derive(Args)]
pub struct Analyze {
    /// The main module, or an ML Basis file
    file: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    format: OutputFormat,
    /// Show only this module: what is written in its file, and what it has copies of
    #[arg(long, value_name = "MODULE", conflicts_with = "machine")]
    module: Option<String>,
    /// List the calls that a build leaves indirect by their causes, the largest first
    #[arg(long, conflicts_with_all = ["machine", "annotate"])]
    indirect: bool,
    /// For the page, try the other flags on the whole program, however long that takes
    #[arg(long = "try")]
    tries_all: bool,
    /// Print the source, with the flow sets of each function and call
    #[arg(long, conflicts_with = "machine")]
    annotate: bool,
    /// Print the state graph of the small-step 0CFA machine, which sees the whole program
    #[arg(long)]
    machine: bool,
}

impl Analyze {
    /// Unless it is `timed`, the same program always gives the same text.
    pub fn run(&self, driver: &Driver<'_>, timed: bool) -> Result<String> {
        let is_picture = matches!(self.format, OutputFormat::Dot | OutputFormat::Html);
        if self.tries_all && self.format != OutputFormat::Html {
            Err(Error::Usage("`--try` is for `--format html`".to_owned()))
        } else if self.machine {
            machine::render(driver, &driver.check(&self.file)?, self.format)
        } else if self.annotate && self.format != OutputFormat::Text {
            Err(Error::Usage("`--annotate` prints only text".to_owned()))
        } else if self.indirect && is_picture {
            Err(Error::Usage("`--indirect` prints only text or JSON".to_owned()))
        } else if self.indirect || is_picture {
            self.calls(driver)
        } else {
            self.flows(driver, timed)
        }
    }

    /// The views of what a build does.
    fn calls(&self, driver: &Driver<'_>) -> Result<String> {
        let (subject, dry_run) = explain::dry_run(driver, &self.file)?;
        let chosen = self.chosen(dry_run.modules.iter().map(|module| (&*module.identity, module.library)))?;
        let call_table = CallTable::new(&dry_run, chosen);
        match self.format {
            OutputFormat::Text => Ok(causes::text(&call_table)),
            OutputFormat::Json => Ok(causes::json(&call_table)),
            OutputFormat::Dot => Ok(call_graph::dot(&call_table, chosen)),
            OutputFormat::Html => page::html(driver, &subject, &call_table, self.tries_all, None),
        }
    }

    /// The views of the program as written.
    fn flows(&self, driver: &Driver<'_>, timed: bool) -> Result<String> {
        let mut program = driver.check_open(&self.file)?;
        program.hide_main_exports();
        let chosen = self.chosen(program.all().map(|module| (&*module.core.name, module.library)))?;
        let chosen = chosen.and_then(|index| program.all().nth(index));
        let is_shown =
            |it: &&ProgramModule| chosen.map_or(!it.library, |chosen| is_part_of(&it.core.name, &chosen.core.name));
        let shown: Vec<&ProgramModule> = program.all().filter(is_shown).collect();
        let start = Instant::now();
        let solutions = driver.analyze(&program)?;
        let time = timed.then(|| start.elapsed());
        if self.annotate {
            return Ok(annotate::render(&program, &solutions, &shown));
        }
        let facts = facts::Facts::gather(&program, &solutions, chosen);
        Ok(if self.format == OutputFormat::Json {
            facts.json(time)
        } else {
            facts.text(driver.flags().analysis, &shown)
        })
    }

    fn chosen<'a>(&self, modules: impl Iterator<Item = (&'a str, bool)>) -> Result<Option<usize>> {
        self.module.as_ref().map(|wanted| find_module(wanted, modules)).transpose()
    }
}
