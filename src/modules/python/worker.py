"""The process in which stagerun runs users' Python. process.ts starts it, and describes the messages.

To add a kind of request, write a function of a request and its parts, and list it in HANDLERS. pandas and
pyarrow are imported inside functions, so that a request which needs neither does not wait for them.
"""

from __future__ import annotations

import copy
import datetime
import decimal
import functools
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
from contextlib import contextmanager, suppress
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
KEPT_DUPLICATE = {"exclude_first": "first", "exclude_last": "last", "all": False}
# pandera's reasons for a failure, by the names that our own schemas give those rules.
PANDERA_RULES = {
    "WRONG_DATATYPE": "dtype",
    "DATATYPE_COERCION": "dtype",
    "SERIES_CONTAINS_NULLS": "not_null",
    "SERIES_CONTAINS_DUPLICATES": "unique",
    "COLUMN_NOT_IN_DATAFRAME": "required",
    "ADD_MISSING_COLUMN_NO_DEFAULT": "required",
    "INVALID_COLUMN_NAME": "required",
    "COLUMN_NOT_IN_SCHEMA": "strict",
    "COLUMN_NOT_ORDERED": "ordered",
}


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


@contextmanager
def requiring(*packages: str) -> Iterator[None]:
    path = sys.path[:]
    # A user's random.py must not stand in for the one that a package imports.
    sys.path[:] = [folder for folder in path if folder not in sys.argv[1:]]
    try:
        missing = [name for name in packages if not importlib.util.find_spec(name)]
        if missing:
            raise Mistake(
                f"needs {' and '.join(missing)}, which {sys.executable} does not have",
                f'run "python -m pip install {" ".join(missing)}" with that Python, '
                'or name another in params.yaml: "stagerun: {python: PATH}"',
            )
        yield
    finally:
        sys.path[:] = path


def require_pandas() -> None:
    with requiring("pandas", "pyarrow"):
        # A value that print() has shortened could not be found to be masked.
        importlib.import_module("pandas").set_option("display.max_colwidth", None)
        importlib.import_module("pyarrow.compute")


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


# pandera


def schema_of(request: Json) -> Any:
    schema, options = export_of(request["function"]), option_of(request["options"])
    from pandera.api.pandas.container import DataFrameSchema

    is_function = callable(schema) and not (
        isinstance(schema, DataFrameSchema) or hasattr(schema, "to_schema")
    )
    if is_function and inspect.signature(schema).parameters:
        schema = schema(**options)
    elif request["written"]:
        raise Mistake(
            f'takes no options, but is given "{request["written"][0]}"', "remove or correct that key"
        )
    elif is_function:
        schema = schema()
    schema = schema.to_schema() if isinstance(schema, type) and hasattr(schema, "to_schema") else schema
    if not isinstance(schema, DataFrameSchema):
        raise Mistake(
            f"{'returned' if is_function else 'is'} {kind_of(schema)}, not a schema for pandas",
            "name a DataFrameSchema or DataFrameModel of pandera.pandas, or a function that returns one",
        )
    return schema


def levels_of(schema: Any) -> Any:
    return getattr(schema.index, "indexes", [schema.index] if schema.index else [])


def run_lazily(schema: Any, frame: Any) -> tuple[Any, list[Any]]:
    from pandera.config import ValidationDepth, config_context
    from pandera.errors import SchemaErrors

    # A report must not say "passed" because a variable of the environment has turned pandera off.
    with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
        try:
            return schema.validate(frame, lazy=True), []
        except SchemaErrors as errors:
            return errors.data, errors.schema_errors


def parsed_by(original: Any, frame: Any) -> Any:
    """The table as the schema leaves it, but for `coerce`, which loses values."""
    schema = copy.deepcopy(original)
    schema.index, schema.unique, schema.ordered = None, None, False
    for name, owner in [(None, schema), *schema.columns.items()]:
        owner.checks, owner.coerce, owner.drop_invalid_rows = [], False, False
        if name is None or name in frame or owner.regex:
            owner.dtype = None
    return run_lazily(schema, frame)[0]


class Findings:
    """The outcome of each rule of a schema, taken as pandera runs it. pandera's own report lacks the rules
    that pass or warn, caps the failures, and names rows by their labels, which may repeat."""

    def __init__(self, original: Any, frame: Any) -> None:
        self.schema = schema = copy.deepcopy(original)
        self.found: list[Json] = []
        self.drops = schema.drop_invalid_rows
        levels = levels_of(schema)
        for owner in (schema, *schema.columns.values()):
            self.watch(owner)
        for level, name in zip(levels, [*frame.index.names, *[None] * len(levels)]):
            self.watch(level, level.name or name)
        errors = run_lazily(schema, frame)[1]
        failed = {one["check"] for one in self.found if one["failed"]}
        for error in errors:
            check = PANDERA_RULES.get(error.reason_code.name, error.reason_code.name.lower())
            if check not in failed & {"dtype", "not_null", "unique"}:
                self.add_error(check, error, frame.index)

    def add(self, about: Json, columns: Any, fails: Any, **more: Any) -> None:
        """`fails` is a boolean for the whole table, or one for each row."""
        import numpy as np

        names = [str(name) for name in columns if name is not None]
        rows = np.flatnonzero(fails) if np.ndim(fails) else None
        self.found.append({**about, **more, "columns": names, "failed": bool(np.any(fails)), "rows": rows})

    def watch(self, owner: Any, level: Any = None) -> None:
        """Puts a function in the place of each check. It notes the outcome, and reports a pass."""
        about = {"drops": self.drops or owner.drop_invalid_rows}
        is_table = owner is self.schema

        def watcher(number: int, check: Any) -> Any:
            def run(data: Any, column: Any = None) -> Any:
                if check:
                    self.run_check(
                        {**about, "number": number}, check, data, column, level if column is None else column
                    )
                elif is_table:
                    self.run_keys(about, keys, data)
                elif column is None:
                    self.run_field(about, owner, owner.dtype, data, level)
                else:
                    self.run_field(about, owner, self.schema.dtype or owner.dtype, data[column], column)
                return types.SimpleNamespace(check_passed=True, check_output=True)

            vars(run).update(vars(check) if check else {"groupby": None}, determined_by_unique=False)
            return run

        owner.checks, owner.drop_invalid_rows = (
            [watcher(*each) for each in enumerate([None, *owner.checks])],
            False,
        )
        if is_table:
            # pandera stops at the first key that fails, and raises if labels repeat.
            keys, owner.unique = owner.unique or [], None

    def run_keys(self, about: Json, keys: Any, frame: Any) -> None:
        for key in keys if any(isinstance(key, list) for key in keys) else [keys]:
            if names := [name for name in key if name in frame]:
                keep = KEPT_DUPLICATE[self.schema.report_duplicates]
                self.add(about, names, frame.duplicated(names, keep=keep), check="unique")
        unique = getattr(self.schema.index, "indexes", None) and self.schema.index.unique
        levels = frame.index.to_frame(index=False)
        listed = unique if isinstance(unique, list) else list(levels) if unique is True else [unique]
        if names := [name for name in levels if unique and name in listed]:
            self.add(about, names, levels.duplicated(names), check="unique")

    def run_field(self, about: Json, owner: Any, dtype: Any, series: Any, name: Any) -> None:
        import numpy as np
        from pandera.engines.pandas_engine import Engine
        from pandera.engines.utils import numpy_pandas_coercible

        if dtype is not None and not getattr(dtype, "auto_coerce", False):
            coerces = bool(owner.coerce or self.schema.coerce)
            fails = ~np.asarray(dtype.check(Engine.dtype(series.dtype), series), bool)
            if fails.any() and (fails.ndim == 0 or fails[series.notna().to_numpy()].all()):
                # The cells that do not convert, or else the column as a whole.
                cells = ~numpy_pandas_coercible(series.astype(object), dtype).to_numpy(bool)
                fails = cells if cells.any() else np.True_
            fails = fails if fails.any() else np.zeros(len(series), bool)
            self.add(
                about, [name], fails, check="dtype", dtype=str(dtype), held=str(series.dtype), coerces=coerces
            )
        if not owner.nullable:
            self.add(about, [name], series.isna(), check="not_null")
        if owner.unique:
            keep = KEPT_DUPLICATE[owner.report_duplicates]
            self.add(about, [name], series.duplicated(keep=keep), check="unique")

    def run_check(self, about: Json, check: Any, data: Any, column: Any, name: Any) -> None:
        import numpy as np

        about = {
            **about,
            "check": str(check.name),
            "own": str(check.error or check.name),
            "warns": check.raise_warning,
        }
        check.n_failure_cases = None  # It would raise if labels repeat.
        try:
            result = check(data, column)
        except Exception as error:
            return self.add(about, [name], True, raised=failure_of(error))
        output, checked = result.check_output, result.checked_object
        if np.ndim(output) == 0 or isinstance(checked, dict) or not checked.index.equals(output.index):
            return self.add(about, [name], not result.check_passed)
        # With ignore_na, the check did not see the missing values.
        seen = (
            slice(None) if len(checked) == len(data) else (data if column is None else data[column]).notna()
        )
        for label, passes in output.items() if output.ndim == 2 else [(name, output)]:
            fails = np.zeros(len(data), bool)
            fails[seen] = ~passes.astype(object).where(passes.notna(), bool(result.check_passed)).to_numpy(
                bool
            )
            self.add(about, [label], fails)

    def add_error(self, check: str, error: Any, index: Any) -> None:
        """Any other failure. Its message may quote values, so only names are taken from it."""
        cases, about = (
            error.failure_cases,
            {"drops": self.drops, "check": check, "rule": str(error.check or check)},
        )
        if str(error.check) == "multiindex_unique" and any(
            one["failed"] and one["check"] == "unique" for one in self.found
        ):
            return
        is_named = error.reason_code.name.startswith(("COLUMN_", "ADD_")) and isinstance(cases, str)
        labels = cases["index"] if "index" in getattr(cases, "columns", []) else []
        is_traced = len(labels) > 0 and index.is_unique and all(label in index for label in labels)
        self.add(about, [cases if is_named else error.column_name], index.isin(labels) if is_traced else True)


def text_columns(request: Json, _: list[Any]) -> Reply:
    require_pandas()
    schema = schema_of(request)
    fields = [*schema.columns.items(), *((level.name, level) for level in levels_of(schema))]
    return {"names": [str(name) for name, field in fields if str(field.dtype).startswith("str")]}, []


def run_schema(request: Json, parts: list[Any]) -> Reply:
    [given] = givens_of(request, parts).values()
    import numpy as np

    schema, frame = schema_of(request), given.frame
    parsed = parsed_by(schema, frame)
    changed = [str(name) for name in parsed if name not in frame or not parsed[name].equals(frame[name])]
    parts = []
    tables = [{"key": None, **encode_table(parsed, given, parts)}] if changed else []
    # A parser may drop rows, or sort them.
    rows = (
        np.frombuffer(parts[1], "<i4")
        if changed and getattr(schema, "parsers", None)
        else np.arange(len(frame))
    )
    is_traced = len(np.unique(rows[rows >= 0])) == len(parsed)
    passes = [(Findings(schema, frame).found, rows)]
    # One cell that does not convert leaves its whole column unconverted, so the others are tried without it.
    mistyped = [one["rows"] for one in passes[0][0] if "dtype" in one and one["rows"] is not None]
    rest = np.delete(rows, np.concatenate(mistyped)) if mistyped and is_traced else rows
    if 0 < len(rest) < len(rows):
        passes.append((Findings(schema, frame.iloc[np.sort(rest)]).found, rest))
    for found, positions in passes:
        for one in found:
            failing, one["rows"] = one["rows"], None
            if failing is not None and is_traced:
                one["rows"] = len(parts)
                parts.append(positions[failing].astype("<i4").tobytes())
    return {
        "passes": [found for found, _ in passes],
        "names": [str(name) for name in parsed],
        "changed": changed,
        "tables": tables,
        "keepsRows": is_traced and np.array_equal(rows, np.arange(len(frame))),
    }, parts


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


def call_methods(data: Any, calls: list[list[Any]]) -> Any:
    """The function of a step that names a method of DataFrame."""
    for name, options in calls:
        try:
            result = getattr(data, name)(**options)
        except Exception as error:
            # The place to show is the step, and not a line of pandas.
            raise error.with_traceback(None) from None
        data = data if name in ("insert", "isetitem", "update") else result
    if not hasattr(data, "iloc"):
        raise Mistake(f"gave {kind_of(data)}, not a table", "check its options")
    return data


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


@functools.cache
def database_server() -> Any:
    # An import could find a user's own database.py.
    names: Json = {"__name__": "stagerun_database"}
    with open(os.path.join(os.path.dirname(__file__), "database.py"), "rb") as file:
        exec(compile(file.read(), file.name, "exec"), names)
    return names["serve"]


def database(request: Json, _: list[Any]) -> Reply:
    with requiring("sqlalchemy"):
        return {}, [json.dumps(database_server()(request)).encode()]


HANDLERS: dict[str, Callable[[Json, list[Any]], Reply]] = {
    "transform": transform,
    "validate": validate,
    "load": load,
    "write": write,
    "schema": run_schema,
    "text_columns": text_columns,
    "database": database,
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
