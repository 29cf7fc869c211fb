import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { resolveConnection } from '../../../src/formats/databases/connection.js';
import { Gate } from '../../../src/gate/gate.js';
import { folderWith } from '../../support/folder.js';

afterEach(() => void vi.unstubAllEnvs());

const section = (settings) => `['db "warehouse"']\r\n${settings}\r\n`;

function projectWith(files) {
  const folder = folderWith({ 'project/.dvc/config': '', 'project/deep/params.yaml': '', ...files });
  vi.stubEnv('DVC_GLOBAL_CONFIG_DIR', join(folder, 'global'));
  vi.stubEnv('DVC_SYSTEM_CONFIG_DIR', join(folder, 'system'));
  return join(folder, 'project/deep');
}

test("each setting comes from the first level of DVC's config that has it", () => {
  const folder = projectWith({
    'system/config': section('url = postgresql://system/a\nusername = system\npassword = system'),
    'global/config': section('username = global # who'),
    'project/.dvc/config': section('URL = postgresql+psycopg2://in:url@[::1]:6/b\npassword = project'),
    'project/.dvc/config.local': section('password = "a,#b"'),
  });
  expect(resolveConnection('warehouse', folder)).toMatchObject({
    dialect: 'postgresql',
    host: '::1',
    port: '6',
    database: 'b',
    username: 'global',
    password: 'a,#b',
  });
  expect(() => resolveConnection('warehose', folder)).toThrow('did you mean "warehouse"?');
});

test('a broken line of the config is an error that does not show it', () => {
  const folder = projectWith({ 'project/.dvc/config.local': section('password zebra') });
  expect(() => resolveConnection('warehouse', folder)).toThrow(/config\.local:2: (?!.*zebra)/);
});

test.each([
  ['postgresql://u:a%2Fb%20c!@h/d', ['a%2Fb%20c!', 'a/b c!', 'a%2Fb+c%21']],
  ['postgresql://u:a/b?c#d@h/d?sslpassword=x%26y', ['a/b?c#d', 'a%2Fb%3Fc%23d', 'x&y', 'x%26y']],
  ['mssql+pyodbc:///?odbc_connect=UID%3Du%3BPWD%3D%7Bz%3Bq%7D%3BA%3D1', ['z;q', 'z%3Bq']],
])('the secrets of %s are hidden in every spelling', async (url, spellings) => {
  vi.stubEnv('URL', url);
  const gate = new Gate();
  await gate.guard(async () => resolveConnection({ url_env: 'URL' }, '.'));
  expect(spellings.map((text) => gate.text(text))).toEqual(spellings.map(() => '***'));
});
