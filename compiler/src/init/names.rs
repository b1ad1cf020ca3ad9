//! What the names of tables and columns tell of their parts in a schema.

/// The last word of a column that may be a key, of one whose cells seldom may repeat, and of one that counts within a
/// group.
const KEYS: [&str; 11] =
    ["id", "key", "code", "uuid", "guid", "no", "nr", "number", "sku", "isbn", "pk"];
const UNIQUE: [&str; 10] =
    ["email", "mail", "username", "login", "slug", "iban", "uuid", "guid", "sku", "isbn"];
const POSITIONS: [&str; 9] =
    ["sequence", "seq", "position", "line", "linenumber", "index", "version", "date", "day"];

/// The same of a column whose numbers stand for a few kinds of thing.
const KINDS: [&str; 9] =
    ["type", "kind", "status", "state", "flag", "class", "level", "mode", "category"];

/// In lower case and in the singular: `OrderLinesID` has `order`, `line` and `id`.
pub fn words(name: &str) -> Vec<String> {
    let (mut all, mut before) = (vec![String::new()], ' ');
    for c in name.chars() {
        if !c.is_alphanumeric() || c.is_uppercase() && before.is_lowercase() {
            all.push(String::new());
        }
        all.last_mut()
            .into_iter()
            .filter(|_| c.is_alphanumeric())
            .for_each(|word| word.extend(c.to_lowercase()));
        before = c;
    }
    all.into_iter().filter(|word| !word.is_empty()).map(singular).collect()
}

fn singular(word: String) -> String {
    let endings = [
        ("ies", "y"),
        ("sses", "ss"),
        ("xes", "x"),
        ("ches", "ch"),
        ("uses", "us"),
        ("ss", "ss"),
        ("us", "us"),
        ("s", ""),
    ];
    let short = endings.iter().find_map(|(end, own)| {
        Some(format!("{}{own}", word.strip_suffix(end).filter(|it| it.len() > 1)?))
    });
    short.unwrap_or(word)
}

fn ends_in(name: &str, ends: &[&str]) -> bool {
    words(name).last().is_some_and(|last| ends.contains(&&**last))
}

pub fn is_key(column: &str) -> bool {
    ends_in(column, &KEYS) || column.to_lowercase().ends_with("key")
}

pub fn is_unique(column: &str) -> bool {
    ends_in(column, &UNIQUE)
}

pub fn is_position(column: &str) -> bool {
    ends_in(column, &POSITIONS)
}

pub fn is_kind(column: &str) -> bool {
    ends_in(column, &KINDS)
}

/// Whether a column is called as its table's own key would be: `id`, or `order_id` in `orders`.
pub fn is_own_key(column: &str, table: &str) -> bool {
    let (own, table) = (words(column).concat(), words(table).concat());
    KEYS.contains(&own.strip_prefix(&table).unwrap_or(&own))
}

/// How clearly a column's name points at a key of some table: 0 for not at all.
pub fn points_at(column: &str, table: &str, key: &str) -> u8 {
    let (own, target, theirs) = (words(column), words(table), words(key));
    // As in `o_custkey` and `c_custkey`.
    let bare = |all: &[String]| all[usize::from(all.len() > 1 && all[0].len() <= 2)..].concat();
    let endings = || (0..own.len()).map(|from| own[from..].concat());
    let (target, key) = (target.concat(), theirs.concat());
    let is_own = is_own_key(&key, table) || key == target;
    let is_general = KEYS.contains(&&*key) || key == "name";
    let names_table = |ending: String| {
        ending
            .strip_prefix(&target)
            .is_some_and(|rest| rest == key || is_own && (rest.is_empty() || KEYS.contains(&rest)))
    };
    match endings().position(names_table) {
        Some(0) => 3,
        Some(_) => 2,
        None => {
            u8::from(!is_general && (endings().any(|it| it == key) || bare(&own) == bare(&theirs)))
        }
    }
}

/// Whether a column's name says that it points at another row of its own table.
pub fn points_back(column: &str) -> bool {
    words(column)
        .iter()
        .any(|word| ["parent", "manager", "report", "boss", "supervisor"].contains(&&**word))
}
