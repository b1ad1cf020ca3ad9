"""The rules for transit feeds on a generated feed, against the time DuckDB takes to load it."""

import random
import time
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import duckdb

import lab
from lab import Timing

RULES = lab.ROOT / "generated-examples" / "src" / "gtfs.fo"
CALLS_OF_A_TRIP = 25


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


def checked(folder: Path, *flags: str) -> dict[str, Timing]:
    return {"": Timing(None, lab.execute(*lab.interpreted(RULES), folder, *flags).seconds)}


def feed() -> str:
    folders = [generated(calls) for calls in (500_000, 5_000_000)]
    runs = lab.best(3, partial(checked, folders[1]), partial(loaded_by_duckdb, folders[1]))
    ours, theirs = (run[""].seconds for run in runs)
    growth = {}
    for rule in lab.rule_names(RULES):
        small, large = lab.best(3, *(partial(checked, it, "--rule", rule) for it in folders))
        growth[rule] = large[""].seconds / small[""].seconds
    worst = max(growth, key=growth.__getitem__)
    megabytes = lab.finished(lab.interpreted(RULES), folders[1]).peak_bytes / 1e6
    return (
        f"`foc check` runs its {len(growth)} rules on a feed of 5 million stop times in"
        f" {ours:.1f} s and {megabytes:,.0f} MB. That is **{ours / theirs:.1f}** times the"
        f" {theirs:.1f} s in which DuckDB loads the tables. From a tenth of that feed, the rule"
        f" that grows most when run alone is `{worst}`, by **{growth[worst]:.1f}**."
    )
