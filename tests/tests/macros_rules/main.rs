//! Every macro, in each of its forms and under every plan.

use fo_check::{Checker, ErrorKind, Options, Plan, Query, Reader, fo_check, fo_query, fo_rules};

fo_rules!("road-map.fo");
fo_rules!("road-map.fo" as textbook, plan = textbook);
fo_rules!("lenient.fo");

const TRIANGLE: Checker = fo_check!("exists x1 x2 x3. E(x1,x2) & E(x2,x3) & E(x3,x1)");
static ENDS: Query = fo_query!("exists=1 y. E(x,y)");

fn shareable<T: Send + Sync + Copy + 'static>(rule: T) -> T {
    rule
}

#[test]
fn each_macro_gives_its_answers() -> fo_check::Result<()> {
    let roads = Reader::new().read("p tw 4 4\n1 2\n2 3\n3 1\n3 4\n")?;
    let verdict = std::thread::scope(|s| s.spawn(|| shareable(TRIANGLE).check(&roads)).join());
    assert_eq!(verdict.unwrap()?.to_string(), "true: x1 = 1, x2 = 2, x3 = 3");
    assert_eq!(Vec::from_iter(shareable(ENDS).select(&roads)?.iter()), [["4"]]);
    assert_eq!((TRIANGLE.name(), road_map::DEAD_END.name()), ("main", "dead_end"));

    let lonely = fo_check!("forall x. exists>=2 y. E(x,y)", plan = textbook);
    assert_eq!(lonely.check(&roads)?.to_string(), "false: x = 4");
    let ends = fo_query!("exists=1 y. E(x,y)", plan = textbook,);
    assert_eq!(Vec::from_iter(ends.select(&roads)?.iter()), [["4"]]);

    let map = Reader::new()
        .read("Road(a,b). Road(b,a). Road(b,c). Road(c,d). Town(a). Town(d). Depot(b).")?;
    let usual = (road_map::SERVED, road_map::TWO_APART, road_map::DEAD_END, road_map::ONE_WAY);
    let normal = (textbook::SERVED, textbook::TWO_APART, textbook::DEAD_END, textbook::ONE_WAY);
    for plan in [Plan::Auto, Plan::Loops, Plan::Automaton, Plan::Textbook] {
        let options = Options::new().plan(plan);
        let (served, apart, ends, one_way) = if plan == Plan::Textbook { normal } else { usual };
        assert_eq!(served.check_with(&map, &options)?.to_string(), "false: x = d");
        assert_eq!(apart.check_with(&map, &options)?.to_string(), "true: x = a, y = d");
        assert_eq!(Vec::from_iter(ends.select_with(&map, &options)?.iter()), [["a"], ["d"]]);
        let one_way = one_way.select_with(&map, &options)?;
        assert_eq!(one_way.variables(), ["y", "x"]);
        assert_eq!(Vec::from_iter(one_way.iter()), [["c", "b"], ["d", "c"]]);
    }

    let wrong_plan = TRIANGLE.check_with(&roads, &Options::new().plan(Plan::Textbook)).unwrap_err();
    assert!(wrong_plan.to_string().contains("`plan = textbook`"), "{wrong_plan}");
    assert_eq!(TRIANGLE.check(&map).unwrap_err().kind(), ErrorKind::Mismatch);
    Ok(())
}

#[test]
fn a_file_has_the_rules_that_it_imports() -> fo_check::Result<()> {
    let map = Reader::new().read("Road(a,b). Road(b,c). Town(a). Depot(b).")?;
    assert_eq!(lenient::ONE_WAY.select(&map)?.len(), 2);
    assert!(lenient::FEW_ONE_WAY.select(&map)?.holds());
    assert!(!lenient::FEWER_ONE_WAY.select(&map)?.holds());
    Ok(())
}
