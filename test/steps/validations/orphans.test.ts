import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { projectWith } from '../../support/project.js';

const adults = { id: 'ge', include: 'patients', column: 'age', min_value: 18, on_failure: 'drop' };
const key = (include, column, other, rest = {}) => ({
  id: 'foreign_key',
  include,
  column,
  other,
  other_column: 'id',
  on_failure: 'drop',
  ...rest,
});
const FILES = {
  'patients.csv': 'id,age\n1,40\n2,5\n3,60\n',
  'stays.csv': 'id,patient\n10,1\n11,2\n12,9\n13,3\n',
  'tests.csv': 'id,stay\n100,10\n101,11\n102,12\n103,\n',
};

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  function projectOf({ load, ...stage }, files = FILES) {
    const project = projectWith(
      {
        s: {
          engine,
          load: { path: Object.keys(files), ...load },
          write: { path: 'out/${key}.csv' },
          ...stage,
        },
      },
      files,
    );
    const ids = (table) => (project.text(`out/${table}.csv`).match(/^\d+/gm) ?? []).map(Number);
    return { ...project, ids, report: async () => (await project.run()).reports[0] };
  }
  const casesOf = (report) =>
    report.checks
      .filter(({ check }) => check === 'foreign_key')
      .flatMap(({ table, cases }) => cases.map(({ line, reason }) => `${table}:${line} ${reason}`));

  test('removal goes on to the children and to theirs, and the reports say why', async () => {
    const project = projectOf({
      validations: [
        key('tests', 'stay', 'stays'),
        key('stays', 'patient', 'patients', { on_failure: 'quarantine' }),
        adults,
      ],
    });
    const report = await project.report();
    expect(['patients', 'stays', 'tests'].map(project.ids)).toEqual([
      [1, 3],
      [10, 13],
      [100, 103],
    ]);
    expect(project.text('out/stays_rejected.csv')).toBe(
      'id,patient,_errors\n' +
        '11,2,"patient: its row in table ""patients"" was dropped (foreign_key)"\n' +
        '12,9,"patient: is not in id of table ""patients"" (foreign_key)"\n',
    );
    expect(casesOf(report).slice(2)).toEqual([
      'tests:3 its row in table "stays" was quarantined',
      'tests:4 its row in table "stays" was quarantined',
    ]);
    expect(report.tables).toMatchObject([
      { rows: 3, kept: 2, dropped: 1 },
      { rows: 4, kept: 2, quarantined: 2 },
      { rows: 4, kept: 2, dropped: 2 },
    ]);
  });

  const whole = { ...FILES, 'stays.csv': 'id,patient\n10,1\n11,2\n12,2\n' };

  test('an orphan stops the stage by default, and stays under warn', async () => {
    const withAction = (on_failure) =>
      projectOf(
        {
          validations: [
            adults,
            key('stays', 'patient', 'patients', { on_failure }),
            key('tests', 'stay', 'stays'),
          ],
        },
        whole,
      );
    const stopped = withAction('error');
    expect((await stopped.failure()).message).toContain('its row in table "patients" was dropped');
    expect(stopped.has('out')).toBe(false);
    const warned = withAction('warn');
    expect((await warned.report()).checks[1]).toMatchObject({ status: 'warned', failed: 2 });
    expect(warned.ids('tests')).toEqual([100, 101, 102, 103]);
  });

  test('a child that another check removes, or that "when" leaves out, is no orphan', async () => {
    const project = projectOf(
      {
        validations: [
          adults,
          { id: 'ne', include: 'stays', column: 'id', value: 11, on_failure: 'drop' },
          key('stays', 'patient', 'patients', { on_failure: 'error', when: 'd => d.id != 12' }),
        ],
      },
      whole,
    );
    expect(casesOf(await project.report())).toEqual([]);
  });

  test('orphans count towards max_failures', async () => {
    const limited = (max_failures) =>
      projectOf({ validations: [adults, key('stays', 'patient', 'patients', { max_failures })] });
    expect((await limited(1).failure()).message).toContain('2 rows failed, and max_failures is 1');
    expect((await limited(2).report()).passed).toBe(true);
  });

  test('a check that orphans push past max_failures leaves the children of its rows', async () => {
    const project = projectOf({
      validations: [
        adults,
        key('stays', 'patient', 'patients', { max_failures: 1 }),
        key('tests', 'stay', 'stays'),
      ],
      report: { json: 'r.json' },
    });
    const error = await project.failure();
    expect(error.message).toContain('2 rows failed, and max_failures is 1');
    expect(error.reports[0].checks.find(({ table }) => table === 'tests')).toMatchObject({
      status: 'passed',
    });
  });

  test('a chain in one table that passes max_failures stops the stage', async () => {
    const project = projectOf(
      { validations: [adults, key('patients', 'mother', 'patients', { max_failures: 1 })] },
      { 'patients.csv': 'id,age,mother\n1,5,\n2,40,1\n3,40,2\n' },
    );
    expect((await project.failure()).message).toContain('2 rows failed, and max_failures is 1');
  });

  describe('a check of an earlier round', () => {
    const first = (rest, ...steps) => [
      {
        id: 'reify',
        include: 'stays',
        input_schema: {
          columns: {
            patient: { checks: { foreign_key: { other: 'patients', other_column: 'id', ...rest } } },
          },
        },
      },
      ...steps,
    ];

    test('holds when a later round removes the parent', async () => {
      const project = projectOf({
        transformations: first({ on_failure: 'quarantine' }),
        validations: [adults, key('tests', 'stay', 'stays')],
      });
      const report = await project.report();
      expect(['stays', 'stays_rejected', 'tests'].map(project.ids)).toEqual([
        [10, 13],
        [12, 11],
        [100, 103],
      ]);
      expect(report.tables.find(({ table }) => table === 'stays')).toMatchObject({ rows: 4, quarantined: 2 });
    });

    test('keeps its on_failure and what is left of its max_failures', async () => {
      const failure = async (rest, files) =>
        (await projectOf({ transformations: first(rest), validations: [adults] }, files).failure()).message;
      expect(await failure({}, whole)).toContain('was dropped');
      expect(await failure({ on_failure: 'drop', max_failures: 1 })).toContain(
        'less 1 row that failed earlier',
      );
    });

    test('warns if its column has gone', async () => {
      const rename = { id: 'rename', include: 'stays', columns: { patient: 'person' } };
      const project = projectOf({ transformations: first({}, rename), validations: [adults] }, whole);
      await project.run();
      expect(project.warnings.map(({ hint }) => hint).join()).toContain('repeat that check');
    });
  });

  test('matches_reference and split_ratio hold for the rows that are kept', async () => {
    const files = { 'patients.csv': FILES['patients.csv'], 'copy.csv': FILES['patients.csv'] };
    const across = (check) =>
      projectOf({ validations: [adults, { include: 'copy', other: 'patients', ...check }] }, files);
    const matching = across({ id: 'matches_reference', on: 'id', on_failure: 'drop' });
    await matching.run();
    expect(matching.ids('copy')).toEqual([1, 3]);
    expect((await across({ id: 'split_ratio', size: 0.5 }).failure()).message).toContain('holds 60');
  });

  test('a long chain within one table is removed to its end', async () => {
    const rows = Array.from({ length: 20_000 }, (_, id) => `${id + 1},${id},40\n`).join('');
    const project = projectOf(
      { validations: [adults, key('patients', 'parent', 'patients')] },
      { 'patients.csv': `id,parent,age\n0,,5\n${rows}50000,50000,40\n` },
    );
    await project.run();
    expect(project.ids('patients')).toEqual([50_000]);
  });

  test('with cycles, repeated keys and several parents, the most rows are kept that leave no orphan', async () => {
    const id = fc.nat(4);
    const rows = fc.array(fc.record({ id, a: id, b: fc.option(id), age: fc.constantFrom(5, 40, 40, 40) }), {
      minLength: 5,
      maxLength: 10,
    });
    await fc.assert(
      fc.asyncProperty(rows, rows, async (...tables) => {
        let [a, b] = tables.map((table) => table.map((row, n) => ({ n, ...row })));
        const csv = (table) =>
          `n,id,a,b,age\n${table.map((r) => `${r.n},${r.id},${r.a},${r.b ?? ''},${r.age}\n`).join('')}`;
        const project = projectOf(
          {
            validations: [
              { ...adults, include: '.*' },
              key('a|b', 'a', 'a'),
              key('a|b', 'b', 'b', { on_failure: 'quarantine' }),
            ],
          },
          { 'a.csv': csv(a), 'b.csv': csv(b) },
        );
        const report = await project.report();
        const holds = (row) =>
          row.age > 5 &&
          a.some(({ id }) => id === row.a) &&
          (row.b === null || b.some(({ id }) => id === row.b));
        while (![...a, ...b].every(holds)) [a, b] = [a.filter(holds), b.filter(holds)];
        expect(['a', 'b'].map(project.ids)).toEqual([a, b].map((table) => table.map(({ n }) => n)));
        expect(report.tables.map(({ kept }) => kept)).toEqual([a.length, b.length]);
        expect(report.tables[0].quarantined).toBe(project.ids('a_rejected').length);
      }),
      { numRuns: engine === 'duckdb' ? 2 : 12 },
    );
  });
});
