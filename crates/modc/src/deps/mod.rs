//! `modc deps`: a plan as commands, which `make` and `ninja` then write in their own formats.

mod action;
mod make;
mod ninja;

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use modc_driver::{BuildPlan, Driver, Resolved, Result, Step};

use crate::language::sml::Sml;
use crate::product::Product;
use crate::shared_flags::foreign_file;
use action::{Action, quote, text, word};

#[derive(Args)]
pub struct Deps {
    /// The main module, or an ML Basis file
    pub file: PathBuf,
    /// C sources, objects and archives to link in
    #[arg(value_name = "C-FILE", value_parser = foreign_file())]
    pub foreign: Vec<PathBuf>,
    /// The tool that will read the file
    #[arg(long, value_enum, default_value_t)]
    format: Tool,
    #[command(flatten)]
    pub product: Product,
    /// How the steps name the compiler [default: this one's path]
    #[arg(long, value_name = "PATH")]
    modc: Option<PathBuf>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Tool {
    /// GNU Make
    #[default]
    Make,
    /// Ninja
    Ninja,
}

/// The flags by which a build file spares `compile` its search.
#[derive(Args)]
pub struct ResolvedNames {
    /// The module's identity. Nothing is then searched for: summaries are IDENTITY.modsum, beside the output
    #[arg(long, value_name = "IDENTITY", value_parser = identity)]
    identity: Option<String>,
    /// With --identity, the module that an import means; give one for each. For a file of a project, the
    /// IDENTITY of each file whose names it uses
    #[arg(long = "import", value_name = "NAME=IDENTITY", requires = "identity", value_parser = import)]
    imports: Vec<(String, String)>,
}

impl ResolvedNames {
    pub fn resolved(&self) -> Option<Resolved> {
        Some(Resolved { identity: self.identity.clone()?, imports: self.imports.clone() })
    }
}

fn identity(text: &str) -> Result<String, String> {
    let is_part =
        |part: &str| !part.is_empty() && part.chars().all(|c| !c.is_ascii() || c.is_alphanumeric() || "_'".contains(c));
    if text.split('.').all(is_part) { Ok(text.to_owned()) } else { Err("an identity looks like `Geo.Point`".into()) }
}

fn import(text: &str) -> Result<(String, String), String> {
    let (name, meant) = text.split_once('=').unwrap_or((text, text));
    Ok((identity(name)?, identity(meant)?))
}

impl Deps {
    pub fn build_file(&self, driver: &Driver<'_>, sml: &Sml) -> Result<String> {
        let plan = driver.plan(&self.file, &self.product.output)?;
        let modc = self.modc.clone().or_else(|| std::env::current_exe().ok()).unwrap_or_else(|| "modc".into());
        let modc = text(&modc)?;
        let mut actions = vec![link(&plan, &modc, &self.product.output)?];
        for step in &plan.steps {
            actions.push(compile(&plan, &modc, step, sml)?);
        }
        // Each modc refuses what another made, so a new one must start afresh. A bare name is found on the PATH.
        if modc.contains('/') {
            actions.iter_mut().for_each(|action| action.inputs.push(modc.clone()));
        }
        match self.format {
            Tool::Make => make::render(&actions, &text(&plan.folder)?),
            Tool::Ninja => ninja::render(&actions, &text(&plan.folder)?),
        }
    }
}

fn compile(plan: &BuildPlan, modc: &str, step: &Step, sml: &Sml) -> Result<Action> {
    let (source, output, root) = (text(&step.source)?, text(&step.object)?, text(&step.root)?);
    let mut words = vec![modc, "compile", &source, "-o", &output, "--root", &root, "--identity", &step.names.identity];
    let imports: Vec<_> = step
        .names
        .imports
        .iter()
        .map(|(name, identity)| if name == identity { name.clone() } else { format!("{name}={identity}") })
        .collect();
    words.extend(imports.iter().flat_map(|import| ["--import", import]));
    words.extend(step.main.then_some("--main"));
    let mut settings = Vec::new();
    if let Some(project) = plan.descriptions.first() {
        settings.push(format!("--project={}", text(project)?));
    }
    for (flag, value) in sml.arguments() {
        settings.push(format!("{flag}={}", text(value)?));
    }
    words.extend(settings.iter().map(String::as_str));
    let sources = [&step.source].into_iter().chain(&plan.descriptions).chain(sml.path_maps());
    let summaries = step.needs.iter().map(|&needed| &plan.steps[needed].summary);
    Ok(Action {
        name: step.names.identity.clone(),
        words: with_shared_flags(&words, plan),
        inputs: sources.chain(summaries).map(|path| text(path)).collect::<Result<_>>()?,
        output,
        summary: Some(text(&step.summary)?),
    })
}

fn link(plan: &BuildPlan, modc: &str, output: &Path) -> Result<Action> {
    let objects = plan.steps.iter().map(|step| text(&step.object)).collect::<Result<Vec<_>>>()?;
    let output = text(output)?;
    let libraries = &plan.options.libraries;
    let folders = libraries.folders.iter().map(|folder| Ok(format!("-L{}", text(folder)?)));
    let names = libraries.names.iter().map(|name| text(Path::new(name)).map(|_| format!("-l{name}")));
    let files = libraries.files.iter().map(|file| text(file)).collect::<Result<Vec<_>>>()?;
    let mut flags = folders.chain(names).collect::<Result<Vec<_>>>()?;
    flags.extend(files.iter().map(|file| format!("--c-file={file}")));
    let compiler = libraries.compiler.as_slice();
    for (flag, values) in [("cc", compiler), ("cc-opt", &libraries.c_options), ("link-opt", &libraries.link_options)] {
        for value in values {
            flags.push(format!("--{flag}={}", word(value.as_ref())?));
        }
    }
    if let Some(library) = &libraries.product {
        let kind = if library.is_shared { "shared" } else { "static" };
        flags.extend([format!("--library={kind}"), format!("--library-name={}", library.name)]);
    }
    let header = libraries.header.as_deref().map(text).transpose()?;
    flags.extend(header.iter().map(|header| format!("--export-header={header}")));
    let mut words = vec![modc, "link", "-o", &output];
    words.extend(objects.iter().chain(&flags).map(String::as_str));
    let (words, inputs) = (with_shared_flags(&words, plan), [objects, files].concat());
    Ok(Action { name: "link".to_owned(), words, inputs, output, summary: header })
}

/// The words and the flags that every step shares, quoted.
fn with_shared_flags(words: &[&str], plan: &BuildPlan) -> Vec<String> {
    let flags = plan.options.flags.to_string();
    let words = words.iter().copied().chain(flags.split(' ')).chain(plan.options.verify.then_some("--verify"));
    words.map(quote).collect()
}
