import { join } from 'node:path';
import { expect } from 'vitest';
import { readTable } from '../../src/formats/formats.js';
import { silentLog } from '../../src/log.js';
import { runStep } from '../steps/transformations/built-ins.js';
import { folderWith } from '../support/folder.js';
import { stepContexts } from '../support/steps.js';
import { columnsIn } from '../support/tables.js';
import { python } from './peers.js';

const RUN_STEPS = `
import datetime, io, math, pickle, warnings
import pandas as pd
from dvc_stage.transforming import apply_transformations
warnings.simplefilter("ignore")

def plain(value):
    if pd.isna(value): return None
    if isinstance(value, datetime.datetime): return value.isoformat(timespec="milliseconds")
    return value.item() if hasattr(value, "item") else value

def special(mapping):
    return eval(mapping["python"]) if "python" in mapping else mapping

def apply(tables, step):
    # dvc-stage's own transform step never finds the fit, so scikit-learn applies the one that it saved.
    if step["id"] == "column_transformer_transform":
        with open("fit.pkl", "rb") as file: fitted = pickle.load(file)
        transformed = lambda table: pd.DataFrame(fitted.transform(table), columns=fitted.get_feature_names_out())
        return {key: transformed(table) if key in step["include"] else table for key, table in tables.items()}
    saving = {"dump_to_file": "./fit.pkl"} if "transformers" in step else {}
    result = apply_transformations(tables, [{**step, **saving}], quiet=True)
    return result if isinstance(result, dict) else {step["new_key"]: result}

results = []
for steps in json.loads(given["cases"], object_hook=special):
    tables = {key: pd.read_csv(io.StringIO(text), parse_dates=given["dates"], float_precision="round_trip") for key, text in given["tables"].items()}
    try:
        for step in steps: tables = apply(tables, step)
        results.append({key: [[str(name), [plain(v) for v in table[name]]] for name in table] for key, table in tables.items()})
    except Exception as error:
        results.append({"error": repr(error)})
print(json.dumps(results))
`;

/** A value that JSON cannot carry to Python, such as NaN or a tuple. */
export class InPython {
  constructor(
    readonly ours: unknown,
    readonly python: string,
  ) {}
}

/** What real dvc-stage makes of CSV texts with each list of steps: for each key, a list of names with their values. */
export function byDvcStage(tables: Record<string, string>, cases, dates: string[] = []) {
  return python(RUN_STEPS, { tables, dates, cases: JSON.stringify(cases) }, { cwd: folderWith() });
}

/** The same from our steps. `include` is a list of keys. */
export async function byStagerun(frameOf, texts: Record<string, string>, steps) {
  const folder = folderWith(texts);
  const contexts = stepContexts();
  let tables = {};
  for (const key of Object.keys(texts)) {
    const file = { path: join(folder, key), name: key, format: 'csv', options: {} };
    tables[key] = frameOf((await readTable(file, { log: silentLog })).table, key);
  }
  for (const { include = Object.keys(tables), ...step } of steps) {
    const others = Object.entries(tables).filter(([key]) => !include.includes(key));
    const results = await runStep(
      withOurValues(step),
      include.map((key) => tables[key]),
      contexts,
    );
    tables = { ...Object.fromEntries(others), ...results };
  }
  for (const [key, frame] of Object.entries(tables)) {
    const columns = await columnsIn(frame);
    tables[key] = frame.fields.map(({ name, type }) => [
      name,
      columns[name].map((value) => inMilliseconds(value, type)),
    ]);
  }
  return tables;
}

function withOurValues(value) {
  if (value instanceof InPython) return value.ours;
  if (Array.isArray(value)) return value.map(withOurValues);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withOurValues(inner)]));
}

function inMilliseconds(value, type) {
  return value !== null && type.startsWith('date')
    ? value + '0000-00-00T00:00:00.000'.slice(value.length)
    : value;
}

/** Numbers may differ by `tolerance`, and a number that pandas keeps among text is text here. */
export function expectSameTables(ours, theirs, tolerance = 0) {
  const evened = Object.entries(theirs).map(([key, columns]) => [
    key,
    typeof columns === 'string'
      ? columns
      : columns.map(([name, values], place) => [
          name,
          values.map((value, row) => {
            const own = ours[key]?.[place]?.[1][row];
            if (typeof value !== 'number') return value;
            if (typeof own === 'string') return String(value);
            return own !== null && Math.abs(own - value) <= tolerance ? own : value;
          }),
        ]),
  ]);
  expect(ours).toEqual(Object.fromEntries(evened));
}
