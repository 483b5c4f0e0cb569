//! `modc link`: an executable from objects alone, in any order.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Given;
use crate::artifact::{Header, Object};
use crate::graph::start_order;
use crate::{Driver, Error, Flags, ModuleReport, Options, Report, Result, files, linker};

/// An object, by the name that the user knows.
struct Input {
    path: PathBuf,
    object: Object,
    header: Header,
}

impl Input {
    fn given(&self) -> Given<'_> {
        Given { path: &self.path, header: &self.header }
    }
}

impl Driver<'_> {
    /// Links objects with the library and the runtime. They say themselves which flags they were compiled with;
    /// `wanted` changes those flags into the ones that the user asked for, and the two must agree.
    pub fn link(&self, paths: &[PathBuf], output: &Path, wanted: impl FnOnce(Flags) -> Flags) -> Result<Report> {
        self.check_outputs([output], paths.iter().map(PathBuf::as_path))?;
        let inputs = read_objects(paths)?;
        let first = inputs.first().ok_or_else(|| Error::Usage("there is nothing to link".to_owned()))?.given();
        let flags = first.header.flags;
        first.check_flags(wanted(flags), "`link` was given")?;
        let whose = format!("{} with", first.path.display());
        inputs.iter().try_for_each(|input| input.given().check_flags(flags, &whose))?;
        linker::check_runtime(flags)?;
        if flags.scope.whole_program().is_some() {
            return Err(Error::with_help(
                format!("{} is part of a build with `--scope {}`", first.path.display(), flags.scope),
                "only `modc build` can link it",
            ));
        }

        self.with_options(Options { flags, ..self.options.clone() }, |driver| driver.link_inputs(inputs, output))
    }

    fn link_inputs(&self, mut inputs: Vec<Input>, output: &Path) -> Result<Report> {
        let cache = self.open_cache(None)?;
        let given: Vec<_> = inputs.iter().map(Input::given).collect();
        let is_project = given.iter().any(|input| input.header.linkage.is_some());
        let started = is_project.then(|| self.check_project(&given, &cache)).transpose()?;
        let imports = inputs.iter().flat_map(|input| &input.given().header.imports);
        for (summary, object) in self.library(imports.map(|(name, _)| name.as_str()), is_project, &cache)? {
            if inputs.iter().all(|input| input.given().header.identity != summary.header.identity) {
                inputs.push(Input { path: object.path.clone(), object, header: summary.header });
            }
        }
        let objects: Vec<&Object> = order(&inputs, started)?.into_iter().map(|index| &inputs[index].object).collect();
        let modules: Vec<_> = objects.iter().map(|object| object.about.identity.clone()).collect();
        let (linked, calls) = self.link_objects(&objects, &self.startup(&modules, &cache.project)?, &cache, output)?;

        let base = files::real_folder(Path::new("."))?;
        let modules = objects.iter().map(|object| ModuleReport::new(object, &object.about.source, &base));
        Ok(Report { modules: modules.collect(), calls, linked })
    }
}

/// Reads one object for each module. A second copy of an object is no fault.
fn read_objects(paths: &[PathBuf]) -> Result<Vec<Input>> {
    let mut inputs: Vec<Input> = Vec::new();
    let mut by_identity = FxHashMap::default();
    for path in paths {
        let (object, header) = Object::read(path)?;
        let identity = &object.about.identity;
        match inputs.get(*by_identity.entry(identity.clone()).or_insert(inputs.len())) {
            None => inputs.push(Input { path: path.clone(), object, header }),
            Some(first) if first.object.digest == object.digest => {}
            Some(first) => {
                return Err(Error::with_help(
                    format!("{} and {} both hold the module {identity}", first.path.display(), path.display()),
                    "leave one out; if they are different modules, compile both with the same `--root`",
                ));
            }
        }
    }
    Ok(inputs)
}

/// Checks that the objects make one program, and gives the order in which they start. A project says itself
/// which modules are `started`; any other program starts the one that nothing imports.
fn order(inputs: &[Input], started: Option<Vec<SmolStr>>) -> Result<Vec<usize>> {
    let modules: Vec<Given<'_>> = inputs.iter().map(Input::given).collect();
    let by_identity: FxHashMap<&str, usize> = modules.iter().map(|it| it.header.identity.as_str()).zip(0..).collect();
    let mut imported = vec![false; modules.len()];
    let mut edges = vec![Vec::new(); modules.len()];
    for (module, edges) in modules.iter().zip(&mut edges) {
        for (name, _) in &module.header.imports {
            let &import = by_identity.get(name.as_str()).ok_or_else(|| {
                let message = format!("the object of {name} is missing: {} imports it", module.path.display());
                Error::with_help(message, "give `link` the object of every module but the library's")
            })?;
            imported[import] = true;
            edges.push(Some(import));
        }
    }
    modules.iter().try_for_each(|module| module.check_imports(|name| Some(modules[*by_identity.get(name)?])))?;

    if let Some(started) = started {
        let roots = started.iter().filter_map(|identity| by_identity.get(identity.as_str()).copied());
        return Ok(start_order(&edges, roots, |_, _| {}));
    }
    let names = |indices: &[usize], between: &str| {
        indices.iter().map(|&index| modules[index].path.display().to_string()).collect::<Vec<_>>().join(between)
    };
    let roots: Vec<usize> = (0..modules.len()).filter(|&index| !imported[index]).collect();
    let mut cycle = None;
    let order = start_order(&edges, roots.iter().copied().chain(0..modules.len()), |found, _| {
        cycle.get_or_insert_with(|| names(&[found, &found[..1]].concat(), " -> "));
    });
    match cycle {
        Some(cycle) => Err(Error::with_help(format!("the imports form a cycle: {cycle}"), "compile these again")),
        None if roots.len() > 1 => Err(Error::with_help(
            format!("a program has one main module, but nothing imports any of {}", names(&roots, ", ")),
            "leave out the objects that the program does not use; if `modc deps` wrote the commands, run it again",
        )),
        None => Ok(order),
    }
}
