//! Each type of field means what it means in Rust.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use fo_check::{fo_assert, fo_find};

/// The first position of each row that a rule finds.
macro_rules! firsts {
    ($($call:tt)*) => {
        Vec::from_iter(fo_find!($($call)*).unwrap().into_iter().map(|row| row.0.clone()))
    };
}

#[test]
fn whole_numbers_are_exact_at_every_width() {
    let wide = [(u128::MAX,), (u128::MAX - 1,), (1 << 63,), ((1 << 63) - 1,), (1 << 58,), (0,)];
    let signed = [(i64::MIN,), (i64::MAX,), (-1,), (i32::MIN.into(),), (1 << 58,), (0,)];
    assert_eq!(
        firsts!("query q(a in A): exists b in B. a.0 = b.0", A = &wide, B = &signed),
        [(1 << 63) - 1, 1 << 58, 0]
    );
    assert_eq!(
        firsts!("query q(a in A): a.0 > $most", A = &wide, most = u128::MAX - 1),
        [u128::MAX]
    );
    assert_eq!(firsts!("query q(b in B): b.0 < -1", B = &signed), [i64::MIN, i32::MIN.into()]);
    assert_eq!(firsts!("query q(b in B): b.0 + 1 > 9223372036854775807", B = &signed), [i64::MAX]);
    assert_eq!(firsts!("query q(b in B): b.0 = $p", B = &signed, p = i64::MIN), [i64::MIN]);

    let nanos = [(1_700_000_000_000_000_001u64,), (1_700_000_000_000_000_002,)];
    assert_eq!(firsts!("query q(a in T): exists b in T. b.0 - a.0 = 1", T = &nanos), [nanos[0].0]);
    assert_eq!(
        firsts!(r#"query q(a in T): text(a.0) = "1700000000000000002""#, T = &nanos),
        [nanos[1].0]
    );

    let edges = [(u64::MAX, 3), (3, u64::MAX - 1), (5_000_000_000, u64::MAX)];
    assert_eq!(fo_find!("E(x,y) & x > y", E = &edges).unwrap(), [(u64::MAX, 3)]);
    assert_eq!(fo_find!("E(x, 18446744073709551615)", E = &edges).unwrap(), [5_000_000_000]);
    assert_eq!(
        fo_find!("E(x,y) & x < 0", E = [(i128::MIN, -5), (7, 0)]).unwrap(),
        [(i128::MIN, -5)]
    );
}

#[test]
fn floats_are_equal_by_value_and_nan_is_empty() {
    let doubles = [(0.1,), (-0.0,), (2.0,), (f64::NAN,), (f64::INFINITY,), (1e300,)];
    assert_eq!(
        firsts!(
            "query q(a in A): exists b in B. a.0 = b.0",
            A = &doubles,
            B = [(0u8,), (2,)].iter()
        ),
        [0.0, 2.0]
    );
    assert_eq!(
        firsts!("query q(a in A): exists b in B. a.0 = b.0", A = &doubles, B = &[(0.1f32,)]),
        [0.1]
    );
    assert_eq!(firsts!("query q(a in A): a.0 >= 2", A = &doubles), [2.0, f64::INFINITY, 1e300]);
    assert!(firsts!("query q(a in A): !(a.0 = a.0 + 0) & !(a.0 > 0)", A = &doubles)[0].is_nan());
    fo_assert!("sum{a.0 for a in A} = 0.3", A = &[(0.1,), (0.2,)]);

    let weights = [(1u8, 2u8, 0.25), (1, 3, 0.75), (2, 3, 0.5)];
    assert_eq!(fo_find!("W(x,_,_) & sum{w for y w: W(x,y,w)} != 1", W = &weights).unwrap(), [2]);
    assert_eq!(fo_find!("W(_,_,w) & w < 0.6", W = &weights).unwrap(), [0.25, 0.5]);
}

#[test]
fn a_string_is_only_text_and_is_ordered_as_in_rust() {
    let texts = ["10", "9", "", "9.0", "2024-02-29", "e\u{301}", "é", " 9", "Z", "a", "inf"]
        .map(|it| (it,));
    let mut sorted = texts.map(|it| it.0);
    sorted.sort_unstable();
    for (at, text) in sorted.iter().enumerate() {
        assert_eq!(
            firsts!("query q(a in T): count{b in T: b.0 < a.0} = $at", T = &texts, at = at),
            [*text]
        );
        assert_eq!(firsts!("query q(a in T): a.0 = $text", T = &texts, text = text), [*text]);
        assert_eq!(firsts!("query q(a in T): a.0 < $text", T = &texts, text = text).len(), at);
        assert_eq!(fo_find!("P(x) & x < $text", P = &sorted, text = text).unwrap(), sorted[..at]);
    }
    assert_eq!(
        firsts!(r#"query q(a in T): a.0 > "1" & "9" >= a.0"#, T = &texts),
        ["10", "9", "2024-02-29"]
    );
    assert_eq!(fo_find!(r#"P(x) & x > "9" & x < "Z""#, P = &sorted).unwrap(), ["9.0"]);
    assert_eq!(firsts!("query q(a in T): exists b in T. a != b & a.0 = b.0", T = &texts), [""; 0]);
    assert_eq!(
        firsts!(r#"query q(a in T): date(a.0, "%Y-%m-%d") > "2024-01-01""#, T = &texts),
        ["2024-02-29"]
    );
    fo_assert!(r#"max{a.0 for a in T: a.0 =~ "^\\d+$"} = "9""#, T = &texts);
}

#[test]
fn all_kinds_of_string_meet() {
    struct Names<'a> {
        cow: Cow<'a, str>,
        shared: Rc<str>,
        boxed: Option<Box<str>>,
        letter: char,
    }
    let rows =
        [Names { cow: "a".into(), shared: "a".into(), boxed: Some("a".into()), letter: 'a' }];
    fo_assert!(
        r#"exists r in T. r.cow = r.shared & r.boxed = r.letter & r.letter = "a""#,
        T = &rows
    );

    let (owned, lent) = (vec!["a".to_string(), "b".to_string()], vec!["b", "c"]);
    let own: Vec<String> = fo_find!("A(x) & B(x)", A = &owned, B = &lent).unwrap();
    let all: Vec<&str> = fo_find!("B(x) | A(x)", A = &owned, B = lent.clone()).unwrap();
    assert_eq!((own, all), (vec!["b".into()], vec!["a", "b", "c"]));
}

#[test]
fn none_is_an_empty_cell_but_no_empty_string_in_a_join() {
    let rows = [(1, None), (2, Some("")), (3, Some("x"))];
    assert_eq!(firsts!(r#"query q(a in T): a.1 = """#, T = &rows), [1, 2]);
    assert_eq!(firsts!(r#"query q(a in T): a.1 < "y""#, T = &rows), [2, 3]);
    assert_eq!(firsts!("query q(a in T): exists b in B. a.1 = b.0", T = &rows, B = &[("",)]), [2]);
    assert_eq!(fo_find!("T(x,_) & !exists y. T(x,y)", T = &rows).unwrap(), [1]);
}

#[test]
fn a_bool_is_a_word_and_a_number() {
    let rows = [(1, Some(true)), (2, Some(false)), (3, None)];
    assert_eq!(firsts!(r#"query q(a in T): a.1 = "true""#, T = &rows), [1]);
    assert_eq!(firsts!("query q(a in T): a.1 = 0", T = &rows), [2]);
    assert_eq!(firsts!("query q(a in T): a.1 != $p", T = &rows, p = true), [2, 3]);
    assert_eq!(fo_find!(r#"T(x, "false")"#, T = &rows).unwrap(), [2]);
    assert_eq!(fo_find!("T(1, b)", T = &rows).unwrap(), [true]);
    fo_assert!("sum{a.1 for a in T} = 1", T = &rows);
}

#[test]
fn a_key_needs_only_hash_and_eq() {
    #[derive(Hash, PartialEq, Eq)]
    struct Id<'a>(&'a str);
    #[derive(Hash, PartialEq, Eq)]
    enum State {
        Open,
        Closed,
    }
    struct Ticket<'a> {
        id: Id<'a>,
        parent: Option<Id<'a>>,
        r#type: State,
        #[allow(dead_code, reason = "a field that the rule does not name may have any type")]
        notes: std::cell::RefCell<Vec<f32>>,
    }
    let names = String::from("abc");
    let ticket = |id: usize, parent: Option<usize>, r#type| {
        let name = |at: usize| Id(&names[at..=at]);
        Ticket { id: name(id), parent: parent.map(name), r#type, notes: Default::default() }
    };
    let all = [
        ticket(0, None, State::Closed),
        ticket(1, Some(0), State::Open),
        ticket(2, Some(1), State::Open),
    ];
    let stray = fo_find!(
        "query q(t in T): t.type = $open & exists p in T. p.id = t.parent & p.type != $open",
        T = &all,
        open = State::Open,
    );
    assert_eq!(Vec::from_iter(stray.unwrap().iter().map(|it| it.id.0)), ["b"]);
    fo_assert!(r#"exists=1 t in T. t.parent = "" & t."id.0" < "b""#, T = &all);
}

#[test]
fn keys_are_elements_behind_references_too() {
    let (owned, lent) =
        ([PathBuf::from("a"), PathBuf::from("b")], [Path::new("b"), Path::new("c")]);
    let both: Vec<PathBuf> =
        fo_find!("A(x) & B(x)", A = &owned, B = owned[1..].iter().map(Some)).unwrap();
    let other: Vec<&Path> = fo_find!("A(x) & x != $p", A = &lent, p = Path::new("b")).unwrap();
    assert_eq!((both, other), (vec![PathBuf::from("b")], vec![Path::new("c")]));

    let (steps, walls) = ([((0, 0), (0, 1)), ((0, 1), (1, 1))], [(1, 1)]);
    assert_eq!(
        fo_find!("exists y. E(x,y) & Wall(y)", E = &steps, Wall = &walls).unwrap(),
        [(0, 1)]
    );
}

#[test]
fn a_variable_ranges_over_the_elements_of_its_type() {
    #[derive(Clone, Debug, Hash, PartialEq, Eq)]
    struct Shop(u8);
    let (stock, closed) = ([("rope", Shop(1), 7u32), ("tape", Shop(2), 1)], [Shop(3)]);
    assert_eq!(fo_find!("!S(x,_,1)", S = &stock).unwrap(), ["rope"]);
    assert_eq!(fo_find!("!S(_,x,1)", S = &stock, C = &closed).unwrap(), [Shop(1), Shop(3)]);
    assert_eq!(fo_find!("!S(_,x,_) & exists y. C(y)", S = &stock, C = &closed).unwrap(), [Shop(3)]);
    assert_eq!(fo_find!("S(_,_,n) & dist(n, $s) = 1", S = &stock, s = Shop(2)).unwrap(), [1]);
    fo_assert!("def free(s) := !S(_,s,_); !free(_)", S = &stock);
    fo_assert!("(forall x. S(x,_,_)) & count{s: !S(_,s,7)} = 1", S = &stock);
    let steps =
        fo_find!("def step(a,b) := !S(a,_,7) | a = b; reach[step](x,y) & x != y", S = &stock);
    assert_eq!(steps.unwrap(), [("tape", "rope")]);
}

#[test]
fn an_answer_that_its_type_cannot_hold_is_an_error() {
    let error = fo_find!("!A(x)", A = [1u8], B = [1000u32]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the element `1000` of another argument does not fit the type `u8`"
    );
    let error = fo_find!(r#"A(x, 7) & A("7", _)"#, A = [("7", 7)]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "`7` stands for elements of two types; make one of them a parameter"
    );
}

#[test]
fn rows_that_agree_on_an_element_share_a_count() {
    let rows = [(Some(""), 2), (None, 2), (Some("a"), 2), (Some(""), 2)];
    let (edges, rows) =
        (Vec::from_iter((1..200).flat_map(|y| [("", y), ("a", y + 4)])), rows.repeat(20));
    let found = fo_find!(
        "query q(r in rows): count{y: E(r.0, y) & y * y < r.1 * y} = 1",
        rows = &rows,
        E = &edges
    );
    assert_eq!(found.unwrap(), [&(Some(""), 2); 40]);
}
