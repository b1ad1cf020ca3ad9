//! Reading structures from files.
