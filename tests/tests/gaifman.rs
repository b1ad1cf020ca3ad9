//! The printed normal form has the right shape, read from its text alone, and the right meaning.

use std::collections::HashMap;

use fastrand::Rng;
use fo_check_compiler::internal::syntax::{
    Bound, Comparison, Expr, ExprKind, ItemKind, Quantifier, Term,
};
use fo_check_compiler::internal::{Layout, Source, normal_form};
use fo_check_tests::data::Data;
use fo_check_tests::differential::{ELEMENTS, compare_normal_form};
use fo_check_tests::oracle::Rules;
use fo_check_tests::random::{self, DEFINITIONS, Formulas};

fn form(text: &str) -> Result<String, String> {
    form_as(text, Layout::ALL)
}

fn form_as(text: &str, layouts: &[Layout]) -> Result<String, String> {
    normal_form(&Source::new(None, text.into()), layouts)
        .map(|form| form.0)
        .map_err(|error| error.to_string())
}

/// What the definitions so far have been shown to be.
#[derive(Default)]
struct Shape<'a> {
    radii: HashMap<&'a str, u32>,
    basic: Vec<&'a str>,
}

type Offsets<'a> = Vec<(&'a str, u32)>;

fn variable(term: &Term) -> Option<&str> {
    if let Term::Variable(name) = term { Some(&name.text) } else { None }
}

fn conjuncts(expr: &Expr) -> &[Expr] {
    if let ExprKind::And(all) = &expr.kind { all } else { std::slice::from_ref(expr) }
}

impl<'a> Shape<'a> {
    /// The radius of a local formula. Panics if it is not one.
    fn radius(&self, expr: &'a Expr, offsets: &mut Offsets<'a>) -> u32 {
        let offset = |name: &str| offsets.iter().rev().find(|entry| entry.0 == name).unwrap().1;
        let own = expr.terms().into_iter().filter_map(variable).map(offset);
        match &expr.kind {
            ExprKind::Atom { name, .. } => {
                assert!(!self.basic.contains(&&*name.text), "a sentence inside a local formula");
                own.max().unwrap_or(0) + self.radii.get(&*name.text).unwrap_or(&0)
            }
            ExprKind::Distance { bound, .. } => own.min().unwrap() + bound.number,
            ExprKind::Quantified { quantifier, variables, body } => {
                assert!(*quantifier != Quantifier::Forall && variables.len() == 1);
                let (bound, guard) = (&*variables[0].text, &conjuncts(body)[0]);
                let balls = if let ExprKind::Or(all) = &guard.kind {
                    all
                } else {
                    std::slice::from_ref(guard)
                };
                let reach = |ball: &Expr| {
                    let ends: Vec<&str> = ball.terms().into_iter().filter_map(variable).collect();
                    assert!(
                        ends.len() == 2 && ends.contains(&bound),
                        "a quantifier without its distance"
                    );
                    offset(ends[usize::from(ends[0] == bound)])
                        + match &ball.kind {
                            ExprKind::Equal(..) => 0,
                            ExprKind::Distance {
                                bound: Bound { comparison: Comparison::AtMost, number },
                                ..
                            } => *number,
                            _ => panic!("a quantifier without its distance"),
                        }
                };
                let reach = balls.iter().map(reach).max().unwrap();
                offsets.push((bound, reach));
                let inner = conjuncts(body)[1..]
                    .iter()
                    .map(|c| self.radius(c, offsets))
                    .fold(reach, u32::max);
                offsets.pop();
                inner
            }
            _ => expr
                .operands()
                .iter()
                .map(|operand| self.radius(operand, offsets))
                .max()
                .unwrap_or(0),
        }
    }

    fn basic(&self, expr: &'a Expr, radius: u32, count: usize) {
        let ExprKind::Quantified { quantifier: Quantifier::Exists, variables, body } = &expr.kind
        else {
            panic!()
        };
        assert_eq!(variables.len(), count);
        let (apart, local) = conjuncts(body).split_at(count * (count - 1) / 2);
        let pairs =
            (0..count).flat_map(|j| (0..j).map(move |i| [i, j].map(|v| Some(&*variables[v].text))));
        for (conjunct, pair) in apart.iter().zip(pairs) {
            let ExprKind::Distance { over, ends, bound } = &conjunct.kind else { panic!() };
            assert!(over.is_empty() && ends.each_ref().map(variable) == pair);
            assert_eq!(*bound, Bound { comparison: Comparison::Greater, number: 2 * radius });
        }
        assert!(
            local.len() == count || local.iter().all(|c| matches!(c.kind, ExprKind::Truth(true)))
        );
        for (conjunct, name) in local.iter().zip(variables) {
            assert!(self.radius(conjunct, &mut vec![(&name.text, 0)]) <= radius);
        }
    }

    /// A Boolean combination of basic sentences and of formulas local around the head.
    fn rule(&self, expr: &'a Expr, head: &Offsets<'a>) {
        match &expr.kind {
            ExprKind::Not(_) | ExprKind::And(_) | ExprKind::Or(_) => {
                expr.operands().iter().for_each(|e| self.rule(e, head))
            }
            ExprKind::Atom { name, .. } if self.basic.contains(&&*name.text) => {}
            _ => _ = self.radius(expr, &mut head.clone()),
        }
    }
}

/// Checks every definition against the comment above it, and gives the number of basic sentences.
fn check_shape(text: &str) -> usize {
    let (rules, mut shape) = (Rules::parse(text), Shape::default());
    for item in &rules.0 {
        let mut head: Offsets<'_> = item.parameters.iter().map(|name| (&*name.text, 0)).collect();
        let comment = text[..item.name.span.start].lines().rev().nth(1).unwrap_or_default();
        let numbers: Vec<u32> =
            comment.split([' ', ',']).filter_map(|word| word.parse().ok()).collect();
        if item.kind != ItemKind::Definition {
            shape.rule(&item.body, &head);
        } else if comment.starts_with("# basic local sentence") {
            shape.basic(&item.body, numbers[0], numbers[1] as usize);
            shape.basic.push(&item.name.text);
        } else {
            let radius = shape.radius(&item.body, &mut head);
            assert!(
                radius <= numbers.first().copied().unwrap_or(0),
                "{} looks {radius} far",
                item.name.text
            );
            shape.radii.insert(&item.name.text, radius);
        }
    }
    shape.basic.len()
}

fn check_meaning(text: &str, form: &str, rng: &mut Rng, rank: usize) {
    for data in [(); 3].map(|()| random::structure(rng, ELEMENTS[rank])) {
        compare_normal_form(text, form, &data);
    }
}

/// How many of the seeds' rules get a normal form. The others must get the refusal.
fn sample(seeds: u64, head: &str, scope: usize, rank: usize, counting: bool) -> u64 {
    sample_as(Layout::ALL, seeds, head, scope, rank, counting)
}

fn sample_as(
    layouts: &[Layout],
    seeds: u64,
    head: &str,
    scope: usize,
    rank: usize,
    counting: bool,
) -> u64 {
    let (mut formed, mut basics) = (0, 0);
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let formula = Formulas { rng, counting, parts: Vec::new() }.quantified(scope, rank);
        let text = format!("{DEFINITIONS}{head}: {formula}");
        match form_as(&text, layouts) {
            Ok(form) => {
                basics += check_shape(&form);
                check_meaning(&text, &form, rng, scope + rank - 1);
                formed += 1;
            }
            Err(refusal) => {
                assert!(refusal.contains("normal form is past the limit of"), "{refusal}")
            }
        }
    }
    assert!(basics > 0);
    formed
}

#[test]
fn nine_in_ten_sentences_of_rank_three_get_a_right_form() {
    let formed = sample(50, "check c", 0, 3, false);
    assert!(formed >= 45, "{formed} of 50");
}

#[test]
fn queries_get_local_formulas_around_their_variables() {
    assert_eq!(sample(60, "query q(x0)", 1, 1, true), 60);
    assert_eq!(sample(40, "query q(x0,x1)", 2, 1, false), 40);
}

#[test]
fn counting_sentences_get_a_right_form_or_the_refusal() {
    assert!(sample(60, "check c", 0, 2, true) >= 54);
}

#[test]
fn compact_forms_are_right_too() {
    let compact = &[Layout::Compact];
    assert_eq!(sample_as(compact, 150, "query q(x0)", 1, 1, true), 150);
    assert_eq!(sample_as(compact, 60, "query q(x0,x1)", 2, 1, true), 60);
    assert!(sample_as(compact, 60, "check c", 0, 2, true) >= 57);
    assert!(sample_as(compact, 40, "query q(x0)", 1, 2, true) >= 36);
    assert!(sample_as(compact, 40, "check c", 0, 3, true) >= 36);
}

/// With few marks on long paths, each way of counting the far ones decides some answer.
#[test]
fn far_values_are_counted_exactly() {
    let each = (2..=4).map(|count| {
        format!(
            "query one{count}(x): exists>={count} y. P(y) & !E(x,y) & !E(y,x) & y != x;
             check all{count}: exists>={count} y. P(y);"
        )
    });
    let text = format!(
        "{} query two(x,z): Q(x) & Q(z) & exists>=2 y. P(y) & !E(x,y) & y != z;",
        String::from_iter(each)
    );
    let form = form_as(&text, &[Layout::Compact]).unwrap();
    check_shape(&form);
    for rng in &mut Vec::from_iter((0..150).map(Rng::with_seed)) {
        let (mut data, mut at) = (Data { len: 50, relations: Vec::new() }, rng.usize(..9));
        let steps = (0..rng.usize(1..7)).map(|_| {
            at += [1, 1, 1, 2, 2, 3, 5, 9, 12][rng.usize(..9)];
            at
        });
        let marks = Vec::from_iter(steps.filter(|&at| at < 49));
        data.add("E", 2, (1..50).map(|v| vec![v - 1, v]));
        data.add("P", 1, marks.iter().map(|&v| vec![v]));
        data.add("Q", 1, marks.iter().flat_map(|&v| [vec![v - 1], vec![v]]));
        compare_normal_form(&text, &form, &data);
    }
}

#[test]
fn texts_that_use_all_the_language_keep_their_meaning() {
    let mut formed = 0;
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let text = random::text(rng);
        if let Some(form) =
            form(&text).ok().filter(|_| Rules::parse(&text).steps(ELEMENTS[4]) < 1e6)
        {
            check_meaning(&text, &form, rng, 4);
            formed += 1;
        }
    }
    assert!(formed >= 50, "{formed} of 100");
}

#[test]
fn a_form_that_could_not_be_read_back_is_refused_under_its_rule() {
    let wide = "exists>1 x. dist[E](2,x) != 0 | W(w,y,x,7) | N() | (Q(y) | E(x,w)) & F(w,_)";
    let text = format!("check a: true;\nquery b(y,w): {wide};\ncheck c: true");
    check_shape(&form(&text).unwrap());
    let refusal = form_as(&text, &[Layout::Plain]).unwrap_err();
    assert!(
        refusal.contains("normal form is past the limit") && refusal.contains(":2:7"),
        "{refusal}"
    );
}

#[test]
fn definitions_take_no_relation_s_name() {
    let form = form("exists x y. local_1(x) & basic_1(y) & !link_1(x,y)").unwrap();
    assert!(form.contains("def basic__1()") && !form.contains("def local_1("), "{form}");
    check_shape(&form);
}

#[test]
fn the_shape_test_rejects_a_formula_that_is_not_local() {
    for wrong in [
        "query q(x): exists y. P(y) & !E(x,y)",
        "# local formula: radius 1\ndef l(x) := exists y. dist(x,y) <= 2 & P(y); query q(x): l(x)",
        "# basic local sentence: radius 2, count 2\ndef b() := exists x y. dist(x,y) > 3 & P(x) & P(y); check c: b()",
    ] {
        assert!(std::panic::catch_unwind(|| check_shape(wrong)).is_err(), "{wrong}");
    }
}
