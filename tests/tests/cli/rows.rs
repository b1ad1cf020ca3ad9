//! `foc query --rows`: the failing rows with all their columns.

use crate::Folder;
use crate::everyday::shop;

const NOTES: &str = "id,note,size\n1,\"a, \"\"b\"\"\nc\",007\n2,fine,1\n3,=1+1,-2\n4,,\n";
const ODD: &str = "query -e 'deny odd(r in T): r.id != 2' T.csv --rows";

#[test]
fn rows_come_whole_and_no_cell_is_a_formula() {
    let folder = Folder::new().with("T.csv", NOTES);
    let rows = NOTES.replace("2,fine,1\n", "");
    folder.foc(ODD).prints(1, &rows.replace("=1+1", "'=1+1"));
    folder.foc(&format!("{ODD} --raw -o odd.csv")).prints(1, "");
    assert_eq!(folder.read("odd.csv"), rows);
    folder.foc(&format!("{ODD} --limit 0")).prints(1, "id,note,size\n");
}

#[test]
fn parquet_holds_the_same_rows() {
    let folder = Folder::new().with("T.csv", NOTES);
    folder.foc(&format!("{ODD} -o odd.parquet")).prints(1, "");
    let again = folder.foc("query -e 'query all(r in odd): true' odd.parquet --rows --raw");
    again.prints(0, &NOTES.replace("2,fine,1\n", ""));
}

#[test]
fn a_constraint_gives_its_rows() {
    let done = shop().foc("query -e 'unique clients(mail)' shop/clients.csv --rows");
    done.prints(1, "id,mail\ndun,a@x\n");
}

#[test]
fn it_needs_one_row_variable_and_spares_the_data() {
    let folder = Folder::new().with("T.csv", NOTES);
    for head in ["x): T(id: x)", "a b in T): a < b"] {
        folder.foc(&format!("query -e 'query q({head}' T.csv --rows")).refuses("one");
    }
    folder.foc(&format!("{ODD} -o T.csv")).refuses("T.csv");
    assert_eq!(folder.read("T.csv"), NOTES);
}
