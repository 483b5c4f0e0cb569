//! MLton's annotations, as changes to a [`Dialect`].

use super::Settings;
use crate::{Dialect, ResolveScope, Verdict};

/// What an annotation sets, which also says what argument it takes.
#[derive(Clone, Copy)]
enum Control {
    Switch(fn(&mut Dialect) -> &mut bool),
    Check(fn(&mut Dialect) -> &mut Verdict),
    /// Whether a match may miss exceptions.
    Exceptions(fn(&mut Dialect) -> &mut bool),
    Scope,
    /// It is about the names that its body declares, and changes no dialect.
    ForceUsed,
    /// It serves MLton's own Basis Library. What it allows there is an error where it is used.
    Internal,
    /// It names the structure through which MLton's own Basis Library implements `_export`.
    Structure,
}

use Control::*;

const CONTROLS: [(&str, Control); 34] = [
    ("allowDoDecls", Switch(|it| &mut it.do_decls)),
    ("allowExtendedNumConsts", Switch(|it| &mut it.extended_num_consts)),
    ("allowExtendedTextConsts", Switch(|it| &mut it.extended_text_consts)),
    ("allowLineComments", Switch(|it| &mut it.line_comments)),
    ("allowOptBar", Switch(|it| &mut it.opt_bar)),
    ("allowOptSemicolon", Switch(|it| &mut it.opt_semicolon)),
    ("allowOrPats", Switch(|it| &mut it.or_pats)),
    ("allowRecordPunExps", Switch(|it| &mut it.record_pun_exps)),
    ("allowSigWithtype", Switch(|it| &mut it.sig_withtype)),
    ("allowVectorExps", Switch(|it| &mut it.vector_exps)),
    ("allowVectorPats", Switch(|it| &mut it.vector_pats)),
    ("allowFFI", Switch(|it| &mut it.ffi)),
    ("allowOverload", Switch(|it| &mut it.overload)),
    ("allowRedefineSpecialIds", Switch(|it| &mut it.redefine_special_ids)),
    // The name that older releases of MLton have for the last.
    ("allowRebindEquals", Switch(|it| &mut it.redefine_special_ids)),
    ("allowSpecifySpecialIds", Switch(|it| &mut it.specify_special_ids)),
    ("warnUnused", Switch(|it| &mut it.checks.warn_unused)),
    ("nonexhaustiveBind", Check(|it| &mut it.checks.bindings.nonexhaustive)),
    ("nonexhaustiveMatch", Check(|it| &mut it.checks.matches.nonexhaustive)),
    ("nonexhaustiveRaise", Check(|it| &mut it.checks.handlers.nonexhaustive)),
    ("redundantBind", Check(|it| &mut it.checks.bindings.redundant)),
    ("redundantMatch", Check(|it| &mut it.checks.matches.redundant)),
    ("redundantRaise", Check(|it| &mut it.checks.handlers.redundant)),
    ("sequenceNonUnit", Check(|it| &mut it.checks.sequence_non_unit)),
    ("valrecConstr", Check(|it| &mut it.checks.valrec_constr)),
    ("nonexhaustiveExnBind", Exceptions(|it| &mut it.checks.bindings.may_miss_exceptions)),
    ("nonexhaustiveExnMatch", Exceptions(|it| &mut it.checks.matches.may_miss_exceptions)),
    ("nonexhaustiveExnRaise", Exceptions(|it| &mut it.checks.handlers.may_miss_exceptions)),
    ("resolveScope", Scope),
    ("forceUsed", ForceUsed),
    ("allowConstant", Internal),
    ("allowPrim", Internal),
    ("deadCode", Internal),
    ("ffiStr", Structure),
];

/// Each stands for the controls from the first name to the second.
const GROUPS: [(&str, [&str; 2]); 3] = [
    ("allowSuccessorML", ["allowDoDecls", "allowVectorPats"]),
    ("allowExtendedConsts", ["allowExtendedNumConsts", "allowExtendedTextConsts"]),
    ("allowVectorExpsAndPats", ["allowVectorExps", "allowVectorPats"]),
];

/// The annotations that MLton has dropped, which old projects still have, and their successors.
const FORMER: [(&str, &str); 4] = [
    ("allowExport", "allowFFI"),
    ("allowImport", "allowFFI"),
    ("sequenceUnit", "sequenceNonUnit"),
    ("warnMatch", "nonexhaustiveMatch"),
];

impl Settings {
    /// MLton's `-default-ann`: applies an annotation such as `allowOrPats true` wherever no `ann` says otherwise.
    pub fn default_annotation(&mut self, annotation: &str) -> Result<(), String> {
        annotate(&mut self.dialect, annotation)
    }

    /// MLton's `-disable-ann`: makes every `ann` of this name do nothing. Its default still holds.
    pub fn disable_annotation(&mut self, name: &str) -> Result<(), String> {
        let name = for_this_compiler(name).ok_or("this annotation is for another compiler")?;
        self.disabled.extend(controls(name.trim())?.iter().map(|(name, _)| name));
        Ok(())
    }
}

/// Applies an annotation such as `allowOrPats true`, or says why it has no effect.
pub fn annotate(dialect: &mut Dialect, annotation: &str) -> Result<(), String> {
    apply(dialect, annotation, &[]).map(|_| ())
}

/// Like [`annotate`], and tells whether the annotation is `forceUsed`.
pub(super) fn apply(dialect: &mut Dialect, annotation: &str, disabled: &[&str]) -> Result<bool, String> {
    let Some(annotation) = for_this_compiler(annotation) else { return Ok(false) };
    let words: Vec<_> = annotation.split_whitespace().collect();
    let (&name, arguments) = words.split_first().ok_or("this annotation is empty")?;
    let mut forces_use = false;
    for (_, control) in controls(name)?.iter().filter(|(name, _)| !disabled.contains(name)) {
        match control {
            Switch(field) => *field(dialect) = choose(name, arguments, &[("true", true), ("false", false)])?,
            Check(field) => {
                let choices = [("ignore", Verdict::Ignore), ("warn", Verdict::Warn), ("error", Verdict::Error)];
                *field(dialect) = choose(name, arguments, &choices)?;
            }
            Exceptions(field) => *field(dialect) = choose(name, arguments, &[("default", false), ("ignore", true)])?,
            Scope => {
                use ResolveScope::*;
                let choices = [("dec", Dec), ("strdec", Strdec), ("topdec", Topdec), ("program", Program)];
                dialect.resolve_scope = choose(name, arguments, &choices)?;
            }
            ForceUsed if arguments.is_empty() => forces_use = true,
            ForceUsed => return Err(format!("the annotation `{name}` takes no argument")),
            Internal => choose(name, arguments, &[("true", ()), ("false", ())])?,
            Structure if arguments.len() == 1 => {}
            Structure => return Err(format!("the annotation `{name}` takes the name of a structure")),
        }
    }
    Ok(forces_use)
}

/// `name: ...` is for the compiler of that name.
fn for_this_compiler(annotation: &str) -> Option<&str> {
    match annotation.split_once(':') {
        Some((compiler, rest)) => matches!(compiler.trim(), "mlton" | "modc").then_some(rest),
        None => Some(annotation),
    }
}

fn controls(name: &str) -> Result<&'static [(&'static str, Control)], String> {
    let ends = GROUPS.iter().find(|(group, _)| *group == name).map_or([name; 2], |(_, ends)| *ends);
    if let [Some(first), Some(last)] = ends.map(|end| CONTROLS.iter().position(|(known, _)| *known == end)) {
        return Ok(&CONTROLS[first..=last]);
    } else if let Some((_, successor)) = FORMER.iter().find(|(former, _)| *former == name) {
        return Err(format!("the annotation `{name}` is obsolete and has no effect; use `{successor}`"));
    }
    let mut known = CONTROLS.iter().map(|it| it.0).chain(GROUPS.map(|it| it.0));
    let near = known.find(|known| name.len() < 40 && strsim::osa_distance(known, name) <= 2);
    let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
    Err(format!("unknown annotation `{name}`{hint}"))
}

fn choose<T: Copy>(name: &str, arguments: &[&str], choices: &[(&str, T)]) -> Result<T, String> {
    choices.iter().find(|(word, _)| arguments == [*word]).map(|(_, choice)| *choice).ok_or_else(|| {
        let mut words: Vec<_> = choices.iter().map(|(word, _)| format!("`{word}`")).collect();
        let last = words.pop().unwrap_or_default();
        format!("the annotation `{name}` takes {} or {last}", words.join(", "))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disabled_annotation_keeps_its_default() {
        let mut settings = Settings::default();
        settings.default_annotation("allowVectorExps true").unwrap();
        settings.disable_annotation("mlton: allowVectorExpsAndPats").unwrap();
        assert!(settings.disable_annotation("allowVectors").is_err());
        let mut dialect = settings.dialect;
        apply(&mut dialect, "allowSuccessorML false", &settings.disabled).unwrap();
        assert!(dialect.vector_exps);
        apply(&mut dialect, "allowSuccessorML true", &settings.disabled).unwrap();
        assert!(dialect.or_pats && !dialect.vector_pats);
    }
}
