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

    /// Writes a CSV file for each relation, and `V.csv` with all elements.
    pub fn write_tables(&self, folder: &std::path::Path) -> std::io::Result<()> {
        let mut all = self.clone();
        all.add("V", 1, (0..self.len).map(|element| vec![element]));
        all.relations.iter().try_for_each(|Relation { name, arity, tuples }| {
            let header = Vec::from_iter((0..*arity).map(|column| format!("c{column}")));
            let rows =
                tuples.iter().map(|tuple| Vec::from_iter(tuple.iter().map(usize::to_string)));
            let text: String =
                std::iter::once(header).chain(rows).map(|row| row.join(",") + "\n").collect();
            std::fs::write(folder.join(format!("{name}.csv")), text)
        })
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
