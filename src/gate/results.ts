// Every report is made from the results of validations, so they pass the gate once, as data and not as text.
import { MASK } from '../messages.js';
import type { Tables } from '../steps/step.js';
import type { FailureCase, GroupReport } from '../steps/validations/report-format.js';
import type { CheckResult, ValidationResults } from '../steps/validations/result.js';
import type { Gate } from './gate.js';

/** `tables` are all that a user's function could see. Counts, rows and lines stay as they are. */
export async function gatedResults(
  gate: Gate,
  { passed, results, tableResults }: ValidationResults,
  tables: Tables,
): Promise<ValidationResults> {
  const gated: CheckResult[] = [];
  for (const result of results) gated.push(await gatedResult(gate, result, tables));
  return { passed, results: gated, tableResults };
}

async function gatedResult(gate: Gate, result: CheckResult, tables: Tables): Promise<CheckResult> {
  const { table, column, columns, cases, groups, reasonsQuoteRows } = result;
  const strikerFor = async (within?: string) =>
    reasonsQuoteRows && cases.length > 0 ? gate.foreign(tables, { within }) : (text: string) => text;

  function gatedCases(given: readonly FailureCase[], strike: (text: string) => string): FailureCase[] {
    // A million cases may share a file and a reason.
    const [fileOf, reasonOf] = [
      remembering((file) => gate.text(file)),
      remembering((reason) => gate.valuesOf(columns, strike(reason))),
    ];
    return given.map((one) => ({
      ...one,
      file: one.file && fileOf(one.file),
      value: gatedValue(one.value),
      reason: reasonOf(one.reason),
    }));
  }

  const renamed = columns.filter((name) => gate.name(name) !== name);
  function gatedValue(value: FailureCase['value']): FailureCase['value'] {
    if (value === null || value === MASK) return value;
    const labelled = renamed.reduce(
      (text, name) => text.replaceAll(`${name}=`, () => `${gate.name(name)}=`),
      String(value),
    );
    const shown = gate.valuesOf(columns, labelled);
    return shown === String(value) ? value : shown;
  }

  if (cases.some(({ value }) => String(value).includes(MASK))) for (const name of columns) gate.masks(name);
  const names = columns.map((name) => gate.name(name));
  return {
    ...gatedFinding(gate, result, columns),
    table: gate.name(table),
    ...(result.name !== undefined && { name: gate.name(result.name) }),
    column: column && (column === columns.join(', ') ? names.join(', ') : gate.text(column)),
    columns: names,
    ...(groups && { groups: groups.map((group) => gatedGroup(gate, group, columns)) }),
    cases: gatedCases(cases, await strikerFor(cases.map(({ reason }) => reason).join('\n'))),
    async *everyCase() {
      const strike = await strikerFor();
      for await (const batch of result.everyCase()) yield gatedCases(batch, strike);
    },
  };
}

function gatedGroup(gate: Gate, group: GroupReport, columns: readonly string[]): GroupReport {
  const key = Object.entries(group.key).map(([name, value]) => {
    const shown = value === null ? 'null' : gate.cell(name, String(value));
    return [gate.name(name), shown === String(value) ? value : shown] as const;
  });
  return { ...gatedFinding(gate, group, columns), key: Object.fromEntries(key) };
}

/** The `value` of a metric, unlike other figures, may be that of a cell. */
function gatedFinding<Found extends Pick<CheckResult, 'message' | 'figures'>>(
  gate: Gate,
  found: Found,
  columns: readonly string[],
): Found {
  const { message, figures } = found;
  if (!message) return found;
  if (message.includes(MASK)) for (const name of columns) gate.masks(name);
  const value = figures?.value?.toString();
  if (value === undefined || gate.valuesOf(columns, value) === value)
    return { ...found, message: gate.valuesOf(columns, message) };
  return { ...found, message: gate.valuesOf(columns, message.replace(value, MASK)), figures: undefined };
}

function remembering(compute: (text: string) => string): (text: string) => string {
  let last: readonly [given: string, result: string] | undefined;
  return (text) => {
    if (last?.[0] !== text) last = [text, compute(text)];
    return last[1];
  };
}
