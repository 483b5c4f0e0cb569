//! Standard ML and ML Basis files, as the driver sees them.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};
use modc_driver::project::{
    Border, CheckedFile, CheckedProject, Description, Env, Export, Faulty, FileToCheck, Library, LibraryFile,
    LoweredBorder, MemberReads, Missing, Name, Names, Outline, Planner, Prescan, ProjectFrontend, Usage,
};
use modc_driver::{Error, Interface, Result, SourceFile, Target, has_extension};
use modc_front_sml::library::BasisPart;
use modc_front_sml::mlb::{self, PathVariables, Settings};
use modc_front_sml::{Cuts, DefaultTypes, Dialect, ErrorContexts, Indexer, Namespace, Route, library, syntax};
use modc_ir::{Diagnostic, Members, Position, Renumbering};
use modc_plugin::unstable;

use super::sml_names::{Files, Instances, Outside, decode, name, namespace, unit};

/// The language, with what the command line says about it.
#[derive(Args, Clone)]
#[command(next_help_heading = "Standard ML options")]
pub struct Sml {
    /// Define $(NAME) for the paths in ML Basis files; NAME=VALUE works too
    #[arg(long = "mlb-path-var", global = true, value_name = "'NAME VALUE'", value_parser = path_variable)]
    path_variables: Vec<(usize, PathDefinition)>,
    /// Read such definitions from a file, one a line
    #[arg(long = "mlb-path-map", global = true, value_name = "FILE", value_parser = path_map())]
    path_maps: Vec<(usize, PathDefinition)>,
    /// Apply an annotation, such as 'allowSuccessorML true', wherever no `ann` says otherwise
    #[arg(long = "default-ann", global = true, value_name = "ANNOTATION", value_parser = annotation)]
    annotations: Vec<String>,
    /// Make `int`, `word` or `real` this type; may be repeated [default: 63 bits for int and word, and real64]
    #[arg(long = "default-type", global = true, value_name = "TYPE")]
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(DefaultTypes::choices()))]
    default_types: Vec<String>,
    /// Make every `ann` of this name do nothing
    #[arg(long = "disable-ann", global = true, value_name = "NAME", value_parser = annotation_name)]
    disabled_annotations: Vec<String>,
    /// How `modc mlton` asks for `Exn.keepHistory`
    #[arg(long, global = true, hide = true, overrides_with = "exception_history")]
    exception_history: bool,
    /// How `modc mlton` asks for a program that starts and ends as MLton's do
    #[arg(long, global = true, hide = true)]
    as_mlton: bool,
    /// How it asks for `-runtime stop`
    #[arg(long, global = true, hide = true)]
    no_runtime_options: bool,
    /// How it asks for `-warn-ann false`
    #[arg(long, global = true, hide = true)]
    no_warn_ann: bool,
    /// A file outside the library that may name primitives, as an ML Basis file lists it.
    #[arg(skip)]
    trusted_file: Option<PathBuf>,
}

#[derive(Clone)]
enum PathDefinition {
    Variable(String),
    Map(PathBuf),
}

impl PathDefinition {
    /// With its place among the others: clap keeps each flag's values apart, but parses them from left to right.
    fn numbered(self) -> (usize, PathDefinition) {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        (COUNT.fetch_add(1, Ordering::Relaxed), self)
    }

    fn apply(&self, variables: &mut PathVariables) -> Result<()> {
        let path = match self {
            PathDefinition::Variable(text) => return variables.define(text).map_err(Error::Usage),
            PathDefinition::Map(path) => path,
        };
        let text = modc_driver::read_source(path)?;
        text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).try_for_each(|(line, number)| {
            variables.define(line).map_err(|help| {
                Error::with_help(format!("{}:{number}: this line defines no path variable", path.display()), help)
            })
        })
    }
}

fn path_variable(text: &str) -> Result<(usize, PathDefinition), String> {
    PathVariables::default().define(text).map(|()| PathDefinition::Variable(text.to_owned()).numbered())
}

fn path_map() -> impl TypedValueParser<Value = (usize, PathDefinition)> {
    PathBufValueParser::new().map(|path| PathDefinition::Map(path).numbered())
}

fn annotation(text: &str) -> Result<String, String> {
    Settings::default().default_annotation(text).map(|()| text.to_owned())
}

fn annotation_name(text: &str) -> Result<String, String> {
    Settings::default().disable_annotation(text).map(|()| text.to_owned())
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
    /// Lets one file name primitives.
    pub fn trusting(&self, file: &str) -> Sml {
        Sml { trusted_file: Some(file.into()), ..self.clone() }
    }

    /// The flags that were given, each with its value.
    pub fn arguments(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let paths = self.path_definitions().map(|definition| match definition {
            PathDefinition::Variable(text) => ("--mlb-path-var", Path::new(text)),
            PathDefinition::Map(path) => ("--mlb-path-map", path.as_path()),
        });
        let others = [
            ("--default-type", &self.default_types),
            ("--default-ann", &self.annotations),
            ("--disable-ann", &self.disabled_annotations),
        ];
        paths.chain(others.into_iter().flat_map(|(flag, all)| all.iter().map(move |text| (flag, Path::new(text)))))
    }

    /// The path variables, as a file for `--mlb-path-map` has them.
    pub fn path_map(&self, target: Target) -> Result<String> {
        Ok(self.settings(target)?.variables.to_string())
    }

    /// That of a file which no annotation covers.
    pub fn dialect(&self, target: Target) -> Result<Dialect> {
        Ok(self.settings(target)?.dialect)
    }

    pub fn path_maps(&self) -> impl Iterator<Item = &PathBuf> {
        self.path_maps.iter().filter_map(|(_, it)| if let PathDefinition::Map(path) = it { Some(path) } else { None })
    }

    /// In the order of the command line.
    fn path_definitions(&self) -> impl Iterator<Item = &PathDefinition> {
        let mut definitions: Vec<_> = self.path_variables.iter().chain(&self.path_maps).collect();
        definitions.sort_by_key(|(place, _)| place);
        definitions.into_iter().map(|(_, definition)| definition)
    }

    fn settings(&self, target: Target) -> Result<Settings> {
        let mut settings = Settings::default();
        let choose = |types: DefaultTypes, choice: &String| types.with(choice).unwrap_or(types);
        settings.dialect.default_types = self.default_types.iter().fold(DefaultTypes::default(), choose);
        settings.dialect.exception_history = self.exception_history;
        settings.ignores_unknown_annotations = self.no_warn_ann;
        self.disabled_annotations.iter().try_for_each(|it| settings.disable_annotation(it)).map_err(Error::Usage)?;
        settings.variables = PathVariables::built_in(target.platform(), settings.dialect.default_types);
        settings.library_folders = super::installed::library_folders();
        self.path_definitions().try_for_each(|definition| definition.apply(&mut settings.variables))?;
        self.annotations.iter().try_for_each(|text| settings.default_annotation(text)).map_err(Error::Usage)?;
        Ok(settings)
    }
}

fn encode(dialect: Dialect) -> Vec<u8> {
    postcard::to_stdvec(&dialect).expect("plain data can be encoded")
}

impl ProjectFrontend for Sml {
    fn extensions(&self) -> Vec<&'static str> {
        mlb::SOURCE_EXTENSIONS.into_iter().chain([self.description_extension()]).collect()
    }

    fn source_extension(&self) -> &'static str {
        "sml"
    }

    fn description_extension(&self) -> &'static str {
        "mlb"
    }

    fn library(&self, target: Target) -> Result<Library> {
        let folder = basis_folder();
        let files = match &folder {
            Some(folder) => library::read(folder).map_err(|cause| Error::io("read the Basis in", folder, &cause))?,
            None => library::EMBEDDED,
        };
        let names =
            |part: BasisPart| part.names(files).into_iter().map(|(space, texts)| texts.map(|it| name(space, it)));
        let parts = BasisPart::all().map(|part| names(part).collect()).collect();
        let files = files.iter().map(|file| LibraryFile {
            path: file.path,
            text: file.text,
            required: file.is_required(self.as_mlton, !self.no_runtime_options),
            names: file
                .declarations()
                .map(|(namespace, text, constructor)| (name(namespace, text), constructor))
                .collect(),
        });
        let settings = encode(library::dialect(target.platform()));
        Ok(Library { name: "Basis", folder, files: files.collect(), parts, settings })
    }

    fn outline(&self, file: &Path, structure: Option<&str>, outline: &mut Outline) -> Result<()> {
        let settings = self.settings(outline.target)?;
        let declared = if has_extension(file, &["mlb"]) {
            let description = outline.open(file, None)?;
            mlb::evaluate(&mut Host(outline, self.trusted_file.as_deref()), description, &settings)
        } else {
            let env = outline.library(BasisPart::Default as usize);
            let declared = outline.source(file, None, encode(settings.dialect), env);
            outline.keep(declared);
            declared
        };
        if let Some(name) = structure {
            let dialect = Dialect { exports_structure: true, checks: Default::default(), ..settings.dialect };
            let text = format!("structure Offered = _export {name}");
            outline.generate(&format!("{name}-offered.sml"), text, encode(dialect), declared);
        }
        Ok(())
    }

    fn lower_border(&self, border: &Border, imported: Option<&Members>, at: Position) -> LoweredBorder {
        let imported = imported.map(unstable::namespaces).unwrap_or_default();
        let (module, offered) =
            modc_front_sml::lower_border(&border.identity, &border.description, &imported, at.into())?;
        Ok((unstable::into_core(module), unstable::members(&offered)))
    }

    fn prescan(&self, member: &FileToCheck<'_>) -> Prescan {
        let syntax::Prescan { declares, mentions } = syntax::prescan(member.source, unit(member).dialect);
        let spaces = [Namespace::Structure, Namespace::Signature, Namespace::Functor];
        Prescan {
            declares: declares.map(|all| all.iter().map(|(space, text)| name(*space, text)).collect()),
            mentions: mentions.iter().flat_map(|text| spaces.map(|space| name(space, text))).collect(),
        }
    }

    fn check(&self, member: &FileToCheck<'_>, names: &mut dyn Names) -> CheckedFile {
        let checked = modc_front_sml::check(&unit(member), &mut Outside(names));
        let missing = |it: modc_front_sml::Missing| Missing {
            name: name(it.namespace, &it.name),
            is_module: !matches!(it.namespace, Namespace::Value | Namespace::Type),
            span: it.span,
            message: it.message,
            uses: it.uses,
        };
        let route = |route: &Route| (name(route.namespace, &route.name), route.member);
        let structure = |text: &str| name(Namespace::Structure, text);
        let reads = |it: modc_front_sml::MemberReads| MemberReads {
            name: structure(&it.name),
            reads: it.reads,
            digest: it.digest,
        };
        let border = |modc_front_sml::Border { identity, import, span, uses, description }| Border {
            identity,
            import,
            span,
            uses,
            description,
        };
        CheckedFile {
            is_partial: checked.interface.is_partial(),
            interface: Arc::new(Interface::new(Arc::new(checked.interface))),
            terms: checked.terms.map(|both| both.map(|terms| Arc::new(Interface::new(Arc::new(terms))))),
            diagnostics: checked.diagnostics,
            missing: checked.missing.into_iter().map(missing).collect(),
            error_contexts: postcard::to_stdvec(&checked.error_contexts).expect("error contexts are plain data"),
            usage: Usage {
                unused: checked
                    .usage
                    .unused
                    .into_iter()
                    .map(|(all, it)| (all.iter().map(route).collect(), it))
                    .collect(),
                parts: checked.usage.members.iter().map(|(root, member)| (structure(root), *member)).collect(),
            },
            member_reads: checked.member_reads.into_iter().map(reads).collect(),
            borders: checked.borders.into_iter().map(border).collect(),
        }
    }

    fn add_related_places(&self, project: &dyn CheckedProject, files: &mut [Faulty<'_>]) {
        let mut indexer = Indexer::default();
        for Faulty { identity, error_contexts, diagnostics } in files {
            let error_contexts: ErrorContexts = postcard::from_bytes(error_contexts).unwrap_or_default();
            error_contexts.add_places(identity, diagnostics, &mut indexer, &Files(project));
        }
    }

    fn declaration(&self, member: &FileToCheck<'_>, names: &mut dyn Names, name: &Name) -> Option<Range<usize>> {
        let found = modc_front_sml::find_declaration(&unit(member), &mut Outside(names), namespace(name)?, &name.text);
        found.map(Into::into)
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

    fn digest_of_members(
        &self,
        interface: &Interface,
        name: &str,
        reads: &[u8],
        names: &mut dyn Names,
    ) -> Option<u128> {
        decode(interface)?.digest_of_members(name, reads, &mut |module| decode(&*names.interface(module)?).cloned())
    }

    fn planner(&self, cuts: bool) -> Box<dyn Planner> {
        Box::new(Instances(modc_front_sml::Planner::new(if cuts { Cuts::BetweenFiles } else { Cuts::None })))
    }
}

/// Passes what an ML Basis file lists to the driver's outline. It also has the file that is trusted.
struct Host<'a>(&'a mut Outline, Option<&'a Path>);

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
        let dialect = if self.1 == Some(path) { Dialect { primitives: true, ..Dialect::default() } } else { dialect };
        self.0.source(path, Some(at), encode(dialect), env)
    }

    fn exists(&self, path: &Path, from: Description) -> bool {
        self.0.exists(path, from)
    }

    fn found_library(&mut self, name: &Path, folder: &Path, from: Description) {
        self.0.share(&Path::new("<sml-lib>").join(name), folder, from);
    }

    fn library(&mut self, part: BasisPart) -> Env {
        self.0.library(part as usize)
    }

    fn fallback(&mut self, env: Env) -> Env {
        self.0.fallback(env)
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

    fn ended_local(&mut self, keyword: (Description, Range<usize>), hidden: Env, shown: Env) {
        self.0.ended_local(keyword, hidden, shown);
    }
}
