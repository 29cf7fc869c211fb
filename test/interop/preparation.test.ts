// The steps that promise the very result of pandas or scikit-learn. One Python process answers every case.
import { expect, test } from 'vitest';
import { NumpyRandom } from '../../src/steps/transformations/numpy-random.js';
import { transformations } from '../../src/steps/transformations/registry.js';
import { stepContexts, transform } from '../support/steps.js';
import { columnsIn, onEachEngine } from '../support/tables.js';
import { python } from './peers.js';

function visits(seed: number, count: number) {
  const random = new NumpyRandom(seed);
  const among = (values) => values[random.upTo(values.length - 1)];
  const orGap = (value) => (random.upTo(9) === 0 ? null : value);
  const columns = {
    row: (row) => row,
    age: () => orGap(random.upTo(30) * 3),
    cost: () => orGap((random.upTo(200_000) - 50_000) / 1000),
    dose: () => (random.upTo(40) + 0.5) / 70_000,
    stay: () => among([0, 0, 0, 0, 1, 1, 2, 9]),
    same: () => 7,
    ward: () => among(['Ash', 'Ash', 'birch', 'Élm', '😀', 'ｚ']),
    even: (row) => row % 4,
    died: () => random.upTo(3) === 0,
    patient: () => random.upTo(25) * 7 - 30,
    written: () => orGap(among(['1', ' 2.5', '-3e2', 'x', '1,5', '<5'])),
    day: () => orGap(`2024-0${1 + random.upTo(5)}-01`),
  };
  return Object.fromEntries(
    Object.entries(columns).map(([name, make]) => [
      name,
      Array.from({ length: count }, (_, row) => make(row)),
    ]),
  );
}

const tables = [visits(1, 211), visits(2, 64), visits(3, 9)];
const others = { unique: [0, 1, 2, null], repeated: [0, 1, 1, 2], gaps: [0, null, null, 2] };

const combined = (...lists) =>
  lists.reduce((all, list) => all.flatMap((one) => list.map((more) => ({ ...one, ...more }))), [{}]);
const each = (name, ...values) => values.map((value) => ({ [name]: value }));
const numeric = each('column', 'age', 'cost', 'dose', 'stay', 'same', 'row');
const seeds = each('random_state', 0, 42, 2 ** 32 - 1);
const band = { id: 'qcut', column: 'row', q: 12, as: 'band' };

const cases = {
  cut: [
    ...combined(numeric, each('bins', 1, 3, 10, [0, 18, 63], [-0.5, 0.00012345, 9, 1e16]), [
      {},
      { right: false },
      { include_lowest: true, precision: 1 },
    ]),
    ...combined(
      [{ column: 'age' }],
      [
        { bins: [0, 18, 63, '.inf'], right: false },
        { bins: ['0.0', 18, 63] },
        { bins: [0, 18, 63], include_lowest: true, precision: 0 },
        { bins: [0, 18, 19, 63], labels: ['young', 'none', 'adult'] },
        { bins: [0, 18, 63, 90], labels: ['out', 'in', 'out'], ordered: false },
        { bins: [0, 18, 63, 90], labels: ['out', 'in', 'out'] },
        { bins: [0, 18, 63], labels: [2, 1] },
        { bins: [0, 18, 63], labels: [true, false] },
        { bins: [0, 18, 63], labels: ['one'] },
        { bins: [0, 18, 18, 63] },
        { bins: [0, 18, 18, 63], duplicates: 'drop' },
        { bins: [18, 0] },
        { bins: 4, labels: false },
      ],
    ),
    ...combined(
      [{ column: 'day', bins: ['2024-01-01', '2024-03-01', '2024-05-01'], labels: ['a', 'b'] }],
      each('right', true, false),
    ),
  ],
  qcut: combined(numeric, each('q', 1, 3, 7, 10, 30, [0.1, 0.35, 0.9]), [
    {},
    { duplicates: 'drop' },
    { duplicates: 'drop', labels: false },
  ]),
  train_test_split: [
    ...combined(
      [{}, { test_size: 0.1 }, { train_size: 0.7 }, { test_size: 8, train_size: 0.3 }, { train_size: 30 }],
      [
        { shuffle: false },
        ...combined(seeds, [{}, ...each('stratify', 'ward', 'even', 'died', ['even', 'ward'])]),
      ],
    ),
    ...combined(seeds, each('groups', 'patient', 'ward'), [
      {},
      { train_size: 0.7 },
      { test_size: 2, train_size: 0.3 },
    ]),
    ...combined(seeds, [{ stratify: 'band' }, { stratify: 'age' }]),
  ],
  kfold: combined(
    each('n_splits', 2, 5, 10),
    [{}, ...each('stratify', 'ward', 'even', 'died'), ...each('groups', 'patient', 'ward')],
    [{}, ...combined([{ shuffle: true }], seeds.slice(1))],
  ),
  astype: [{ dtype: { written: 'float' }, errors: 'coerce' }],
  select: each('columns', ...['number', 'boolean', 'datetime', 'string'].map((type) => ({ type }))),
  join: combined(
    each('other', ...Object.keys(others)),
    each('on', ['row', 'key'], ['even', 'key']),
    each('validate', '1:1', '1:m', 'm:1', 'many_to_many'),
  ),
};

const PEER = `
import warnings, pandas as pd
from sklearn import model_selection as ms
warnings.simplefilter("ignore")
def cells(values):
    return [None if pd.isna(v) else str(v) if isinstance(v, pd.Interval) else v for v in values]
def binned(result):
    if result.dtype != "category": return {"values": cells(result.tolist())}
    categories = result.cat.categories
    names = cells(categories.tolist())
    return {"values": [None if code < 0 else names[code] for code in result.cat.codes], "categories": names, "ordered": bool(result.cat.ordered)}
def cut(df, column, bins, **options):
    if column == "day": bins = pd.to_datetime(bins)
    elif isinstance(bins, list): bins = [float(e.replace(".inf", "inf")) if isinstance(e, str) else float(e) if e >= 1e16 else e for e in bins]
    return binned(pd.cut(df[column], bins, **options))
def qcut(df, column, **options):
    return binned(pd.qcut(df[column], **options))
def train_test_split(df, stratify=None, groups=None, **options):
    if groups: return [df["row"].iloc[side].tolist() for side in next(ms.GroupShuffleSplit(**{"random_state": 0, **options}).split(df, groups=df[groups]))]
    classes = None if stratify is None else pd.qcut(df["row"], 12) if stratify == "band" else df[stratify]
    return [side["row"].tolist() for side in ms.train_test_split(df, stratify=classes, **options)]
def kfold(df, stratify=None, groups=None, **options):
    splitter = (ms.StratifiedKFold if stratify else ms.GroupKFold if groups else ms.KFold)(**options)
    folds = pd.Series(-1, df.index)
    for fold, (_, rows) in enumerate(splitter.split(df, df.get(stratify), df.get(groups))): folds[rows] = fold
    return folds.tolist()
def astype(df, **_):
    return cells(pd.to_numeric(df["written"], errors="coerce").tolist())
def select(df, columns):
    return list(df.select_dtypes({"boolean": "bool"}.get(columns["type"], columns["type"])))
def join(df, other, on, validate):
    return df.merge(pd.DataFrame({"key": given["others"][other]}), left_on=on[0], right_on=on[1], validate=validate)["row"].sort_values().tolist()
def outcome(step, df, options):
    try: return globals()[step](df, **options)
    except ValueError: return "refused"
frames = [pd.DataFrame(table).astype({"day": "datetime64[us]"}) for table in given["tables"]]
print(json.dumps({step: [[outcome(step, df, o) for o in all] for df in frames] for step, all in given["cases"].items()}))`;

const stepNamed = (id) => transformations.find((step) => step.id === id);

async function binned({ data }) {
  const { categories } = data.field('bin');
  const values = (await columnsIn(data.select(['bin']))).bin;
  return categories ? { values, categories: categories.values, ordered: categories.isOrdered } : { values };
}

const only = async (frame, name) => (await columnsIn(frame.select([name])))[name];
const outcomes = {
  cut: binned,
  qcut: binned,
  train_test_split: async ({ train, test }) => [await only(train, 'row'), await only(test, 'row')],
  kfold: ({ data }) => only(data, 'fold'),
  astype: ({ data }) => only(data, 'written'),
  select: ({ data }) => data.names,
  join: ({ data }) => only(data, 'row'),
};

let theirs: unknown;

onEachEngine('equal to the peer', (frameOf) => {
  test.each(Object.keys(cases))('%s', { timeout: 120_000 }, async (id) => {
    theirs ??= python(PEER, { tables, cases, others });
    const named = Object.fromEntries(
      Object.entries(others).map(([key, values]) => [key, frameOf({ key: values }, key)]),
    );
    const { id: _, ...banding } = band;
    for (const [nth, { day, ...table }] of tables.entries()) {
      const plain = await frameOf({ ...table, 'day:date': day }).materialise();
      const { data: banded } = await transform(stepNamed(band.id), banding, plain);
      for (const [index, options] of cases[id].entries()) {
        const given = id.endsWith('cut') ? { ...options, as: 'bin' } : options;
        const frame = options.stratify === 'band' ? banded : plain;
        const ours = await transform(stepNamed(id), given, frame, stepContexts(named)).then(
          outcomes[id],
          (error) => (error.name === 'StagerunError' ? 'refused' : Promise.reject(error)),
        );
        expect.soft(ours, `table ${nth}: ${JSON.stringify(options)}`).toEqual(theirs[id][nth][index]);
      }
    }
    const refused = theirs[id].flat().filter((outcome) => outcome === 'refused');
    expect(refused.length).toBeLessThan(theirs[id].flat().length * 0.6);
  });
});
