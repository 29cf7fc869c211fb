import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { stagerun } from '../../../support/cli.js';
import { folderWith, textIn } from '../../../support/folder.js';

const env = { PSEUDONYM_KEY: 'a key of the test' };

test('nhs_pipeline keeps or quarantines every row, and lets no NHS number or key out', () => {
  const folder = folderWith();
  cpSync('examples', folder, { recursive: true });
  const { status, stderr } = stagerun(folder, ['run', 'nhs_pipeline', '--log-level', 'debug'], { env });
  expect(status).toBe(0);
  const [kept, rejected, page, metrics] = [
    'admissions.csv',
    'admissions_rejected.csv',
    'report.html',
    'metrics.json',
  ].map((name) => textIn(folder, `out/nhs/${name}`));
  // The extract has 201 rows: 7 bad NHS numbers, 2 reversed stays, and one each of a duplicate, an age, a ward and a pair.
  expect([kept, rejected].map((text) => text.trim().split('\n').length - 1)).toEqual([188, 13]);
  expect(Object.keys(JSON.parse(metrics).dimensions)).toHaveLength(6);
  for (const text of [kept, page, stderr])
    expect(text).not.toMatch(/\b999[ -]?\d{3}[ -]?\d{4}\b|a key of the test/);
});
