"""Excel and OpenDocument workbooks."""

import datetime as dt
import warnings
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

import fo_check


def saved(path, rows, merged=(), epoch=CALENDAR_WINDOWS_1900):
    book = openpyxl.Workbook()
    book.epoch, book.active.title = epoch, "T"
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(path)
    return path


def rewritten(path, name, change):
    with zipfile.ZipFile(path) as old:
        files = {it: old.read(it) for it in old.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for own, content in files.items():
            new.writestr(own, change(content) if own == name else content)
    return path


def rows_of(path, *columns, **flags):
    reads = " | ".join(f"len(r.{column}) >= 0" for column in columns)
    rows = fo_check.check(f"query q(r in T): {reads}", path, **flags)["q"].rows.values()
    return [(row.line, *(row.cells[column] for column in columns)) for row in rows]


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_cells_are_what_the_sheet_shows(epoch, tmp_path):
    cells = [(7, "7"), (0.1 + 0.2, "0.3"), (2.0**52, "4503599627370496"), (" 007", " 007")]
    cells += [(True, "true"), (dt.date(2024, 2, 29), "2024-02-29"), (dt.time(9, 5), "09:05:00")]
    cells += [(dt.datetime.fromisoformat("2024-02-29 23:59:59"), "2024-02-29 23:59:59")]
    cells += [(dt.timedelta(hours=30), "108000")]
    path = saved(tmp_path / "a.xlsx", [["c"], *([it[0]] for it in cells)], epoch=epoch)
    assert rows_of(path, "c") == [(row, it[1]) for row, it in enumerate(cells, 2)]


def test_the_year_1900_has_no_leap_day(tmp_path):
    days = [dt.date(1900, 1, 1), dt.date(1900, 2, 28), dt.date(1900, 3, 1)]
    path = saved(tmp_path / "a.xlsx", [["c"], *([day] for day in days)])
    assert [row[1] for row in rows_of(path, "c")] == [str(day) for day in days]


def test_a_row_names_its_sheet_and_its_row_below_a_title(tmp_path):
    rows = [["Orders in May"], [], [None, "id", "sum"], [None, 1, 5], [], [None, 2, -1]]
    path = saved(tmp_path / "shop.xlsx", rows, ["A1:C1"])
    for table, data in [("T", path), ("shop", path), ("U", f"U={path}"), ("T", tmp_path)]:
        result = fo_check.check(f"deny d(r in {table}): r.sum < 0", data)["d"]
        row = result.rows[f"{table}#2"]
        assert (row.file, row.sheet, row.line) == (str(path), "T", 6)


def test_in_a_folder_a_sheet_is_an_added_table(tmp_path):
    saved(tmp_path / "a.xlsx", [["c"], ["y"]])
    (tmp_path / "S.csv").write_text("c\nx\n")
    (tmp_path / "broken.xlsx").write_bytes(b"PK\3\4")
    report = fo_check.check("query a(x): x = x; query b(x): T(x)", tmp_path)
    assert [it.answers for it in report.values()] == [[("x",)], [("y",)]]


def test_merged_cells_make_one_header_and_fill_their_rows(tmp_path):
    rows = [["land", "Q1", None, "Q2", None], [None, "plan", "sold", "plan", "lost"]]
    rows += [["NO", 1, 2, 3, 4], [None, 5, 6, 7, 8], [None, 9]]
    path = saved(tmp_path / "a.xlsx", rows, ["A1:A2", "B1:C1", "D1:E1", "A3:A4"])
    found = rows_of(path, "land", "Q1.plan", "sold", "Q2.plan")
    assert found == [(3, "NO", "1", "2", "3"), (4, "NO", "5", "6", "7"), (5, "", "9", "", "")]


def test_a_formula_is_its_stored_result(tmp_path):
    path = saved(tmp_path / "a.xlsx", [["a", "b"], [2, "=A2*2"]])
    assert rows_of(path, "a") == [(2, "2")]
    with pytest.raises(fo_check.Error, match="formula in B2 whose result is not stored"):
        rows_of(path, "b")

    def solved(sheet):
        return sheet.replace(b"<v />", b"<v>4</v>").replace(b"<v></v>", b"<v>4</v>")

    assert rows_of(rewritten(path, "xl/worksheets/sheet1.xml", solved), "b") == [(2, "4")]


def test_errors_and_totals_get_warnings(tmp_path):
    path = saved(tmp_path / "a.xlsx", [["a", "b"], ["x", "#DIV/0!"], ["y", 1], ["Total", 1]])
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        assert rows_of(path, "b") == [(2, "#DIV/0!"), (3, "1"), (4, "1")]
    told = " ".join(str(it.message) for it in told)
    assert "has the error `#DIV/0!` in B2" in told and "row 4: this last row looks like" in told
    assert rows_of(path, "a", totals=True) == [(2, "x"), (3, "y")]


def test_a_workbook_that_expands_without_end_is_refused(tmp_path):
    path = saved(tmp_path / "a.xlsx", [["a"], ["x"]])
    rewritten(path, "xl/styles.xml", lambda content: content + b" " * (200 << 20))
    with pytest.raises(fo_check.Error, match="expands past the limit"):
        rows_of(path, "a")


def open_document(path, rows):
    names = "".join(
        f' xmlns:{it}="urn:oasis:names:tc:opendocument:xmlns:{it}:1.0"'
        for it in ["office", "table", "text"]
    )
    table = f'<office:spreadsheet><table:table table:name="T">{rows}</table:table>'
    body = f"<office:body>{table}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as new:
        new.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        new.writestr("META-INF/manifest.xml", "<manifest/>")
        new.writestr(
            "content.xml", f"<office:document-content{names}>{body}</office:document-content>"
        )
    return path


def cell(kind, value, more=""):
    name = "value" if kind == "float" else f"{kind}-value"
    return f'<table:table-cell office:value-type="{kind}" office:{name}="{value}" {more}/>'


def row(cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'


def test_opendocument_has_the_same_cells(tmp_path):
    header = cell("string", "n") + cell("string", "day") + cell("string", "at")
    first = cell("float", 2, 'table:number-rows-spanned="2"') + cell("date", "2024-02-29")
    second = "<table:covered-table-cell/>" + cell("date", "2024-02-29T10:00:00")
    blank = '<table:table-cell table:number-columns-repeated="1024"/>'
    rows = row(blank, 2) + row(header) + row(first) + row(second + cell("time", "PT09H05M00S"))
    path = open_document(tmp_path / "a.ods", rows + row(blank, 1_048_000))
    found = rows_of(path, "n", "day", "at")
    assert found == [(4, "2", "2024-02-29", ""), (5, "2", "2024-02-29 10:00:00", "09:05:00")]


@pytest.mark.parametrize(
    ("text", "rows", "columns"), [("x", 10**6, 16000), ("x" * 9999, 999, 99)], ids=["cells", "text"]
)
def test_repeats_have_a_limit(text, rows, columns, tmp_path):
    cells = cell("string", text, f'table:number-columns-repeated="{columns}"')
    with pytest.raises(fo_check.Error, match="expands past the limit"):
        rows_of(open_document(tmp_path / "a.ods", row(cells, rows)), "x")
