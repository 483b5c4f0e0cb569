//! `modc deps`: the `compile` steps of a program.
//!
//! The search for imports is made here, once, and each step is told the answers. So a step reads only the files that
//! it declares, and means by each name just what `modc build` would.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use smol_str::SmolStr;

use crate::artifact::SummaryFile;
use crate::graph::{Graph, Node};
use crate::{Driver, Error, Options, Result, files};

/// A module's identity, and what each of its imports means.
#[derive(Clone, Debug)]
pub struct Resolved {
    pub identity: String,
    /// Each import as it is written, with an identity. A file of a project has just the identities, twice.
    pub imports: Vec<(String, String)>,
}

impl Resolved {
    pub(super) fn import(&self, path: &[SmolStr]) -> Result<SmolStr> {
        let name = path.join(".");
        let found = self.imports.iter().find(|(written, _)| *written == name);
        found.map(|(_, identity)| identity.into()).ok_or_else(|| {
            let help = "if `modc deps` wrote this command, run it again, because the imports have changed";
            Error::with_help(format!("no `--import` says which module `{name}` is"), help)
        })
    }
}

pub struct BuildPlan {
    /// Where the objects and summaries go.
    pub folder: PathBuf,
    /// Each comes after those that it needs. The main module's is the last.
    pub steps: Vec<Step>,
    /// The files that list those of a project, the main one first. Every step reads them.
    pub descriptions: Vec<PathBuf>,
    pub options: Options,
}

/// The compilation of one module.
pub struct Step {
    pub source: PathBuf,
    /// The folder from which compiled code names the source.
    pub root: PathBuf,
    pub names: Resolved,
    pub main: bool,
    pub object: PathBuf,
    pub summary: PathBuf,
    /// The steps whose summaries it reads: those of its imports, direct and indirect.
    pub needs: BTreeSet<usize>,
}

impl Driver<'_> {
    /// The steps that build `output` from the program whose main module is in `file`.
    pub fn plan(&self, file: &Path, output: &Path) -> Result<BuildPlan> {
        self.check_scope_is_separate()?;
        let graph = self.graph_of_files(file)?;
        // The build tool makes the output's folder.
        if files::folder_of(output).is_dir() {
            self.check_outputs([output], graph.files())?;
        }
        if graph.nodes.iter().any(|node| !node.errors.is_empty()) {
            return self.lower_graph(&graph).and(Err(Error::Source));
        }
        let folder = self.options.build_dir.clone().unwrap_or_else(|| file.with_file_name(".modc")).join("steps");
        let mut steps: Vec<Step> = Vec::new();
        let mut step_of: Vec<Option<usize>> = Vec::new();
        for node in &graph.nodes {
            step_of.push((!node.library).then_some(steps.len()));
            if !node.library {
                let direct = node.dependencies().filter_map(|import| step_of[import]);
                let stem = SummaryFile::stem(&node.identity);
                steps.push(Step {
                    source: node.text.path.clone(),
                    root: self.root_of(node, file),
                    names: self.names_of(node, &graph),
                    main: node.main,
                    object: folder.join(format!("{stem}.o")),
                    summary: folder.join(format!("{stem}.{}", SummaryFile::EXTENSION)),
                    needs: direct.flat_map(|step| steps[step].needs.iter().copied().chain([step])).collect(),
                });
            }
        }
        if steps.is_empty() {
            return Err(Error::new(format!("{} lists no source file, so there are no steps", file.display())));
        }
        let mut options = self.options.clone();
        options.flags.control = graph.nodes.iter().fold(options.flags.control, |all, node| all | node.control);
        Ok(BuildPlan { folder, steps, descriptions: graph.descriptions, options })
    }

    fn names_of(&self, node: &Node, graph: &Graph) -> Resolved {
        if node.checked.is_some() {
            let used = node.dependencies().map(|import| &graph.nodes[import]).filter(|import| !import.library);
            let imports = used.map(|import| (import.identity.to_string(), import.identity.to_string())).collect();
            return Resolved { identity: node.identity.to_string(), imports };
        }
        let written = node.part.imports.iter().map(|import| import.path.join("."));
        let meant = node.imports.iter().flatten().map(|&import| graph.nodes[import].identity.to_string());
        Resolved { identity: node.identity.to_string(), imports: written.zip(meant).collect() }
    }

    /// A source's path without its label, unless the label starts above the folder that the user named. The files of
    /// a project all have one root.
    fn root_of(&self, node: &Node, main: &Path) -> PathBuf {
        if node.checked.is_some() {
            return self.options.root.clone().unwrap_or_else(|| files::folder_of(main).to_owned());
        }
        let (path, label) = (&node.text.path, Path::new(&node.text.label));
        match path.ancestors().nth(label.components().count()).filter(|_| path.ends_with(label)) {
            Some(root) if root.as_os_str().is_empty() => ".".into(),
            Some(root) => root.to_owned(),
            None => self.options.root.clone().unwrap_or_else(|| files::folder_of(path).to_owned()),
        }
    }
}
