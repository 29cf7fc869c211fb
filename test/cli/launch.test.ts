import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stagerun } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { projectWith } from '../support/project.js';

test('the bundled command finds the codecs that it leaves outside', () => {
  const project = projectWith(
    {
      pack: {
        load: { path: 'in.csv', encoding: 'cp1250' },
        write: { path: 'mid.parquet', compression: 'zstd' },
      },
      unpack: { load: { path: 'mid.parquet' }, write: { path: 'out.csv' } },
    },
    { 'in.csv': Buffer.from('town\n\xa3\xf3d\x9f\n', 'latin1') },
  );
  expect(stagerun(project.folder, ['run', '--all']).status).toBe(0);
  expect(project.text('out.csv')).toBe('town\nŁódź\n');
});

test('bytecode that is cut short is replaced, and a cache that cannot be written does no harm', () => {
  const cache = folderWith({ 'a-file': '' });
  const help = (folder) => stagerun(cache, ['--help'], { env: { XDG_CACHE_HOME: folder } });
  const expected = help(cache);
  const folder = join(cache, 'stagerun/bytecode');
  const file = join(folder, readdirSync(folder)[0]);
  writeFileSync(file, readFileSync(file).subarray(0, 1000));
  expect([help(cache), help(join(cache, 'a-file'))]).toEqual([expected, expected]);
  expect([expected.status, readFileSync(file).length > 1000]).toEqual([0, true]);
});
