//! Core, the language that modc's front ends lower to.
//!
//! Core is untyped A-normal form with join points. A [`Module`] is a flat list of closure-converted
//! [`Function`]s; each is an acyclic graph of [`Block`]s. Everything is named by module and path, never by
//! position, and source places live beside the code in a [`SourceMap`], so moving text changes no Core.
//!
//! A front end makes a module with a [`Builder`], which also compiles [`Pattern`]s. [`verify`] checks the result,
//! and `Display` lists it.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod build;
mod c_type;
mod code;
mod control;
mod export;
mod foreign;
mod kind;
mod listing;
mod machine;
mod matching;
mod members;
mod name;
mod number;
mod operation;
mod prim;
mod shape;
mod site;
mod source;
mod table;
pub mod text;
mod tree;
mod verify;

pub use modc_abi::service::Service;
pub use modc_abi::value::Builtin;
pub use modc_source::{Diagnostic, Directive, Lines, Position, Renumbering, Severity, index, report};

pub use build::{Builder, Callback, Handler, Label, TooLarge};
pub use c_type::{CType, is_valid_c_name};
pub use code::{Block, BlockId, Constant, Exit, Function, Module, Op, Promise, Role, Stmt, Test, Var, VarInfo};
pub use control::Control;
pub use export::Export;
pub use foreign::{Foreign, ForeignAccess};
pub use kind::Kind;
pub use machine::{Columns, Conversion, Keeps, Machine, MachineOp, MachineTest, Sign};
pub use matching::{Arm, ArmEntry, Match, Pattern, Subject};
pub use members::{Members, Namespace};
pub use name::{LIBRARY, Name};
pub use number::{Int64Op, IntegerOp};
pub use operation::Operation;
pub use prim::{Arith, BitOp, Compare, Operands, Prim, Relation, WordOp};
pub use shape::{Constructor, Encoding, Shape};
pub use site::Site;
pub use source::SourceMap;
pub use table::{Id, Table};
pub use tree::Tree;
pub use verify::{verify, verify_function};
