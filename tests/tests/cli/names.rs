//! Awkward names stay text in every kind of output.

use serde_json::json;

use crate::Folder;

const NAMES: [&str; 6] =
    ["say \"no\"", "two\nlines", "back\\N\\", "\u{1b}[31mred", "<b>&lt;</b>", "a,\u{9b}\u{202e}b"];

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn folder() -> Folder {
    Folder::new().with("P.csv", &format!("name\n{}\n", NAMES.map(quoted).join("\n")))
}

#[test]
fn text_escapes_what_could_drive_a_terminal() {
    let report = r#"main: 6 answers
  x = say "no"
  x = two\nlines
  x = back\N\
  x = \u{1b}[31mred
  x = <b>&lt;</b>
  x = a,\u{9b}\u{202e}b
"#;
    folder().foc("check -e P(x) P.csv").prints(0, report);
    let done = folder().foc(r#"check -e 'exists x. x = "\u{1b}[31mred"' P.csv"#);
    done.prints(0, "main: true\n  x = \\u{1b}[31mred\n");
}

#[test]
fn json_keeps_names_exactly_and_holds_no_control_character() {
    let done = folder().foc("check -e P(x) P.csv --json").exits(0);
    assert_eq!(done.json()[0][0]["answers"], json!(NAMES.map(|name| [name])));
    assert!(!done.out.trim_end().contains(char::is_control), "{done:#?}");
}

#[test]
fn csv_reads_back_as_the_same_names() {
    let written = folder().foc("query -e P(x) P.csv").exits(0).out;
    assert!(written.starts_with("x\n\"say \"\"no\"\"\"\n\"two\nlines\"\n"), "{written:?}");
    let folder = folder().with("Q.csv", &written);
    folder.foc("check -e 'forall x. P(x) <-> Q(x)' P.csv Q.csv").prints(0, "main: true\n");
}

#[test]
fn dot_has_names_only_as_escaped_labels() {
    let folder = folder().with("R.csv", "\"c\"\"\\\",d,e\n\"two\nlines\",y,z\n");
    folder.foc("check -e P(x) P.csv R.csv --draw names.dot").exits(0);
    let dot = folder.read("names.dot");
    for label in [
        r#"x = say \"no\"\nP"#,
        r"x = two\\nlines\nP",
        r"x = back\\N\\\nP",
        r"x = \\u{1b}[31mred\nP",
        r"x = <b>&amp;lt;</b>\nP",
        r"x = a,\\u{9b}\\u{202e}b\nP",
        r#"c\"\\"#,
    ] {
        assert!(dot.contains(&format!("[label=\"{label}\", ")), "no {label} in {dot}");
    }
    assert!(!dot.contains(|c: char| c.is_control() && c != '\n'), "{dot:?}");
}

#[test]
fn a_table_answers_to_its_file_s_name_in_quotes() {
    let folder = Folder::new().with("order items.csv", "unit price\n100\n");
    for relation in ["order_items", "\"order items\""] {
        let line = format!("query -e '{relation}(\"unit price\": p)' 'order items.csv'");
        folder.foc(&line).prints(0, "p\n100\n");
    }
}
