//! What the generator remembers of a signature and of a functor.

use crate::generate::Variable;
use crate::sml::written;
use crate::ty::Ty;

/// Specifies a type `t`, its `seed` and `show`, and these values.
#[derive(Clone)]
pub struct Signature {
    pub admits_equality: bool,
    pub values: Vec<(String, Ty)>,
}

#[derive(Clone)]
pub struct Functor {
    pub name: String,
    pub parameter: Signature,
    /// The `t` of its parameter.
    pub ty: Ty,
    pub exports: Vec<Variable>,
    pub is_applied: bool,
}

impl Signature {
    /// Its `t`, in a structure of this prefix.
    pub fn ty(&self, prefix: &str) -> Ty {
        Ty::named(format!("{prefix}t"), format!("{prefix}seed"), format!("{prefix}show"), self.admits_equality)
    }

    pub fn text(&self) -> String {
        let values: String = self.values.iter().map(|(name, ty)| format!("\n  val {name} : {}", written(ty))).collect();
        format!("{}type t val seed : t val show : t -> string{values}", if self.admits_equality { "eq" } else { "" })
    }
}
