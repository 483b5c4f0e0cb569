//! MLton's annotations, as changes to a [`Dialect`].

use crate::{Dialect, Verdict};

type Switch = fn(&mut Dialect) -> &mut bool;

const SWITCHES: [(&str, Switch); 9] = [
    ("allowDoDecls", |it| &mut it.do_decls),
    ("allowExtendedNumConsts", |it| &mut it.extended_num_consts),
    ("allowExtendedTextConsts", |it| &mut it.extended_text_consts),
    ("allowLineComments", |it| &mut it.line_comments),
    ("allowOptBar", |it| &mut it.opt_bar),
    ("allowOptSemicolon", |it| &mut it.opt_semicolon),
    ("allowOrPats", |it| &mut it.or_pats),
    ("allowRecordPunExps", |it| &mut it.record_pun_exps),
    ("allowSigWithtype", |it| &mut it.sig_withtype),
];

/// Each sets the switches whose names start so.
const GROUPS: [(&str, &str); 2] = [("allowSuccessorML", "allow"), ("allowExtendedConsts", "allowExtended")];

type Check = fn(&mut Dialect, Verdict);

const CHECKS: [(&str, Check); 5] = [
    ("nonexhaustiveBind", |it, verdict| it.nonexhaustive_bind = verdict),
    ("nonexhaustiveMatch", |it, verdict| it.nonexhaustive_match = verdict),
    // A binding has one rule, which cannot be redundant.
    ("redundantBind", |_, _| {}),
    ("redundantMatch", |it, verdict| it.redundant_match = verdict),
    ("sequenceNonUnit", |it, verdict| it.sequence_non_unit = Some(verdict).filter(|it| *it != Verdict::Ignore)),
];

/// Known to MLton, and without effect here.
const IGNORED: [&str; 20] = [
    "allowConstant",
    "allowFFI",
    "allowOverload",
    "allowPrim",
    "allowRebindEquals",
    "allowRedefineSpecialIds",
    "allowSpecifySpecialIds",
    "allowVectorExps",
    "allowVectorExpsAndPats",
    "allowVectorPats",
    "deadCode",
    "ffiStr",
    "forceUsed",
    "nonexhaustiveExnBind",
    "nonexhaustiveExnMatch",
    "nonexhaustiveRaise",
    "redundantRaise",
    "resolveScope",
    "valrecConstr",
    "warnUnused",
];

/// Applies an annotation such as `allowOrPats true`, or says why it has no effect.
pub fn annotate(dialect: &mut Dialect, annotation: &str) -> Result<(), String> {
    // `name: ...` is for the compiler of that name.
    let annotation = match annotation.split_once(':') {
        Some((compiler, rest)) if matches!(compiler.trim(), "mlton" | "modc") => rest,
        Some((compiler, _)) if compiler.trim().chars().all(char::is_alphanumeric) => return Ok(()),
        _ => annotation,
    };
    let words: Vec<_> = annotation.split_whitespace().collect();
    let (&name, arguments) = words.split_first().ok_or("this annotation is empty")?;
    let group = GROUPS.iter().find(|(group, _)| *group == name);
    let is_meant = |switch: &str| group.map_or(switch == name, |(_, prefix)| switch.starts_with(prefix));
    let switches: Vec<_> = SWITCHES.iter().filter(|(switch, _)| is_meant(switch)).collect();
    if !switches.is_empty() {
        let on = match arguments {
            ["true"] => true,
            ["false"] => false,
            _ => return Err(format!("the annotation `{name}` takes `true` or `false`")),
        };
        switches.iter().for_each(|(_, switch)| *switch(dialect) = on);
    } else if let Some((_, check)) = CHECKS.iter().find(|(check, _)| *check == name) {
        let verdict = match arguments {
            ["ignore"] => Verdict::Ignore,
            ["warn"] => Verdict::Warn,
            ["error"] => Verdict::Error,
            _ => return Err(format!("the annotation `{name}` takes `ignore`, `warn` or `error`")),
        };
        check(dialect, verdict);
    } else if !IGNORED.contains(&name) {
        let known = SWITCHES.map(|it| it.0).into_iter().chain(GROUPS.map(|it| it.0)).chain(CHECKS.map(|it| it.0));
        let near = known.chain(IGNORED).find(|known| name.len() < 40 && strsim::osa_distance(known, name) <= 2);
        let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        return Err(format!("unknown annotation `{name}`{hint}"));
    }
    Ok(())
}
