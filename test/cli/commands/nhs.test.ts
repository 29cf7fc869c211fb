import { expect, test } from 'vitest';
import { stagerun } from '../../support/cli.js';

test('validate gives a line for each number, and exits 1 if any is invalid', () => {
  expect(stagerun('.', ['nhs', 'validate', '999 000 0018', '9990000019', 'x'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(
      /^999 000 0018\tvalid\tsynthetic\n9990000019\tinvalid\tsynthetic\tchecksum: .*\nx\tinvalid\t-\tformat: .*\n$/,
    ),
  });
});

test('validate reads what generate prints, as Windows would save it', () => {
  const numbers = stagerun('.', ['nhs', 'generate', '--count', '3', '--region', 'scotland']).stdout;
  const input = Buffer.from(`\uFEFF${numbers.replaceAll('\n', '\r\n')}\r\n`, 'utf16le');
  const { status, stdout } = stagerun('.', ['nhs', 'validate', '--json'], { input });
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject(Array(3).fill({ valid: true, region: 'scotland', reason: null }));
});

test('an empty input is not a pass', () => {
  expect(stagerun('.', ['nhs', 'validate'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no number'),
  });
});
