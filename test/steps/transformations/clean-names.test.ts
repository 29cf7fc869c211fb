import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnOf, tableOf } from '../../../src/frame/table/table.js';
import { stepContexts } from '../../support/steps.js';
import { onEachEngine } from '../../support/tables.js';
import { runStep } from './built-ins.js';

onEachEngine('clean_names', (frameOf) => {
  async function cleaned(names, contexts = stepContexts()) {
    const table = tableOf(names.map((name) => columnOf({ name, type: 'integer' }, [1])));
    return (await runStep({ id: 'clean_names' }, frameOf(table), contexts)).data.names;
  }

  test.each([
    [' Date of  Birth ', 'date_of_birth'],
    ['dateOfBirth', 'date_of_birth'],
    ['NHSNumber', 'nhs_number'],
    ['PatientIDs', 'patient_ids'],
    ['ICD10Code', 'icd10_code'],
    ["Patient's cost (£)", 'patients_cost'],
    ['Durée', 'duree'],
    ['Имя врача', 'имя_врача'],
    ['%', 'column'],
  ])('%j becomes %s', async (name, expected) => {
    expect(await cleaned([name])).toEqual([expected]);
  });

  test('numbers names that clash, with a warning, and leaves clean ones alone', async () => {
    const contexts = stepContexts();
    expect(await cleaned(['Age', 'age', 'Age 2'], contexts)).toEqual(['age_3', 'age', 'age_2']);
    expect(contexts.warnings).toHaveLength(1);
  });

  test('loses no column, and changes nothing the second time', () =>
    fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(fc.string({ unit: fc.constantFrom(...'aAÉ2 _%'), maxLength: 4 }), { minLength: 1 }),
        async (names) => {
          const once = await cleaned(names);
          expect(new Set(once).size).toBe(names.length);
          expect(await cleaned(once)).toEqual(once);
        },
      ),
    ));
});
