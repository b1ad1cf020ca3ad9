from collections.abc import Callable, Iterable, Sequence
from typing import Literal, TypeAlias, TypedDict, final, type_check_only

VERSION: str

_Cells: TypeAlias = list[tuple[str, str]]

class Error(Exception):
    """A mistake in the rules or the data, or a run that could not finish."""

@type_check_only
class Found(TypedDict):
    name: str
    error: str | None
    holds: bool | None
    count: int | None
    variables: list[str]
    answers: list[list[str]]
    witness: list[tuple[str, str]] | None
    rows: list[tuple[str, str | None, int | None, _Cells, str | None, _Cells]]
    doc: str | None
    is_advice: bool
    allowed: int | None
    values: list[tuple[str, list[str | None]]]
    text: str
    seconds: float

@type_check_only
class Report(TypedDict):
    results: list[Found]
    warnings: list[str]

@type_check_only
class Standing(TypedDict):
    holds: bool | None
    count: int | None
    witness: list[tuple[str, str]] | None
    added: list[list[str]]
    removed: list[list[str]]
    text: str

@type_check_only
class Operation(TypedDict):
    kind: str
    inputs: list[int]
    is_single: bool
    splits: bool
    parts: list[int] | None

@type_check_only
class Listing(TypedDict):
    answers: int
    leading: int
    is_row: list[bool]

@type_check_only
class Goal(TypedDict):
    number: int
    is_query: bool
    listing: Listing
    when: bool | None
    steps: list[tuple[Listing, int]]

@type_check_only
class View(TypedDict):
    shards: int
    limit: int
    parts: list[tuple[int, bool]]
    operations: list[Operation]
    goals: list[Goal]

@final
class Request:
    def __new__(cls, arguments: Sequence[str], is_live: bool) -> Request: ...
    @property
    def tables(self) -> list[str]: ...
    @property
    def keeps_going(self) -> bool: ...
    @property
    def timeout(self) -> float | None: ...

@final
class Table:
    @staticmethod
    def of_stream(
        name: str, export: Callable[[], tuple[object, list[tuple[int, str]]]]
    ) -> Table: ...
    @staticmethod
    def of_rows(
        name: str,
        role: Literal["table", "added", "vertices", "arcs", "edges"],
        columns: Sequence[str] | None,
        rows: Iterable[object],
        text: Callable[[object], tuple[str, str]],
    ) -> Table: ...

@final
class Live:
    @staticmethod
    def start(request: Request, tables: list[Table], memory: int | None) -> tuple[Live, Report]: ...
    def apply(self, insert: list[Table], delete: list[Table]) -> list[Standing]: ...
    def answers(self, rule: int) -> list[list[str]]: ...

@final
class Batch:
    def __len__(self) -> int: ...
    def texts(self, width: int) -> list[list[str]]: ...

@final
class Cluster:
    @staticmethod
    def start(request: Request, base: str, memory: int | None) -> Cluster: ...
    def apart(self) -> list[tuple[int, Cluster]]: ...
    def list_files(self) -> list[str]: ...
    def survey(self, sources: list[str]) -> list[str]: ...
    def grouped(
        self, sources: list[str], shards: int | None, room: tuple[int, int]
    ) -> list[Cluster]: ...
    def uncounted(self) -> list[int]: ...
    def count(self, file: int) -> str: ...
    def divided(self, counts: list[tuple[int, str]]) -> Cluster: ...
    def read(self, part: int) -> tuple[Batch, str]: ...
    def settled(self, summaries: list[str | None]) -> tuple[Cluster, list[str] | None]: ...
    def view(self) -> View: ...
    def scan(self, at: int, parts: list[int], batches: list[Batch]) -> Batch: ...
    def apply(self, at: int, shard: int, inputs: list[list[Batch]]) -> list[Batch]: ...
    @staticmethod
    def pin(text: str) -> Batch: ...
    def search(self, part: int, names: list[str]) -> list[str]: ...
    @staticmethod
    def describe(batch: Batch, rows: list[int]) -> str: ...
    @staticmethod
    def report(
        runs: list[Cluster], findings: str, warnings: list[str], load_seconds: float | None
    ) -> Report: ...

def check(request: Request, tables: list[Table], memory: int | None) -> Report: ...
def rows(
    request: Request, tables: Sequence[Table], rule: str, memory: int | None
) -> tuple[bytes, int, list[str]]: ...
def command(arguments: Sequence[str]) -> tuple[int, tuple[str, int | None] | None]: ...
def say(message: str, is_error: bool) -> None: ...
def printable(text: str) -> str: ...
def panic() -> None: ...
