// Where a method of pandas may give another result than under dvc-stage, because its table is not quite the same.
import { warn } from '../frame/expression/warnings.js';
import type { Frame } from '../frame/frame.js';
import { rowAsLoaded } from '../frame/origins.js';
import { cellsOf } from '../frame/table/vector.js';
import { LABEL_METHODS, methodNamedBy } from '../steps/transformations/pandas/methods.js';
import type { Mapping } from '../yaml/mapping.js';
import { plainOf } from '../yaml/written-value.js';

const NAME = /(?<name>`[^`]+`|[\p{L}_][\p{L}\p{N}_]*)/u.source;
const COMPARISON = new RegExp(
  String.raw`${NAME}\s*(?:[=!<>]=?|(?:not\s+)?\bin\b|\.isin\()\s*[[(]?\s*(?:(?<number>-?\d)|["']\d\d?[/.-]\d\d?[/.-]\d)`,
  'gu',
);

export async function warnOfDifferences(frame: Frame, id: string, options: Mapping): Promise<void> {
  if (typeof options.expr === 'string') warnOfComparisons(frame, id, options.expr);
  if (frame.index.length > 0 || !usesRowLabels(methodNamedBy(id), options, frame)) return;
  const { origins } = await frame.select([]).collectWithOrigins();
  const rows = origins ? cellsOf(origins) : [];
  if (rows.every((origin, row) => typeof origin !== 'number' || rowAsLoaded(origin) === row)) return;
  warn({
    message: `${id} goes by row numbers, which start again from 0 here, while pandas keeps them through a filter or a sort`,
    hint: 'give the table an index of its own, with index_col or set_index',
  });
}

function usesRowLabels(method: string, options: Mapping, frame: Frame): boolean {
  if (typeof options.expr === 'string') return /\bindex\b/.test(options.expr) && !frame.has('index');
  if (['1', 'columns'].includes(String(options.axis))) return false;
  if (method === 'interpolate') return (options.method ?? 'linear') !== 'linear';
  if (method === 'melt') return plainOf(options.ignore_index) === false;
  const isOnColumns = 'columns' in options && !('index' in options);
  return LABEL_METHODS.includes(method) && !isOnColumns && plainOf(options.drop) !== true;
}

/** `read_csv` makes a number of 007 and text of 01/02/2024, and we do the reverse. pandas compares either with no error. */
function warnOfComparisons({ fields }: Frame, id: string, expression: string): void {
  for (const { groups = {} } of expression.matchAll(COMPARISON)) {
    const field = fields.find(({ name }) => name === groups.name?.replaceAll('`', ''));
    if (groups.number && field?.type === 'string') {
      warn({
        message: `${id} compares column "${field.name}" with a number, but it holds text, which equals no number`,
        hint: 'put the value in quotes, as the file spells it, or convert the column with an astype step',
      });
    }
    if (!groups.number && (field?.type === 'date' || field?.type === 'datetime')) {
      warn({
        message: `${id} compares column "${field.name}" with a date that pandas may read with the month first`,
        hint: 'write the date as 2024-01-31',
      });
    }
  }
}
