//! What Standard ML writes for a type: the type itself, its plainest value, and a function that shows its values.

use crate::ty::{Head, Ty};

/// The type, as an atom or with a postfix constructor.
pub fn written(ty: &Ty) -> String {
    let args: Vec<String> = ty.args.iter().map(written).collect();
    match &ty.head {
        Head::Int | Head::Count => "int".into(),
        Head::Float => "real".into(),
        Head::Bool => "bool".into(),
        Head::Str => "string".into(),
        Head::Unit => "unit".into(),
        Head::Exn => "exn".into(),
        Head::Scalar("Pointer") => "Pointer.t".into(),
        Head::Scalar(structure) => {
            let kind = structure.trim_end_matches(char::is_numeric).trim_end_matches("Inf");
            format!("{structure}.{}", kind.to_lowercase())
        }
        Head::Tuple => format!("({})", args.join(" * ")),
        Head::Fun => format!("({})", args.join(" -> ")),
        Head::Record(names) => record(names, ":", args),
        Head::List => format!("{} list", args[0]),
        Head::Option => format!("{} option", args[0]),
        Head::Ref => format!("{} ref", args[0]),
        Head::Array => format!("{} array", args[0]),
        Head::Vector => format!("{} vector", args[0]),
        Head::Kit(name) => format!("{} {name}.t", args[0]),
        Head::Named(named) => named.name.clone(),
        Head::Any | Head::Data { .. } | Head::Var(_) | Head::Rigid(_) => unreachable!("Standard ML has no {ty:?}"),
    }
}

/// The plainest expression of the type, as an atom.
pub fn simplest(ty: &Ty) -> String {
    let args: Vec<String> = ty.args.iter().map(simplest).collect();
    match &ty.head {
        Head::Float => "0.5".into(),
        Head::Bool => "true".into(),
        Head::Str => "\"\"".into(),
        Head::Unit => "()".into(),
        Head::Exn => "Div".into(),
        Head::Scalar("Char") => "#\"a\"".into(),
        Head::Scalar("Pointer") => "Pointer.null".into(),
        Head::Scalar(_) if ty.fits('W') => format!("(0w1 : {})", written(ty)),
        Head::Scalar(_) => format!("({} : {})", if ty.fits('K') { "0.5" } else { "1" }, written(ty)),
        Head::Tuple => format!("({})", args.join(", ")),
        Head::Fun => format!("(fn _ => {})", args[1]),
        Head::Record(names) => record(names, "=", args),
        Head::List => "[]".into(),
        Head::Option => "NONE".into(),
        Head::Ref => format!("(ref {})", args[0]),
        Head::Array => format!("(Array.array (1, {}))", args[0]),
        Head::Vector => "(Vector.fromList [])".into(),
        Head::Kit(name) => format!("({name}.return {})", args[0]),
        Head::Named(named) => named.simplest.clone(),
        _ => "1".into(),
    }
}

/// A function from the type to `string`, as an atom. It shows a function by calling it.
pub fn show(ty: &Ty) -> String {
    let args: Vec<String> = ty.args.iter().map(show).collect();
    let names = || (0..args.len()).map(|i| format!("a'{i}")).collect::<Vec<_>>();
    let parts = |pattern: String| {
        let shown: Vec<String> = args.iter().zip(names()).map(|(show, name)| format!("{show} {name}")).collect();
        format!("(fn {pattern} => Base.join [{}])", shown.join(", "))
    };
    let burn = if ty.holds_code() { " o Base.burning" } else { "" };
    match &ty.head {
        Head::Float => "Base.real".into(),
        Head::Scalar("Real32") => "(Base.real o Real32.toLarge)".into(),
        Head::Scalar("Char") => "(Int.toString o ord)".into(),
        Head::Scalar(structure) => format!("{structure}.toString"),
        Head::Bool => "Base.bool".into(),
        Head::Str => "Base.identity".into(),
        Head::Unit => "(fn () => \"u\")".into(),
        Head::Exn => "exnName".into(),
        Head::Tuple => parts(format!("({})", names().join(", "))),
        Head::Record(labels) => parts(record(labels, "=", names())),
        Head::Fun => format!("(Base.called {} {})", simplest(&ty.args[0]), args[1]),
        Head::List => format!("(Base.list {})", args[0]),
        Head::Option => format!("(Base.option {})", args[0]),
        Head::Ref => format!("({} o !{burn})", args[0]),
        Head::Array => format!("(Base.list {} o Array.foldr op:: []{burn})", args[0]),
        Head::Vector => format!("(Base.list {} o Vector.foldr op:: [])", args[0]),
        Head::Kit(name) => format!("(Base.list {} o {name}.results)", args[0]),
        Head::Named(named) => named.show.clone(),
        _ => "Int.toString".into(),
    }
}

fn record(names: &[String], sign: &str, parts: Vec<String>) -> String {
    let fields: Vec<String> = names.iter().zip(parts).map(|(name, part)| format!("{name} {sign} {part}")).collect();
    format!("{{{}}}", fields.join(", "))
}
