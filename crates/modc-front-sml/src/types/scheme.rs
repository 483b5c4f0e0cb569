//! Polymorphism: type schemes, generalisation and instantiation.
//!
//! An overloaded variable is never generalised. A flexible record is, in the types of its fields, but all its instances
//! must turn out to have the same labels, since they share one piece of code.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::infer::Variable;
use super::rewrite::Rewrite;
use super::{Args, Clash, Head, Inference, Memo, Realisation, Sort, Type, VARIABLES};
use crate::syntax::ast::Symbol;

/// A type whose parameters are quantified.
#[derive(Clone)]
pub(crate) struct Scheme {
    /// For each parameter, whether it must admit equality.
    pub parameters: SmallVec<[bool; 8]>,
    pub ty: Type,
    /// Each after those that its fields mention.
    records: Vec<FlexibleRecord>,
}

/// A parameter that stands for a record.
#[derive(Clone)]
struct FlexibleRecord {
    parameter: usize,
    /// The variable that was generalised, which the code still mentions.
    model: Type,
    fields: Vec<(Symbol, Type)>,
}

impl From<Type> for Scheme {
    fn from(ty: Type) -> Scheme {
        Scheme::new([], ty)
    }
}

impl Scheme {
    pub fn new(parameters: impl IntoIterator<Item = bool>, ty: Type) -> Scheme {
        Scheme { parameters: parameters.into_iter().collect(), ty, records: Vec::new() }
    }

    pub fn is_open(&self) -> bool {
        self.ty.is_open() || !self.records.is_empty()
    }

    pub fn realise(&self, realisation: &mut Realisation) -> Scheme {
        let mut records = self.records.clone();
        for (_, field) in records.iter_mut().flat_map(|record| &mut record.fields) {
            *field = realisation.apply(field);
        }
        Scheme { parameters: self.parameters.clone(), ty: realisation.apply(&self.ty), records }
    }

    /// The same scheme with its flexible records written out, as far as their labels are known.
    pub fn written_out(&self, types: &Inference) -> Scheme {
        let mut parameters = self.parameters.clone();
        let mut args: Args = (0..parameters.len()).filter(|_| !self.records.is_empty()).map(Type::parameter).collect();
        for record in &self.records {
            let model = types.resolve(&record.model);
            let mut fields = Args::new();
            for _ in model.args() {
                parameters.push(parameters[record.parameter]);
                fields.push(Type::parameter(parameters.len() - 1));
            }
            for (label, ty) in &record.fields {
                model.find_field(label).into_iter().for_each(|index| fields[index] = ty.substitute(&args));
            }
            if model.is_record() {
                args[record.parameter] = Type::new(model.head().clone(), fields);
            }
        }
        Scheme::new(parameters, self.ty.substitute(&args))
    }
}

impl Inference {
    /// Polymorphism can double the size of a type with each declaration.
    pub const LARGEST_SCHEME: u32 = 200_000;

    pub fn enter_level(&mut self) {
        self.level += 1;
    }

    /// Ends a declaration. The variables that only it knows are now those that can be generalised.
    pub fn leave_level(&mut self) {
        self.level -= 1;
    }

    pub fn can_generalise(&self, variable: &Type) -> bool {
        self.unsolved(variable).is_none_or(|unsolved| unsolved.level > self.level)
    }

    /// `None` if the type has more than [`Inference::LARGEST_SCHEME`] parts.
    pub fn generalise(&mut self, ty: &Type) -> Option<Scheme> {
        let (scheme, indices, memo) = (ty.clone().into(), FxHashMap::default(), Memo::default());
        let mut closure = Closure { types: self, scheme, indices, memo };
        let ty = closure.rewrite(ty);
        (closure.memo.steps() <= Inference::LARGEST_SCHEME).then_some(Scheme { ty, ..closure.scheme })
    }

    /// `on_record` gets each two records that must have the same labels.
    pub fn instantiate(&mut self, scheme: &Scheme, mut on_record: impl FnMut([Type; 2])) -> Type {
        let mut args: Args = scheme.parameters.iter().map(|equality| self.variable(Sort::Any, *equality)).collect();
        for FlexibleRecord { parameter, model, fields } in &scheme.records {
            let fields = fields.iter().map(|(label, ty)| (label.clone(), ty.substitute(&args))).collect();
            args[*parameter] = self.variable(Sort::Record(fields), scheme.parameters[*parameter]);
            on_record([model.clone(), args[*parameter].clone()]);
        }
        scheme.ty.substitute(&args)
    }

    /// Gives two records the labels that either is known to have. `None` if neither is known yet.
    pub fn share_labels(&mut self, records: &[Type; 2]) -> Option<Result<(), Clash>> {
        let known = records.iter().position(|record| self.unsolved(record).is_none())?;
        let model = self.resolve(&records[known]).clone();
        let blank = Type::new(model.head().clone(), model.args().iter().map(|_| self.fresh()).collect());
        Some(self.unify(&records[1 - known], &blank))
    }
}

/// The Definition's `Clos`. It leaves the variables themselves as they are, since the code still mentions them.
struct Closure<'a> {
    types: &'a mut Inference,
    scheme: Scheme,
    indices: FxHashMap<u32, Type>,
    memo: Memo<Type>,
}

impl Rewrite for Closure<'_> {
    const CONTENTS: u8 = VARIABLES;

    fn memo(&mut self) -> &mut Memo<Type> {
        &mut self.memo
    }

    fn replace(&mut self, ty: &Type) -> Option<Type> {
        let Head::Variable(id) = *ty.head() else { return None };
        let level = self.types.level;
        let variable = match &mut self.types.variables[id as usize] {
            Variable::Solved(_) => return Some(self.rewrite(&self.types.follow(ty).clone())),
            Variable::Unsolved(variable) if variable.level <= level => return None,
            Variable::Unsolved(variable) if matches!(variable.sort, Sort::Overloaded(_)) => {
                variable.level = level;
                return None;
            }
            Variable::Unsolved(_) if self.indices.contains_key(&id) => return self.indices.get(&id).cloned(),
            Variable::Unsolved(variable) => variable.clone(),
        };
        let parameter = self.scheme.parameters.len();
        self.scheme.parameters.push(variable.needs_equality);
        self.indices.insert(id, Type::parameter(parameter));
        if let Sort::Record(fields) = variable.sort {
            let fields = fields.into_iter().map(|(label, field)| (label, self.rewrite(&field))).collect();
            self.scheme.records.push(FlexibleRecord { parameter, model: ty.clone(), fields });
        }
        self.indices.get(&id).cloned()
    }
}
