import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runCompiled, runOnCells, runWithFastPaths } from '../../../src/engines/memory/run-program.js';
import { vectorOf } from '../../../src/frame/table/builder.js';
import { cellsOf, SelectedVector } from '../../../src/frame/table/vector.js';

const ROWS = 12;
const small = fc.integer({ min: -3, max: 33 });
const cells = {
  integer: fc.oneof(
    { weight: 60, arbitrary: small },
    { weight: 10, arbitrary: fc.integer() },
    { weight: 1, arbitrary: fc.constantFrom(2 ** 53 - 1, 1 - 2 ** 53, 2n ** 53n + 1n, 2n ** 63n - 1n) },
  ),
  float: fc.oneof(small, fc.constantFrom(2, -0, 0.5, Infinity), fc.double({ noNaN: true })),
  boolean: fc.boolean(),
  string: fc.constantFrom('', '12', '007', '-3', ' 4', 'é😀', 'plain, then é', '9007199254740993'),
};

const calls = (type, names, ...args) =>
  fc.tuple(fc.constantFrom(...names), ...args).map(([name, ...args]) => ({ kind: 'call', type, name, args }));
const casts = (type, value) =>
  fc.tuple(value, fc.boolean()).map(([value, strict]) => ({ kind: 'cast', type, args: [value], strict }));
const leaves = (type) =>
  fc.oneof(
    fc.constant({ kind: 'column', type, name: type }),
    fc.option(cells[type]).map((value) => ({ kind: 'literal', type, value })),
  );
const COMPARISONS = ['less', 'less_or_equal', 'greater', 'greater_or_equal', 'equal', 'not_equal'];

const expressions = fc.letrec((tie) => {
  const [integer, float, boolean, string] = [tie('integer'), tie('float'), tie('boolean'), leaves('string')];
  const kind = (type, ...others) =>
    fc.oneof(
      { maxDepth: 4, depthIdentifier: 'expression' },
      leaves(type),
      calls(type, ['if'], boolean, tie(type), tie(type)),
      calls(type, ['coalesce'], tie(type), tie(type)),
      ...others,
    );
  return {
    integer: kind(
      'integer',
      calls('integer', ['add', 'subtract', 'multiply', 'quotient', 'remainder'], integer, integer),
      integer.map((shared) => ({ kind: 'call', type: 'integer', name: 'multiply', args: [shared, shared] })),
      calls('integer', ['floor', 'trunc', 'ceil'], float),
      calls('integer', ['length'], string),
      casts('integer', fc.oneof(float, boolean, string)),
    ),
    float: kind(
      'float',
      calls('float', ['add', 'subtract', 'multiply', 'divide', 'remainder', 'power'], float, float),
      casts('float', fc.oneof(integer, boolean)),
    ),
    boolean: kind(
      'boolean',
      ...[integer, float, boolean, string].map((value) => calls('boolean', COMPARISONS, value, value)),
      calls('boolean', ['and', 'or'], boolean, boolean, boolean),
      calls('boolean', ['not'], boolean),
      calls('boolean', ['is_missing'], fc.oneof(integer, float, boolean, string)),
    ),
  };
});

const vectorsOfEachType = fc
  .tuple(
    ...Object.entries(cells).map(([type, cell]) =>
      fc
        .array(fc.option(cell), { minLength: ROWS, maxLength: ROWS })
        .map((all) => [type, vectorOf(type, all)]),
    ),
  )
  .map((entries) => new Map(entries));

async function outcomeOf(run) {
  try {
    return cellsOf(await run());
  } catch (error) {
    return error.message;
  }
}

test.each(Object.keys(expressions))('%s expressions give on doubles what the scalars give', async (type) => {
  let finishedOnDoubles = 0;
  await fc.assert(
    fc.asyncProperty(expressions[type], vectorsOfEachType, async (root, vectors) => {
      const inputs = { root, vectors, scripts: new Map(), rowCount: ROWS };
      expect(await outcomeOf(() => runCompiled(root, vectors, ROWS))).toEqual(
        await outcomeOf(() => runOnCells(inputs, false)),
      );
      if (Array.isArray(await outcomeOf(() => runWithFastPaths(inputs)))) finishedOnDoubles++;
    }),
    { numRuns: Number(process.env.TEST_RUNS ?? 200) },
  );
  expect(finishedOnDoubles).toBeGreaterThan(100);
});

test.each(Object.keys(expressions))('%s expressions read selections as they read copies', async (type) => {
  const picks = fc.infiniteStream(fc.int32Array({ min: 0, max: ROWS - 1, minLength: 5, maxLength: 5 }));
  await fc.assert(
    fc.asyncProperty(expressions[type], vectorsOfEachType, picks, async (root, vectors, picks) => {
      const [selections, copies] = [new Map(), new Map()];
      for (const [name, vector] of vectors) {
        const rows = picks.next().value;
        selections.set(name, new SelectedVector(vector, rows));
        copies.set(name, vector.take(rows));
      }
      expect(await outcomeOf(() => runCompiled(root, selections, 5))).toEqual(
        await outcomeOf(() => runOnCells({ root, vectors: copies, scripts: new Map(), rowCount: 5 }, false)),
      );
    }),
    { numRuns: Number(process.env.TEST_RUNS ?? 200) },
  );
});
