//! Standard ML and ML Basis files, as the driver sees them.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use modc_driver::project::{
    Description, Env, Export, Library, LibraryFile, Lookup, Member, Name, Names, Outline, ProjectFrontend,
};
use modc_driver::{Error, Interface, Lowered, Result, SourceFile, Target, has_extension};
use modc_front_sml::mlb::{self, PathVariables, Settings};
use modc_front_sml::{Dialect, Found, Namespace, Platform, Scope, Unit, library};
use modc_ir::{Diagnostic, Renumbering};
use smol_str::SmolStr;

/// The language, with what the command line says about it.
#[derive(Args)]
#[command(next_help_heading = "Standard ML options")]
pub struct Sml {
    /// Define $(NAME) for the paths in ML Basis files; NAME=VALUE works too
    #[arg(long = "mlb-path-var", global = true, value_name = "'NAME VALUE'", value_parser = path_variable)]
    path_variables: Vec<String>,
    /// Read such definitions from a file, one a line
    #[arg(long = "mlb-path-map", global = true, value_name = "FILE")]
    pub path_maps: Vec<PathBuf>,
    /// Apply an annotation, such as 'allowSuccessorML true', wherever no `ann` says otherwise
    #[arg(long = "default-ann", global = true, value_name = "ANNOTATION", value_parser = annotation)]
    annotations: Vec<String>,
}

fn path_variable(text: &str) -> Result<String, String> {
    PathVariables::default().define(text).map(|()| text.to_owned())
}

fn annotation(text: &str) -> Result<String, String> {
    Settings::default().default_annotation(text).map(|()| text.to_owned())
}

/// The folder from which whoever works on the Basis Library has it read.
pub fn basis_folder() -> Option<PathBuf> {
    std::env::var_os("MODC_BASIS_DIR").filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// Whether a source file of a program is Standard ML.
pub fn is_source(file: &SourceFile) -> bool {
    has_extension(&file.path, &mlb::SOURCE_EXTENSIONS)
}

/// What the line directives in a file say, if its language has any.
pub fn line_directives(file: &SourceFile) -> Renumbering {
    let has_any = is_source(file) || has_extension(&file.path, &["mlb"]);
    if has_any { modc_front_sml::syntax::line_directives(&file.text) } else { Renumbering::default() }
}

impl Sml {
    /// The flags that were given, each with its value.
    pub fn arguments(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let maps = self.path_maps.iter().map(|path| ("--mlb-path-map", path.as_path()));
        let variables = self.path_variables.iter().map(|text| ("--mlb-path-var", Path::new(text)));
        maps.chain(variables).chain(self.annotations.iter().map(|text| ("--default-ann", Path::new(text))))
    }

    fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        for path in &self.path_maps {
            let text = modc_driver::read_source(path)?;
            for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
                settings.variables.define(line).map_err(|help| {
                    Error::with_help(format!("{}:{number}: this line defines no path variable", path.display()), help)
                })?;
            }
        }
        self.path_variables.iter().try_for_each(|text| settings.variables.define(text)).map_err(Error::Usage)?;
        self.annotations.iter().try_for_each(|text| settings.default_annotation(text)).map_err(Error::Usage)?;
        Ok(settings)
    }
}

fn name(namespace: Namespace, text: &str) -> Name {
    Name { space: namespace as u8, text: text.into() }
}

fn encode(dialect: Dialect) -> Vec<u8> {
    postcard::to_stdvec(&dialect).expect("plain data can be encoded")
}

fn decode(interface: &Interface) -> Option<&Arc<modc_front_sml::Interface>> {
    interface.get()
}

impl ProjectFrontend for Sml {
    fn extensions(&self) -> Vec<&'static str> {
        mlb::SOURCE_EXTENSIONS.into_iter().chain(["mlb"]).collect()
    }

    fn library(&self, target: Target) -> Result<Library> {
        let folder = basis_folder();
        let files = match &folder {
            Some(folder) => library::read(folder).map_err(|cause| Error::io("read the Basis in", folder, &cause))?,
            None => library::EMBEDDED,
        };
        let files = files.iter().map(|file| LibraryFile {
            path: file.path,
            text: file.text,
            internal: file.is_internal(),
            required: file.is_required(),
            names: file
                .declarations()
                .map(|(namespace, text, constructor)| (name(namespace, text), constructor))
                .collect(),
        });
        let built_in =
            library::BUILT_IN.iter().flat_map(|(space, names)| names.split(' ').map(|text| name(*space, text)));
        let settings = encode(library::dialect(match target {
            Target::X86_64 => Platform::X86_64Linux,
            Target::Aarch64 => Platform::Aarch64Linux,
        }));
        Ok(Library { name: "Basis", folder, files: files.collect(), built_in: built_in.collect(), settings })
    }

    fn outline(&self, file: &Path, outline: &mut Outline) -> Result<()> {
        let settings = self.settings()?;
        if has_extension(file, &["mlb"]) {
            let description = outline.open(file, None)?;
            mlb::evaluate(&mut Host(outline), description, &settings);
        } else {
            let declared = outline.source(file, None, encode(settings.dialect), outline.library());
            outline.keep(declared);
        }
        Ok(())
    }

    fn lower(&self, member: &Member<'_>, names: &mut dyn Names) -> Lowered {
        let dialect = postcard::from_bytes(member.settings).expect("the settings are a dialect");
        let unit = Unit { identity: member.identity, source: member.source, dialect };
        let lowered = modc_front_sml::lower(&unit, &mut Outside(names));
        let interface = Arc::new(Interface::new(Arc::new(lowered.interface)));
        Lowered { code: lowered.code, interface, diagnostics: lowered.diagnostics }
    }

    fn exports(&self, interface: &Interface) -> Vec<Export> {
        let exports = decode(interface).into_iter().flat_map(|interface| interface.exports());
        exports
            .map(|it| Export {
                name: name(it.namespace, &it.name),
                is_constructor: it.is_constructor,
                digest: it.digest,
            })
            .collect()
    }

    fn is_partial(&self, interface: &Interface) -> bool {
        decode(interface).is_some_and(|interface| interface.is_partial())
    }

    fn unused(&self, interface: &Interface) -> Vec<(Name, Diagnostic)> {
        let unused = decode(interface).into_iter().flat_map(|interface| interface.unused());
        let mut unused: Vec<_> = unused.map(|(space, text, warning)| (name(*space, text), warning.clone())).collect();
        unused.sort_by_key(|(_, warning)| warning.span.start);
        unused
    }
}

/// Passes the front end's questions about other files' names to the driver.
struct Outside<'a>(&'a mut dyn Names);

impl Outside<'_> {
    fn ask(&mut self, lookup: Lookup, namespace: Namespace, text: &str) -> Option<Found> {
        let (interface, name) = self.0.find(lookup, name(namespace, text))?;
        Some(Found { interface: decode(&interface)?.clone(), name })
    }
}

impl Scope for Outside<'_> {
    fn find(&mut self, namespace: Namespace, name: &str) -> Option<Found> {
        self.ask(Lookup::Any, namespace, name)
    }

    fn find_constructor(&mut self, name: &str) -> Option<Found> {
        self.ask(Lookup::Constructor, Namespace::Value, name)
    }

    fn library_structure(&mut self, name: &str) -> Option<Found> {
        self.ask(Lookup::Library, Namespace::Structure, name)
    }

    fn interface(&mut self, module: &str) -> Option<Arc<modc_front_sml::Interface>> {
        decode(&*self.0.interface(module)?).cloned()
    }

    fn names(&mut self, namespace: Namespace) -> Vec<SmolStr> {
        self.0.visible(namespace as u8)
    }

    fn may_lack_names(&self) -> bool {
        self.0.may_lack_names()
    }
}

/// Passes what an ML Basis file lists to the driver's outline.
struct Host<'a>(&'a mut Outline);

impl mlb::Host for Host<'_> {
    type File = Description;
    type Env = Env;

    fn open(&mut self, path: &Path, at: (Description, Range<usize>)) -> Option<Description> {
        self.0.open(path, Some(&at)).map_err(|error| self.0.report_error(at, error)).ok()
    }

    fn contents(&self, file: Description) -> (&Path, &str) {
        let file = self.0.file(file);
        (&file.path, &file.text)
    }

    fn source(&mut self, path: &Path, at: (Description, Range<usize>), dialect: Dialect, env: Env) -> Env {
        self.0.source(path, Some(at), encode(dialect), env)
    }

    fn library(&mut self) -> Env {
        self.0.library()
    }

    fn join(&mut self, earlier: Env, later: Env) -> Env {
        self.0.join(earlier, later)
    }

    fn rename(&mut self, env: Env, of: Namespace, [new, old]: [&str; 2], at: (Description, Range<usize>)) -> Env {
        let noun = match of {
            Namespace::Signature => "signature",
            Namespace::Functor => "functor",
            _ => "structure",
        };
        self.0.rename(env, name(of, new), name(of, old), noun, at)
    }

    fn report(&mut self, file: Description, diagnostic: Diagnostic) {
        self.0.report(file, diagnostic);
    }

    fn keep(&mut self, env: Env) {
        self.0.keep(env);
    }
}
