"""A heart failure cohort: first admission, readmission in 90 days, and follow-up."""
from pathlib import Path
import pandas as pd

END = pd.Timestamp("2024-12-31")
spells = pd.read_csv("raw/spells.csv", parse_dates=["admitted", "discharged"], dtype={"method": str})
patients = pd.read_csv("raw/patients.csv", parse_dates=["born", "died"])
spells["icd"] = spells["diagnosis"].str.replace(".", "", regex=False).str[:3]

cohort = spells[(spells["icd"] == "I50") & spells["discharged"].notna()]
cohort = cohort.sort_values(["admitted", "spell"]).drop_duplicates("nhs_number")
cohort = cohort[["nhs_number", "discharged"]].rename(columns={"discharged": "index_date"})
cohort = cohort.merge(patients[["nhs_number", "born", "sex", "died"]], on="nhs_number")
cohort["age"] = (cohort["index_date"] - cohort["born"]).dt.days // 365.25
cohort = cohort[cohort["age"] >= 18]
cohort["band"] = pd.cut(cohort["age"], [18, 65, 80, 200], right=False, labels=["18-64", "65-79", "80+"])

events = spells.merge(cohort[["nhs_number", "index_date"]], on="nhs_number")
events["gap"] = (events["admitted"] - events["index_date"]).dt.days
again = events[events["gap"].between(1, 90) & events["method"].str.startswith("2")]
before = events[events["gap"].between(-365, -1) & (events["icd"] == "E11")]
cohort["days_to_readmission"] = cohort["nhs_number"].map(again.groupby("nhs_number")["gap"].min())
cohort["readmitted"] = cohort["days_to_readmission"].notna()
cohort["diabetes"] = cohort["nhs_number"].isin(before["nhs_number"])
cohort["year_on"] = cohort["index_date"] + pd.DateOffset(years=1)
cohort["exit"] = cohort[["died", "year_on"]].min(axis=1).clip(upper=END)
cohort["follow_up"] = (cohort["exit"] - cohort["index_date"]).dt.days.clip(lower=0)

table = cohort.groupby(["band", "sex"], observed=True, as_index=False).agg(
    patients=("nhs_number", "nunique"), readmitted=("readmitted", "sum"),
    mean_age=("age", "mean"), days=("follow_up", "sum"),
)
table["per_100_years"] = (100 * table["readmitted"] / (table["days"] / 365.25)).round(1)
Path("out").mkdir(exist_ok=True)
cohort.sort_values("nhs_number").to_csv("out/cohort.csv", index=False)
table.to_csv("out/table.csv", index=False)
