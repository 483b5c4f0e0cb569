//! The state that the functions of one module share while they are printed.

use std::fmt::Write;
use std::rc::Rc;

use indexmap::IndexMap;
use modc_ir::text::commas;
use modc_ir::{Builtin, Constructor, Function, Module, Name, Role, Shape, SourceMap};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::spelling::builtin_name;
use crate::lexer::{is_word, name};

/// Prints one module, or some of its functions.
pub struct Printer<'a> {
    pub(crate) module: &'a Module,
    pub(crate) places: &'a SourceMap,
    /// The members of each function's group.
    pub(crate) groups: FxHashMap<&'a Name, Rc<[&'a Function]>>,
    /// The words for the constructors that have been printed.
    pub(crate) constructors: IndexMap<Constructor, String, FxBuildHasher>,
    /// How many of them have had each name.
    names: FxHashMap<String, usize>,
    pub(crate) is_typed: bool,
}

impl<'a> Printer<'a> {
    pub fn new(module: &'a Module, places: &'a SourceMap) -> Printer<'a> {
        let mut groups: FxHashMap<_, Vec<&Function>> = FxHashMap::default();
        for function in &module.functions {
            if let Role::Nested { group } = &function.role {
                groups.entry(group).or_default().push(function);
            }
        }
        let groups: Vec<Rc<[_]>> = groups.into_values().map(Rc::from).collect();
        let members = groups.iter().flat_map(|members| members.iter().map(|it| (&it.name, members.clone())));
        let builtins = Builtin::ALL.into_iter().chain(Builtin::SEALED);
        let names = builtins.map(|builtin| (builtin_name(builtin).to_owned(), 1)).collect();
        let is_typed = module.functions.first().is_some_and(|function| function.is_typed);
        Printer { module, places, groups: members.collect(), constructors: IndexMap::default(), names, is_typed }
    }

    pub(super) fn global(&self, global: &Name) -> String {
        match *global.module() == self.module.name {
            true => format!("${}", name(global.path())),
            false => format!("${}::{}", name(global.module()), name(global.path())),
        }
    }

    pub(super) fn shape(&mut self, shape: &Shape) -> String {
        let constructor = match shape {
            Shape::Tuple(0) => return "()".to_owned(),
            Shape::Tuple(fields) => return format!("tuple {fields}"),
            Shape::Record(names) => return format!("record {{{}}}", commas(names.iter().map(|field| name(field)))),
            Shape::Constructor(constructor) => constructor,
        };
        if let Some(builtin) = constructor.as_builtin() {
            return builtin_name(builtin).to_owned();
        }
        let word = self.constructors.entry(constructor.clone()).or_insert_with(|| {
            let shown = constructor.name();
            let is_usable = is_word(shown) && shown.starts_with(char::is_uppercase) && !shown.contains('.');
            let mut word = if is_usable { shown.to_string() } else { "C".to_owned() };
            let count = self.names.entry(word.clone()).or_default();
            *count += 1;
            if *count > 1 {
                let _ = write!(word, ".{count}");
            }
            word
        });
        word.clone()
    }
}
