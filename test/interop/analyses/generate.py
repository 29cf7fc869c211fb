"""Writes the synthetic inputs. NHS numbers are from the 999 test range."""
from pathlib import Path
import numpy as np
import pandas as pd

rng = np.random.default_rng(18)
Path("raw").mkdir(exist_ok=True)
n = 300
def days(start, span, size):
    return pd.Timestamp(start) + pd.to_timedelta(rng.integers(0, span, size), unit="D")
def blank(values, share):
    return pd.Series(values).mask(rng.random(len(values)) < share)

ids = [f"999{i:07d}" for i in range(120)]
pd.DataFrame({"code": ["ZZ1", "ZZ2", "ZZ3"], "provider": ["North", "South", "East"],
              "region": ["Upper", "Lower", "Upper"]}).to_csv("raw/providers.csv", index=False)
for month in (3, 4, 5):
    pd.DataFrame({
        "Attendance ID": rng.integers(0, 2000, n) + month * 1000,
        "Provider Code": blank(rng.choice(["ZZ1", " zz2", "ZZ3 ", "ZZ9"], n, p=[.5, .3, .18, .02]), .02),
        "Arrival Date": days(f"2024-{month:02d}-01", 28, n).strftime("%d/%m/%Y"),
        "Minutes": blank(rng.integers(-10, 500, n), .03).astype("Int64"),
    }).to_csv(f"raw/ae_2024_{month:02d}.csv", index=False)
pd.DataFrame({
    "nhs_number": ids, "born": days("1930-01-01", 30000, 120), "sex": rng.choice(["F", "M"], 120),
    "bmi": blank(rng.normal(27, 5, 120).round(1), .15), "smoker": blank(rng.choice(["never", "ex", "current"], 120), .1),
    "died": blank(days("2024-06-01", 300, 120), .9),
}).to_csv("raw/patients.csv", index=False)
admitted = days("2023-01-01", 700, n)
pd.DataFrame({
    "spell": range(n), "nhs_number": rng.choice(ids, n), "admitted": admitted,
    "discharged": blank(admitted + pd.to_timedelta(rng.integers(0, 20, n), unit="D"), .03),
    "diagnosis": rng.choice(["I50.0", "I509", "J18.9", "E11.9", "I21.4"], n),
    "method": rng.choice(["11", "21", "2A"], n),
}).to_csv("raw/spells.csv", index=False)
