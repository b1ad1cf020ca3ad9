"""The rules for transit feeds against gtfs-guru: their time, and the errors that they find."""

import csv
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import duckdb
import gtfs_guru

import lab
from lab import Timing

RULES = lab.ROOT / "generated-examples" / "src" / "gtfs.fo"
INVENTED = lab.ROOT / "generated-examples" / "data" / "feed"
CALLS_OF_A_TRIP = 25
SPOILT_CELLS = 600
VALIDATE = "import gtfs_guru, sys; print(gtfs_guru.validate(sys.argv[1]).error_count)"


@dataclass
class Agreement:
    """Of the spoilt feeds in which gtfs-guru finds an error, those that fail and that pass."""

    found: int = 0
    missed: Counter[str] = field(default_factory=Counter)


def generated(calls: int) -> Path:
    """An invented feed with 200 trips on each route. One call in 100,000 is too early."""
    folder, chance = lab.WORK / f"feed-{calls}", random.Random(calls)
    if (folder / "stop_times.txt").exists():
        return folder
    folder.mkdir(exist_ok=True)
    trips = calls // CALLS_OF_A_TRIP
    routes, stops = range(trips // 200), range(trips // 10)
    paths = [range(at, at + CALLS_OF_A_TRIP) for at in chance.sample(stops[:-25], len(routes))]

    def write(name: str, header: str, lines: Iterable[str]) -> None:
        (folder / f"{name}.txt").write_text("\n".join([header, *lines, ""]))

    def place(stop: float) -> str:
        return f"{45 + stop * 0.001:.6f},{-120 + stop % 7 * 0.002:.6f}"

    def clock(seconds: int) -> str:
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"

    def trip_calls(trip: int) -> Iterator[str]:
        now = chance.randrange(5 * 3600, 24 * 3600)
        for at, stop in enumerate(paths[trip // 200]):
            now += chance.randrange(40, 150) - 600 * (chance.random() < 1e-5)
            times = f"{clock(now)},{clock(now + 20 * (at % 2))}"
            yield f"trip-{trip},{times},s{stop},{at + 1},Harbour,0,0,{at * 412.5},{at % 2}"

    write("agency", "agency_name,agency_url,agency_timezone", ["Isle,https://buses.example,UTC"])
    write("stops", "stop_id,stop_name,stop_lat,stop_lon", (f"s{s},S{s},{place(s)}" for s in stops))
    write("routes", "route_id,route_short_name,route_type", (f"r{r},{r},3" for r in routes))
    days = (f"d{s},202403{day:02},1" for s in range(50) for day in range(1, 32))
    write("calendar_dates", "service_id,date,exception_type", days)
    write(
        "trips",
        "route_id,service_id,trip_id,shape_id",
        (f"r{t // 200},d{t % 50},trip-{t},p{t // 200}" for t in range(trips)),
    )
    write(
        "shapes",
        "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence,shape_dist_traveled",
        (f"p{r},{place(paths[r][0] + k / 20)},{k},{k * 20.5}" for r in routes for k in range(500)),
    )
    write(
        "stop_times",
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence,stop_headsign,pickup_type,"
        "drop_off_type,shape_dist_traveled,timepoint",
        (call for trip in range(trips) for call in trip_calls(trip)),
    )
    return folder


def loaded_by_duckdb(folder: Path) -> dict[str, Timing]:
    with duckdb.connect() as database:
        database.sql("SET enable_progress_bar = false")
        start = time.perf_counter()
        for path in folder.iterdir():
            times = "{'arrival_time': 'VARCHAR', 'departure_time': 'VARCHAR'}"
            types = f", types = {times}" if path.stem == "stop_times" else ""
            database.sql(f"CREATE TABLE {path.stem} AS FROM read_csv('{path}'{types})")
        return {"": Timing(None, time.perf_counter() - start)}


def checked(folder: Path) -> dict[str, Timing]:
    return {"": Timing(None, lab.execute(*lab.interpreted(RULES), folder).seconds)}


def validated(folder: Path) -> dict[str, Timing]:
    done = lab.execute(sys.executable, "-c", VALIDATE, folder)
    return {"": Timing(int(done.output), done.seconds)}


def spoilt(cell: str, other: str, chance: random.Random) -> str:
    """Something else for a cell, where `other` is another of its column."""
    at = chance.randrange(len(cell) + 1)
    head, tail = cell[:at], cell[at:]
    return chance.choice(
        [
            *["", " ", "junk", "two words", "0", "-1", "1.5", "99999999999", other],
            *[f"-{cell}", f"{cell}0", f" {cell} ", cell.swapcase(), head + tail[1:]],
            *[f"{head}{mark}{tail}" for mark in ("\n", "\ufffd", " ", "x")],
            head + chance.choice("0123456789") + tail[1:],
        ]
    )


def spoil(table: Path, chance: random.Random) -> None:
    """Changes one cell. One time in twenty, it is in the header."""
    with open(table, newline="", encoding="utf-8-sig") as text:
        rows = [row for row in csv.reader(text) if row]
    body = rows[1:] or rows
    row = rows[0] if chance.random() < 0.05 else chance.choice(body)
    column = chance.randrange(len(row))
    row[column] = spoilt(row[column], chance.choice(body)[column], chance)
    with open(table, "w", newline="", encoding="utf-8") as text:
        csv.writer(text).writerows(rows)


def errors(folder: Path) -> set[str]:
    return {notice.code for notice in gtfs_guru.validate(str(folder)).errors()}


def fails(folder: Path) -> bool:
    command = [str(word) for word in (*lab.interpreted(RULES), folder)]
    return subprocess.run(command, capture_output=True).returncode != 0


def agreement(sound: Path, cases: int, seed: int) -> Agreement:
    """Spoils one cell at a time. Each table has the same chance, so that the small ones count."""
    if errors(sound) or fails(sound):
        raise SystemExit(f"{sound} has an error before it is spoilt")
    chance, result = random.Random(seed), Agreement()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tables = [shutil.copyfile(it, folder / it.name) for it in sorted(sound.glob("*.txt"))]
        for table in chance.choices(tables, k=cases):
            spoil(table, chance)
            if codes := errors(folder):
                if fails(folder):
                    result.found += 1
                else:
                    result.missed[min(codes)] += 1
            shutil.copyfile(sound / table.name, table)
    return result


def agreements(folders: Sequence[Path]) -> str:
    rows = []
    for folder in folders:
        result = agreement(folder, SPOILT_CELLS, seed=1)
        total = result.found + result.missed.total()
        missed = ", ".join(f"`{code}` {count}" for code, count in result.missed.most_common())
        name = "invented, with every table" if folder == INVENTED else folder.name
        rows.append([name, f"{total:,}", f"**{result.found / total:.1%}**", missed or "-"])
    header = ["feed", "gtfs-guru finds an error", "of those, `@gtfs` fails", "missed"]
    return (
        f"One random cell of a sound feed is spoilt, {SPOILT_CELLS:,} times over:\n\n"
        + lab.table(header, rows)
    )


def feed(real: Sequence[Path]) -> str:
    """`real` has folders of sound feeds, which are spoilt as the invented one is."""
    folder = generated(5_000_000)
    runs = lab.best(3, *(partial(it, folder) for it in (checked, validated, loaded_by_duckdb)))
    ours, peer, loading = (run[""].seconds for run in runs)
    report = lab.finished(lab.interpreted(RULES), folder)
    return (
        f"`foc check` runs its {len(report.rules)} rules on a feed of 5 million stop times in"
        f" {ours:.1f} s and {report.peak_bytes / 1e6:,.0f} MB. That is **{ours / peer:.2f}** of the"
        f" {peer:.1f} s that gtfs-guru {gtfs_guru.version()} takes, and **{ours / loading:.1f}**"
        f" times the {loading:.1f} s in which DuckDB loads the tables.\n\n"
        + agreements([INVENTED, *real])
    )
