//! What Core text writes for a type: the operand that makes a value of it, its plainest value, and a view to print.

use crate::code::{Code, code};
use crate::ty::{Head, Ty};

/// The name of a machine type other than `f64`.
pub fn machine(ty: &Ty) -> String {
    ty.structure().replace("Int", "i").replace("Real", "f")
}

/// Makes a value from its parts, which `part` writes. A function is one that ignores its argument.
pub fn made(ty: &Ty, mut part: impl FnMut(&Ty) -> Code) -> Option<Code> {
    let (maker, parts) = match &ty.head {
        Head::Tuple => (format!("make tuple {}", ty.args.len()), ty.args.clone()),
        Head::Record(names) => (format!("make record {{{}}}", names.join(", ")), ty.args.clone()),
        Head::List => ("list".into(), ty.args.clone()),
        Head::Option => ("make Some".into(), ty.args.clone()),
        Head::Ref => ("ref_new".into(), ty.args.clone()),
        Head::Array => return Some(code!["array_make(3, ", part(&ty.args[0]), ")"]),
        Head::Fun => ("$Parts::constant".into(), ty.args[1..].to_vec()),
        Head::Kit(kit) if kit == "Block" || kit == "Body" => return Some(code!["return ", part(&ty.args[0])]),
        Head::Kit(kit) => (format!("make Parts::{kit}"), vec![ty.args[0].clone(); 2]),
        _ => return None,
    };
    Some(code![maker, "(", Code::join(parts.iter().map(part), ", "), ")"])
}

pub fn simplest(ty: &Ty) -> Code {
    made(ty, simplest).unwrap_or_else(|| match ty.head {
        Head::Scalar(_) => format!("{} {}", machine(ty), if ty.fits('K') { "0.5" } else { "1" }).into(),
        _ => ty.simplest().into(),
    })
}

/// Whether `show` may be given it, which cannot tell a machine value from any other.
pub fn is_showable(ty: &Ty) -> bool {
    !ty.mentions(&|head| matches!(head, Head::Scalar(_)))
}

/// An operand that `show` may be given, with what the operand `value` hides in cells, functions and machine values.
pub fn view(value: &str, ty: &Ty) -> String {
    let inner = |part: String| view(&part, &ty.args[ty.args.len() - 1]);
    let all = |read: &dyn Fn(usize) -> String, types: &[Ty]| {
        let views: Vec<String> = types.iter().enumerate().map(|(i, ty)| view(&read(i), ty)).collect();
        format!("make tuple {}({})", views.len(), views.join(", "))
    };
    match &ty.head {
        Head::Scalar("Real32") => format!("f32_number_f64({value})"),
        Head::Scalar(_) => format!("{}_signed_to_int({value})", machine(ty)),
        Head::Tuple => all(&|i| format!("field tuple {} {i}({value})", ty.args.len()), &ty.args),
        Head::Record(names) => all(&|i| format!("select {}({value})", names[i]), &ty.args),
        Head::Kit(kit) => all(&|i| format!("field Parts::{kit} {i}({value})"), &vec![ty.args[0].clone(); 2]),
        Head::Ref => inner(format!("ref_get({value})")),
        Head::Array => inner(format!("array_get({value}, 0)")),
        Head::Fun => inner(format!("$Parts::apply({value}, {})", simplest(&ty.args[0]))),
        _ if is_showable(ty) => value.to_owned(),
        Head::List => inner(format!("$Parts::first({value}, {})", simplest(&ty.args[0]))),
        _ => inner(format!("$Parts::content({value}, {})", simplest(&ty.args[0]))),
    }
}
