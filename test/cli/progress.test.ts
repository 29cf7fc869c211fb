import { expect, onTestFinished, test, vi } from 'vitest';
import { ProgressBar } from '../../src/cli/progress.js';

test('a quick run draws no bar, and a slow one names each step as it starts', () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  vi.stubEnv('TERM', 'xterm');
  onTestFinished(() => {
    clock.mockRestore();
    vi.unstubAllEnvs();
  });
  const write = vi.fn();
  const bar = new ProgressBar(Object.assign(Object.create(process.stderr), { isTTY: true, write }));
  bar.update('filter', 0);
  clock.mockReturnValue(2000);
  bar.update('sort_values', 0.5);
  expect(write.mock.calls).toEqual([[expect.stringContaining(' 50% sort_values')]]);
});
