//! Operators that read the data: views, and their Gaifman graphs.

use super::prelude::*;

record! {
    /// The tuples of a view, in the form that its step's kind asks for.
    pub struct Scan {
        pub view: View,
    }
}

impl Operator for Scan {
    fn explain(&self) -> String {
        let words =
            ["look the tuple up", "one pass over the relation", "index the view by either column"];
        words.get(self.view.arity).map_or("sort the view", |words| words).into()
    }

    fn bound(&self) -> &'static str {
        if self.view.arity < 2 { "linear" } else { "n log n" }
    }
}

record! {
    /// The Gaifman graph of some links, which joins any two elements that share a tuple.
    pub struct Gaifman {
        /// Whether every relation of the structure is a link.
        pub all: bool,
        /// Relations that are links with all their columns.
        pub relations: Vec<String>,
        /// The same, if the data has them.
        pub optional: Vec<String>,
        pub pairs: Vec<Id<kind::Pairs>>,
        pub tables: Vec<Id<kind::Table>>,
    }
}

impl Operator for Gaifman {
    fn explain(&self) -> String {
        "join any two elements that share a tuple".into()
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }
}

record! {
    /// The one element that a constant names, if it exists.
    pub struct Only {
        pub constant: Constant,
    }
}

impl Operator for Only {
    fn explain(&self) -> String {
        "look the element up".into()
    }
}

record! {
    /// The pairs of elements within distance 1 of each other.
    pub struct Adjacent {
        pub graph: Id<kind::Graph>,
    }
}

impl Operator for Adjacent {
    fn explain(&self) -> String {
        format!("the edges of {}, and each element with itself", self.graph)
    }
}
