import { afterEach, expect, test, vi } from 'vitest';
import { cpuQuota, threadsForParts } from '../../src/threads/count.js';

afterEach(() => vi.unstubAllEnvs());

test('little work gets one thread, and much gets as many as STAGERUN_THREADS allows', () => {
  vi.stubEnv('STAGERUN_THREADS', '40');
  expect([0, 1, 7, 8, 1000].map(threadsForParts)).toEqual([1, 1, 1, 2, 40]);
});

test.each(['0', '-1', '1.5', 'all'])('STAGERUN_THREADS=%s is an error', (value) => {
  vi.stubEnv('STAGERUN_THREADS', value);
  expect(() => threadsForParts(100)).toThrow(
    `STAGERUN_THREADS must be a whole number from 1 to 999, but is "${value}"`,
  );
});

test.each([
  ['no control groups', {}, Infinity],
  ['no limit', { 'cpu.max': 'max 100000\n' }, Infinity],
  ['a container', { 'cpu.max': '150000 100000\n' }, 2],
  ['a parent group', { 'jobs/cpu.max': '300000 100000\n', 'jobs/7/cpu.max': 'max 100000\n' }, 3],
  ['version 1', { 'cpu/cpu.cfs_quota_us': '50000\n', 'cpu/cpu.cfs_period_us': '100000\n' }, 1],
  [
    'version 1 with no limit',
    { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    Infinity,
  ],
])('the CPU quota with %s', (_, files, cores) => {
  const read = (path) =>
    path === '/proc/self/cgroup' ? '0::/jobs/7\n' : (files[path.replace('/sys/fs/cgroup/', '')] ?? '');
  expect(cpuQuota(read)).toBe(cores);
});
