//! Lowers a module's definitions.

use modc_ir::report::Report;
use modc_ir::{Builder, Lines, Members, Module, SourceMap};

use super::code::{Lowerer, ResultUse};
use super::error::{Error, Result};
use super::names::Names;
use crate::ast::{Header, Item};

pub fn lower(
    text: &str,
    identity: &str,
    header: &Header,
    items: &[Item<'_>],
    imports: &[Option<&Members>],
    report: &mut Report,
) -> (Option<(Module, SourceMap)>, Option<Members>) {
    let (globals, constructors, data) = Default::default();
    let lines = header.source.is_none().then(|| Lines::new(text));
    let by_name = header.imports.iter().map(|it| it.text.as_str()).zip(imports.iter().copied()).collect();
    let mut names = Names { header, identity, imports: by_name, globals, constructors, data, lines };
    let mut is_sound = imports.iter().all(Option::is_some);
    let mut note = |result: Result<()>| {
        is_sound &= result.is_ok();
        if let Err(Some(error)) = result {
            let Error { span, message, help } = *error;
            report.error(span, message).maybe_help(help);
        }
    };
    header.imports.iter().zip(imports).for_each(|(import, members)| note(names.check_import(import, *members)));
    let mut stage = 0;
    items.iter().for_each(|item| note(names.declare(item, &mut stage)));
    let mut members = Members { is_typed: header.is_typed, ..Members::default() };
    items.iter().for_each(|item| note(names.export(item, &mut members)));

    let mut lowerer = Lowerer::new(&names, names.builder());
    for item in items {
        let result = lowerer.definition(item).map_err(|error| error.map(|error| lowerer.with_origin(error)));
        if result.is_err() {
            // The builder was left in the middle of a function.
            lowerer = Lowerer { stage: lowerer.stage, ..Lowerer::new(&names, Builder::new(identity)) };
        }
        lowerer.stage += usize::from(matches!(item, Item::Value(..) | Item::Initializer(..)));
        note(result);
    }
    members.namespaces[0].values.values().for_each(|name| lowerer.b.export(name.clone()));
    let code = is_sound.then(|| names.finish(lowerer.b, items).map_err(|error| report.error(error.0, error.1)).ok());
    report.sort();
    (code.flatten(), Some(members))
}

impl<'a> Lowerer<'a> {
    fn definition(&mut self, item: &'a Item<'_>) -> Result<()> {
        let (label, function, outcome) = match item {
            Item::Function(name, function) => {
                return self.outermost(function, ResultUse::Returned, |b, names| {
                    b.begin_top_level(names.own(name), function.params.len())
                });
            }
            Item::Value(name, function) => {
                let value = self.names.own(name);
                (format!("{}#init", value.path()), function, ResultUse::Stored(value))
            }
            Item::Initializer(name, function, _) => {
                let label = name.as_ref().map_or_else(|| "do#init".to_owned(), |name| self.names.escape(&name.text));
                (label, function, if self.names.header.is_trusted { ResultUse::Returned } else { ResultUse::Dropped })
            }
            _ => return Ok(()),
        };
        self.outermost(function, outcome, |b, _| {
            let name = b.fresh_name(&label);
            b.begin_initializer(name);
            Vec::new()
        })
    }
}
