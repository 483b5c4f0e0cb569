//! The papers' own semantics and analyses, over their own small language. They are specifications: each keeps the
//! shape of its rules and makes no attempt at speed, so give them terms of a few dozen nodes.
//!
//! | module | from |
//! | --- | --- |
//! | [`concrete`], [`holes`] | Lee, *Control Flow Analysis as an Instance for Modular Analysis* |
//! | [`kcfa`] | Lee and Yi, *Modularized Control Flow Analyses* |
//! | [`kcfa`] with [`Strategy::Repeats`], [`nabla`] | Montagu and Jensen, *Trace-Based Control-Flow Analysis* |
//! | [`mcfa`] | Padhye's handout on control-flow analysis |
//! | [`equality`] | Might's lecture on control-flow analysis |
//!
//! All can give their answer as [`Flows`], so that any two can be compared.

pub mod concrete;
mod context;
pub mod equality;
mod flows;
mod graph;
pub mod holes;
pub mod kcfa;
pub mod mcfa;
pub mod nabla;
mod strategy;
mod syntax;

pub use context::{Ctx, Time, Value};
pub use flows::{Flows, Point};
pub use strategy::Strategy;
pub use syntax::{Ident, Label, Program, SourceModule, Term, Terms};
