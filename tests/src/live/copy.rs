//! Tables of texts that take edits in the plainest way.

use std::fmt;

use fo_check::{Batch, Structure};

#[derive(Clone, Debug)]
pub struct Edit {
    pub table: usize,
    pub is_added: bool,
    pub row: Vec<String>,
}

#[derive(Clone, Default)]
pub struct Copy {
    pub declared: Vec<String>,
    pub tables: Vec<Table>,
}

#[derive(Clone)]
pub struct Table {
    pub name: String,
    /// None for a symmetric relation, which is a set of pairs.
    pub columns: Option<Vec<String>>,
    /// Each with its number, in that order.
    pub rows: Vec<(u64, Vec<String>)>,
    last: u64,
}

impl Copy {
    /// Gives the table's place. With no columns given, it is a symmetric relation.
    pub fn add(
        &mut self,
        name: &str,
        columns: Option<Vec<String>>,
        rows: Vec<Vec<String>>,
    ) -> usize {
        self.tables.push(Table {
            name: name.into(),
            columns,
            last: rows.len() as u64,
            rows: (1..).zip(rows).collect(),
        });
        self.tables.len() - 1
    }

    pub fn batch(&self, edits: &[Edit]) -> Batch {
        edits.iter().fold(Batch::new(), |batch, Edit { table, is_added, row }| {
            let name = &self.tables[*table].name;
            if *is_added { batch.insert_row(name, row) } else { batch.delete_row(name, row) }
        })
    }

    pub fn apply(&mut self, edits: &[Edit]) {
        for Edit { table, is_added, row } in
            edits.iter().filter(|it| !it.is_added).chain(edits.iter().filter(|it| it.is_added))
        {
            let table = &mut self.tables[*table];
            let is_set = table.columns.is_none();
            let is_it = |other: &Vec<String>| other == row || is_set && other.iter().rev().eq(row);
            let found =
                table.rows.iter().take_while(|_| is_set || !is_added).position(|it| is_it(&it.1));
            match (found, is_added) {
                (Some(at), false) => _ = table.rows.remove(at),
                (None, true) => {
                    table.last += 1;
                    table.rows.push((table.last, row.clone()));
                }
                _ => {}
            }
        }
    }

    pub fn structure(&self) -> Structure {
        let builder = self.tables.iter().fold(
            Structure::builder().elements(&self.declared),
            |builder, table| {
                let rows = table.rows.iter().map(|it| &it.1);
                match &table.columns {
                    Some(columns) => builder.table(
                        &table.name,
                        columns,
                        rows.map(|row| row.iter().map(|it| Some(it).filter(|it| !it.is_empty()))),
                    ),
                    None => builder.symmetric(&table.name, rows.map(|row| (&row[0], &row[1]))),
                }
            },
        );
        builder.build().expect("each row has all its cells")
    }

    /// What live checking calls an element or a row of [`Copy::structure`].
    pub fn live_name(&self, name: &str) -> String {
        let row = name.split_once('#').and_then(|(table, place)| {
            let rows = &self.tables.iter().find(|it| it.name == table)?.rows;
            Some(format!("{table}#{}", rows[place.parse::<usize>().ok()? - 1].0))
        });
        row.unwrap_or_else(|| name.into())
    }
}

impl fmt::Display for Copy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tables.iter().try_for_each(|table| {
            writeln!(f, "{}: {:?}", table.name, &table.rows[..table.rows.len().min(60)])
        })
    }
}
