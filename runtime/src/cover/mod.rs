//! Covers: families of pieces such that each element's ball lies in one of them.

pub(crate) mod layers;
