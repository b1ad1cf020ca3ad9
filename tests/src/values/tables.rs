//! Tables of texts, and random ones with the values at which code tends to go wrong.

use std::fmt;
use std::path::Path;

use fastrand::Rng;
use fo_check::Structure;

#[derive(Clone, Debug)]
pub struct Table {
    pub name: &'static str,
    pub columns: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
}

/// In the order in which a folder's files are read.
#[derive(Clone, Debug)]
pub struct Tables(pub Vec<Table>);

/// A key, two numbers, a date, a text, and a place.
const COLUMNS: &[&str] = &["g", "x", "y", "d", "t", "lat", "lon"];

const EDGE_NUMBERS: &str = "0 -0 0.0 07 +7 .5 1e1 2.50 -2.5 0:03 2147483647 -2147483648 \
    999999999999999999 9223372036854775807 -9223372036854775808 9223372036854775806 \
    170141183460469231731687303715884105727 -170141183460469231731687303715884105728 \
    999999999999999999999999999999999999999";
const DATES: &str = "2024-02-28 2024-02-29 2024-03-01 2023-02-28 2023-03-01 2000-02-29 1969-12-31";
const EDGE_DATES: &str =
    "2023-02-29 1900-02-29 2024-02-29T00:00 2024-02-29T23:30:00-01:00 2024-03-01T00:30 20240229";
const TEXTS: &str = "a b ab A Ab é Z 10 9 a,b \"a\" a\nb";

fn one_of(rng: &mut Rng, texts: &'static str) -> String {
    rng.choice(Vec::from_iter(texts.split(' '))).expect("there are some").into()
}

/// How one column's cells are drawn.
struct Style {
    /// The number of usual values.
    range: i32,
    /// After the point. With 4, numbers are written as times.
    digits: usize,
    /// Of 100 cells, so many are empty, at an edge, and of another kind.
    odds: [u8; 3],
}

impl Style {
    fn new(rng: &mut Rng, len: usize) -> Self {
        let odds =
            [(3, 15), (4, 25), (7, 10)].map(|(rarity, odd)| odd * u8::from(rng.u8(..rarity) == 0));
        let range = [2, 4, 8, len as i32 + 1][rng.usize(..4)];
        Self { range, digits: [0, 0, 0, 1, 2, 3, 4][rng.usize(..7)], odds }
    }

    fn cell(&self, rng: &mut Rng, column: &str, nodes: i32) -> String {
        let [is_empty, is_edge, is_foreign] = self.odds.map(|odd| rng.u8(..100) < odd);
        let number = rng.i32(0..self.range);
        match column {
            _ if is_empty => String::new(),
            _ if is_foreign => one_of(rng, "N/A 2024-02-29 3"),
            "a" | "b" | "g" if is_edge => one_of(rng, "01 1.0 a"),
            "a" | "b" => rng.i32(0..nodes).to_string(),
            "g" => (number % 5).to_string(),
            "d" => one_of(rng, if is_edge { EDGE_DATES } else { DATES }),
            "t" => one_of(rng, TEXTS),
            "lat" if is_edge => one_of(rng, "90 89.5 -90 91"),
            "lon" if is_edge => one_of(rng, "180 -180 179.5 360"),
            _ if is_edge => one_of(rng, EDGE_NUMBERS),
            "x" | "y" if self.digits == 4 => format!("00:{:02}:{:02}", number / 60, number % 60),
            _ if self.digits == 0 => (number - 1).to_string(),
            _ => format!("{:.1$}", f64::from(number - 1) / 2.0, self.digits),
        }
    }
}

impl Tables {
    /// `E(a,b)` and `P(a)`, and `S` and `U` with up to so many rows.
    pub fn random(rng: &mut Rng, most: usize) -> Self {
        let nodes = rng.i32(2..=most as i32 / 2 + 2);
        let table = |(name, columns, most): (_, &'static [&str], usize)| {
            let len = if rng.u8(..20) == 0 { 0 } else { rng.usize(most / 3..=most) };
            let styles = Vec::from_iter(columns.iter().map(|_| Style::new(rng, len)));
            let mut row = || -> Vec<String> {
                columns.iter().zip(&styles).map(|(name, it)| it.cell(rng, name, nodes)).collect()
            };
            // A reader passes over a line with only empty cells.
            let is_filled = |row: &Vec<String>| row.iter().any(|cell| !cell.is_empty());
            let mut rows = Vec::from_iter((0..len).map(|_| row()).filter(is_filled));
            rows.extend(rows.first().cloned().filter(|_| rng.bool()));
            if rng.u8(..4) == 0 {
                rows.sort();
            }
            Table { name, columns, rows }
        };
        let shapes: [(_, &[&str], _); 4] = [
            ("E", &["a", "b"], most),
            ("P", &["a"], most / 4 + 1),
            ("S", COLUMNS, most),
            ("U", COLUMNS, most),
        ];
        Self(shapes.map(table).into())
    }

    /// The same tables with so few elements that the oracle can afford many variables. One is a hub, and some
    /// may be no numbers.
    pub fn over(rng: &mut Rng, elements: usize) -> Self {
        let mut names = Vec::from_iter((0..elements).map(|it| it.to_string()));
        for odd in
            ["a", "b", "2024-02-29", "2.0"].into_iter().take(rng.usize(..9).saturating_sub(4))
        {
            names[rng.usize(2..elements)] = odd.into();
        }
        let hub = rng.usize(..elements);
        let mut table = |name, columns: &'static [&'static str], most: usize| {
            let len = rng.usize(most / 3..=most);
            let mut cell = |at: usize| match rng.u8(..16) {
                0 if at > 0 => String::new(),
                1 | 2 => names[hub].clone(),
                _ => names[rng.usize(..elements)].clone(),
            };
            Table {
                name,
                columns,
                rows: (0..len).map(|_| (0..columns.len()).map(&mut cell).collect()).collect(),
            }
        };
        Self(vec![
            table("E", &["a", "b"], 2 * elements),
            table("P", &["a"], elements),
            table("S", COLUMNS, 2 * elements),
            table("U", COLUMNS, 2 * elements),
        ])
    }

    /// Puts infinities into the columns `x` and `y`, where they have only plain numbers.
    pub fn add_infinities(&mut self, rng: &mut Rng) {
        for table in self.0.iter_mut().filter(|it| it.columns == COLUMNS) {
            for at in 1..=2 {
                if table.rows.iter().all(|row| row[at].is_empty() || row[at].parse::<f64>().is_ok())
                {
                    for row in &mut table.rows {
                        if rng.u8(..4) == 0 {
                            row[at] = one_of(rng, "inf -inf");
                        }
                    }
                }
            }
        }
    }

    /// An optional table that is missing has no rows.
    pub fn get(&self, name: &str) -> &Table {
        static MISSING: Table = Table { name: "", columns: &[], rows: Vec::new() };
        self.0.iter().find(|table| table.name == name).unwrap_or(&MISSING)
    }

    /// Each text that is in some cell, in the order of first appearance.
    pub fn elements(&self) -> Vec<&str> {
        let mut seen = std::collections::HashSet::from([""]);
        let cells = self.0.iter().flat_map(|table| &table.rows).flatten();
        cells.map(String::as_str).filter(|cell| seen.insert(cell)).collect()
    }

    /// Writes a CSV file for each table.
    pub fn write(&self, folder: &Path) -> std::io::Result<()> {
        let write =
            |it: &Table| std::fs::write(folder.join(format!("{}.csv", it.name)), it.to_string());
        self.0.iter().try_for_each(write)
    }

    pub fn structure(&self) -> Structure {
        let builder = self.0.iter().fold(Structure::builder(), |builder, table| {
            let rows = table.rows.iter().map(|row| {
                row.iter().map(|cell| Some(cell.as_str()).filter(|cell| !cell.is_empty()))
            });
            builder.table(table.name, table.columns.iter().copied(), rows)
        });
        builder.build().expect("each row has all its cells")
    }
}

impl Table {
    /// An optional column that is missing is empty.
    pub fn cell(&self, row: usize, column: &str) -> &str {
        self.columns.iter().position(|it| *it == column).map_or("", |at| &self.rows[row][at])
    }
}

/// As a CSV file.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted = |cell: &String| match cell.contains([',', '"', '\n']) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.clone(),
        };
        writeln!(f, "{}", self.columns.join(","))?;
        self.rows
            .iter()
            .try_for_each(|row| writeln!(f, "{}", Vec::from_iter(row.iter().map(quoted)).join(",")))
    }
}

impl fmt::Display for Tables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut filled = self.0.iter().filter(|table| !table.rows.is_empty());
        filled.try_for_each(|table| write!(f, "-- {}\n{table}", table.name))
    }
}
