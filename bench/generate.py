"""generate.py visits|revisions|lineitem|sales ROWS: writes seeded data here. Every value is a hash of its row number."""
import sys

import duckdb

name, rows = sys.argv[1], int(sys.argv[2])
sql = duckdb.connect().execute
sql("set enable_progress_bar = false")
sql("create macro draw(i, salt, n) as (hash(hash(i) // 16 + salt * 1000003) % n)::bigint")
sql("create macro pick(i, salt, choices) as choices[draw(i, salt, len(choices)) + 1]")
sql("create macro letter(i, salt) as substr('ABDEFGHJLNPQRSTUWXYZ', draw(i, salt, 20) + 1, 1)")


def visits():
    """About four visits for each patient, in no order. A patient has one NHS number and one postcode."""
    weighted = " + ".join(f"stem // {10 ** (8 - k)} % 10 * {10 - k}" for k in range(9))
    sql(f"""copy (
        with patients as (select range as i, draw(range, 1, {max(1, rows // 4)}) + 1 as id from range({rows})),
        stems as (select *, 999000000 + draw(id, 2, 999999) as stem from patients),
        digits as (select *, (11 - ({weighted}) % 11) % 11 as digit from stems)
        select id,
            if(digit = 10, 9990000018, stem * 10 + digit) as nhs_number,
            pick(id, 3, ['LS', 'M', 'B', 'CR', 'EH', 'CF', 'NE', 'BS', 'G', 'L', 'S', 'NG', 'OX', 'PL'])
                || (draw(id, 4, 40) + 1) || ' ' || draw(id, 5, 10) || letter(id, 6) || letter(id, 7) as postcode,
            date '2020-01-01' + draw(i, 8, 1800)::int as date,
            pick(i, 9, ['A', 'B', 'C', 'D', 'E', 'F']) as ward,
            if(draw(i, 10, 20) > 0, draw(i, 11, 100), null) as age,
            (draw(i, 12, 500000) / 100)::decimal(10, 2) as cost,
            pick(i, 13, ['seen', 'said "fine"', 'follow up', 'no change']) || ', ref ' || draw(i, 14, 1000000) as note
        from digits) to 'visits.csv'""")


def revisions():
    """Two versions of the visits, numbered. The new one is in another order, with 1% each added, removed and changed."""
    visits()
    sql("""create table numbered as select row_number() over () as visit, *
        from read_csv('visits.csv', types = {'cost': 'decimal(10, 2)'})""")
    sql("copy (from numbered where draw(visit, 20, 100) != 0) to 'old.csv'")
    sql("""copy (
        select * replace (if(draw(visit, 20, 100) = 2, cost + 1, cost) as cost)
        from numbered where draw(visit, 20, 100) != 1 order by hash(visit)) to 'new.csv'""")


def lineitem():
    """The sixteen columns of TPC-H's lineitem, with its ranges."""
    sql(f"""copy (
        with lines as (
            select range as i, date '1992-01-02' + draw(range, 0, 2526)::int as shipped, draw(range, 3, 50) + 1 as quantity
            from range({rows}))
        select i // 4 + 1 as l_orderkey, draw(i, 1, 200000) + 1 as l_partkey, draw(i, 2, 10000) + 1 as l_suppkey,
            i % 4 + 1 as l_linenumber, quantity as l_quantity,
            (quantity * (90000 + draw(i, 4, 110000)) / 100)::decimal(12, 2) as l_extendedprice,
            (draw(i, 5, 11) / 100)::decimal(12, 2) as l_discount, (draw(i, 6, 9) / 100)::decimal(12, 2) as l_tax,
            if(shipped > date '1995-06-10', 'N', pick(i, 7, ['R', 'A'])) as l_returnflag,
            if(shipped > date '1995-06-17', 'O', 'F') as l_linestatus,
            shipped as l_shipdate, shipped + draw(i, 8, 60)::int - 30 as l_commitdate,
            shipped + draw(i, 9, 30)::int + 1 as l_receiptdate,
            pick(i, 10, ['DELIVER IN PERSON', 'COLLECT COD', 'NONE', 'TAKE BACK RETURN']) as l_shipinstruct,
            pick(i, 11, ['AIR', 'RAIL', 'SHIP', 'TRUCK', 'MAIL', 'FOB', 'REG AIR']) as l_shipmode,
            'comment ' || draw(i, 12, 1000000000) as l_comment
        from lines) to 'lineitem.csv'""")


def sales():
    """Sales of 10,000 products."""
    sql("""copy (
        select range + 1 as product_id, 'product ' || range as name, 'category ' || draw(range, 1, 25) as category,
            draw(range, 2, 10000) / 100 as price
        from range(10000)) to 'products.parquet'""")
    sql(f"""copy (
        select range + 1 as sale_id, draw(range, 1, 10000) + 1 as product_id,
            date '2020-01-01' + draw(range, 2, 1800)::int as day, draw(range, 3, 20) + 1 as quantity,
            draw(range, 4, 100000) / 100 as amount
        from range({rows})) to 'sales.parquet'""")


{"visits": visits, "revisions": revisions, "lineitem": lineitem, "sales": sales}[name]()
