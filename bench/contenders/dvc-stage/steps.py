"""dvc-stage calls each transformation with None first, to trace the stage's outputs."""
import pandas as pd
import pandera.pandas as pa
from pandera.pandas import Check, Column


def is_nhs_number(numbers):
    values = numbers.to_numpy()
    weighted = sum(values // 10 ** (9 - k) % 10 * (10 - k) for k in range(9))
    return numbers.between(10**9, 10**10 - 1) & ((11 - weighted % 11) % 11 == values % 10)


def visits_schema():
    return pa.DataFrameSchema({
        "nhs_number": Column(int, Check(is_nhs_number)),
        "postcode": Column(str, Check.str_matches(r"^[A-Z]{1,2}[0-9]{1,2} [0-9][A-Z]{2}$")),
        "date": Column(checks=Check.ge(pd.Timestamp("2020-01-01"))),
        "ward": Column(str, Check.isin(list("ABCDEF"))),
        "age": Column(int, Check.in_range(0, 120)),
        "cost": Column(float, [Check.gt(0), Check.lt(10000)]),
        "cost_with_vat": Column(float, Check.gt(0)),
        "note": Column(str, Check.str_length(1, 200)),
    }, index=pa.Index(int, Check.gt(0), name="id"))


def priority(visit):
    if visit.age >= 80 or (visit.ward == "A" and visit.cost > 4000):
        return "high"
    return "medium" if visit.note.startswith("follow up") else "low"


def add_priority(visits):
    if visits is None:
        return None
    return visits.assign(priority=[priority(visit) for visit in visits.itertuples(index=False)])


def lineitem_schema():
    return pa.DataFrameSchema({
        "l_quantity": Column(int, Check.in_range(1, 50)),
        "l_extendedprice": Column(float, Check.gt(0)),
        "l_discount": Column(float, Check.in_range(0, 0.1)),
        "l_tax": Column(float, Check.in_range(0, 0.08)),
        "l_returnflag": Column(str, Check.isin(["A", "N", "R"])),
        "l_linestatus": Column(str, Check.isin(["F", "O"])),
        "l_shipdate": Column(),
    })


def pricing_summary(lines):
    if lines is None:
        return None
    lines = lineitem_schema().validate(lines, inplace=True)
    lines = lines[lines.l_shipdate <= "1998-09-02"]
    discounted = lines.l_extendedprice * (1 - lines.l_discount)
    return (
        lines.assign(discounted=discounted, charge=discounted * (1 + lines.l_tax))
        .groupby(["l_returnflag", "l_linestatus"])
        .agg(
            sum_qty=("l_quantity", "sum"),
            sum_base_price=("l_extendedprice", "sum"),
            sum_disc_price=("discounted", "sum"),
            sum_charge=("charge", "sum"),
            avg_qty=("l_quantity", "mean"),
            avg_price=("l_extendedprice", "mean"),
            avg_disc=("l_discount", "mean"),
            count_order=("l_quantity", "size"),
        )
    )


def summary_schema():
    return pa.DataFrameSchema({"sum_qty": Column(int, Check.gt(0)), "count_order": Column(int, Check.gt(0))})
