"""run.py WORKLOAD: the workload as DuckDB SQL by hand, with the same rows in the same order."""
import sys

import duckdb

sql = duckdb.connect().execute
sql("set enable_progress_bar = false")


def check(table, *conditions):
    failing = sql(f"select count(*) from {table} where not coalesce({' and '.join(conditions)}, false)")
    assert failing.fetchone() == (0,)


def clean():
    import numpy as np

    sql("""create table visits as
        select * replace (coalesce(age, 0) as age, (date + interval 1 month)::date as date), cost * 1.2 as cost_with_vat
        from '../data/visits.csv' where cost > 100""")
    weighted = " + ".join(f"nhs_number // {10 ** (9 - k)} % 10 * {10 - k}" for k in range(9))
    check(
        "visits",
        "id > 0",
        f"nhs_number between 1e9 and 1e10 - 1 and (11 - ({weighted}) % 11) % 11 = nhs_number % 10",
        "regexp_full_match(postcode, '[A-Z]{1,2}[0-9]{1,2} [0-9][A-Z]{2}')",
        "date >= '2020-01-01'",
        "ward in ('A', 'B', 'C', 'D', 'E', 'F')",
        "age between 0 and 120",
        "cost > 0 and cost < 10000",
        "cost_with_vat > 0",
        "length(note) between 1 and 200",
    )
    ids = sql("select distinct id from visits order by id").fetchnumpy()["id"]
    np.random.RandomState(42).shuffle(ids)
    train_ids = {"id": ids[: int(0.8 * len(ids))]}  # DuckDB finds this variable by its name.
    for key, join in (("train", "semi"), ("test", "anti")):
        sql(f"""copy (select visits.* from visits {join} join train_ids using (id) order by visits.rowid)
            to 'out/clean/{key}.csv'""")


def aggregate():
    sql("""create table lines as
        select l_quantity, l_extendedprice, l_discount, l_tax, l_returnflag, l_linestatus, l_shipdate
        from '../data/lineitem.csv'""")
    check(
        "lines",
        "l_quantity between 1 and 50",
        "l_extendedprice > 0",
        "l_discount between 0 and 0.1",
        "l_tax between 0 and 0.08",
        "l_returnflag in ('A', 'N', 'R')",
        "l_linestatus in ('F', 'O')",
        "l_shipdate is not null",
    )
    sql("""create table summary as
        select l_returnflag, l_linestatus, sum(l_quantity) as sum_qty, sum(l_extendedprice) as sum_base_price,
            sum(l_extendedprice * (1 - l_discount)) as sum_disc_price,
            sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)) as sum_charge,
            avg(l_quantity) as avg_qty, avg(l_extendedprice) as avg_price, avg(l_discount) as avg_disc,
            count(*) as count_order
        from lines where l_shipdate <= '1998-09-02' group by all order by 1, 2""")
    check("summary", "sum_qty > 0", "count_order > 0")
    sql("copy summary to 'out/aggregate/q1.csv'")


def join():
    orphans = sql("select count(*) from '../data/sales.parquet' anti join '../data/products.parquet' using (product_id)")
    assert orphans.fetchone() == (0,)
    sql("""copy (
        select * exclude (file_row_number)
        from read_parquet('../data/sales.parquet', file_row_number = true) as sales
        left join '../data/products.parquet' using (product_id)
        order by sales.file_row_number) to 'out/join/sales.parquet'""")


{"clean": clean, "aggregate": aggregate, "join": join}[sys.argv[1]]()
