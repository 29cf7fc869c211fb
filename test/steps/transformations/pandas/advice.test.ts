import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { memoryExecutor } from '../../../../src/engines/memory/executor.js';
import { Frame } from '../../../../src/frame/frame.js';
import { pandasAdvice } from '../../../../src/steps/transformations/pandas/advice.js';
import { transformations } from '../../../../src/steps/transformations/registry.js';
import { tableFrom } from '../../../support/tables.js';
import { runStep } from '../built-ins.js';

test('only pandas methods that are not steps have advice', () => {
  expect([pandasAdvice('querry'), pandasAdvice('constructor')]).toEqual([undefined, undefined]);
  expect(transformations.filter(({ id }) => pandasAdvice(id)).map(({ id }) => id)).toEqual([]);
});

const methods = `query iloc eval mul isin abs where isna duplicated combine_first append agg sum mean median min max mode std var
  prod quantile nunique corr cov value_counts melt get_dummies ffill bfill shift diff pct_change rank cumsum nlargest nsmallest
  sort_index reindex pop convert_dtypes T`;

test.each(methods.split(/\s+/))('the steps in the advice for %s run', async (method) => {
  const steps = pandasAdvice(method).match(/\{id: .*?\}(?=$|[;,]? (?:or|and|after|then|for|with) )/g);
  const frame = Frame.of(memoryExecutor, tableFrom({ a: [1, 2], b: [3, 5] }), 'data');
  for (const step of steps) expect(Object.keys(await runStep(parse(step), frame))).toHaveLength(1);
});
