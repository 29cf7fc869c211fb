// The public methods of DataFrame in pandas 2 and 3. They are listed so that a typo is found with no pandas imported.
const words = (text: string): readonly string[] => text.trim().split(/\s+/);

/** They give a DataFrame or a Series, or change the table in place. */
export const TABLE_METHODS = words(`
  abs add add_prefix add_suffix agg aggregate all any apply applymap asfreq asof assign astype at_time backfill
  between_time bfill clip convert_dtypes copy corr count cov cummax cummin cumprod cumsum describe diff div divide dot
  drop drop_duplicates droplevel dropna duplicated eq eval explode ffill fillna filter first floordiv ge get gt head
  idxmax idxmin infer_objects insert interpolate isetitem isin isna isnull kurt kurtosis last le lt map mask max mean
  median melt memory_usage min mod mode mul multiply ne nlargest notna notnull nsmallest nunique pad pct_change pivot
  pivot_table pop pow prod product quantile query radd rank rdiv reindex rename rename_axis reorder_levels replace
  reset_index rfloordiv rmod rmul round rpow rsub rtruediv sample select sem set_axis set_flags set_index shift skew
  sort_index sort_values squeeze stack std sub subtract sum swapaxes swaplevel tail take to_period to_timestamp
  transform transpose truediv truncate tz_convert tz_localize unstack update value_counts var where xs`);

/** They give groups or windows, and the next step is a method of those. */
export const GROUPING_METHODS = words('ewm expanding groupby resample rolling');

/** Methods that only groups and windows have. */
export const GROUP_METHODS = words('cumcount get_group nearest ngroup nth ohlc size');

/** They can serve as validations. */
export const BOOLEAN_METHODS = words(
  'all any duplicated eq eval ge gt isin isna isnull le lt ne notna notnull',
);

/** They take row labels, sort by them or put them in the result. */
export const LABEL_METHODS = words(
  'asof drop idxmax idxmin reindex reset_index sort_index stack transpose truncate unstack update xs',
);

/** Why a method cannot be a step. */
const OBSTACLES: readonly (readonly [obstacle: string, methods: readonly string[]])[] = [
  [
    'writes outside the outputs that DVC is told of',
    words(`to_clipboard to_csv to_excel to_feather to_gbq to_hdf to_html to_iceberg to_json to_latex to_markdown to_orc
      to_parquet to_pickle to_sql to_stata to_string to_xml`),
  ],
  [
    'gives no table',
    words(`bool boxplot equals first_valid_index hist info items iterrows itertuples keys last_valid_index to_dict
      to_numpy to_records to_xarray`),
  ],
  ['takes no table', words('from_arrow from_dict from_records')],
  [
    'needs a second DataFrame, which YAML cannot hold',
    words('align combine combine_first compare corrwith join merge reindex_like'),
  ],
  ['needs a function, which YAML cannot hold', ['pipe']],
  ['needs "include" or "exclude", which choose tables in a step', ['select_dtypes']],
];

export function obstacleTo(method: string): string | undefined {
  return OBSTACLES.find(([, methods]) => methods.includes(method))?.[0];
}

/** Before a method's name, it reaches pandas even where a step has that name. */
export const PANDAS_PREFIX = 'pandas.';

export function methodNamedBy(id: string): string {
  return id.startsWith(PANDAS_PREFIX) ? id.slice(PANDAS_PREFIX.length) : id;
}

/** Those that can be a step of each section. */
export const pandasMethods = {
  transformations: [...TABLE_METHODS, ...GROUPING_METHODS],
  validations: BOOLEAN_METHODS,
};

/** A plain `groupby` is our own step. */
export function givesGroups(id: string): boolean {
  return id !== 'groupby' && GROUPING_METHODS.includes(methodNamedBy(id));
}
