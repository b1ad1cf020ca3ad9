"""`fo_check.check` on files, and what a report offers."""

import datetime
import doctest
import json
import pickle
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest

import fo_check

ROOT = Path(__file__).parents[3]
ORDERS = ROOT / "generated-examples/src/orders.fo", ROOT / "generated-examples/data/orders"
ROADS = {"Road": [("a", "b"), ("b", "a"), ("b", "c"), ("c", "d")]}
RULES = """
deny one_way(x, y): Road(x,y) & !Road(y,x);
check two_way: forall x y. Road(x,y) -> Road(y,x);
check some: exists x y. Road(x,y);
query start(x): Road(x,_);
"""


def foc(*words, **options):
    command = [sys.executable, "-m", "fo_check", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, **options)


def test_a_report_has_each_kind_of_rule():
    report = fo_check.check(RULES, tables=ROADS, limit=1)
    assert list(report) == ["one_way", "two_way", "some", "start"]
    assert [it.holds for it in report.values()] == [False, False, True, None]
    assert [it.count for it in report.values()] == [2, None, None, 3]
    assert report["one_way"].answers == [("b", "c")]
    assert report["two_way"].witness == {"x": "b", "y": "c"}
    assert not report.holds and not report
    assert fo_check.check(RULES, tables=ROADS, rule=["some", "start"]).holds
    assert len(fo_check.check(RULES, tables=ROADS, limit=None)["start"].answers) == 3
    assert pickle.loads(pickle.dumps(report)) == report
    with pytest.raises(KeyError, match="there are one_way, two_way"):
        report["oneway"]


def test_it_gives_what_the_command_does():
    feed = ROOT / "generated-examples/data/feed-broken.zip"
    for rules, data in [ORDERS, ("@gtfs", feed)]:
        report, done = fo_check.check(rules, data), foc("check", rules, data, "--json")
        assert done.returncode == int(not report.holds)
        for rule, result in zip(json.loads(done.stdout)["rules"], report.values(), strict=True):
            assert (rule["name"], rule.get("holds")) == (result.name, result.holds)
            assert rule.get("answers", []) == [list(it) for it in result.answers]
            rows = {name: {**vars(row)} for name, row in result.rows.items()}
            assert {
                name: {"name": name, "sheet": None, "key": {}, **it}
                for name, it in rule.get("rows", {}).items()
            } == rows
    assert repr(fo_check.check(*ORDERS)) + "\n" == foc("check", *ORDERS).stdout


def test_the_command_has_its_statuses_and_reads_edits(write):
    assert foc("--version").stdout == f"foc {fo_check.__version__}\n"
    assert [foc(*words).returncode for words in [["check"], ["check", "-e", "(", "."]]] == [2, 2]
    edit = '{"insert": {"P": [["b"]]}}\n'
    done = foc("live", "-e", 'deny two(x): P(x) & x = "b"', write("p.lp", "P(a)."), input=edit)
    assert (done.returncode, json.loads(done.stdout.splitlines()[1])["rules"][0]["count"]) == (1, 1)


def test_flags_are_keywords(write):
    table = write("-T.csv", "title\na;NA\nb;1,5\n")
    flags = {"header": False, "delimiter": ";", "skip_lines": 1, "null": ["NA"]}
    report = fo_check.check("T(x, y) & y < 2", f"T={table}", decimal_comma=True, **flags)
    assert report["main"].answers == [("b", "1,5")]
    edges = write("g.edges", "1 2\n")
    assert fo_check.check("E(x,y)", [edges], undirected=True, plan="loops")["main"].count == 2
    fo_check.check("exists x. E(x,x)", edges, junit=table.with_name("out.xml"))
    assert 'failures="1"' in table.with_name("out.xml").read_text()


@pytest.mark.parametrize(
    ("kind", "message", "arguments", "keywords"),
    [
        (fo_check.Error, "the variable `y` is not bound", ["check a: Road(y,y)"], {}),
        (fo_check.Error, "no relation `Rod`; the nearest is `Road`", ["Rod(x,y)"], {}),
        (fo_check.Error, "missing.csv", ["missing(x)", "missing.csv"], {}),
        (fo_check.Error, "--json", ["Road(x,y)", "--json"], {}),
        (fo_check.Error, "cannot read no.fo", [Path("no.fo")], {}),
        (fo_check.Error, "give pathlib.Path", ["rules.fo"], {}),
        (fo_check.Error, "the nearest is `some`", [RULES], {"rule": "som"}),
        (fo_check.Error, "invalid value 'fast'", [RULES], {"plan": "fast"}),
        (fo_check.Error, "invalid value '-1'", [RULES], {"limit": -1}),
        (fo_check.Error, "no data is given", [RULES], {"tables": None}),
        (fo_check.Error, "memory is a number of bytes", [RULES], {"memory": "much"}),
        (TypeError, "try `undirected`", [RULES], {"undirect": True}),
        (TypeError, "True or False", [RULES], {"header": "no"}),
        (TypeError, "give a table as tables=", [RULES, ROADS], {}),
    ],
)
def test_mistakes_are_explained(kind, message, arguments, keywords):
    with pytest.raises(kind, match=re.escape(message)):
        fo_check.check(*arguments, **{"tables": ROADS, **keywords})


def test_warnings_are_issued_at_the_call_and_kept():
    items = [{"price": "1"}, {"price": "N/A"}]
    with pytest.warns(fo_check.RuleWarning, match="N/A") as caught:
        report = fo_check.check("deny free(i in items): i.price <= 0", tables={"items": items})
    assert [str(it.message) for it in caught] == report.warnings
    assert caught[0].filename == __file__


def test_a_failed_assertion_lists_the_counterexamples():
    report = fo_check.check(RULES, tables=ROADS)
    with pytest.raises(AssertionError) as failure:
        report.assert_holds()
    assert str(failure.value).splitlines() == [
        "2 rules fail: one_way, two_way",
        "one_way: false, 2 answers",
        "  x = b, y = c",
        "  x = c, y = d",
        "two_way: false: x = b, y = c",
    ]
    report["some"].assert_holds()


def test_answers_become_an_arrow_table():
    report = fo_check.check(RULES, tables=ROADS)
    assert report["one_way"].to_arrow().to_pydict() == {"x": ["b", "c"], "y": ["c", "d"]}
    assert report["two_way"].to_arrow().to_pylist() == [{"x": "b", "y": "c"}]


def test_names_stay_text_in_a_notebook():
    name, tags, texts = "<img src=x onerror='go()'>&lt;$a$\x1b[2J\u202e", set(), []

    class Page(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.add(tag)

        def handle_data(self, data):
            texts.append(data)

    rules = 'query cell(r in T): r."<b>" > 0 | true; check all: forall x. !T(x); query n(x): T(x)'
    with pytest.warns(fo_check.RuleWarning):
        report = fo_check.check(rules, tables={"T": [{"<b>": name}]})
    Page().feed(report._repr_html_())
    assert tags == {"div", "table", "thead", "tbody", "tr", "th", "td", "code", "strong", "pre"}
    assert sum(text.startswith("<img src=x onerror='go()'>&lt;$a$") for text in texts) == 3
    assert not re.search("[\x1b\u202e]", "".join(texts) + repr(report))


def test_importing_needs_no_other_package():
    code = """if True:
        import sys
        sys.modules.update(dict.fromkeys("pandas pyarrow networkx dask distributed numpy".split()))
        import fo_check
        assert fo_check.check("exists x. P(x)", tables={"P": ["a"]}).holds
        fo_check.dask.check(None, "P(x)", "p.csv")"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stderr.endswith('a cluster needs Dask: pip install "fo-check[dask]"\n')


def test_the_docstrings_are_true():
    for module in [fo_check, fo_check._live]:
        failed, tried = doctest.testmod(module)
        assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_prints_what_it_shows(page, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    blocks = re.findall(
        r"```python\n(.*?)```(?:\s*```text\n(.*?)```)?", Path(page).read_text(), re.S
    )
    assert blocks
    for code, shown in blocks:
        exec(code, names)
        assert capsys.readouterr().out == shown


def test_parameters():
    rules = "param least = 2; query late(r in T): r.n >= $least & r.day > $day & r.code != $code"
    rows = [{"n": n, "day": f"2024-0{2 * n - 1}-01", "code": "7"} for n in (1, 2, 3)]

    def count(**params):
        return fo_check.check(rules, tables={"T": rows}, params=params)["late"].count

    assert count(day=datetime.date(2024, 2, 1), code="07") == 2
    assert count(day="2024-02-01", code="07", least=2.5) == 1
    assert count(day="2024-02-01", code=7.0) == 0
    with pytest.raises(fo_check.Error, match=r"`\$day` is not set"):
        count(code=1)
    with pytest.raises(fo_check.Error, match="the nearest is `least`"):
        count(day="", code=1, lest=1)
    with pytest.raises(TypeError, match="a number, a text or a date, not list"):
        count(day=[], code=1)
