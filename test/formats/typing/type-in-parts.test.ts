import fc from 'fast-check';
import { expect, test } from 'vitest';
import { problemsOf } from '../../../src/errors.js';
import { typingRules } from '../../../src/formats/typing/rules.js';
import { typeInParts } from '../../../src/formats/typing/type-in-parts.js';
import { typeText } from '../../../src/formats/typing/type-text.js';
import { TextPool } from '../../../src/frame/table/text-pool.js';
import { cellsOf, TextVector } from '../../../src/frame/table/vector.js';
import { withThreads } from '../../support/threads.js';
import { recordingLog } from '../csv/load.js';

/** The usual values of a column, and rare ones that change its type, its style or what is said of it. */
const COLUMNS = [
  [
    ['1,234.50', '12.00'],
    ['-3', '1.5', '1e5', '007', '9007199254740993', '1,23'],
  ],
  [
    ['1.234', '2.500'],
    ['1.234.567', '1.5', '12', '1,5'],
  ],
  [
    ['12', '+3'],
    ['-1', '9007199254740993', '99999999999999999999', '1.0'],
  ],
  [
    ['01/01/2024 09:30:00.5', '2/2/2024'],
    ['13/01/2024', '01/13/2024', '01/02/2024', '1/2/24'],
  ],
  [
    ['2024-01-02', '2024-03-04'],
    ['2024-01-02 09:30:00.123', '2024-03-31T01:30', '2024-01-02T09:30Z'],
  ],
  [['2024-01-02T09:30:00.1Z'], ['9999-12-31T23:59:59.999999Z', '2024-01-02T09:30:00.1234567Z']],
  [['true', 'FALSE'], ['1']],
  [['NULL'], ['3']],
];

const column = fc
  .constantFrom(...COLUMNS)
  .chain(([usual = [], rare = []]) =>
    fc.array(
      fc.oneof(
        { arbitrary: fc.constantFrom(...usual, null), weight: 60 },
        { arbitrary: fc.constantFrom(...rare), weight: 4 },
        { arbitrary: fc.constantFrom('NA', ' ', '-999', 'unknown'), weight: 1 },
      ),
      { minLength: 40, maxLength: 60 },
    ),
  );

const options = fc.constantFrom(
  {},
  {},
  { na_values: ['unknown', '-999', '12'] },
  { dayfirst: true },
  { dtype: 'float' },
  { dtype: 'decimal(18,2)' },
  { dtype: 'datetime64[ns, Europe/London]' },
);

/** As a long column of different values is held. */
function variedText(texts: readonly (string | null)[]) {
  const pool = Object.assign(new TextPool(), { distinct: false });
  return new TextVector(
    Int32Array.from(texts, (text) => (text === null ? -1 : pool.add(text))),
    pool,
  );
}

test('a column typed in parts has the type, values and messages of one typed whole', async () => {
  let done = 0;
  const property = fc.asyncProperty(
    column,
    options,
    fc.integer({ min: 1, max: 5 }),
    async (texts, given, rows) => {
      const outcome = async (type: typeof typeText | typeof typeInParts) => {
        const { log, infos, warnings } = recordingLog();
        const origin = { name: 'a', file: 'a.csv', context: { log }, lineOf: (row: number) => row + 2 };
        try {
          const { vector, ...field } = await type(variedText(texts), typingRules('a', 0, given), origin);
          return { field, cells: cellsOf(vector), infos, warnings };
        } catch (error) {
          return problemsOf(error);
        }
      };
      const { result, partsDoneByWorkers } = await withThreads(2, rows, () => outcome(typeInParts));
      expect(result).toEqual(await outcome(typeText));
      done += partsDoneByWorkers;
    },
  );
  await fc.assert(property, { numRuns: 200 });
  expect(done).toBeGreaterThan(500);
});
