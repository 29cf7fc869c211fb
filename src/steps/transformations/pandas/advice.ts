const derive = (expression: string): string => `{id: derive, values: {new: "d => ${expression}"}}`;
const rollup = (expression: string): string => `{id: rollup, values: {result: "d => ${expression}"}}`;

/** pandas methods that are not steps, and our way to do each. */
const ALTERNATIVES: readonly (readonly [methods: string, alternative: string])[] = [
  ['query loc', 'keep rows with {id: filter, criteria: "d => d.a > 0"}'],
  ['iloc take truncate', 'keep a range of rows with {id: slice, start: 0, end: 10}'],
  ['between_time at_time', 'keep rows with {id: filter, criteria: "d => op.utchours(d.a) >= 9"}'],
  ['eval insert', `add or change a column with ${derive('d.a + d.b')}`],
  [
    'add sub subtract mul multiply div divide truediv floordiv mod pow',
    `calculate with ${derive('d.a * 2')}`,
  ],
  ['eq ne lt le gt ge isin', `compare with ${derive('d.a > 0')}`],
  ['abs', `use ${derive('op.abs(d.a)')}`],
  ['where mask', `choose a value with ${derive('d.a > 0 ? d.a : null')}`],
  ['isna isnull notna notnull', `use ${derive('d.a == null')}, or the validation notnull`],
  ['duplicated', 'remove repeats with {id: drop_duplicates}, or find them with the validation unique'],
  [
    'apply applymap map transform pipe',
    `use ${derive('d.a + 1')}, or your own function with {id: custom, import_from: module.name}`,
  ],
  ['merge', 'join with {id: join, other: KEY, on: a}, or join_left, join_right or join_full'],
  ['combine_first update', `bring the other column in with join_left, then use ${derive('d.a ?? d.b')}`],
  ['append', 'stack tables with {id: combine}'],
  ['agg aggregate', `summarise with ${rollup('op.sum(d.a)')}, after {id: groupby, keys: [b]} for groups`],
  ...(['sum', 'mean', 'median', 'min', 'max', 'mode'] as const).map(
    (name) => [name, `use ${rollup(`op.${name}(d.a)`)}`] as const,
  ),
  ['std', `use ${rollup('op.stdev(d.a)')}`],
  ['var', `use ${rollup('op.variance(d.a)')}`],
  ['prod product', `use ${rollup('op.product(d.a)')}`],
  ['quantile', `use ${rollup('op.quantile(d.a, 0.9)')}`],
  ['nunique', `use ${rollup('op.distinct(d.a)')}`],
  ['corr', `use ${rollup('op.corr(d.a, d.b)')}`],
  ['cov', `use ${rollup('op.covariance(d.a, d.b)')}`],
  ['value_counts size', 'count with {id: groupby, keys: [a]} and then {id: count}'],
  ['resample asfreq', 'derive the period, then summarise with groupby and rollup steps'],
  ['describe info', 'run "stagerun profile FILE"'],
  ['melt stack', 'turn columns into rows with {id: fold, values: [a, b]}'],
  ['pivot_table unstack crosstab', 'turn rows into columns with groupby and pivot steps'],
  ['explode', 'give each item of a list its own row with {id: unroll, values: [a]}'],
  [
    'get_dummies',
    'use {id: column_transformer_fit_transform, transformers: [{class_name: OneHotEncoder, columns: [a]}]}',
  ],
  ['ffill pad', 'use {id: fillna, method: ffill}'],
  ['bfill backfill', 'use {id: fillna, method: bfill}'],
  [
    'interpolate',
    'use {id: fillna, method: ffill}, or interpolate in your own function with {id: custom, import_from: module.name}',
  ],
  ['shift', `use ${derive('op.lag(d.a, 1)')}`],
  ['diff', `use ${derive('d.a - op.lag(d.a, 1)')}`],
  ['pct_change', `use ${derive('d.a / op.lag(d.a, 1) - 1')}`],
  ['rank', `sort with {id: orderby, keys: [a]}, then use ${derive('op.rank()')}`],
  [
    'cumsum rolling expanding',
    'use {id: derive, values: {new: {rolling: "d => op.sum(d.a)", frame: [-2, 0]}}}; with no frame it runs from the first row',
  ],
  [
    'cummax cummin cumprod ewm',
    'compute it in your own function, with {id: custom, import_from: module.name}',
  ],
  ['nlargest', 'use {id: sort_values, by: a, ascending: false} and then {id: head, n: 10}'],
  ['nsmallest', 'use {id: sort_values, by: a} and then {id: head, n: 10}'],
  ['sort_index', 'there is no index, so name the columns: {id: sort_values, by: a}'],
  ['select_dtypes', 'use {id: select, columns: {type: [number]}}'],
  ['to_numeric', 'use {id: astype, dtype: {a: float}}, with "errors: coerce" to make other values missing'],
  ['reindex get', 'choose and order columns with {id: select, columns: [a, b]}'],
  ['pop', 'remove a column with {id: drop, columns: [a]}'],
  ['rename_axis set_axis add_prefix add_suffix', 'use {id: rename, columns: {old: new}}'],
  [
    'convert_dtypes infer_objects',
    'types are found as a file is read; change one with {id: astype, dtype: {a: float}}',
  ],
  ['to_datetime', 'read dates with "parse_dates" in "load", and "dayfirst" or "date_format" if need be'],
  [
    'tz_convert tz_localize',
    'a time with an offset is held in UTC; shift one with {id: add_date_offset_to_column, column: a, hours: 1}',
  ],
  ['to_frame', 'remove the step: a Series is a table already'],
  ['T', 'use {id: transpose}'],
  ['to_csv to_parquet to_json to_excel to_feather', 'write tables with the stage\'s "write"'],
];

export function alternativeTo(method: string): string | undefined {
  return ALTERNATIVES.find(([methods]) => methods.split(' ').includes(method))?.[1];
}

/** The hint for a step id that is a well-known pandas method, but no step of ours. */
export function pandasAdvice(id: string): string | undefined {
  const alternative = alternativeTo(id);
  return alternative && `in place of pandas' "${id}": ${alternative}`;
}
