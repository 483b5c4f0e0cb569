//! The parts of the ABI that are more than constants.

mod cgroup;
mod tables;
