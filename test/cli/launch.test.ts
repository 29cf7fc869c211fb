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

test('a cache folder that cannot be written does no harm', () => {
  const folder = folderWith({ 'a-file': '' });
  const env = { XDG_CACHE_HOME: join(folder, 'a-file') };
  expect(stagerun(folder, ['--help'], { env })).toEqual({
    status: 0,
    stdout: expect.stringContaining('Usage: stagerun'),
    stderr: '',
  });
});
