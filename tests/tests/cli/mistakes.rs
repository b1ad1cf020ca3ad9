//! Errors, which end with status 2 and no verdict, and warnings, which change no result.

use crate::Folder;

#[test]
fn a_mistake_in_a_rule_has_a_place_and_a_caret() {
    let folder = Folder::new().with("bad.fo", "check a:\n  forall x. Town(y);\n");
    for line in ["check bad.fo map.lp", "query bad.fo map.lp", "compile bad.fo", "gaifman bad.fo"] {
        folder.foc(line).refuses("`y` is not bound").says("bad.fo:2:18").says("^");
    }
}

#[test]
fn what_the_data_lacks_is_an_error_before_any_rule_runs() {
    let folder = Folder::new().with("Stop.csv", "name,zone\nash,north\n");
    for (rule, message) in [
        ("exists x. Twn(x)", "no relation `Twn`; the nearest is `Town`"),
        ("exists x. Road(x)", "`Road` has arity 2 in the data"),
        ("exists x. Stop(zome: x)", "no column `zome`; the nearest is `zone`"),
    ] {
        let line =
            format!("check -e 'check a: Town(_) & Stop(_,_); check b: {rule}' map.lp Stop.csv");
        folder.foc(&line).refuses(message);
    }
}

#[test]
fn wrong_arguments_and_files_are_named() {
    let folder = Folder::new().with("cut.gr", "p tw 3 2\n1 2\n");
    for (line, message) in [
        ("check", "<RULES>"),
        ("check rules.fo", "no data is given"),
        ("check absent.fo map.lp", "absent.fo"),
        ("check rules.fo absent.lp", "absent.lp"),
        ("check -e true cut.gr", "cut.gr"),
        ("check map.lp rules.fo", "read as the rules, which come before the data"),
        ("check rules.fo map.lp --rule serve", "the nearest is `served`"),
        ("check rules.fo map.lp --plan fast", "possible values: auto, loops, automaton, textbook"),
        ("check rules.fo map.lp --cover lids", "no cover `lids`"),
        ("check rules.fo map.lp --threads 0", "--threads"),
        ("check rules.fo map.lp --timeout 0", "seconds above 0"),
        ("check rules.fo map.lp --limit some", "--limit"),
        ("check rules.fo map.lp --format nonsense", "nonsense"),
        ("compile rules.fo -e true", "either a rules file or -e"),
        ("verify", "unrecognized subcommand"),
    ] {
        folder.foc(line).refuses(message);
    }
}

#[test]
fn likely_slips_get_a_warning_and_still_a_verdict() {
    for (rule, warning, status, out) in [
        ("forall x y. !Road(x,x)", "`y` is never used", 0, "main: true\n"),
        ("exists x. x != x", "this compares `x` with itself", 1, "main: false\n"),
        ("exists x. Town(x) -> Depot(x)", "`exists` over `->`", 0, "main: true\n  x = ash\n"),
        ("Town(\"Bay\")", "the data has no element \"Bay\"", 1, "main: false\n"),
    ] {
        let done = Folder::new().foc(&format!("check -e '{rule}' map.lp"));
        assert_eq!(done.exits(status).says(&format!("warning: {warning}")).out, out);
    }
}

#[test]
fn a_warning_is_given_once_for_many_graphs() {
    let done = Folder::new().with("two.g6", "Bw\nB?\n").foc("check -e !E(7,_) two.g6").exits(0);
    assert_eq!(done.err.matches("warning: ").count(), 1, "{done:#?}");
}

#[test]
fn counting_all_elements_is_no_slip() {
    Folder::new().foc("check -e 'exists=4 x. x = x' map.lp").prints(0, "main: true\n  x = ash\n");
}

#[test]
fn a_distance_runs_only_over_a_definition_that_is_a_relation() {
    let folder = Folder::new().with("T.lp", "T(ash,a,a,cove).");
    let line = |body: &str| {
        let definitions = format!("def d(a,b,c) := T(a,b,b,c); def e(x,y) := {body};");
        format!("check -e '{definitions} dist[e](\"ash\",\"cove\") <= 1' map.lp T.lp")
    };
    for body in ["Town(x)", "Road(x,y) | Town(y)", "d(x,_,y)", "Road(x,y) & Town(y)"] {
        folder.foc(&line(body)).refuses("a distance cannot run over `e`");
    }
    for body in ["T(x,_,_,y)", "Road(x,y) | d(y,\"a\",x)"] {
        folder.foc(&line(body)).prints(0, "main: true\n");
    }
}
