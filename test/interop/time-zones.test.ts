// pandas makes times around both changes of the clocks, and says what each step must give.
import { expect, test } from 'vitest';
import { projectWith } from '../support/project.js';
import { python } from './peers.js';

const ZONES = ['Europe/London', 'America/New_York', 'Australia/Lord_Howe', 'Asia/Kolkata', '-03:30'];
const ENGINES = ['arquero', 'duckdb'];
const OFFSETS = { month: { months: 1 }, day: { days: -1, hours: 2 }, hours: { hours: 25 } };
const PATTERN = '%Y-%m-%d %H:%M:%S%z';
const PARTS = {
  year: 'op.year(d.at)',
  month: 'op.month(d.at) + 1',
  day: 'op.date(d.at)',
  hour: 'op.hours(d.at)',
  minute: 'op.minutes(d.at)',
  day_of_year: 'op.dayofyear(d.at)',
  day_of_week: '(op.dayofweek(d.at) + 6) % 7',
  utc_hour: 'op.utchours(d.at)',
};

// There are enough rows for DuckDB to read and write the files itself.
const MAKE = `
import numpy as np, pandas as pd
random = np.random.default_rng(given["seed"])
days = pd.to_datetime([f"{year}-{day}" for year in (1996, 2024, 2031) for day in ("03-10", "03-30", "04-06", "10-05", "10-27", "11-03")])
def near_changes(n):
    return pd.Series(days[random.integers(len(days), size=n)] + pd.to_timedelta(random.integers(-3 * 86400, 3 * 86400, size=n), "s")).dt.as_unit("us")
def shifted(at, offset):
    if set(offset) == {"hours"}: return at + pd.DateOffset(**offset)
    return (at.dt.tz_localize(None) + pd.DateOffset(**offset)).dt.tz_localize(at.dt.tz, ambiguous="NaT", nonexistent="NaT")
for index, zone in enumerate(given["zones"]):
    at = near_changes(9000).dt.tz_localize("UTC").dt.tz_convert(zone)
    at = at[pd.concat([shifted(at, offset) for offset in given["offsets"].values()], axis=1).notna().all(axis=1)]
    pd.DataFrame({"at": at, "padding": [random.bytes(24).hex() for _ in at]}).to_parquet(f"in{index}.parquet", index=False)
    local = pd.DataFrame({"at": near_changes(9000), "padding": "x" * 20})
    local.to_csv(f"all{index}.csv", index=False)
    local[local["at"].dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").notna()].to_csv(f"valid{index}.csv", index=False)
`;

const COMPARE = `
import pandas as pd
def differing(a, b):
    return int((a.reset_index(drop=True) != b.reset_index(drop=True)).sum()) if len(a) == len(b) else "lengths"
results = {}
for index, zone in enumerate(given["zones"]):
    at = pd.read_parquet(f"in{index}.parquet")["at"]
    expected = {part: at.dt.tz_convert("UTC").dt.hour if part == "utc_hour" else getattr(at.dt, part) for part in given["parts"]}
    expected |= {"at": at} | {f"plus_{name}": at + pd.DateOffset(**offset) for name, offset in given["offsets"].items()}
    local = pd.read_csv(f"all{index}.csv", parse_dates=["at"])["at"]
    local = local.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").dropna()
    for engine in given["engines"]:
        ours = pd.read_parquet(f"{engine}/steps{index}.parquet")
        found = {name: differing(ours[name], values) for name, values in expected.items()}
        found["dtypes"] = sum(str(ours[name].dtype) != str(at.dtype) for name in ours if name == "at" or name.startswith("plus_"))
        for name in ("loaded", "coerced"):
            found[name] = differing(pd.read_csv(f"{engine}/{name}{index}.csv")["at"], local.dt.strftime(given["pattern"]))
        results[f"{zone} {engine}"] = {"differences": {name: n for name, n in found.items() if n}, "dropsRows": len(local) < 9000, "offsets": at.dt.strftime("%z").nunique()}
print(json.dumps(results))
`;

function stagesFor(zone, index, engine) {
  const dtype = `datetime64[us, ${zone}]`;
  const write = (name) => ({ path: `${engine}/${name}${index}.csv`, date_format: PATTERN });
  const copies = Object.keys(OFFSETS).map((name) => [`plus_${name}`, 'd.at']);
  const values = [...Object.entries(PARTS), ...copies].map(([name, source]) => [name, `d => ${source}`]);
  const offsets = Object.entries(OFFSETS).map(([name, offset]) => ({
    id: 'add_date_offset_to_column',
    column: `plus_${name}`,
    ...offset,
  }));
  const schema = { columns: { at: { dtype, coerce: true, on_failure: 'drop' } } };
  return [
    {
      load: { path: `in${index}.parquet` },
      transformations: [{ id: 'derive', values: Object.fromEntries(values) }, ...offsets],
      write: { path: `${engine}/steps${index}.parquet` },
    },
    { load: { path: `valid${index}.csv`, dtype: { at: dtype } }, write: write('loaded') },
    {
      load: { path: `all${index}.csv` },
      validations: [{ id: 'validate_pandera_schema', schema }],
      write: write('coerced'),
    },
  ].map((stage, number) => [`${engine}_${index}_${number}`, { ...stage, engine }]);
}

test('zones agree with pandas on each engine', { timeout: 300_000 }, async () => {
  const stages = ENGINES.flatMap((engine) => ZONES.flatMap((zone, index) => stagesFor(zone, index, engine)));
  const project = projectWith(Object.fromEntries(stages));
  const given = {
    zones: ZONES,
    engines: ENGINES,
    offsets: OFFSETS,
    parts: Object.keys(PARTS),
    pattern: PATTERN,
  };
  python(MAKE, { ...given, seed: Number(process.env.TEST_SEED ?? 1) }, { cwd: project.folder });
  for (const [name] of stages) await project.run(name);
  const expected = ZONES.flatMap((zone, index) => {
    const changesClocks = index < 3;
    const result = { differences: {}, dropsRows: changesClocks, offsets: changesClocks ? 2 : 1 };
    return ENGINES.map((engine) => [`${zone} ${engine}`, result]);
  });
  expect(python(COMPARE, given, { cwd: project.folder })).toEqual(Object.fromEntries(expected));
});
