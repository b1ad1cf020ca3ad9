//! A small structure as plain tuples, which the oracle reads and the runtime is built from.

use std::fmt;

use fo_check::Structure;

/// The elements are `0..len`, named by their numbers.
#[derive(Clone, Debug, Default)]
pub struct Data {
    pub len: usize,
    pub relations: Vec<Relation>,
}

#[derive(Clone, Debug)]
pub struct Relation {
    pub name: String,
    pub arity: usize,
    pub tuples: Vec<Vec<usize>>,
}

impl Data {
    pub fn add(&mut self, name: &str, arity: usize, tuples: impl IntoIterator<Item = Vec<usize>>) {
        self.relations.push(Relation {
            name: name.into(),
            arity,
            tuples: tuples.into_iter().collect(),
        });
    }

    /// The columns are called `c0`, `c1` and so on.
    pub fn structure(&self) -> Structure {
        let mut builder = Structure::builder().elements(0..self.len);
        for Relation { name, arity, tuples } in &self.relations {
            let rows = tuples.iter().map(|tuple| tuple.iter().map(Some));
            builder = builder.table(name, (0..*arity).map(|column| format!("c{column}")), rows);
        }
        builder.build().expect("the tuples fit their arities")
    }
}

/// As a facts file.
impl fmt::Display for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.len).try_for_each(|element| write!(f, "V({element}). "))?;
        for Relation { name, arity, tuples } in &self.relations {
            write!(f, "\n#defined {name}/{arity}.")?;
            for tuple in tuples {
                write!(
                    f,
                    " {name}({}).",
                    Vec::from_iter(tuple.iter().map(usize::to_string)).join(",")
                )?;
            }
        }
        writeln!(f)
    }
}
