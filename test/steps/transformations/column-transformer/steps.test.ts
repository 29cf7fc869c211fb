import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../../support/folder.js';
import { stepContexts } from '../../../support/steps.js';
import { columnsIn, onEachEngine, withoutRows } from '../../../support/tables.js';
import { mistakeIn, prepare, runStep, valuesAfter } from '../built-ins.js';

const fit = { id: 'column_transformer_fit' };
const transform = { id: 'column_transformer_transform' };
const fitTransform = { id: 'column_transformer_fit_transform' };
const scaleA = [{ class_name: 'sklearn.preprocessing.MinMaxScaler', columns: ['a'] }];

function stageWithFile(content) {
  const folder = folderWith(content === undefined ? {} : { 'fit.json': content });
  return stepContexts({}, { dependOn: (path) => join(folder, path) });
}

onEachEngine('column transformer steps', (frameOf) => {
  const train = () => frameOf({ t: ['x', 'y'], a: [0, 4], b: [1, 3] }, 'train');
  const held = () => frameOf({ b: [2], a: [1], t: ['x'] }, 'test');

  test('names columns as scikit-learn does', async () => {
    const transformers = [
      ...scaleA,
      { class_name: 'MinMaxScaler', columns: 'a' },
      { class_name: 'drop', columns: ['b'] },
    ];
    const tables = await runStep({ ...fitTransform, transformers, remainder: 'passthrough' }, train());
    expect(tables.train.names).toEqual(['minmaxscaler-1__a', 'minmaxscaler-2__a', 'remainder__t']);
  });

  test('a fit leaves its table alone, and a transform uses it however the class is spelt', async () => {
    const contexts = stepContexts();
    const fitted = await valuesAfter(
      { ...fit, transformers: scaleA, remainder: 'passthrough' },
      train(),
      contexts,
    );
    expect(fitted).toEqual(await columnsIn(train()));
    const transformers = [{ class_name: 'MinMaxScaler', columns: ['a'], kwds: {} }];
    const values = await valuesAfter({ ...transform, transformers }, held(), contexts);
    expect(Object.entries(values)).toEqual([
      ['minmaxscaler__a', [0.25]],
      ['remainder__t', ['x']],
      ['remainder__b', [2]],
    ]);
    expect(
      await mistakeIn({ ...transform, transformers, remainder: 'drop' }, held(), contexts),
    ).toMatchObject({ at: ['remainder'] });
    expect((await mistakeIn({ ...transform, transformers }, held())).message).toContain('no earlier step');
  });

  test('fit_transform fits each table on its own, and a later transform cannot choose', async () => {
    const contexts = stepContexts();
    const tables = await runStep({ ...fitTransform, transformers: scaleA }, [train(), held()], contexts);
    expect(await columnsIn(tables.test)).toEqual({ minmaxscaler__a: [0] });
    expect((await mistakeIn({ ...transform, transformers: scaleA }, held(), contexts)).message).toContain(
      'not clear which fit',
    );
  });

  test.each([
    [{ ...fit, transformers: scaleA }, 'one fit cannot be made'],
    [{ ...fitTransform, transformers: scaleA, dump_to_file: 'fit.json' }, 'one fit cannot be made'],
    [
      { ...fitTransform, transformers: [{ class_name: 'OneHotEncoder', columns: ['tt'] }] },
      'column "tt" is not in',
    ],
    [
      { ...fitTransform, transformers: [...scaleA, ...scaleA], verbose_feature_names_out: false },
      'two columns named "a"',
    ],
    [
      { ...transform, transformers: [{ class_name: 'drop', columns: 'z' }], load_from_file: 'fit.json' },
      'column "z" is not in',
    ],
    [transform, 'needs "transformers" or "load_from_file"'],
  ])('%j is a mistake', async (step, message) => {
    expect((await mistakeIn(step, [train(), held()])).message).toContain(message);
  });

  test('the remainder of a table of unknown columns is unknown', async () => {
    const { run } = stepContexts();
    (await prepare({ ...fit, transformers: scaleA, remainder: 'passthrough' })).trace(
      new Map([['train', undefined]]),
      run,
    );
    const step = await prepare({ ...transform, transformers: scaleA });
    expect([...step.trace(new Map([['test', withoutRows(held())]]), run)]).toEqual([['test', undefined]]);
  });

  test('a saved fit gives another stage the same values, to the last digit', async () => {
    const frame = frameOf({
      float: [0.1, 1 / 3, null],
      infinite: [Infinity, 1e-7, -Infinity],
      wide: [9007199254740993n, 9007199254740992n, null],
      text: ['1', 'null', null],
      flag: [true, false, true],
      'day:date': ['2024-02-29', null, '2024-02-29'],
      'at:instant': ['2024-02-29T01:02:03.000004Z', '2300-01-01T00:00:00.000001Z', null],
    });
    const transformers = [
      { class_name: 'StandardScaler', columns: ['float'] },
      { class_name: 'OneHotEncoder', columns: frame.names },
      {
        class_name: 'OrdinalEncoder',
        columns: ['text'],
        kwds: { handle_unknown: 'use_encoded_value', unknown_value: Number.NaN },
      },
      {
        class_name: 'SimpleImputer',
        columns: ['wide', 'day'],
        kwds: { strategy: 'most_frequent', missing_values: Number.NaN },
      },
    ];
    const first = stepContexts();
    const direct = await valuesAfter(
      { ...fitTransform, transformers, dump_to_file: 'fit.json' },
      frame,
      first,
    );
    expect(direct.simpleimputer__wide[2]).toBe(9007199254740992n);
    expect(direct.simpleimputer__day[1]).toBe('2024-02-29');
    const second = stageWithFile(first.written.get('fit.json'));
    expect(await valuesAfter({ ...transform, load_from_file: 'fit.json' }, frame, second)).toEqual(direct);
    await expect(
      runStep({ ...transform, load_from_file: 'fit.json', transformers: [] }, frame, second),
    ).rejects.toThrow('not as it was in the fit');
  });

  const documented = {
    format: 'stagerun-column-transformer',
    version: 1,
    transformers: [
      {
        class_name: 'StandardScaler',
        columns: ['a'],
        kwds: {},
        learnt: [{ column: 'a', offset: 3, scale: 4 }],
      },
    ],
    remainder: { class_name: 'passthrough', columns: ['t'], kwds: {}, learnt: [{ column: 't' }] },
    verbose_feature_names_out: false,
  };

  test('reads version 1 of the file, and warns of a column that the fit did not have', async () => {
    const contexts = stageWithFile(JSON.stringify(documented));
    expect(await valuesAfter({ ...transform, load_from_file: 'fit.json' }, held(), contexts)).toEqual({
      a: [-0.5],
      t: ['x'],
    });
    expect(contexts.warnings[0].message).toContain('loses "b"');
  });

  test.each([
    [undefined, 'fit.json does not exist'],
    [Buffer.from([0x80, 0x04, 0x95]), 'it is a Python pickle'],
    ['{"format": "stagerun-col', 'is cut off'],
    ['[]', 'some other JSON'],
    [JSON.stringify({ ...documented, version: 2 }), 'upgrade stagerun'],
    [JSON.stringify(documented).replace('"scale":4', '"scale":"4"'), 'is not a fit that stagerun wrote'],
    [JSON.stringify(documented).replace('"column":"a"', '"column":"b"'), 'is not a fit that stagerun wrote'],
  ])('refuses a file that is no fit: %#', async (content, message) => {
    await expect(
      runStep({ ...transform, load_from_file: 'fit.json' }, held(), stageWithFile(content)),
    ).rejects.toThrow(message);
  });
});
