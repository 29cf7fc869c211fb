import { expect, test } from 'vitest';
import { findInterpreter } from '../../../src/modules/python/interpreter.js';

const machines = {
  linux: {
    folder: '/p',
    PATH: '/none:/usr/bin',
    programs: [
      '/p/.venv/bin/python',
      '/active/bin/python',
      '/usr/bin/python',
      '/usr/bin/python3',
      '/usr/bin/python3.12',
    ],
  },
  win32: {
    folder: 'C:\\p',
    PATH: 'C:\\Windows;"C:\\Program Files\\Python"',
    programs: [
      'C:\\p\\.venv\\Scripts\\python.exe',
      'C:\\active\\Scripts\\python.exe',
      'C:\\conda\\python.exe',
      'C:\\Windows\\py.exe',
      'C:\\Program Files\\Python\\python.exe',
    ],
  },
};

test.each([
  ['linux', '.venv', { VIRTUAL_ENV: '/active' }, '/p/.venv/bin/python'],
  ['linux', '.venv/bin/python', {}, '/p/.venv/bin/python'],
  ['linux', 'python3.12', {}, '/usr/bin/python3.12'],
  ['linux', undefined, { VIRTUAL_ENV: '/active' }, '/active/bin/python'],
  ['linux', undefined, {}, '/usr/bin/python3'],
  ['win32', '.venv', {}, 'C:\\p\\.venv\\Scripts\\python.exe'],
  ['win32', '.venv/Scripts/python', {}, 'C:\\p\\.venv\\Scripts\\python.exe'],
  ['win32', 'C:\\conda', {}, 'C:\\conda\\python.exe'],
  ['win32', undefined, { VIRTUAL_ENV: 'C:\\active' }, 'C:\\active\\Scripts\\python.exe'],
  ['win32', undefined, {}, 'C:\\Program Files\\Python\\python.exe'],
  ['win32', undefined, { PATH: 'C:\\Windows' }, 'C:\\Windows\\py.exe'],
])('on %s, %s with %j is %s', (platform, setting, env, expected) => {
  const { folder, PATH, programs } = machines[platform];
  const machine = { platform, env: { PATH, ...env }, isProgram: (path) => programs.includes(path) };
  expect(findInterpreter(setting, folder, machine)).toBe(expected);
});
