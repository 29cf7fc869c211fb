"""The process in which stagerun runs users' Python. process.ts starts it, and describes the messages.

To add a kind of request, write a function of a request and its parts, and list it in HANDLERS. pandas and
pyarrow are imported inside functions, so that a request which needs neither does not wait for them.
"""

from __future__ import annotations

import datetime
import decimal
import importlib
import importlib.util
import inspect
import json
import os
import signal
import struct
import sys
import threading
import time
import traceback
import types
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

Json = dict[str, Any]
Reply = tuple[Json, list[Any]]

MARK = b"\0stagerun\0"
EXACT_IN_FLOAT = 2**53
DECIMAL_DIGITS = 18
PLAIN_VALUES = (
    str,
    bytes,
    int,
    float,
    decimal.Decimal,
    datetime.date,
    datetime.time,
    datetime.timedelta,
    uuid.UUID,
)


class Mistake(Exception):
    """In our own words, which never quote a value. Its arguments are a message and a hint."""


# Users' modules


def is_found_in(root: str, name: str) -> bool:
    try:
        spec = importlib.util.find_spec(name)
    except ValueError:
        return False
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    return any(os.path.dirname(place) == root for place in places)


def export_of(reference: Json) -> Any:
    name, root = reference["module"], reference.get("root")
    # A plain import would miss a file outside the search path, and one named like Python's own io.py.
    if root and not is_found_in(root, name.partition(".")[0]):
        package = types.ModuleType(f"stagerun_{uuid.uuid5(uuid.NAMESPACE_URL, root).hex}")
        package.__path__ = [root]
        sys.modules.setdefault(package.__name__, package)
        name = f"{package.__name__}.{name}"
    module = importlib.import_module(name)
    if not hasattr(module, reference["name"]):
        raise Mistake(f'names nothing: the module has no "{reference["name"]}"', "check its spelling")
    return getattr(module, reference["name"])


def option_of(value: Any) -> Any:
    """Undoes `encodeOption`."""
    if not isinstance(value, dict):
        return value
    [(kind, content)] = value.items()
    if kind == "dict":
        return {option_of(key): option_of(item) for key, item in content}
    if kind == "list":
        return [option_of(item) for item in content]
    return float(content) if kind == "float" else int(content)


# From Arrow to pandas


def require_pandas() -> None:
    path = sys.path[:]
    # A user's random.py must not stand in for the one that pandas imports.
    sys.path[:] = [folder for folder in path if folder not in sys.argv[1:]]
    try:
        missing = [name for name in ("pandas", "pyarrow") if not importlib.util.find_spec(name)]
        if missing:
            raise Mistake(
                f"needs {' and '.join(missing)}, which {sys.executable} does not have",
                f'run "python -m pip install {" ".join(missing)}" with that Python, '
                'or name another in params.yaml: "stagerun: {python: PATH}"',
            )
        # A value that print() has shortened could not be found to be masked.
        importlib.import_module("pandas").set_option("display.max_colwidth", None)
        importlib.import_module("pyarrow.compute")
    finally:
        sys.path[:] = path


def has_wide_integers(column: Any) -> bool:
    """Whether floats would round it."""
    import pyarrow as pa
    import pyarrow.compute as pc

    ends = pc.min_max(column).as_py().values() if pa.types.is_integer(column.type) else []
    return any(abs(end or 0) > EXACT_IN_FLOAT for end in ends)


class Given:
    """A table for a function, with what is needed to recognise its columns and rows in the result."""

    def __init__(self, about: Json, stream: Any) -> None:
        import pandas as pd
        import pyarrow as pa

        table = pa.ipc.open_stream(stream).read_all()
        self.schema = table.schema
        self.stored = dict(zip(table.column_names, table.columns))
        described = (table.schema.pandas_metadata or {}).get("columns", [])
        self.dtypes = {column["name"]: column["numpy_type"] for column in described}
        self.handed = {name: self.as_handed(name, about["dates"].get(name)) for name in self.stored}
        series = {name: self.series(name) for name in self.stored}
        self.frame = pd.DataFrame(series, index=pd.RangeIndex(about["rowCount"]), copy=True)
        if about["index"]:
            self.frame = self.frame.set_index(about["index"])
        self.index = self.frame.index

    def as_handed(self, name: str, dates: str | None) -> Any:
        """The column in the type that pandas' own readers would give it."""
        import pyarrow as pa

        column = self.stored[name]
        if name in self.dtypes:
            return column
        if pa.types.is_date(column.type) and dates != "objects":
            return column.cast(pa.string() if dates == "text" else pa.timestamp("us"))
        has_gaps = pa.types.is_integer(column.type) and column.null_count > 0
        if pa.types.is_null(column.type) or (has_gaps and not has_wide_integers(column)):
            return column.cast(pa.float64())
        return column

    def series(self, name: str) -> Any:
        import pandas as pd
        import pyarrow as pa

        column = self.handed[name]
        if name in self.dtypes:
            with suppress(TypeError, AttributeError, NotImplementedError):
                return pd.Series(pd.api.types.pandas_dtype(self.dtypes[name]).__from_arrow__(column))
        if pa.types.is_integer(column.type) and column.null_count > 0:
            return column.to_pandas(
                types_mapper={pa.int64(): pd.Int64Dtype(), pa.uint64(): pd.UInt64Dtype()}.get
            )
        # NumPy's arrays would turn the integers of a list with a gap into floats.
        return (
            pd.Series(column.to_pylist(), dtype=object)
            if pa.types.is_nested(column.type)
            else column.to_pandas()
        )

    def rows_of(self, index: Any) -> Any:
        """For each label, the row that had it, or null. None if the labels are of another kind."""
        import numpy as np
        import pyarrow as pa

        if index.equals(self.index):
            return pa.array(np.arange(len(index)))
        if list(index.names) != list(self.index.names) or len(self.index) == 0:
            return None
        once = np.flatnonzero(~self.index.duplicated(keep=False))
        found = self.index[once].get_indexer(index)
        return pa.array(np.append(once, 0)[found], mask=found < 0)


def givens_of(request: Json, parts: list[Any]) -> dict[str, Given]:
    require_pandas()
    return {about["key"]: Given(about, part) for about, part in zip(request["tables"], parts)}


# From pandas to Arrow


def kind_of(value: Any) -> str:
    return "None" if value is None else f"a value of the type {type(value).__name__}"


def family_of(kind: type) -> type:
    """One column holds a family with no loss. pyarrow would also take True for 1.0, and noon for a date."""
    import numpy as np

    families: list[tuple[Any, type]] = [
        ((bool, np.bool_), bool),
        ((datetime.timedelta, np.timedelta64), datetime.timedelta),
        ((int, float, np.integer, np.floating), float),
        ((list, tuple, set, np.ndarray), list),
        (dict, dict),
        (str, str),
        (datetime.datetime, datetime.datetime),
    ]
    return next((family for members, family in families if issubclass(kind, members)), kind)


def objects_array(name: str, series: Any, former_types: list[Any], warnings: list[Json]) -> Any:
    import pyarrow as pa

    gaps = series.isna()
    present = series[~gaps].tolist()
    families = {family_of(kind) for kind in set(map(type, present))}
    # The values alone would not tell a map from a list, or milliseconds from microseconds.
    for former in (
        former_types if families <= {list, dict, bytes, uuid.UUID, datetime.time} and present else []
    ):
        with suppress(pa.ArrowException, TypeError, ValueError, OverflowError):
            array = pa.array(series, type=former, from_pandas=True)
            if array.drop_null().to_pylist() == present:
                return array
    is_mixed = len(families) > 1
    if families == {datetime.datetime}:
        is_mixed = len({value.tzinfo is None for value in present}) > 1
        series = series.infer_objects()
    if not is_mixed:
        with suppress(pa.ArrowException, TypeError, ValueError, OverflowError):
            array = pa.array(series, from_pandas=True)
            # A decimal's precision must not depend on the largest value that it happens to have.
            is_short = pa.types.is_decimal(array.type) and array.type.precision < DECIMAL_DIGITS
            return array.cast(pa.decimal128(DECIMAL_DIGITS, array.type.scale)) if is_short else array
    kinds = ", ".join(sorted({type(value).__name__ for value in present}))
    if not all(issubclass(family, PLAIN_VALUES) for family in families):
        raise Mistake(
            f'returned the column "{name}" with values that no column can hold ({kinds})',
            "give them one plain type, as .astype(str) or .map(json.dumps) does",
        )
    message = f'column "{name}" comes back from Python as text: no other type holds its values ({kinds})'
    warnings.append(
        {"message": message, "hint": "give it one type, with astype, pd.to_numeric or pd.to_datetime"}
    )
    return pa.array([None if gap else str(value) for value, gap in zip(series, gaps)], pa.string())


def array_of(name: str, series: Any, former_types: list[Any], warnings: list[Json]) -> Any:
    import pandas as pd
    import pyarrow as pa

    # Periods and intervals become the text that to_csv would write.
    spans = (pd.PeriodDtype, pd.IntervalDtype)
    if isinstance(series.dtype, spans):
        return pa.array(series.astype(str).to_numpy(object), pa.string(), mask=series.isna().to_numpy())
    if isinstance(series.dtype, pd.CategoricalDtype):
        labels = series.cat.categories
        if isinstance(labels.dtype, spans) or labels.inferred_type.startswith("mixed"):
            series = series.cat.rename_categories(str)
    if isinstance(series.dtype, pd.SparseDtype):
        series = series.sparse.to_dense()
    if series.dtype == object or series.dtype.kind == "c":
        return objects_array(name, series, former_types, warnings)
    return pa.array(series, from_pandas=True)


def from_other_library(value: Any) -> Any:
    """A table of polars or pyarrow as a pyarrow Table, and a column as a Series. Anything else as it is."""
    import pyarrow as pa

    if type(value).__module__.startswith("polars."):
        value = value.collect() if type(value).__name__ == "LazyFrame" else value
        value = value.to_arrow() if hasattr(value, "to_arrow") else value
    if isinstance(value, pa.RecordBatch):
        return pa.Table.from_batches([value])
    return value.to_pandas() if isinstance(value, (pa.Array, pa.ChunkedArray)) else value


def columns_of(frame: Any) -> tuple[list[tuple[str, Any]], list[str]]:
    """The columns that `reset_index` would give, less unnamed row numbers, and the index's among them."""
    if frame.columns.nlevels > 1:
        raise Mistake(
            "returned a table whose column names have several levels",
            'join them: df.columns = ["_".join(map(str, name)) for name in df.columns]',
        )
    own = [(str(name), series) for name, series in frame.items()]
    by_name, index = dict(own), frame.index
    if index.names == [None] and (index.dtype.kind in "iu" or len(index) == 0):
        return own, []
    levels = {}
    for number, label in enumerate(index.names):
        unnamed = "index" if index.nlevels == 1 and "index" not in by_name else f"level_{number}"
        name = unnamed if label is None else str(label)
        level = index.get_level_values(number).to_series(index=index)
        if name in levels or (name in by_name and not level.equals(by_name[name])):
            raise Mistake(
                f'returned a table with "{name}" in its index, and another column of that name',
                "rename one, or end with .reset_index(drop=True)",
            )
        levels[name] = level
    return [*levels.items(), *((name, series) for name, series in own if name not in levels)], list(levels)


def comparable(array: Any) -> Any:
    import pyarrow as pa

    array = pa.chunked_array([array]) if isinstance(array, pa.Array) else array
    if pa.types.is_dictionary(array.type):
        array = array.cast(array.type.value_type)
    if pa.types.is_decimal128(array.type):
        return array.cast(pa.decimal128(38, array.type.scale))
    return array.cast(pa.large_string()) if array.type == pa.string() else array


def is_among(values: Any, others: Any) -> bool:
    import pyarrow as pa
    import pyarrow.compute as pc

    if values.type != others.type:
        return bool(pa.types.is_null(values.type))
    if values.equals(others):
        return True
    with suppress(pa.ArrowNotImplementedError, pa.ArrowTypeError):
        return bool(pc.all(pc.is_in(values.drop_null(), value_set=others), min_count=0).as_py())
    return False


class Comparison:
    """Which columns and rows of a result are those of the table that the function was given."""

    def __init__(self, given: Given, arrays: dict[str, Any], index: Any) -> None:
        self.given, self.index = given, index
        self.after = {name: comparable(array) for name, array in arrays.items()}
        self.before = {name: comparable(column) for name, column in given.handed.items()}
        self.rows = given.rows_of(index)
        is_aligned = self.rows is None or index.equals(given.index)
        # As after set_index.
        if self.rows is None and len(index) == len(given.index):
            self.rows = given.rows_of(given.index)
        self.aligned = {name: old if is_aligned else old.take(self.rows) for name, old in self.before.items()}
        starts: dict[str, list[str]] = {}
        # A column that has gone is the likelier source of one with a new name.
        for name in sorted(self.aligned, key=lambda name: name in arrays):
            starts.setdefault(self.start_of(self.aligned[name]), []).append(name)
        self.unchanged: dict[str, str] = {}
        for name, new in self.after.items():
            others = starts.get(self.start_of(new), [])
            # Any two columns with no values are alike.
            if new.null_count == len(new):
                others = [old for old in others if old not in arrays]
            for old in [name, *others] if name in self.aligned else others:
                if new.equals(self.aligned[old]):
                    self.unchanged[name] = old
                    break
        kept = [name for name in self.after if name in self.before and name not in self.unchanged]
        self.moved = [name for name in kept if is_among(self.after[name], self.before[name])]
        self.sources = {**self.unchanged, **{name: name for name in self.moved}}

    @staticmethod
    def start_of(array: Any) -> str:
        return str(array.slice(0, 8).to_string(skip_new_lines=True))

    def traced_rows(self) -> Any:
        """Row numbers may have been made anew, as by reset_index, so the values must bear them out."""
        import pandas as pd
        import pyarrow as pa
        import pyarrow.compute as pc

        if self.rows is None or self.index.is_(self.given.index):
            return self.rows
        if self.unchanged and all(name in self.unchanged for name in self.after if name in self.before):
            return self.rows
        for old in self.unchanged.values():
            with suppress(pa.ArrowNotImplementedError):
                if len(self.before[old].unique()) == len(self.before[old]):
                    return self.rows
        may_be_new = self.index.equals(pd.RangeIndex(len(self.index)))
        if may_be_new or not (self.moved or self.unchanged):
            return None
        rows = self.rows
        for name in self.moved:
            new, old = self.after[name], self.aligned[name]
            try:
                rows = pc.if_else(
                    pc.coalesce(pc.equal(new, old), pc.and_(new.is_null(), old.is_null())), rows, None
                )
            except pa.ArrowNotImplementedError:
                return None
        return rows


def encode_table(value: Any, given: Given | None, parts: list[Any]) -> Json:
    """Adds the table to `parts`, and then the row of `given` that each of its rows was, or nothing."""
    import pandas as pd
    import pyarrow as pa

    warnings: list[Json] = []
    stored = given.stored if given else {}
    dtypes: dict[str, str] = {}
    extensions: dict[str, Any] = {}
    # It then holds pandas' index as columns, under names that only pandas understands.
    if isinstance(value, pa.Table) and any(
        isinstance(level, str) for level in (value.schema.pandas_metadata or {}).get("index_columns", [])
    ):
        value = value.to_pandas(integer_object_nulls=True)
    if isinstance(value, pa.Table):
        pairs, levels, index = (
            list(zip(value.column_names, value.columns)),
            list[str](),
            pd.RangeIndex(len(value)),
        )
    else:
        frame = value.to_frame() if isinstance(value, pd.Series) else value
        (columns, levels), index = columns_of(frame), frame.index
        dtypes = {name: str(series.dtype) for name, series in columns}
        gone = list(dict.fromkeys(column.type for name, column in stored.items() if name not in dtypes))
        pairs = [
            (name, array_of(name, series, [stored[name].type] if name in stored else gone, warnings))
            for name, series in columns
        ]
    arrays = dict(pairs)
    if len(arrays) < len(pairs):
        names = [name for name, _ in pairs]
        repeated = next(name for name in names if names.count(name) > 1)
        raise Mistake(
            f'returned a table with more than one column "{repeated}"', "rename or drop all but one"
        )
    comparison = given and Comparison(given, arrays, index)
    sources = comparison.sources if comparison else {}
    for name, array in arrays.items():
        old = stored.get(sources.get(name, name))
        if given and name in sources:
            arrays[name] = as_stored(array, stored[sources[name]].type)
            if arrays[name].type == stored[sources[name]].type:
                extensions[name] = given.schema.field(sources[name]).metadata
            # Int64 was then our choice, and not the file's or the function's.
            if sources[name] not in given.dtypes and has_wide_integers(old):
                dtypes.pop(name, None)
        elif old is not None and pa.types.is_floating(array.type) and has_wide_integers(old):
            message = (
                f'column "{name}" comes back from Python as floats, which round its integers beyond 2^53'
            )
            warnings.append(
                {"message": message, "hint": 'convert it with .astype("Int64") before it gets gaps'}
            )
    described = [
        {"field_name": name, "pandas_type": str(arrays[name].type), "numpy_type": dtypes[name]}
        for name in dtypes
    ]
    fields = [pa.field(name, array.type, metadata=extensions.get(name)) for name, array in arrays.items()]
    metadata = {"pandas": json.dumps({"index_columns": levels, "columns": described})}
    table = pa.table(list(arrays.values()), schema=pa.schema(fields, metadata))
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table.unify_dictionaries(), max_chunksize=1 << 17)
        if len(table) == 0 and fields:
            # Categories are written only with a batch.
            whole = [
                array.combine_chunks() if hasattr(array, "chunks") else array for array in arrays.values()
            ]
            writer.write_batch(pa.record_batch(whole, schema=table.schema))
    rows = comparison.traced_rows() if comparison else None
    parts += [sink.getvalue(), b"" if rows is None else rows.fill_null(-1).to_numpy().astype("<i4").tobytes()]
    return {"rowCount": len(index), "sources": list(sources.items()), "warnings": warnings}


def as_stored(array: Any, stored: Any) -> Any:
    """Undoes `as_handed`. Whether a column is a categorical, and of what, is for the function to say."""
    import pyarrow as pa

    if pa.types.is_dictionary(array.type) or pa.types.is_dictionary(stored):
        return array
    if array.null_count == len(array):
        return pa.nulls(len(array), stored)
    if pa.types.is_date(stored) and not pa.types.is_date(array.type):
        array = array.cast(pa.timestamp("us"))
    return array if array.type == stored else array.cast(stored)


def encode_tables(returned: Any, givens: Mapping[str, Given]) -> Reply:
    import pandas as pd
    import pyarrow as pa

    entries = returned.items() if isinstance(returned, Mapping) and returned else [(None, returned)]
    only = next(iter(givens.values())) if len(givens) == 1 else None
    tables: list[Json] = []
    parts: list[Any] = []
    for label, value in entries:
        key, table = None if label is None else str(label), from_other_library(value)
        if not isinstance(table, (pd.DataFrame, pd.Series, pa.Table)):
            hint = 'end it with "return"' if value is None else "return a DataFrame, or a dict of them by key"
            raise Mistake(f"returned {kind_of(value)}" + (" in a dict" if key else ""), hint)
        tables.append({"key": key, **encode_table(table, givens.get(key or "", only), parts)})
    return {"tables": tables}, parts


# Verdicts


def encode_verdict(returned: Any, given: Given | None, request: Json, parts: list[Any]) -> Any:
    """A boolean for the whole table, or the number of the part that has a byte for each row."""
    import numpy as np
    import pandas as pd
    import pyarrow as pa

    value = from_other_library(returned)
    value = value.to_pandas() if isinstance(value, pa.Table) else value
    is_single = np.ndim(value) == 0
    cells = pd.DataFrame({0: [value]} if is_single else value)
    gaps = cells.isna().to_numpy(bool)
    values = cells.to_numpy()
    odd = (
        [cell for cell in values[~gaps] if family_of(type(cell)) not in (bool, float)]
        if values.dtype == object
        else []
    )
    if odd or values.dtype.kind not in "biufO" or (is_single and gaps.all()):
        raise Mistake(
            f"returned {kind_of(odd[0] if odd else returned)}",
            "return True or False, or a Series or DataFrame of them with a row for each row",
        )
    expected, needs_one = request["expected"], request["needsOneRow"]
    # pandas' any() and all() pass over a missing value.
    hits = np.where(gaps, not needs_one, np.where(gaps, False, values).astype(bool) == expected)
    rows = hits.any(axis=1) if needs_one else hits.all(axis=1)
    if given and not is_single and len(rows) == len(given.index):
        is_own = isinstance(returned, (pd.Series, pd.DataFrame))
        order = given.rows_of(cells.index) if is_own else pa.array(np.arange(len(rows)))
        if order is not None and order.null_count == 0 and len(order.unique()) == len(rows):
            parts.append((rows[np.argsort(order.to_numpy())] == expected).tobytes())
            return len(parts) - 1
    return bool((rows.any() if needs_one else rows.all()) == expected)


# Requests


def call(request: Json, givens: Mapping[str, Given], *arguments: Any) -> Any:
    function, options = export_of(request["function"]), option_of(request["options"])
    if not callable(function):
        raise Mistake(f"is {kind_of(function)}, not a function", 'define it as "def name(data, **options)"')
    frames = {key: given.frame for key, given in givens.items()}
    if not request.get("asDict"):
        return function(*frames.values(), *arguments, **options)
    # dvc-stage leaves the choice of tables to such a function. Here it has been made.
    with suppress(ValueError):
        choice = {"include": list(frames), "exclude": []}
        options.update(
            {name: choice[name] for name in choice if name in inspect.signature(function).parameters}
        )
    return function(frames, **options)


def transform(request: Json, parts: list[Any]) -> Reply:
    givens = givens_of(request, parts)
    return encode_tables(call(request, givens), givens)


def validate(request: Json, parts: list[Any]) -> Reply:
    givens = givens_of(request, parts)
    returned = call(request, givens)
    rows: list[Any] = []
    if request.get("asDict") and isinstance(returned, Mapping):
        by_key = {
            key: encode_verdict(returned[key], givens[key], request, rows)
            for key in givens
            if key in returned
        }
        return {"verdict": by_key}, rows
    only = next(iter(givens.values())) if len(givens) == 1 else None
    return {"verdict": encode_verdict(returned, only, request, rows)}, rows


def load(request: Json, _: list[Any]) -> Reply:
    require_pandas()
    return encode_tables(call(request, {}, request["path"]), {})


def write(request: Json, parts: list[Any]) -> Reply:
    call(request, givens_of(request, parts), request["path"])
    return {}, []


HANDLERS: dict[str, Callable[[Json, list[Any]], Reply]] = {
    "transform": transform,
    "validate": validate,
    "load": load,
    "write": write,
}


# The exchange


def failure_of(error: BaseException) -> Json:
    if isinstance(error, Mistake):
        return {"mistake": dict(zip(("message", "hint"), error.args))}
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    text = str(error)
    if isinstance(error, SyntaxError) and error.filename and os.path.isfile(error.filename):
        places.append((error.filename, error.lineno))
        text = error.msg
    return {
        "exception": f"{type(error).__name__}: {text}" if text else type(error).__name__,
        "places": [{"file": file, "line": line} for file, line in places if file != __file__ and line],
    }


def messages_in(stream: Any) -> Iterator[tuple[Json, list[Any]]]:
    while prefix := stream.read(4):
        message = json.loads(stream.read(struct.unpack("<I", prefix)[0]))
        yield message["body"], [stream.read(size) for size in message["sizes"]]


def leave_with(parent: int) -> None:
    """For a parent that is killed outright. Windows ends its children with it."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def main() -> None:
    # The pipes get descriptors of their own, out of the reach even of C code and of child processes.
    requests, replies, printed = open(os.dup(0), "rb"), open(os.dup(1), "wb"), os.dup(2)  # noqa: SIM115
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=leave_with, args=(os.getppid(),), daemon=True).start()
    sys.path[:] = [*sys.argv[1:], *(folder for folder in sys.path if folder != os.path.dirname(__file__))]
    folder = os.getcwd()
    replies.write(MARK)
    replies.flush()
    for request, parts in messages_in(requests):
        try:
            os.chdir(folder)
            body, parts = HANDLERS[request["kind"]](request, parts)
        except BaseException as error:  # sys.exit() too
            body, parts = {"failure": failure_of(error)}, []
        header = json.dumps({"body": body, "sizes": [len(part) for part in parts]}).encode()
        os.write(printed, MARK)
        for part in (struct.pack("<I", len(header)), header, *parts):
            replies.write(part)
        replies.flush()


if __name__ == "__main__":
    main()
