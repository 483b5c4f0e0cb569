//! The reference interpreter of Core.
