//! modc's middle end, for the compiler of another language.
//!
//! A front end describes each module to a [`Builder`]. The flow analysis then finds which functions reach each call,
//! across modules that are compiled one at a time, and the optimiser removes the closures. modc's own front ends, for
//! Standard ML and `.mod`, describe their modules to the same builder.
//!
//! # Core
//!
//! What a builder makes is a module of *Core*, a strict and untyped functional language. Its functions are curried and
//! may be nested, and its tail calls use no stack. Its values are integers of 63 bits, floats, booleans, strings of
//! bytes, tuples, records, the data of [constructors](Constructor), references, arrays and functions. A collector frees
//! them, and any of them can be raised as an exception.
//!
//! A module is *checked*, *trusted* or *typed*, according to how its [`Builder`] was made. Start with a checked one, in
//! which a value of the wrong kind raises an exception.
//!
//! # Describing a module
//!
//! | for | see |
//! | --- | --- |
//! | functions, control and data | [`Builder`], with [`Var`], [`Label`], [`Name`], [`Constant`] and [`Constructor`] |
//! | arithmetic, references, arrays, strings, input, output and `call_cc` | [`Operation`], which lists them all |
//! | matches and switches | [`Pattern`], [`Match`] and [`Test`] |
//! | a typed language | [`Builder::typed`], [`Promise`], [`Machine`] and [`Columns`] |
//! | C | [`Foreign`] and [`CType`] |
//! | source places, for errors and debuggers | [`Builder::source`] and [`Builder::at`] |
//! | `.core` text | [`Module::to_text`] and [`Module::from_text`] |
//! | the largest sizes | [`limits`] |
//!
//! # Compiling it
//!
//! There are two ways. If you implement [`Language`], a `Compiler` builds whole programs as `modc` does: with its cache
//! and scheduling, at every scope, and with its diagnostics and explanations. Otherwise you take the steps below
//! yourself, one module at a time. Each step that can fail gives an [`Error`].
//!
//! | step | from | to |
//! | --- | --- | --- |
//! | [`Builder::finish`] | your syntax tree | a [`Module`] of Core |
//! | [`Module::analyze`] | the module alone | an [`Open`] analysis |
//! | [`Open::link`] | that, and its imports' summaries | its [`Flows`] |
//! | [`Flows::summary`] | the flows | the [`Summary`] for its clients |
//! | [`Flows::first_order`] | the flows | optimised [`FirstOrder`] IR |
//! | `FirstOrder::object` | the IR | an `Object` |
//! | `link` | every module's object | an executable |
//!
//! ```
//! use modc_plugin::{Analysis, Builder, Constant, Name, Primitive, Summary};
//!
//! // Lib: twice f x = f (f x)
//! let mut b = Builder::new("Lib");
//! let params = b.begin_function("twice", 2);
//! let once = b.apply(params[0], &[params[1]]);
//! let again = b.apply(params[0], &[once]);
//! b.end_definition(again);
//! b.export("twice");
//! let saved = b.finish()?.analyze(Analysis::default()).link([])?.summary().to_bytes();
//!
//! // Main: answer = Lib.twice (fn n => n + n) 10
//! let mut b = Builder::new("Main");
//! b.begin_value("answer");
//! let twice = b.global(&Name::new("Lib", "twice"));
//! let n = b.begin_lambda(1)[0];
//! let sum = b.primitive(Primitive::Add, &[n, n]);
//! let double = b.end_lambda(sum);
//! let ten = b.constant(Constant::Int(10));
//! let answer = b.apply(twice, &[double, ten]);
//! b.end_definition(answer);
//! let flows = b.finish()?.analyze(Analysis::default()).link([&Summary::from_bytes(&saved)?])?;
//!
//! // Main has its own copy of `twice`, in which `f` is known.
//! assert!(flows.calls().iter().all(|call| call.targets().len() == 1 && !call.is_unknown()));
//! assert_eq!(flows.first_order()?.indirect_calls(), 0);
//! # Ok::<(), modc_plugin::Error>(())
//! ```
//!
//! # Features
//!
//! | feature | adds |
//! | --- | --- |
//! | `codegen` | `FirstOrder::object`, `Object` and `link`, with Cranelift and the runtime |
//! | `driver` | those, and `Compiler` with its `Scope` and `Report` |
//! | `unstable` | the module `unstable`, with the IRs' own types, for a back end of your own |
//!
//! # Stability
//!
//! This is modc's only stable crate. Its types are opaque or `#[non_exhaustive]`, so that releases can add to them.
//! The promise leaves out the `unstable` feature, the text of `Display` and `Debug`, and how precise an analysis is.
//! Saved summaries and objects are a cache: each release refuses those of any other. What the types that implement
//! `Serialize` write is a cache too, but it carries no version, so delete it when you change releases.

#![warn(missing_docs, missing_debug_implementations)]

// Describing a module.
mod build;
mod data;
mod foreign;
pub mod limits;
mod module;
mod name;
mod notation;
mod operation;
mod pattern;
mod primitive;
mod text;
mod types;

// Compiling it.
mod analysis;
mod first_order;
#[cfg(feature = "codegen")]
mod object;
mod summary;

// Building whole programs.
#[cfg(feature = "driver")]
mod driver;
mod language;

mod error;
mod seal;
#[cfg(feature = "unstable")]
pub mod unstable;

pub use analysis::{Analysis, Call, Flows, Open};
pub use build::{Arm, Builder, Handler, Label, Match, Var};
pub use data::{Builtin, Constant, Constructor};
#[cfg(feature = "driver")]
pub use driver::{Compiler, Report, Scope};
pub use error::{Error, ErrorKind};
pub use first_order::FirstOrder;
pub use foreign::{CType, Foreign};
pub use language::{Diagnostic, Import, Language, Namespace, Unit};
pub use module::Module;
pub use name::Name;
pub use notation::Notation;
#[cfg(feature = "codegen")]
pub use object::{Object, link};
pub use operation::Operation;
pub use pattern::{Pattern, Test};
pub use primitive::Primitive;
pub use summary::Summary;
pub use types::{Columns, Machine, Promise};

/// Has the examples of the guide compiled and run with the others.
#[cfg(all(doctest, feature = "driver"))]
#[doc = include_str!("../../../docs/plugin.md")]
struct Guide;
