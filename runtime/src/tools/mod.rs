//! What `foc inspect`, `foc cover`, `foc decompose` and `foc generate` print.
