//! The code that takes a value between the library's default types and the program's, or between a string and a vector.

use modc_plugin::Var;

use super::Lowerer;
use crate::default_types::{Conversion, Rounding, Side};
use crate::env::{Access, Passing};
use crate::primitive;
use crate::syntax::ast::Span;
use crate::types::{Base, Type};

impl Lowerer<'_, '_> {
    /// Makes a value fit for this side.
    pub(super) fn convert(&mut self, value: Var, conversion: &Conversion, side: Side, span: Span) -> Var {
        match conversion {
            Conversion::Same => value,
            Conversion::Number(base, rounding) => {
                let name = match (side, rounding) {
                    (Side::Library, Rounding::Wrap) => "wrapForLibrary",
                    (Side::Library, _) => "toLibrary",
                    (Side::Program, Rounding::Clamp) => "clampFromLibrary",
                    (Side::Program, _) => "fromLibrary",
                };
                let structure = format!("Default{}", base.structure().unwrap_or_default());
                let converted = self.call_library(&structure, name, vec![value], span);
                let ty = conversion.retype(&Type::error(), side, self.types);
                self.promise(converted, &ty)
            }
            Conversion::Text(base, own) => {
                let structure = if *base == Base::String { "MLton'CharVector" } else { "WidePolyVector" };
                self.call_library(structure, if *own == side { "fromPoly" } else { "toPoly" }, vec![value], span)
            }
            Conversion::Record(fields) => {
                let width = fields.len();
                let parts = (0..width).map(|index| self.b.field(value, width, index)).collect();
                let parts = self.convert_parts(parts, Passing::Fields(width as u32), conversion, side, span);
                self.b.tuple(&parts)
            }
            Conversion::Function(sides) => {
                let params = self.b.begin_named_lambda("converted", 1);
                let argument = self.convert(params[0], &sides[0], side.other(), span);
                let result = self.b.apply(value, &[argument]);
                let result = self.convert(result, &sides[1], side, span);
                self.b.end_lambda(result)
            }
            Conversion::Each(container, element) => {
                let params = self.b.begin_named_lambda("converted", 1);
                let result = self.convert(params[0], element, side, span);
                let function = self.b.end_lambda(result);
                let structure = match container {
                    Base::List => "List",
                    Base::Option => "Option",
                    _ => "Vector",
                };
                self.call_library(structure, "map", vec![function, value], span)
            }
            Conversion::Impossible => {
                let at = self.applied_at.unwrap_or(span);
                self.report
                    .error(at, "this shares an `int` or a `word` with the Basis Library, which has 63 bits for them")
                    .help("use the structure for a size, such as `Int32Array`, or build without another default type");
                value
            }
        }
    }

    /// The same for the values that carry one.
    pub(super) fn convert_parts(
        &mut self,
        parts: Vec<Var>,
        passing: Passing,
        conversion: &Conversion,
        side: Side,
        span: Span,
    ) -> Vec<Var> {
        let of_part = |index: usize| match (passing, conversion) {
            (Passing::Fields(_), Conversion::Record(fields)) => &fields[index],
            _ => conversion,
        };
        parts.into_iter().enumerate().map(|(index, part)| self.convert(part, of_part(index), side, span)).collect()
    }

    /// Calls a curried function of the library, as the library has it.
    pub(super) fn call_library(&mut self, structure: &str, name: &str, args: Vec<Var>, span: Span) -> Var {
        match self.library_access(structure, name, span) {
            Access::Primitive(name) => primitive::emit(&mut self.b, &name, &args),
            access => {
                let (function, _) = self.access(&access, &Type::error(), span, &[], span);
                self.b.apply(function, &args)
            }
        }
    }
}
