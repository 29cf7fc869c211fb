import { configurationError } from '../../errors.js';
import type { Field } from '../../frame/expression/types.js';
import { type Log, silentLog } from '../../log.js';
import { BinaryFile } from '../binary-file.js';
import type { DataFile, ReadContext, ReadResult } from '../format.js';
import { finishTable, type RawTable } from '../raw-column.js';
import { columnLetters } from './grid.js';
import type { XlsxReadOptions } from './options.js';
import { type CellIssue, sheetRows } from './sheet.js';
import { SAMPLE_ROWS, SheetTable } from './sheet-table.js';
import { chooseSheet, openWorkbook } from './workbook.js';

export async function peek(file: DataFile, options: XlsxReadOptions, { log }: ReadContext): Promise<Field[]> {
  const { names } = await readSheet(
    file,
    { ...options, nrows: Math.min(options.nrows ?? Infinity, SAMPLE_ROWS) },
    log,
  );
  return names.map((name) => ({ name, type: 'unknown' }));
}

export async function read(
  file: DataFile,
  options: XlsxReadOptions,
  context: ReadContext,
): Promise<ReadResult> {
  const { usecols } = options;
  const shared = { ...options, usecols: typeof usecols === 'string' ? undefined : usecols };
  return finishTable(await readSheet(file, options, context.log), file.name, shared, context);
}

/** The names of the sheets in a list, or of all for null. */
export function sheetNames(file: DataFile, wanted: readonly (string | number)[] | null): Promise<string[]> {
  return BinaryFile.reading(file, 'zip', async (input) => {
    const workbook = await openWorkbook(input);
    const sheets =
      wanted?.map((each) => chooseSheet(workbook, each, file.name, silentLog)) ?? workbook.sheets;
    return [...new Set(sheets.map(({ name }) => name))];
  });
}

function readSheet(file: DataFile, options: XlsxReadOptions, log: Log): Promise<RawTable> {
  const { sheet_name: wanted } = options;
  if (typeof wanted === 'object') {
    throw configurationError('only the "load" of a stage reads several sheets', {
      hint: 'name one sheet',
      at: ['sheet_name'],
    });
  }
  return BinaryFile.reading(file, 'zip', async (input) => {
    const workbook = await openWorkbook(input);
    const sheet = chooseSheet(workbook, wanted, file.name, log);
    const gathered = new SheetTable(options, `sheet "${sheet.name}" of "${file.name}"`);
    const issues = new Map<CellIssue['about'], CellIssue[]>();
    const notice = (issue: CellIssue) => {
      const earlier = issues.get(issue.about) ?? [];
      if (earlier.length < SAMPLE_ROWS) issues.set(issue.about, [...earlier, issue]);
    };
    const progress = (fraction: number) => log.progress(`reading ${file.name}`, fraction);
    for await (const rows of sheetRows(input, workbook, sheet, { notice, progress })) {
      if (!gathered.add(rows)) break;
    }
    const table = gathered.finish(file.name, log);
    for (const found of issues.values()) {
      const issue = found.find(({ row }) => gathered.covers(row));
      if (issue) warnOf(issue, file.name, log);
    }
    return table;
  });
}

const WARNINGS: Readonly<Record<CellIssue['about'], readonly [message: string, hint: string]>> = {
  error: [
    "holds a formula's error, which is read as text",
    'fix the formula, or list the error in "na_values"',
  ],
  formula: [
    'holds a formula with no saved result, and is read as missing',
    'open the workbook in Excel and save it',
  ],
  merge: ['is merged with others, which are read as missing', 'unmerge them, and repeat the value in each'],
};

function warnOf({ about, row, column }: CellIssue, file: string, log: Log): void {
  const [message, hint] = WARNINGS[about];
  log.warn({
    message: `cell ${columnLetters(column)}${row} of "${file}" ${message}`,
    hint,
    position: { file, line: row },
  });
}
