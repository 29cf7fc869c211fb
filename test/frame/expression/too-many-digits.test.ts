import { describe, expect, test } from 'vitest';
import { projectWith } from '../../support/project.js';

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  async function warningsOf(y, cell) {
    const load = { path: 'in.csv', dtype: 'decimal(18,2)' };
    const stage = {
      engine,
      load,
      transformations: [{ id: 'derive', values: { y } }],
      write: { path: 'out.json' },
    };
    const project = projectWith({ s: stage }, { 'in.csv': `x\n${cell}\n` });
    await project.run();
    return project.warnings.map(({ message }) => message);
  }

  test.each(['d => [d.x]', 'd => ({ x: d.x })', 'd => op.array_agg(d.x)'])(
    '%s warns if it loses a digit',
    async (y) => {
      expect(await warningsOf(y, '1234567890123456.78')).toEqual([expect.stringContaining('meets a float')]);
      expect(await warningsOf(y, '0.10')).toEqual([]);
    },
  );
});
