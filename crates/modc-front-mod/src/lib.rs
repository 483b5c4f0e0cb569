//! The .mod language and its library, lowered to Core.
