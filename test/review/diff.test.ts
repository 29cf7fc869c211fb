import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stagerun } from '../support/cli.js';
import { folderWith, textIn, writeFiles } from '../support/folder.js';
import { projectIn } from '../support/project.js';

const md5 = (text) => createHash('md5').update(text).digest('hex');
const json = JSON.stringify;

function projectOf(files) {
  const folder = folderWith(files);
  const temporary = folderWith();
  const config = folderWith();
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], {
      cwd: folder,
      encoding: 'utf8',
    });
  const env = {
    TMPDIR: temporary,
    TEMP: temporary,
    DVC_GLOBAL_CONFIG_DIR: config,
    DVC_SYSTEM_CONFIG_DIR: config,
  };
  function diff(line, under = '.') {
    const result = stagerun(join(folder, under), ['diff', ...line.split(' ')], { env });
    expect(readdirSync(temporary)).toEqual([]);
    return result;
  }
  return {
    folder,
    git,
    diff,
    report(line, under?) {
      const { stdout, stderr, status } = diff(`${line} --json`, under);
      expect(status, stderr).toBe(0);
      return { ...JSON.parse(stdout), printed: stdout + stderr };
    },
    write: (more) => writeFiles(folder, more),
    run: (stage = 's') => projectIn(folder).run(stage),
    commit() {
      git('init', '-q');
      git('add', '-A');
      git('commit', '-qm', 'Save');
    },
  };
}

describe('two files', () => {
  test('the order, the spelling and the format make no difference', async () => {
    const formats = ['parquet', 'arrow', 'json', 'jsonl', 'xlsx', 'tsv.gz'];
    const dtype = { code: 'str', cost: 'decimal(8,2)', n: 'float' };
    const project = projectOf({
      'a.csv': 'id,cost,code,n,day,ok\n1,2.50,250.10,1,2024-01-31,true\n2,,401.9,2,,false\n',
      'b.csv': 'ok;day;n;code;cost;id\nFALSE;;2.0;401.9;NA;2\nTrue;31/01/2024;1.0;250.10;2.5;1\n',
      'params.yaml': json({
        s: { foreach: formats, load: { path: 'a.csv', dtype }, write: { path: 'a.${item}' } },
      }),
    });
    await project.run();
    rmSync(join(project.folder, 'params.yaml'));
    for (const name of ['a.csv', ...formats.map((format) => `a.${format}`)])
      expect(project.diff(`${name} b.csv --exit-code`), name).toMatchObject({
        status: 0,
        stdout: 'b.csv: no differences in 2 rows\n',
      });
    project.write({ 'b.csv': textIn(project.folder, 'b.csv').replace('250.10', '250.1') });
    expect(project.report('a.parquet b.csv --key id').tables[0].columns.changed).toEqual([
      { name: 'code', rows: 1 },
    ]);
  });

  test('one odd value does not change the rest of its column', () => {
    const project = projectOf({
      'a.csv': 'id,cost,code,day\n1,2.50,7,01/02/2024\n2,NA,8,03/04/2024\n3,1,9,05/06/2024\n',
      'b.csv': 'id,cost,code,day\n1,2.5,007,01/02/2024\n2,NA,8,03/04/2024\n3,tbc,9,25/06/2024\n',
    });
    const [{ columns }] = project.report('a.csv b.csv --key id').tables;
    expect(columns.changed).toEqual(['cost', 'code', 'day'].map((name) => ({ name, rows: 1 })));
    expect(columns.retyped.map(({ name }) => name)).toEqual(['cost', 'code']);
    expect([project.diff('a.csv b.csv').status, project.diff('a.csv b.csv --exit-code').status]).toEqual([
      0, 1,
    ]);
  });

  test("users' text stays text, and NHS numbers are masked, in every view", () => {
    const project = projectOf({
      'a.csv': 'nhs,<i>|`x`,name\n9990000018,a,Quill\n',
      'b.csv': 'nhs,<i>|`x`,name\n9990000018,"<script>@team |\n# \x1b[2J",Rook\n',
    });
    const [text, markdown, html] = ['', ' --markdown', ' --html'].map(
      (flag) => project.diff(`a.csv b.csv --key nhs --sensitive name${flag}`).stdout,
    );
    expect(text + markdown + html).not.toMatch(/9990000018|Quill|Rook/);
    expect(text).toContain('"<script>@team |\\n# \\u001b[2J"');
    expect(markdown).toContain('| &lt;i&gt;\\|\\`x\\` | a | "&lt;script&gt;@&#8203;team \\|');
    expect(html).toContain('&#60;script&#62;');
    expect(html).not.toMatch(/<script|<i>/);
  });

  test.each([
    ['a.csv', 2, 'needs two files'],
    ['a.csv a.csv --rev HEAD', 2, 'at most one file'],
    ['a.csv c.csv', 3, '"c.csv" does not exist'],
    ['a.csv a.csv --key id', 3, 'the key "id" is not unique in a.csv'],
    ['a.csv a.csv --sensitive idd', 2, 'did you mean "id"'],
    ['a.csv a.csv --tolerance -1', 2, 'a number from 0'],
    ['--html a.csv --rev HEAD', 2, 'the page would be written to "a.csv"'],
    ['a.csv a.csv --params typo.yaml', 2, 'typo.yaml does not exist'],
    ['a.csv --rev HEAD', 2, 'needs a Git repository'],
  ])('diff %s is refused', (line, status, message) => {
    expect(projectOf({ 'a.csv': 'id\n1\n1\n' }).diff(line)).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
  });
});

describe("a stage's outputs", () => {
  const visits = 'id,name,cost,day\n1,Quill,1.234,2024-02-01\n2,Rook,,2024-03-01\n';
  const stage = (more) => json({ s: { load: { path: 'visits.csv' }, write: { path: 'out.csv' }, ...more } });

  test('are read with the options of their own revision, and matched by their unique key', async () => {
    const validations = [{ id: 'unique', column: 'id' }];
    const write = { path: 'out.csv', sep: ';', decimal: ',', na_rep: '-', date_format: '%d/%m/%Y' };
    const project = projectOf({ 'visits.csv': visits, 'params.yaml': stage({ write, validations }) });
    await project.run();
    project.commit();
    project.write({ 'visits.csv': visits.replace('Rook', 'Sable'), 'params.yaml': stage({ validations }) });
    await project.run();
    const status = project.git('status', '--porcelain', '--ignored');
    const [table, ...others] = project.report('--rev HEAD --engine duckdb').tables;
    expect(others).toEqual([]);
    expect(table).toMatchObject({
      path: 'out.csv',
      key: ['id'],
      columns: { retyped: [], changed: [{ name: 'name', rows: 1 }] },
    });
    expect(project.report('out.csv --rev HEAD --no-key').tables[0].rows).toMatchObject({
      added: 1,
      removed: 1,
    });
    expect(project.git('status', '--porcelain', '--ignored')).toBe(status);
    expect(project.diff('--rev HEAD --sensitive nme').stderr).toContain('did you mean "name"');
    expect(project.diff('out.csv --rev nowhere').stderr).toContain('Git has no revision "nowhere"');
  });

  test('keep their rows of missing values', async () => {
    const project = projectOf({ 'visits.csv': 'a,b\n1,2\n', 'params.yaml': stage({}) });
    await project.run();
    project.commit();
    project.write({ 'visits.csv': 'a,b\n1,2\n"",\n' });
    await project.run();
    expect(project.report('--rev HEAD').tables[0].rows.added).toBe(1);
  });

  const secret = { id: 'not_null', column: 'name', sensitive: true };
  const derive = { id: 'derive', values: { loud: 'd => op.upper(d.name)' } };
  const custom = { id: 'custom', import_from: 'steps.same' };
  const schema = (sensitive) => json({ columns: { name: { dtype: 'str', sensitive } } });
  test.each([
    ['made from a sensitive one', { transformations: [derive], validations: [secret] }],
    ['made before a function', { transformations: [derive, custom], validations: [secret] }],
    ['made after a function', { transformations: [custom, derive], validations: [secret] }],
    [
      'under another header',
      { write: { path: 'out.csv', header: ['a', 'b', 'c', 'd'] }, validations: [secret] },
    ],
    ['with no header', { write: { path: 'out.csv', header: false }, validations: [secret] }],
    ['that was sensitive then', { validations: [secret] }, { 'params.yaml': stage({}) }],
    [
      'that its schema no longer masks',
      { load: { path: 'visits.csv', schema: 'v.yaml' } },
      { 'v.yaml': schema(undefined) },
    ],
    ['of a stage with a mistake', {}, { 'params.yaml': stage({ validations: [{ ...secret, typo: 1 }] }) }],
  ])('show no value of a column %s', async (_, parts, edits = {}) => {
    const project = projectOf({
      'visits.csv': visits,
      'v.yaml': schema(true),
      'steps.js': 'export const same = (table) => table;',
      'params.yaml': stage(parts),
    });
    await project.run();
    project.commit();
    project.write({ 'visits.csv': visits.replace('Rook', 'Sable') });
    await project.run();
    project.write(edits);
    const { tables, printed } = project.report('out.csv --rev HEAD');
    expect(tables[0].cases.added).toHaveLength(1);
    expect(printed).not.toMatch(/rook|sable/i);
  });

  test('show no part of an NHS number that the stage has dropped, but show the other columns', async () => {
    const transformations = [
      { id: 'derive', values: { tail: 'd => op.substring(d.ref, 4, 10)' } },
      { id: 'drop', columns: ['ref'] },
    ];
    const load = { path: 'visits.csv', dtype: { ref: 'str' } };
    const project = projectOf({
      'visits.csv': 'ref,ward\n9990000018,Elm\n',
      'params.yaml': stage({ load, transformations }),
    });
    await project.run();
    project.commit();
    project.write({ 'out.csv': 'ward,tail\nOak,000018\n' });
    const { printed } = project.report('--rev HEAD');
    expect(printed).toContain('Oak');
    expect(printed).not.toContain('000018');
  });

  test('are not the only files that it masks: so are its inputs', () => {
    const transformations = [{ id: 'rename', columns: { name: 'who' } }];
    const project = projectOf({
      'visits.csv': visits,
      'params.yaml': stage({ transformations, validations: [{ ...secret, column: 'who' }] }),
    });
    project.commit();
    project.write({ 'visits.csv': visits.replace('2,Rook', '4711,Sable') });
    const { printed } = project.report('visits.csv --rev HEAD');
    expect(printed).toContain('4711');
    expect(printed).not.toMatch(/Rook|Sable/);
  });

  test('may be partitions, or sheets of a workbook', async () => {
    const write = [
      { include: ['visits'], path: 'parts', format: 'parquet', partition_cols: ['name'] },
      { path: 'all.xlsx', sheet_name: '$(key)' },
    ];
    const project = projectOf({
      'visits.csv': visits,
      'wards.csv': 'ward\nElm\n',
      'params.yaml': stage({
        load: { path: ['visits.csv', 'wards.csv'] },
        write,
        validations: [{ ...secret, include: ['visits'] }],
      }),
    });
    await project.run();
    project.commit();
    project.write({ 'visits.csv': `${visits}3,Sable,2.5,2024-04-01\n` });
    await project.run();
    const { tables, printed } = project.report('--rev HEAD');
    expect(tables.map(({ path, sheet, rows }) => [path, sheet, rows.added, rows.removed])).toEqual([
      ['all.xlsx', 'visits', 1, 0],
      ['all.xlsx', 'wards', 0, 0],
      ['parts', undefined, 1, 0],
    ]);
    expect(printed).not.toContain('Sable');
  });
});

describe("DVC's cache", () => {
  const [old, now] = ['id\n1\n', 'id\n1\n2\n'];
  const at = (cache, hash) => `${cache}/${hash.slice(0, 2)}/${hash.slice(2)}`;
  const pointer = (path, hash, more = '  hash: md5\n') => `outs:\n- md5: ${hash}\n${more}  path: ${path}\n`;
  const base = { '.gitignore': '*.csv\n*.bin\ncache\nstore\ndata\nconfig.local\n', '.dvc/config': '' };

  test.each([
    ['as DVC 3 lays it out', '.dvc/cache/files/md5', {}],
    ['as DVC 2 does', '.dvc/cache', {}],
    [
      'at cache.dir',
      'store/files/md5',
      { '.dvc/config': '[core]\n  dir = x\n[cache]\n    dir = ../store # shared\n' },
    ],
    [
      'at the local cache.dir',
      'store/a b/files/md5',
      { '.dvc/config': '[cache]\ndir = x\n', '.dvc/config.local': '[cache]\r\n    dir = "../store/a b"\r\n' },
    ],
  ])('is found %s', (_, cache, config) => {
    const project = projectOf({
      ...base,
      ...config,
      'a.csv.dvc': pointer('a.csv', md5(old)),
      [at(cache, md5(old))]: old,
      'a.csv': now,
    });
    project.commit();
    expect(project.report('a.csv --rev HEAD').tables[0].rows).toMatchObject({ before: 1, after: 2 });
  });

  test('is not needed for what is unchanged, and says how to fetch what it lacks', () => {
    const project = projectOf({
      ...base,
      'a.csv.dvc': pointer('a.csv', md5(old), ''),
      'a.csv': old.replaceAll('\n', '\r\n'),
      'data.dvc': pointer('data', `${md5('never pulled')}.dir`),
    });
    project.commit();
    expect(project.diff('--rev HEAD --exit-code')).toMatchObject({
      status: 0,
      stdout: 'no output has changed\n',
    });
    project.write({ 'a.csv': now });
    expect(project.diff('--rev HEAD')).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('dvc fetch --all-commits a.csv'),
    });
  });

  test('holds the outputs of a lock: in a wdir, in folders, gone, new, and no tables', () => {
    const listing = json([
      { md5: md5(old), relpath: 'x/a.csv' },
      { md5: md5(old), relpath: 'b.csv' },
    ]);
    const lock = (outs) =>
      json({
        schema: '2.0',
        stages: { 't@1': { outs: Object.entries(outs).map(([path, md5]) => ({ path, hash: 'md5', md5 })) } },
      });
    const cache = '.dvc/cache/files/md5';
    const project = projectOf({
      ...base,
      'sub/dvc.yaml': json({ stages: { t: { foreach: [1], do: { cmd: 'x', wdir: 'w${item}' } } } }),
      'sub/dvc.lock': lock({ data: `${md5(listing)}.dir`, 'gone.csv': md5(old), 'model.bin': md5('1') }),
      [at(cache, `${md5(listing)}.dir`)]: listing,
      [at(cache, md5(old))]: old,
      [at(cache, md5(now))]: now,
    });
    project.commit();
    project.write({
      'sub/dvc.lock': lock({ data: `${md5('other')}.dir`, 'unpulled.csv': md5(now), 'model.bin': md5('2') }),
      'sub/w1/data/x/a.csv': now,
      'sub/w1/data/b.csv': old,
      'sub/w1/model.bin': '2',
    });
    const { tables, skipped } = project.report('--rev HEAD --engine duckdb', 'sub');
    expect(tables.map(({ path, rows }) => [path, rows.before, rows.after])).toEqual([
      ['w1/data/x/a.csv', 1, 2],
      ['w1/gone.csv', 1, 0],
      ['w1/unpulled.csv', 0, 2],
    ]);
    expect(skipped).toEqual([{ path: 'w1/model.bin', reason: 'it is not a table' }]);
    expect(project.report('sub/w1/data/x/a.csv --rev HEAD').tables[0].rows.added).toBe(1);
  });
});
