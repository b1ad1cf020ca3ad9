"""Folders of Parquet parts, and files that cannot be read."""

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import sharded

import fo_check

pytestmark = pytest.mark.filterwarnings("ignore::fo_check.RuleWarning")

LOW = "deny low(r in T): r.c < 0"


def part(path, options=None, **columns):
    path.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table(columns), path, **(options or {}))


@pytest.mark.parametrize("check", [fo_check.check, sharded.check])
def test_every_part_counts_and_columns_go_by_name(check, tmp_path):
    part(tmp_path / "T/a.parquet", c=[-1], d=[1])
    part(tmp_path / "T/2024/01/b.parquet", d=[1], c=[-2])
    part(tmp_path / "T/000000_0", c=[-3], d=[1], new=[1])
    part(tmp_path / "T/_temporary/x.parquet", c=[-4], d=[1])
    (tmp_path / "T/_SUCCESS").touch()
    report = check(LOW + '; deny old(r in T): r.new = ""', tmp_path)
    assert sorted(row.cells["c"] for row in report["low"].rows.values()) == ["-1", "-2", "-3"]
    assert report["old"].count == 2


def test_a_partition_called_null_is_text_unless_a_flag_says_otherwise(tmp_path):
    part(tmp_path / "T/k=NULL/a.parquet", c=[1])
    rule = 'deny low(r in T): r.k = ""'
    with pytest.warns(fo_check.RuleWarning, match="--null"):
        assert fo_check.check(rule, tmp_path).holds
    assert not fo_check.check(rule, tmp_path, null=["NULL"]).holds


@pytest.mark.parametrize(
    ("log", "name"), [("_delta_log/0.json", "Delta"), ("metadata/v1.metadata.json", "Iceberg")]
)
def test_a_table_with_a_log_is_refused_by_name(log, name, tmp_path, write):
    part(tmp_path / "T/data/a.parquet", c=[1])
    write(f"T/{log}", "{}")
    for data in tmp_path, f"T={tmp_path / 'T'}":
        with pytest.raises(fo_check.Error, match=name):
            fo_check.check(LOW, data)


def test_a_page_that_fails_its_checksum_is_refused(tmp_path):
    file, cell = tmp_path / "T.parquet", 0x0102030405060708
    options = {"compression": None, "write_statistics": False, "write_page_checksum": True}
    part(file, options, c=[cell])
    assert fo_check.check(LOW, file).holds
    file.write_bytes(file.read_bytes().replace(cell.to_bytes(8, "little"), bytes(8)))
    with pytest.raises(fo_check.Error, match="checksum"):
        fo_check.check(LOW, file)
