"""Features for a model of long stays, split by patient, scaled on the training rows."""
from pathlib import Path
import numpy as np
import pandas as pd
from sklearn.model_selection import GroupShuffleSplit

spells = pd.read_csv("raw/spells.csv", parse_dates=["admitted", "discharged"], dtype={"method": str})
patients = pd.read_csv("raw/patients.csv", parse_dates=["born"])
df = spells.dropna(subset=["discharged"]).merge(patients, on="nhs_number")
df = df.sort_values(["nhs_number", "admitted", "spell"])
df["stay"] = (df["discharged"] - df["admitted"]).dt.days
df["long_stay"] = (df["stay"] >= 7).astype(int)
df["age"] = (df["admitted"] - df["born"]).dt.days // 365.25
df["weekend"] = (df["admitted"].dt.day_of_week >= 5).astype(int)
df["earlier_spells"] = df.groupby("nhs_number").cumcount()
df["log_last_stay"] = np.log1p(df.groupby("nhs_number")["stay"].shift().fillna(0))
df["bmi_missing"] = df["bmi"].isna().astype(int)
df["bmi"] = df["bmi"].clip(15, 40)
df["sex"] = df["sex"].map({"F": 0, "M": 1})
df["smoker"] = df["smoker"].fillna("unknown")
df = pd.get_dummies(df, columns=["smoker"], dtype=int)

first, second = next(GroupShuffleSplit(test_size=0.2, random_state=42).split(df, groups=df["nhs_number"]))
train, test = df.iloc[first].copy(), df.iloc[second].copy()
median = train["bmi"].median()
for part in (train, test):
    part["bmi"] = part["bmi"].fillna(median)
mean, sd = train[["age", "bmi"]].mean(), train[["age", "bmi"]].std(ddof=0)
keep = ["spell", "age", "sex", "bmi", "bmi_missing", "weekend", "earlier_spells", "log_last_stay"]
keep += [c for c in df if c.startswith("smoker_")] + ["long_stay"]
Path("out").mkdir(exist_ok=True)
for name, part in {"train": train, "test": test}.items():
    part[["age", "bmi"]] = (part[["age", "bmi"]] - mean) / sd
    part[keep].to_parquet(f"out/{name}.parquet", index=False)
