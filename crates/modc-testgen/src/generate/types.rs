//! Choosing types.

use super::Generator;
use crate::ty::{Head, Ty};

/// Few, so that records of different shapes share fields.
pub const FIELDS: [&str; 6] = ["a", "b", "m", "x", "y", "z"];

impl Generator {
    /// Often the type of something in scope, so that values get used.
    pub fn ty(&mut self, depth: usize) -> Ty {
        if self.chance(30)
            && let Some(variable) = self.recent_variable()
            && !variable.ty.is_polymorphic()
            && variable.ty.size() <= 2 + 3 * depth
        {
            return variable.ty;
        }
        if depth == 0 || self.chance(45) {
            return self.scalar_ty();
        }
        let mutable = u32::from(self.own.effects);
        let heads = [
            (7, Head::Fun),
            (5, Head::Tuple),
            (4, Head::List),
            (2, Head::Option),
            (4, Head::Record(Vec::new())),
            (3 * mutable, Head::Ref),
            (2 * mutable, Head::Array),
        ];
        let kits = self.kits.iter().map(|kit| (3, Head::Kit(kit.name.to_owned())));
        let datas = self.datas.iter().rev().take(3).map(|data| (2, data.ty.head.clone()));
        let heads: Vec<_> = heads.into_iter().chain(kits).chain(datas).collect();
        match self.weighted(&heads).unwrap_or(Head::Fun) {
            Head::Fun => {
                let count = self.pick(&[1, 1, 1, 2, 2, 3]);
                Ty::function(&self.types(count, depth - 1), self.ty(depth - 1))
            }
            Head::Tuple => {
                let count = self.pick(&[2, 2, 2, 2, 2, 3, 3, 3, 4, 10]);
                Ty::new(Head::Tuple, self.types(count, if count > 4 { 0 } else { depth - 1 }))
            }
            Head::Record(_) => {
                let mut names = FIELDS.map(str::to_owned).to_vec();
                self.rng.shuffle(&mut names);
                names.truncate(self.rng.usize(1..=3));
                names.sort();
                let types = self.types(names.len(), depth - 1);
                Ty::new(Head::Record(names), types)
            }
            head @ Head::Data { .. } => head.into(),
            head => Ty::new(head, [self.ty(depth - 1)]),
        }
    }

    pub fn types(&mut self, count: usize, depth: usize) -> Vec<Ty> {
        (0..count).map(|_| self.ty(depth)).collect()
    }

    pub fn scalar_ty(&mut self) -> Ty {
        let (float, any) = ((self.float_weight, Head::Float), (self.own.any_weight, Head::Any));
        let heads = [(24, Head::Int), (4, Head::Bool), (4, Head::Str), (2, Head::Unit), float, any];
        self.weighted(&heads).unwrap_or(Head::Int).into()
    }
}
