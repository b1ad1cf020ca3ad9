//! A small structure as plain tuples, which the oracle reads and the runtime is built from.

use std::fmt;

use fo_check::Structure;

/// An empty cell.
pub const EMPTY: usize = usize::MAX;

/// The elements are `0..len`, named by their numbers. Columns are called `c0`, `c1` and so on.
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

    /// Writes a CSV file for each relation with columns, and a facts file with the rest.
    pub fn write_tables(&self, folder: &std::path::Path) -> std::io::Result<()> {
        let (nullary, tables): (_, Vec<_>) =
            self.relations.iter().cloned().partition(|r| r.arity == 0);
        let rest = Self { len: self.len, relations: nullary };
        std::fs::write(folder.join("rest.lp"), rest.to_string())?;
        tables.iter().try_for_each(|relation| {
            let rows = relation.tuples.iter().map(|tuple| row(tuple, ""));
            let lines = std::iter::once(relation.columns().join(",")).chain(rows);
            let text: String = lines.map(|line| line + "\n").collect();
            std::fs::write(folder.join(format!("{}.csv", relation.name)), text)
        })
    }

    pub fn structure(&self) -> Structure {
        let mut builder = Structure::builder().elements(0..self.len);
        for relation in &self.relations {
            let cell = |&cell: &usize| (cell != EMPTY).then_some(cell);
            let rows = relation.tuples.iter().map(|tuple| tuple.iter().map(cell));
            builder = builder.table(&relation.name, relation.columns(), rows);
        }
        builder.build().expect("the tuples fit their arities")
    }

    /// Gives each element in each tuple a new number.
    pub fn rename(&mut self, new: impl Fn(usize) -> usize) {
        let cells = self.relations.iter_mut().flat_map(|relation| &mut relation.tuples).flatten();
        cells.filter(|cell| **cell != EMPTY).for_each(|cell| *cell = new(*cell));
    }
}

impl Relation {
    fn columns(&self) -> Vec<String> {
        (0..self.arity).map(|column| format!("c{column}")).collect()
    }
}

fn row(tuple: &[usize], empty: &str) -> String {
    let cell = |&cell: &usize| if cell == EMPTY { empty.into() } else { cell.to_string() };
    Vec::from_iter(tuple.iter().map(cell)).join(",")
}

/// As a facts file, but with `_` for an empty cell.
impl fmt::Display for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.len).try_for_each(|element| write!(f, "V({element}). "))?;
        for Relation { name, arity, tuples } in &self.relations {
            write!(f, "\n#defined {name}/{arity}.")?;
            tuples.iter().try_for_each(|tuple| write!(f, " {name}({}).", row(tuple, "_")))?;
        }
        writeln!(f)
    }
}
