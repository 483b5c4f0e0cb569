//! `modc analyze`: its flags, and which view they choose.

mod annotate;
mod call_graph;
mod facts;
mod machine;
mod page;

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};
use modc_driver::{Driver, Error, Result, Scope};

#[derive(Args)]
pub struct Analyze {
    /// The main module, or an ML Basis file
    file: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    format: View,
    /// Print the source, with the flow sets of each function and call
    #[arg(long, conflicts_with = "machine")]
    annotate: bool,
    /// Print the state graph of the small-step 0CFA machine, which sees the whole program
    #[arg(long)]
    machine: bool,
}

/// How `analyze` prints.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum View {
    #[default]
    #[value(alias = "human")]
    Text,
    Json,
    /// A graph for Graphviz
    Dot,
    /// One page with the source, an explanation of each call, and a chart
    Html,
}

impl Analyze {
    /// Unless it is `timed`, the same program always gives the same text.
    pub fn run(&self, driver: &Driver<'_>, timed: bool) -> Result<String> {
        if self.machine {
            return machine::render(driver, &driver.check(&self.file)?, self.format);
        } else if self.annotate && self.format != View::Text {
            return Err(Error::Usage("`--annotate` prints only text".to_owned()));
        }
        // These two views show what a build would do, so they need every import.
        let is_open = driver.flags().scope == Scope::Module && !matches!(self.format, View::Dot | View::Html);
        let mut program = if is_open { driver.check_open(&self.file)? } else { driver.check(&self.file)? };
        program.hide_main_exports();
        match self.format {
            View::Dot => Ok(call_graph::dot(&program, &driver.study(&program)?)),
            View::Html => page::html(driver, &program),
            View::Text if self.annotate => Ok(annotate::render(&program, &driver.analyze(&program)?)),
            View::Text => Ok(facts::text(&program, &driver.analyze(&program)?, driver.flags().analysis)),
            View::Json => {
                let start = Instant::now();
                let solutions = driver.analyze(&program)?;
                Ok(facts::json(&program, &solutions, timed.then(|| start.elapsed())))
            }
        }
    }
}

/// A string for Graphviz, which reads backslash sequences and HTML's entities even between quotes.
fn quoted(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n");
    format!("\"{}\"", text.replace(char::is_control, " "))
}
