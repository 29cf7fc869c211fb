import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dvcConfigs } from '../../src/yaml/dvc-config.js';
import { folderWith } from '../support/folder.js';
import { python } from './peers.js';

test('a password that DVC has stored is read as DVC reads it', () => {
  const folder = folderWith({ '.dvc/config': '' });
  const passwords = fc.sample(fc.string({ unit: fc.constantFrom(...'a #,=\'"%$[]\\;'), maxLength: 6 }), 400);
  const expected = python(
    `
from dvc.config import Config
from configobj import ConfigObj
def survives(password):
    try: return ConfigObj(ConfigObj({'k': password}).write())['k'] == password
    except Exception: return False
with Config('.dvc').edit('local') as config:
    config['db'] = {f'Db.{index}': {'password': each} for index, each in enumerate(given) if survives(each)}
print(json.dumps({f'db.{name}': each['password'] for name, each in Config('.dvc')['db'].items()}))`,
    passwords,
    { cwd: folder },
  );
  const [{ sections }] = dvcConfigs(folder);
  expect(Object.keys(expected).length).toBeGreaterThan(300);
  expect(Object.fromEntries([...sections].map(([name, each]) => [name, each.get('password')]))).toEqual(
    expected,
  );
});
