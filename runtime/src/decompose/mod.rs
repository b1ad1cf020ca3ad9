//! Tree decompositions, in the form of elimination forests.

pub(crate) mod degree;
mod forest;

pub(crate) use forest::Forest;
