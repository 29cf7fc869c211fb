// A DQMaRC rules file: a row for each field, with a TRUE or FALSE column for each rule and others for its settings.
import { configurationError, rejectMistakes, type StagerunError } from '../../errors.js';
import type { ReadResult } from '../../formats/format.js';
import { suggest } from '../../messages.js';

const HEADINGS = [
  'Field',
  'Date_Format',
  'Completeness_NULL',
  'Completeness_Empty',
  'Completeness_Encoded',
  'Completeness_Encoded_Mapping',
  'Uniqueness_Rows',
  'Consistency_Compare',
  'Consistency_Compare_Field',
  'Consistency_Compare_Mapping',
  'Consistency_Date_Relations',
  'Consistency_Date_Relationship',
  'Consistency_Date_Relations_Field',
  'Timeliness_Date_Diff',
  'Timeliness_Date_Diff_Field',
  'Timeliness_Date_Diff_Threshold',
  'Validity_Dates_Future',
  'Validity_Date_Range',
  'Validity_Date_Range_Min',
  'Validity_Date_Range_Max',
  'Validity_NHS_Number',
  'Validity_Postcode_UK',
  'Validity_Lookup_Table',
  'Validity_Lookup_Type',
  'Validity_Lookup_Codes',
  'Validity_Lookup_Table_Filename',
  'Validity_Range',
  'Validity_Range_Numeric',
  'Validity_Pattern',
  'Validity_Pattern_Regex',
  'Accuracy_Gold_Standard',
] as const;

export type Heading = (typeof HEADINGS)[number];

/** One row of the file. */
export class FieldRules {
  readonly name: string;

  constructor(
    private readonly cells: ReadonlyMap<string, string>,
    private readonly position: { readonly file: string; readonly line: number },
  ) {
    this.name = this.needed('Field').trim();
  }

  has(rule: Heading): boolean {
    const flag = this.given(rule)?.trim() ?? 'false';
    if (/^(?:true|false|[01](?:\.0)?)$/i.test(flag)) return /^[t1]/i.test(flag);
    throw this.mistake(rule, 'must be TRUE or FALSE');
  }

  given(setting: Heading): string | undefined {
    const text = this.cells.get(setting);
    return text?.trim() === '' ? undefined : text;
  }

  needed(setting: Heading): string {
    const text = this.given(setting);
    if (text === undefined) throw this.mistake(setting, 'is empty, but is needed');
    return text;
  }

  mistake(setting: Heading, reason: string): StagerunError {
    return configurationError(`"${setting}" ${reason}`, { position: this.position });
  }
}

/** `read` must hold every cell as text. */
export function fieldRulesIn({ table, lineOf }: ReadResult, file: string): FieldRules[] {
  if (!table.columns.some(({ name }) => name === 'Field')) {
    throw configurationError(`"${file}" is not a DQMaRC rules file: it has no column "Field"`, {
      hint: 'give the file of test parameters, and not the data or the results',
    });
  }
  // pandas may have saved its index, in a column with no name.
  const unknown = table.columns.filter(
    ({ name }) => !HEADINGS.some((known) => known === name) && !/^(?:Unnamed: 0)?$/.test(name),
  );
  rejectMistakes(
    unknown.map(({ name }) => ({
      message: `"${file}" has the unknown column "${name}"`,
      hint: suggest(name, HEADINGS, 'columns'),
    })),
  );
  return Array.from({ length: table.rowCount }, (_, row) => {
    const cells = new Map(table.columns.map(({ name, vector }) => [name, String(vector.get(row) ?? '')]));
    return new FieldRules(cells, { file, line: lineOf?.(row) ?? row + 2 });
  });
}
