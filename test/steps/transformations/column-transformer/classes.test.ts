import { expect, test } from 'vitest';
import { stepContexts } from '../../../support/steps.js';
import { onEachEngine, tableFrom } from '../../../support/tables.js';
import { fromFile, mistakeIn, runStep, valuesAfter, withUnparsed } from '../built-ins.js';

function step(id, class_name, kwds, columns = ['a']) {
  return {
    id: `column_transformer_${id}`,
    transformers: [{ class_name, columns, kwds }],
    verbose_feature_names_out: false,
  };
}

onEachEngine('transformer classes', (frameOf) => {
  async function fittedAndApplied(name, kwds, train, test, contexts = stepContexts()) {
    await runStep(step('fit', name, kwds), frameOf({ a: train }), contexts);
    return valuesAfter(step('transform', name, kwds), fromFile(frameOf({ a: test }), contexts), contexts);
  }

  test.each([
    ['StandardScaler', {}, [1, 5, null], [7, null], { a: [2, null] }],
    ['StandardScaler', { with_mean: false }, [1, 5], [7], { a: [3.5] }],
    ['StandardScaler', {}, [3, 3], [5], { a: [2] }],
    ['MinMaxScaler', { feature_range: [-1, 1] }, [0, 8], [2, 12], { a: [-0.5, 2] }],
    ['MinMaxScaler', { clip: true }, [0, 8], [-2, 12], { a: [0, 1] }],
    ['MaxAbsScaler', {}, [-4, 2], [2], { a: [0.5] }],
    ['RobustScaler', {}, [1, 2, 3, 4, 100], [5], { a: [1] }],
    ['OneHotEncoder', {}, ['y', null, 'x'], ['x', null], { a_x: [1, 0], a_y: [0, 0], a_nan: [0, 1] }],
    ['OneHotEncoder', { drop: 'first', handle_unknown: 'ignore' }, [10, 9], [10, 7], { a_10: [1, 0] }],
    ['OneHotEncoder', { drop: 'if_binary', dtype: 'bool' }, [true, false], [true], { a_True: [true] }],
    ['OneHotEncoder', { drop: [2] }, [1, 2, null], [1], { 'a_1.0': [1], a_nan: [0] }],
    ['OneHotEncoder', {}, ['1', 'B'], [1], { a_1: [1], a_B: [0] }],
    ['OrdinalEncoder', { categories: [['low', 'high']] }, ['high'], ['high', 'low'], { a: [1, 0] }],
    [
      'OrdinalEncoder',
      { encoded_missing_value: -2, handle_unknown: 'use_encoded_value', unknown_value: -1 },
      ['y', 'x', null],
      ['y', null, 'z'],
      { a: [1, -2, -1] },
    ],
    ['SimpleImputer', {}, [1, 2, null], [null, 4], { a: [1.5, 4] }],
    [
      'SimpleImputer',
      { strategy: 'median', missing_values: -1, add_indicator: true },
      [1, 2, 9, -1],
      [-1, 4],
      { a: [2, 4], missingindicator_a: [1, 0] },
    ],
    ['SimpleImputer', { strategy: 'most_frequent' }, ['y', 'x', null, null], [null], { a: ['x'] }],
    ['SimpleImputer', { strategy: 'constant' }, ['y'], ['x', null], { a: ['x', 'missing_value'] }],
    ['SimpleImputer', { keep_empty_features: true }, [null], [null, 1], { a: [0, 1] }],
  ])('%s %j, fitted on %j', async (name, kwds, train, test, expected) => {
    expect(await fittedAndApplied(name, kwds, train, test)).toEqual(expected);
  });

  test.each([
    ['OneHotEncoder', {}, ['x'], ['x', 'z'], '1 row: "z" (in.csv:3)'],
    ['OrdinalEncoder', {}, ['x'], ['x', null], '1 row: missing (in.csv:3)'],
    ['OrdinalEncoder', {}, [1], ['x'], 'was integer in the fit, but is string'],
    [
      'OrdinalEncoder',
      { handle_unknown: 'use_encoded_value', unknown_value: 0 },
      ['x'],
      [],
      'is the code of a category',
    ],
    ['OneHotEncoder', { drop: ['z'] }, ['x'], [], 'cannot drop the category "z"'],
    ['OneHotEncoder', { categories: [['x']] }, [1], [], 'is not integer'],
    ['OneHotEncoder', { categories: [['x', 'x']] }, ['x'], [], 'is listed twice'],
    ['StandardScaler', {}, [1, Infinity], [], 'infinite'],
    ['StandardScaler', {}, [1, 2], ['1'], 'expected numbers'],
    ['SimpleImputer', {}, [1, 2], ['1'], 'expected numbers'],
  ])('%s %j, fitted on %j, fails on %j', async (name, kwds, train, test, message) => {
    await expect(fittedAndApplied(name, kwds, train, test)).rejects.toThrow(message);
  });

  test.each([
    ['StandardScaler', { a: [null] }],
    ['SimpleImputer', {}],
  ])('%s warns of a column with no values', async (name, expected) => {
    const contexts = stepContexts();
    expect(await fittedAndApplied(name, {}, [null], [1], contexts)).toEqual(expected);
    expect(contexts.warnings).toHaveLength(1);
  });

  test.each(['RobustScaler', 'OrdinalEncoder', 'SimpleImputer'])(
    '%s takes an empty table, and shows words among numbers',
    async (name) => {
      expect(await valuesAfter(step('fit_transform', name), frameOf({ a: [] }))).toEqual({ a: [] });
      const frame = frameOf(withUnparsed(tableFrom({ a: ['1', 'n/k'] }), 'a'));
      expect((await mistakeIn(step('fit', name), frame)).message).toContain('"n/k" (line 3)');
    },
  );

  test.each([
    ['StandardScalar', {}, { at: ['transformers', 0, 'class_name'], hint: 'did you mean "StandardScaler"?' }],
    ['StandardScaler', { with_means: true }, { at: ['transformers', 0, 'kwds', 'with_means'] }],
    ['MinMaxScaler', { feature_range: [1, 0] }, { at: ['transformers', 0, 'kwds', 'feature_range'] }],
    ['OneHotEncoder', { categories: [[1], [2]] }, { at: ['transformers', 0, 'kwds', 'categories'] }],
    ['OneHotEncoder', { dtype: 'str' }, { at: ['transformers', 0, 'kwds', 'dtype'] }],
    ['OrdinalEncoder', { unknown_value: -1 }, { at: ['transformers', 0, 'kwds'] }],
  ])('%s %j is a mistake', async (name, kwds, problem) => {
    expect(await mistakeIn(step('fit', name, kwds), frameOf({ a: [1] }))).toMatchObject(problem);
  });
});
