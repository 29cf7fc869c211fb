import { expect, test } from 'vitest';
import { NumpyRandom } from '../../src/steps/transformations/numpy-random.js';
import { onEachEngine } from '../support/tables.js';
import { byDvcStage, byStagerun, expectSameTables, InPython } from './dvc-stage-steps.js';
import { python } from './peers.js';

const NAN = new InPython(Number.NaN, 'math.nan');
const tuple = (...values) => new InPython(values, `(${values})`);

function visits(seed: number, count: number) {
  const random = new NumpyRandom(seed);
  const among = (values) => values[random.upTo(values.length - 1)];
  const orGap = (value) => (random.upTo(9) === 0 ? '' : value);
  const rows = Array.from({ length: count }, (_, row) => [
    row,
    random.upTo(150) * 7 - 300,
    among(['a', 'B', 'é', 'ｚ', '😀', 'Z']) + random.upTo(20),
    orGap(among(['Ash', 'Birch', 'cedar', 'Elm 2'])),
    orGap(random.upTo(90)),
    orGap((random.upTo(200_000) - 50_000) / 1000),
    among([0.5, 2, 0.00001, 1e16]),
    among(['True', 'False']),
    0.1,
    new Date(Date.UTC(2021, 1, 15) + random.upTo(1500 * 24) * 3_600_000).toISOString().slice(0, 19),
  ]);
  return ['row,number,code,ward,age,cost,dose,urgent,constant,at', ...rows].join('\n');
}

function agreesOn(title: string, tables, cases, tolerance = 0) {
  let theirs: unknown[] | undefined;
  onEachEngine(title, (frameOf) => {
    for (const [index, steps] of cases.entries()) {
      test(JSON.stringify(steps), async () => {
        theirs ??= byDvcStage(tables, cases, ['at']);
        expectSameTables(await byStagerun(frameOf, tables, steps), theirs[index], tolerance);
      });
    }
  });
}

const split = { id: 'split', left_split_key: 'train', right_split_key: 'test' };
const sizes = [0.29, 0.5, 0.7, 0.8];

agreesOn('splits equal those of dvc-stage', { visits: visits(1, 400) }, [
  ...[{ id_col: 'number' }, { id_col: 'code' }, { id_col: 'dose' }, { id_col: 'at' }, {}].flatMap((ids) =>
    sizes.map((size, index) => [
      { ...split, by: 'id', ...ids, size, seed: [0, 42, 2024, 2 ** 32 - 1][index] },
    ]),
  ),
  [{ id: 'dropna' }, { ...split, by: 'id', size: 0.5, seed: 1 }],
  ...['D', 'M', 'Q', 'Y'].flatMap((freq) =>
    sizes.map((size) => [
      // dvc-stage needs sorted rows, and moves the column of dates to the front.
      { id: 'sort_values', by: ['at', 'row'] },
      { id: 'set_index', keys: 'at' },
      { id: 'reset_index' },
      { ...split, by: 'date_time', date_time_col: 'at', freq, size },
    ]),
  ),
]);

onEachEngine('where dvc-stage fails, calendar periods are those of pandas', (frameOf) => {
  test.each(['h', 'W'])('%s', async (freq) => {
    const text = visits(6, 400);
    const theirs = python(
      `import io, pandas as pd
periods = pd.read_csv(io.StringIO(given["text"]), parse_dates=["at"])["at"].dt.to_period(given["freq"])
spanned = pd.period_range(periods.min(), periods.max())
print(json.dumps([periods.index[periods.isin(spanned[:round(size * len(spanned))])].tolist() for size in given["sizes"]]))`,
      { text, freq, sizes },
    );
    for (const [index, size] of sizes.entries()) {
      const { train } = await byStagerun(frameOf, { text }, [
        { ...split, by: 'date_time', date_time_col: 'at', freq, size },
      ]);
      expect(train[0]).toEqual(['row', theirs[index]]);
    }
  });
});

const numbersOnly = { id: 'drop', columns: ['code', 'ward', 'urgent', 'at'] };

agreesOn(
  'values equal those of pandas',
  { first: visits(2, 200), second: visits(3, 40) },
  [
    [
      { id: 'drop', columns: ['age'], include: ['first'] },
      { id: 'combine', include: ['first', 'second'], new_key: 'all' },
    ],
    ...[
      { months: 1 },
      { years: -3, months: 14 },
      { months: 1, weeks: 2, days: -1.5 },
      { hours: 30, minutes: -7, seconds: 1 },
    ].map((offset) => ({ id: 'add_date_offset_to_column', column: 'at', ...offset })),
    { id: 'fillna', value: 0 },
    { id: 'fillna', value: 'none' },
    { id: 'fillna', value: { age: 0.5, ward: 'none' }, limit: 3 },
    { id: 'dropna' },
    { id: 'dropna', subset: ['age', 'cost'], how: 'all' },
    { id: 'dropna', thresh: 9 },
    { id: 'dropna', axis: 1 },
    { id: 'dropna', axis: 'columns', thresh: 37 },
    { id: 'rename', columns: { age: 'cost', cost: 'age' } },
    { id: 'drop', labels: ['age', 'absent'], axis: 1, errors: 'ignore' },
    ...['first', 'last', false].map((keep) => ({ id: 'drop_duplicates', subset: ['ward', 'age'], keep })),
    { id: 'sort_values', by: 'code', kind: 'stable' },
    { id: 'sort_values', by: 'age', ascending: false, kind: 'stable' },
    {
      id: 'sort_values',
      by: ['ward', 'urgent', 'age'],
      ascending: [false, true, false],
      na_position: 'first',
    },
    ...[0, 3, -3, 500, -500].flatMap((n) => [
      { id: 'head', n },
      { id: 'tail', n },
    ]),
    {
      id: 'astype',
      dtype: { number: 'str', age: 'Int64', urgent: 'int8', row: 'float64', ward: 'category' },
    },
    { id: 'replace', to_replace: [0.5, 2, 'Ash'], value: [2, 0.5, 'Oak'] },
    { id: 'replace', to_replace: 1, value: -1 },
    { id: 'replace', to_replace: { Ash: 'Birch', Birch: 'Ash' } },
    { id: 'replace', to_replace: { ward: { Ash: 1, cedar: null } } },
    { id: 'replace', to_replace: { age: [1, 2, 3], ward: 'Ash' }, value: NAN },
    { id: 'replace', to_replace: NAN, value: { age: -1 } },
    { id: 'replace', to_replace: '(?i)^([a-c])(?P<rest>.)', value: '\\g<rest>-\\1', regex: true },
    { id: 'replace', regex: { ward: { A: 'B', B: 'C', '\\d': NAN } } },
    [numbersOnly, { id: 'clip', lower: 0, upper: 20.5 }],
    [numbersOnly, { id: 'clip', lower: 20, upper: 3 }],
    [
      numbersOnly,
      { id: 'clip', upper: { row: 9, number: 0, age: 30, cost: 1, dose: 1, constant: 1 }, axis: 1 },
    ],
    ...[0, 1, 2, -1, -2, { cost: 2, age: -1 }].map((decimals) => ({ id: 'round', decimals })),
    [numbersOnly, { id: 'transpose' }, { id: 'reset_index' }],
    [{ id: 'set_index', keys: ['at', 'code'] }, { id: 'reset_index' }],
  ].map((steps) => [steps].flat()),
);

const dense = { sparse_output: false };
const measures = ['age', 'cost', 'number', 'constant', 'urgent'];
const kinds = ['ward', 'urgent', 'dose'];
const oneTransformer = [
  ['preprocessing.StandardScaler', measures],
  ['preprocessing.StandardScaler', measures, { with_mean: false }],
  ['preprocessing.StandardScaler', measures, { with_std: false }],
  ['preprocessing.MinMaxScaler', measures],
  ['preprocessing.MinMaxScaler', measures, { feature_range: tuple(-2, 5), clip: true }],
  ['preprocessing.MaxAbsScaler', measures],
  ['preprocessing.RobustScaler', measures],
  ['preprocessing.RobustScaler', measures, { with_centering: false, quantile_range: tuple(10, 85) }],
  [
    'preprocessing.OneHotEncoder',
    [...kinds, 'code', 'age', 'number'],
    { ...dense, handle_unknown: 'ignore' },
  ],
  ['preprocessing.OneHotEncoder', kinds, { ...dense, drop: 'first' }],
  ['preprocessing.OneHotEncoder', kinds, { ...dense, drop: 'if_binary', dtype: 'int' }],
  ['preprocessing.OneHotEncoder', kinds, { ...dense, drop: ['cedar', true, 2] }],
  [
    'preprocessing.OneHotEncoder',
    ['ward', 'age'],
    {
      ...dense,
      categories: [
        ['cedar', 'Ash'],
        [1, 2],
      ],
      handle_unknown: 'ignore',
    },
  ],
  ['preprocessing.OrdinalEncoder', kinds],
  [
    'preprocessing.OrdinalEncoder',
    ['code', 'age'],
    { handle_unknown: 'use_encoded_value', unknown_value: -1, encoded_missing_value: -2 },
  ],
  [
    'preprocessing.OrdinalEncoder',
    ['ward'],
    { categories: [['cedar', 'Ash']], handle_unknown: 'use_encoded_value', unknown_value: NAN },
  ],
  ['impute.SimpleImputer', ['age', 'cost', 'number'], { add_indicator: true }],
  ['impute.SimpleImputer', ['age', 'cost'], { strategy: 'median' }],
  ['impute.SimpleImputer', ['dose'], { strategy: 'median', missing_values: 2 }],
  ['impute.SimpleImputer', ['age', 'cost', 'ward'], { strategy: 'most_frequent' }],
  ['impute.SimpleImputer', ['age', 'cost'], { strategy: 'constant' }],
  ['impute.SimpleImputer', ['age', 'ward'], { strategy: 'constant' }],
  ['impute.SimpleImputer', ['age'], { strategy: 'constant', fill_value: -1.5 }],
].map(([name, columns, kwds = {}]) => ({ transformers: [{ class_name: `sklearn.${name}`, columns, kwds }] }));

const scaler = (...columns) => ({ class_name: 'sklearn.preprocessing.StandardScaler', columns });
const layouts = [
  {
    transformers: [
      scaler('age'),
      { class_name: 'passthrough', columns: ['code'] },
      scaler('cost', 'age'),
      { class_name: 'drop', columns: ['at'] },
    ],
    remainder: 'passthrough',
  },
  { transformers: [scaler('cost')], remainder: 'passthrough', verbose_feature_names_out: false },
  {
    transformers: [{ class_name: 'drop', columns: ['code', 'ward', 'at'] }],
    remainder: 'sklearn.preprocessing.MaxAbsScaler',
  },
];

agreesOn(
  'values and names equal those of scikit-learn',
  { train: visits(4, 120), test: visits(5, 60) },
  [...oneTransformer, ...layouts].map((options) => [
    { id: 'column_transformer_fit_transform', include: ['train'], ...options },
    { id: 'column_transformer_transform', include: ['test'], ...options },
  ]),
  1e-12,
);
