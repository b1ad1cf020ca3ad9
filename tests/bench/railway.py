"""Railway models as the Train Benchmark's generator makes them, for railway.fo.

A unit of size is five routes, or about 4,700 rows. Sizes 1 and 2 are its published models.
"""

import itertools
from collections.abc import Callable

Tables = dict[str, list[list[str]]]

SEED = 19871053
POSITIONS = ["FAILURE", "STRAIGHT", "DIVERGING"]
LINKS = ["connectsTo", "entry", "exit", "follows", "monitoredBy", "requires", "target"]
HEADERS = {
    "Route": "id,active",
    "Segment": "id,length",
    "Semaphore": "id,signal",
    "Sensor": "id",
    "Region": "id",
    "Switch": "id,position",
    "SwitchPosition": "id,position",
    **dict.fromkeys(LINKS, "from,to"),
}
# The counts that the benchmark publishes, in the order of railway.fo.
PUBLISHED = {1: [52, 0, 12, 1, 4, 8], 2: [149, 0, 26, 3, 14, 21]}


def dice(seed: int) -> Callable[[int], int]:
    """Java's `Random.nextInt(sides)`, for sides that are no power of two."""
    state = seed ^ 0x5DEECE66D

    def roll(sides: int) -> int:
        nonlocal state
        state = (state * 0x5DEECE66D + 11) % 2**48
        return (state >> 17) % sides if (state >> 17) < 2**31 - 2**31 % sides else roll(sides)

    return roll


def chance(offset: int, times: int, out_of: int = 100) -> Callable[[], bool]:
    roll = dice(SEED + offset)
    return lambda: roll(out_of) < times


def model(size: int) -> Tables:
    tables: Tables = {name: [] for name in HEADERS}
    ids, gap = map(str, itertools.count(1)), chance(8, 1, 1000)
    faults = map(chance, range(6), (5, 10, 10, 25, 18, 15))
    sixth, negative, unrequired, no_entry, unwatched, misset = faults
    length, position, sensors, switches = (dice(SEED) for _ in range(4))

    def new(table: str, *cells: str) -> str:
        tables[table].append([next(ids), *cells])
        return tables[table][-1][0]

    def link(table: str, a: str, b: str) -> None:
        tables[table].append([a, b])

    first = entry = new("Semaphore", "GO")
    tracks = []
    for remaining in range(5 * size, 0, -1):
        leaving = new("Semaphore", "GO") if remaining > 1 else first
        route, _, track = new("Route", "true"), new("Region"), []
        link("exit", route, leaving)
        if not no_entry():
            link("entry", route, entry)
        for _switch in range(switches(19) + 1):
            setting = position(3)
            track.append(switch := new("Switch", POSITIONS[setting]))
            for _sensor in range(sensors(9) + 1):
                sensor = new("Sensor")
                if not unwatched():
                    link("monitoredBy", switch, sensor)
                    if not unrequired():
                        link("requires", route, sensor)
                for _segment in range(5 + sixth()):
                    track.append(new("Segment", str((-1 if negative() else 1) * length(1000) + 1)))
                    link("monitoredBy", track[-1], sensor)
            wanted = new("SwitchPosition", POSITIONS[2 - setting if misset() else setting])
            link("target", wanted, switch)
            link("follows", route, wanted)
        tables["connectsTo"] += [list(pair) for pair in itertools.pairwise(track) if not gap()]
        tracks.append(track)
        entry = leaving
    for track, following in zip(tracks, tracks[1:] + tracks[:1], strict=True):
        link("connectsTo", track[-1], following[0])
    return tables
