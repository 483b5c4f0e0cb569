//! Lowers modules and declarations.
//!
//! A module has no form at run time. At the top level its values are globals, and each `val` or `do` is an
//! initializer. Inside an expression they are ordinary variables.

use modc_plugin::limits::MAX_FIELDS;
use modc_plugin::{Constructor, Name};
use modc_source::report::{nearest, quote};
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use super::Lowerer;
use super::scope::{Level, ModuleId, Value};
use crate::foreign;
use crate::interface::{Extent, Signature};
use crate::primitive::Primitive;
use crate::syntax::Span;
use crate::syntax::ast::{Binding, Declaration, Expr, ExprKind, Ident, Module, Path, Pattern, PatternKind};

/// What a module has defined so far.
struct Definitions<'d> {
    signature: Signature<Value>,
    /// The constructors of each data type.
    types: FxHashMap<SmolStr, &'d [(Ident, usize)]>,
    /// By name space and name.
    places: FxHashMap<(&'static str, SmolStr), Span>,
    exports: Vec<&'d Ident>,
    /// How many initializers without a name it has.
    actions: usize,
}

impl Lowerer {
    pub(super) fn module(&mut self, module: &Module, level: &Level) -> ModuleId {
        match module {
            Module::Path(path) => self.resolve_module(path),
            Module::Body(declarations) => self.module_body(declarations, level),
        }
    }

    pub(super) fn module_body(&mut self, declarations: &[Declaration], level: &Level) -> ModuleId {
        let (types, places, exports) = Default::default();
        let mut own = Definitions { signature: Signature::new(Extent::Everything), types, places, exports, actions: 0 };
        let mark = self.scope.mark();
        for declaration in declarations {
            self.declaration(declaration, level, &mut own);
        }
        let signature = if own.exports.is_empty() { own.signature } else { self.exported(&own) };
        self.scope.restore(mark);
        self.signatures.push(signature);
        self.signatures.len() - 1
    }

    fn declaration<'d>(&mut self, declaration: &'d Declaration, level: &Level, own: &mut Definitions<'d>) {
        match (declaration, level) {
            (Declaration::Val(pattern, value), _) => {
                let names = match level {
                    Level::Top(prefix) => self.top_level_value(pattern, value, prefix, own),
                    Level::Local => self.local_value(pattern, value),
                };
                self.define_values(names, own);
            }
            (Declaration::Fun(bindings), _) => {
                match level {
                    Level::Top(prefix) => self.top_level_functions(bindings, prefix),
                    Level::Local => self.local_functions(bindings),
                }
                self.define_values(bindings.iter().map(|binding| &binding.name), own);
            }
            (Declaration::Do(action), Level::Top(prefix)) => self.initializer(None, action.span, prefix, own, |this| {
                this.expression(action);
            }),
            (Declaration::Do(action), Level::Local) => {
                self.expression(action);
            }
            (Declaration::Data(name, constructors), _) => self.data(name, constructors, level, own),
            (Declaration::Mod(name, module), _) => {
                let inner = match level {
                    Level::Top(prefix) => Level::Top(Self::module_prefix(prefix, name)),
                    Level::Local => Level::Local,
                };
                let module = self.module(module, &inner);
                self.declare_once("module", name, own);
                own.signature.modules.insert(name.text.clone(), module);
                self.scope.modules.bind(name.text.clone(), (module, None));
            }
            (Declaration::Foreign(name, function), Level::Top(prefix)) => {
                self.at(name.span);
                let value = self.primitive_function(name, *function, prefix);
                self.scope.values.bind(name.text.clone(), value);
                self.define_values([name], own);
            }
            (Declaration::Foreign(name, _), Level::Local) => {
                self.report.error(name.span, "a C function cannot be declared inside an expression");
                self.doubtful.extend([name.text.clone()]);
            }
            (Declaration::ForeignExport(name, definition, optional), Level::Top(prefix)) => {
                let kind = Box::new(ExprKind::Value(Path { modules: Vec::new(), name: name.clone() }));
                self.initializer(None, name.span, prefix, own, |this| {
                    let function = this.expression(&Expr { kind, span: name.span });
                    foreign::export(&mut this.b, *definition, optional, function);
                });
            }
            (Declaration::ForeignExport(name, ..), Level::Local) => {
                self.report.error(name.span, "a function cannot be exported to C inside an expression");
            }
            (Declaration::Export(names), _) => own.exports.extend(names),
            (Declaration::Broken(names), _) => self.doubtful.extend(names.iter().cloned()),
        }
    }

    /// What the paths in a module begin with. Past a length they stop growing, and ordinals tell them apart.
    fn module_prefix(outer: &SmolStr, name: &Ident) -> SmolStr {
        const LONGEST: usize = 1024;
        if outer.len() > LONGEST { outer.clone() } else { format_smolstr!("{outer}{}.", name.text) }
    }

    /// Records that the module defines a name, which it may do once.
    fn declare_once(&mut self, space: &'static str, name: &Ident, own: &mut Definitions<'_>) {
        let first = *own.places.entry((space, name.text.clone())).or_insert(name.span);
        if first != name.span {
            self.defined_twice(space, name, first);
        }
    }

    pub(super) fn defined_twice(&mut self, what: &str, name: &Ident, first: Span) {
        self.report
            .error(name.span, format!("the {what} {} is defined twice", quote(&name.text)))
            .related(first, "it is first defined here");
    }

    /// Adds values that have just come into scope to the module.
    fn define_values<'n>(&mut self, names: impl IntoIterator<Item = &'n Ident>, own: &mut Definitions<'_>) {
        for name in names {
            self.declare_once("name", name, own);
            own.signature
                .values
                .extend(self.scope.values.get(&name.text).map(|value| (name.text.clone(), value.clone())));
        }
    }

    fn global_name(&mut self, prefix: &str, name: &Ident) -> Name {
        self.b.fresh_name(&format!("{prefix}{}", name.text))
    }

    fn top_level_functions(&mut self, bindings: &[Binding], prefix: &str) {
        let names: Vec<Name> = bindings.iter().map(|binding| self.global_name(prefix, &binding.name)).collect();
        for (binding, name) in bindings.iter().zip(&names) {
            let value = Value::Global { name: name.clone(), arity: binding.lambda.params.len(), primitive: None };
            self.scope.values.bind(binding.name.text.clone(), value);
        }
        for (binding, name) in bindings.iter().zip(names) {
            self.at(binding.name.span);
            let params = self.b.begin_function(name.name(), binding.lambda.params.len());
            let result = self.function_body(&binding.lambda, &params);
            self.b.end_definition(result);
        }
    }

    /// Brings the pattern's names into scope, and gives them.
    fn top_level_value<'p>(
        &mut self,
        pattern: &'p Pattern,
        value: &Expr,
        prefix: &str,
        own: &mut Definitions<'_>,
    ) -> Vec<&'p Ident> {
        if let PatternKind::Variable(variable) = &pattern.kind
            && let Some(function) = self.top_level_function(variable, value, prefix)
        {
            self.scope.values.bind(variable.text.clone(), function);
            return vec![variable];
        }
        let (compiled, variables) = self.pattern(pattern);
        let names: Vec<Name> = variables.iter().map(|variable| self.global_name(prefix, variable)).collect();
        self.initializer(names.first(), pattern.span, prefix, own, |this| {
            let vars = this.destructure(pattern, &compiled, value);
            for ((var, variable), name) in vars.into_iter().zip(&variables).zip(&names) {
                this.at(variable.span);
                this.b.name(var, &variable.text);
                this.b.define(name.name(), var);
            }
        });
        for (variable, name) in variables.iter().zip(names) {
            self.scope.values.bind(variable.text.clone(), Value::Global { name, arity: 0, primitive: None });
        }
        variables
    }

    /// Lowers `val name = value` as a function, if it is a `fn` or a primitive.
    fn top_level_function(&mut self, name: &Ident, value: &Expr, prefix: &str) -> Option<Value> {
        self.at(value.span);
        match &*value.kind {
            ExprKind::Fn(lambda) => {
                let (name, arity) = (self.global_name(prefix, name), lambda.params.len());
                let params = self.b.begin_function(name.name(), arity);
                let result = self.function_body(lambda, &params);
                self.b.end_definition(result);
                Some(Value::Global { name, arity, primitive: None })
            }
            ExprKind::Primitive(_) => self.peek_primitive(value).map(|it| self.primitive_function(name, it, prefix)),
            _ => None,
        }
    }

    /// A function that applies a primitive. A call with all of its arguments applies the primitive itself.
    fn primitive_function(&mut self, name: &Ident, primitive: Primitive, prefix: &str) -> Value {
        let (name, arity) = (self.global_name(prefix, name), primitive.arity());
        let params = self.b.begin_function(name.name(), arity);
        let result = primitive.apply(&mut self.b, &params);
        self.b.end_definition(result);
        Value::Global { name, arity, primitive: Some(primitive) }
    }

    /// One that sets `x` first is `x/init`. Those that set nothing are `do/1`, `do/2` and so on.
    fn initializer(
        &mut self,
        sets: Option<&Name>,
        span: Span,
        prefix: &str,
        own: &mut Definitions<'_>,
        body: impl FnOnce(&mut Self),
    ) {
        own.actions += usize::from(sets.is_none());
        let label = sets.map_or_else(|| format!("{prefix}do/{}", own.actions), |name| format!("{}/init", name.name()));
        let name = self.b.fresh_name(&label);
        self.at(span);
        self.b.begin_named_effect(name.name());
        body(self);
        let unit = self.b.unit();
        self.b.end_definition(unit);
    }

    fn data<'d>(&mut self, name: &Ident, constructors: &'d [(Ident, usize)], level: &Level, own: &mut Definitions<'d>) {
        let data = self.global_name(if let Level::Top(prefix) = level { prefix } else { "" }, name);
        self.declare_once("data type", name, own);
        own.types.insert(name.text.clone(), constructors);
        for (index, (name, fields)) in constructors.iter().enumerate() {
            if *fields > MAX_FIELDS {
                self.report.error(name.span, format!("this has {fields} fields, but the limit is {MAX_FIELDS}"));
            }
            let constructor = Constructor::new(&data, index as u32, &name.text, *fields as u32);
            self.declare_once("constructor", name, own);
            own.signature.constructors.insert(name.text.clone(), constructor.clone());
            self.scope.constructors.bind(name.text.clone(), constructor);
        }
    }

    /// The part of a module that its `export`s name.
    fn exported(&mut self, own: &Definitions<'_>) -> Signature<Value> {
        let (all, mut visible) = (&own.signature, Signature::new(Extent::Exported));
        let constructor = |name: &SmolStr| all.constructors.get(name).map(|it| (name.clone(), it.clone()));
        for &export in &own.exports {
            let name = &export.text;
            let (value, module, data) = (all.values.get(name), all.modules.get(name), own.types.get(name));
            visible.values.extend(value.map(|value| (name.clone(), value.clone())));
            visible.modules.extend(module.map(|&module| (name.clone(), module)));
            visible
                .constructors
                .extend(data.into_iter().copied().flatten().filter_map(|(it, _)| constructor(&it.text)));
            if value.is_none() && module.is_none() && data.is_none() {
                match constructor(name) {
                    Some(alone) => visible.constructors.extend([alone]),
                    None => self.unknown_export(export, own),
                }
            }
        }
        visible
    }

    fn unknown_export(&mut self, export: &Ident, own: &Definitions<'_>) {
        let name = &export.text;
        if self.doubtful.contains(name) || self.report.is_full() {
            return;
        }
        let help = if self.scope.modules.get(name).is_some() {
            Some(format!("to pass a module on, define it here: {}", quote(&format!("mod {name} = {name}"))))
        } else {
            nearest(name, own.places.keys().map(|(_, name)| name.as_str()))
                .map(|near| format!("did you mean {}?", quote(near)))
        };
        self.report
            .error(export.span, format!("cannot export {}: this module does not define it", quote(name)))
            .maybe_help(help);
    }
}
