"""Reads a query through SQLAlchemy, for database.ts. Every value leaves as text, so that none is rounded.

worker.py calls `serve`. Run by itself, it cancels the query of a worker that has been ended.
"""

from __future__ import annotations

import datetime
import decimal
import json
import logging
import math
import os
import re
import sys
import uuid
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from urllib.parse import quote

import sqlalchemy as sa

Json = dict[str, Any]

BATCH_ROWS = 8192
BATCH_CHARACTERS = 1 << 23
FETCH_ROWS = 64
MYSQL = ("mysql", "mariadb")
IS_IN_UTC = (
    "SELECT NOW() = UTC_TIMESTAMP()"
    " AND UNIX_TIMESTAMP('2024-01-01') = 1704067200 AND UNIX_TIMESTAMP('2024-07-01') = 1719792000"
)
# By the numbers that MySQL's protocol gives its types. Its drivers tell no more.
MYSQL_KINDS: dict[int, str | None] = {
    **dict.fromkeys((1, 2, 3, 8, 9, 13), "integer"),
    **dict.fromkeys((0, 246), "decimal"),
    **dict.fromkeys((10, 14), "date"),
    **{4: "float32", 5: "float", 6: None, 7: "instant", 12: "datetime", 16: "bits"},
}
# A bool is an int, and a datetime is a date.
KINDS: dict[Any, str] = {
    bool: "boolean",
    int: "integer",
    float: "float",
    decimal.Decimal: "decimal",
    datetime.datetime: "datetime",
    datetime.date: "date",
    (bytes, bytearray, memoryview): "binary",
    uuid.UUID: "uuid",
    object: "text",
}


class Refusal(Exception):
    """In our own words. Its arguments are a message and a hint."""


def kind_of(cls: type) -> str:
    return next(kind for base, kind in KINDS.items() if issubclass(cls, base))


def duration_text(value: datetime.timedelta) -> str:
    """As MySQL writes a TIME."""
    seconds, micros = divmod(abs(value) // datetime.timedelta(microseconds=1), 10**6)
    clock = f"{'-' if value.days < 0 else ''}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{clock}.{micros:06}" if micros else clock


def spell(value: Any, declared: str | None) -> tuple[str, Any]:
    """Its kind, and its text. Bytes are their hexadecimal digits in a list."""
    kind = kind_of(type(value))
    if kind == "binary":
        return ("integer", str(int.from_bytes(value, "big"))) if declared == "bits" else (kind, [value.hex()])
    if kind == "datetime":
        if value.tzinfo:
            return "instant", f"{value.astimezone(datetime.timezone.utc).replace(tzinfo=None).isoformat()}Z"
        return ("instant", f"{value.isoformat()}Z") if declared == "instant" else (kind, value.isoformat())
    if kind in ("float", "decimal"):
        return ("nan", None) if math.isnan(value) else (kind, format(value, "f" if kind == "decimal" else ""))
    if isinstance(value, set):
        return kind, ",".join(sorted(value))
    if isinstance(value, datetime.timedelta):
        return kind, duration_text(value)
    if isinstance(value, (bool, dict, list)):
        return kind, json.dumps(value, ensure_ascii=False, default=str)
    return kind, str(value)


def parameter_of(value: Any, dialect: Any) -> Any:
    """A number comes as it was written, in a list, and means what it would in the SQL."""
    if not isinstance(value, list):
        return value
    if value[0].lstrip("+-").isdigit():
        return int(value[0])
    return float(value[0]) if dialect.name == "sqlite" else decimal.Decimal(value[0])


def engine_for(login: Json) -> Any:
    url = sa.engine.make_url(login["url"]).set(username=login.get("username"), password=login.get("password"))
    url = url.difference_update_query(["connect_timeout"])
    if url.get_backend_name() in MYSQL:
        url = url.update_query_dict({"connect_timeout": str(login["seconds"])})
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        url = read_only_file(url)
    return sa.create_engine(url, poolclass=sa.pool.NullPool)


def read_only_file(url: Any) -> Any:
    """SQLite would otherwise create a file that is missing."""
    if not url.database.startswith("file:"):
        if not os.path.isfile(url.database):
            raise Refusal(f"there is no file {url.database}", "a relative path starts beside the params file")
        path = quote(os.path.abspath(url.database).replace(os.sep, "/"), safe="/:")
        url = url.set(database=f"file://{'' if path.startswith('/') else '/'}{path}")
    return url.update_query_dict({"uri": "true", "mode": "ro"})


def cancel(engine: Any, session: int) -> None:
    """MySQL works on after its client has gone."""
    with engine.connect() as other:
        other.exec_driver_sql(f"KILL QUERY {int(session)}")


class Reader:
    """Each public method is a request. Nothing is ever committed."""

    connection: Any = None
    result: Any = None
    session: int | None = None
    declared: list[str | None]

    def connect(self, login: Json) -> Json:
        self.connection = engine_for(login).connect()
        dialect, run = self.connection.dialect, self.connection.exec_driver_sql
        if dialect.name in MYSQL:
            run("SET SESSION TRANSACTION READ ONLY")
            self.session = run("SELECT CONNECTION_ID()").scalar()
        elif dialect.name == "sqlite":
            run("PRAGMA query_only = ON")
        elif dialect.name == "oracle":
            run("SET TRANSACTION READ ONLY")
        return {"paramstyle": dialect.paramstyle, "session": self.session}

    def query(self, request: Json) -> Json:
        dialect = self.connection.dialect
        values = tuple(parameter_of(value, dialect) for value in request["values"])
        is_named = dialect.paramstyle == "named"
        parameters = {f"p{n}": value for n, value in enumerate(values, 1)} if is_named else values
        options = {"stream_results": True, "no_parameters": not values}
        moved = self.start(
            request["sql"],
            lambda: self.connection.exec_driver_sql(request["sql"], parameters or None, options),
        )
        return {"columns": self.describe([]), "isMovedToUtc": moved}

    def table(self, request: Json) -> Json:
        *above, name = request["table"]
        schema, inspector = ".".join(above) or None, sa.inspect(self.connection)
        try:
            columns = inspector.get_columns(name, schema)
        except sa.exc.NoSuchTableError:
            raise Refusal("there is no such table", "check its name, and its schema") from None
        key = inspector.get_pk_constraint(name, schema)["constrained_columns"]
        # MySQL sends only 6 digits of a FLOAT, but all those of the DOUBLE that a product is.
        is_mysql = self.connection.dialect.name in MYSQL
        floats = [each["name"] for each in columns if is_mysql and type(each["type"]).__name__ == "FLOAT"]
        table = sa.table(name, *(sa.column(each["name"]) for each in columns), schema=schema)
        one = sa.literal_column("1e0")
        widened = [(each * one).label(each.name) if each.name in floats else each for each in table.c]
        select = sa.select(*widened).order_by(*(table.c[each] for each in key))
        is_view = is_mysql and name in inspector.get_view_names(schema)
        moved = self.start(
            "", lambda: self.connection.execute(select, execution_options={"stream_results": True})
        )
        return {"columns": self.describe(floats), "isUnordered": not key, "isMovedToUtc": moved and is_view}

    def start(self, sql: str, execute: Callable[[], Any]) -> bool:
        """Tells whether the session had to leave its own time zone, by which the SQL's dates would go.

        MySQL sends a TIMESTAMP with no offset, and under summer time one hour a year comes twice.
        """
        run, moved = self.connection.exec_driver_sql, False
        if self.connection.dialect.name in MYSQL:
            if not run(IS_IN_UTC).scalar():
                # The columns alone, unless the query has a LIMIT of its own.
                run("SET sql_select_limit = 0")
                with execute() as empty:
                    codes = [each[1] for each in empty.cursor.description] if empty.returns_rows else []
                moved = any(MYSQL_KINDS.get(code) == "instant" for code in codes)
                # A counter such as @row must start again.
                for variable in re.findall(r"(@[\w$.]+|@`[^`%]+`)\s*:=", sql):
                    run(f"SET {variable} = NULL")
            run(f"SET sql_select_limit = {2**64 - 1}")
            if moved:
                run("SET time_zone = '+00:00'")
        self.result = execute()
        return moved

    def describe(self, widened: list[str]) -> list[Json]:
        if not self.result.returns_rows:
            raise Refusal("the statement gives no rows", "write a SELECT")
        dialect = self.connection.dialect
        columns: list[Json] = []
        for name, description in zip(self.result.keys(), self.result.cursor.description):
            code, scale = description[1], description[5] or 0
            if dialect.name in MYSQL:
                kind = MYSQL_KINDS.get(code, "text")
            else:
                kind = kind_of(code) if isinstance(code, type) else None
            columns.append(
                {
                    "name": name,
                    "kind": "float32" if name in widened else kind,
                    "scale": max(scale, 0) if kind == "decimal" else 0,
                    "loss": loss_in(dialect, kind, str(code), scale),
                }
            )
        self.declared = [column["kind"] for column in columns]
        return columns

    def fetch(self, request: Json) -> Json:
        """At most `rows` rows of the columns at `positions`. None is left when it gives none."""
        columns: list[Json] = [{"kinds": set(), "values": []} for _ in request["positions"]]
        count, characters, limit = 0, 0, min(request["rows"], BATCH_ROWS)
        while count < limit and characters < BATCH_CHARACTERS and self.result is not None:
            rows = self.result.fetchmany(min(FETCH_ROWS, limit - count))
            count += len(rows)
            if not rows:
                self.result = None
            for column, position in zip(columns, request["positions"]):
                for row in rows:
                    value = row[position]
                    kind, text = (None, None) if value is None else spell(value, self.declared[position])
                    column["values"].append(text)
                    column["kinds"].add(kind)
                    if text is not None:
                        characters += len(text[0] if kind == "binary" else text)
        return {
            "count": count,
            "columns": [{**each, "kinds": sorted(each["kinds"] - {None})} for each in columns],
        }

    def close(self, _: Json) -> Json:
        connection, result, session = self.connection, self.result, self.session
        self.connection = self.result = self.session = None
        # The driver would read all the rows that are left.
        with suppress(Exception):
            if result is not None and session is not None:
                cancel(connection.engine, session)
        for each in (result, connection):
            with suppress(Exception):
                each.close()
        return {}


def loss_in(dialect: Any, kind: str | None, code: str, scale: int) -> str | None:
    """What is gone from a column's values before they reach us. database.ts has the words."""
    if dialect.name in MYSQL:
        if kind in ("date", "datetime", "instant") and dialect.driver != "pymysql":
            return "zero dates"
        return "digits" if kind == "float32" else None
    if code.endswith("TIMESTAMP_TZ>"):
        return "offsets"
    return "nanoseconds" if scale > 6 and (kind == "datetime" or "time" in code.lower()) else None


def refusal_of(error: Exception) -> Json:
    if isinstance(error, Refusal):
        return dict(zip(("message", "hint"), error.args))
    if isinstance(error, (ImportError, sa.exc.NoSuchModuleError)):
        return {
            "message": f"{sys.executable} has no driver for it: {error}",
            "hint": "install the driver with that Python, or name one that it has, as in mysql+pymysql://",
        }
    # SQLAlchemy's own text has the statement and its parameters.
    cause = getattr(error, "orig", None) or error
    texts = [each for each in cause.args if isinstance(each, str)]
    return {"message": texts[-1] if texts else str(cause), "isForeign": True}


reader = Reader()
# Or it prints a traceback for each cursor that a lost connection leaves behind.
logging.getLogger("sqlalchemy").addHandler(logging.NullHandler())


def serve(request: Json) -> Json:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sa.exc.SAWarning)
            reply: Json = getattr(reader, request["action"])(request)
            return reply
    except Exception as error:
        return {"refusal": refusal_of(error)}


if __name__ == "__main__":
    given = json.loads(sys.stdin.buffer.read())
    cancel(engine_for(given), given["session"])
