// Has pandera run a schema, through `run_schema` in worker.py.
import type { Frame } from '../../frame/frame.js';
import { tableOf } from '../../frame/table/table.js';
import type { PanderaFinding, PanderaOutcome } from '../../steps/schema/python-object.js';
import { checkOptions } from '../../yaml/check-options.js';
import type { Mapping } from '../../yaml/mapping.js';
import {
  either,
  flag,
  integer,
  list,
  nothing,
  object,
  openObject,
  optional,
  text,
} from '../../yaml/option.js';
import { failureShape, type Python } from './python.js';
import { isInstalled } from './search-path.js';
import { decodeTables, encodeTables } from './tables.js';

const findingShape = object({
  check: text,
  columns: list(text),
  failed: flag,
  rows: either(integer(), nothing),
  drops: flag,
  own: optional(text, ''),
  number: optional(integer(), ''),
  warns: optional(flag, ''),
  raised: optional(failureShape, ''),
  dtype: optional(text, ''),
  held: optional(text, ''),
  coerces: optional(flag, ''),
  rule: optional(text, ''),
});
const replyShape = openObject({
  names: list(text),
  changed: list(text),
  keepsRows: flag,
  passes: list(list(findingShape)),
});

export async function runSchema(
  python: Python,
  name: string,
  frame: Frame,
  request: Mapping,
): Promise<PanderaOutcome> {
  const given = [{ key: frame.key, index: frame.index, table: await frame.collect(), origins: undefined }];
  const { tables, parts } = await encodeTables(given);
  const reply = await python.request(name, { ...request, kind: 'schema', tables }, parts);
  const { names, changed, keepsRows, passes } = checkOptions(replyShape, reply.body);
  const [first = [], second] = passes.map((found) =>
    found.map(({ rows, raised, ...finding }): PanderaFinding => {
      const bytes = rows === null ? undefined : reply.parts[rows];
      const place = raised && python.ownPlace(raised.places?.filter(({ file }) => !isInstalled(file)) ?? []);
      return {
        ...finding,
        rows: bytes && Array.from(new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4)),
        raised: raised && {
          exception: raised.exception ?? '',
          place: place && `${place.file}:${place.line}`,
        },
      };
    }),
  );
  const [[, parsed] = []] = await decodeTables(name, reply, given);
  return {
    findings: second ? merged(first, second) : first,
    names,
    changed: tableOf(parsed?.table.columns.filter((column) => changed.includes(column.name)) ?? []),
    keepsRows,
  };
}

/** The second pass lacks the rows with a cell of the wrong type, so it sees their columns converted. */
function merged(first: readonly PanderaFinding[], second: readonly PanderaFinding[]): PanderaFinding[] {
  const mistyped = first.filter(({ dtype, rows }) => dtype && rows?.length);
  const leftOut = new Set(mistyped.flatMap(({ rows = [] }) => rows));
  const isMistyped = (name: string) => mistyped.some(({ columns }) => columns.includes(name));
  const isAffected = ({ columns }: PanderaFinding) => columns.length === 0 || columns.some(isMistyped);
  const findings = new Map<string, PanderaFinding>();
  const add = (finding: PanderaFinding) => {
    const { check, columns, own, number, dtype, rule } = finding;
    const key = JSON.stringify([check, columns, own, number, dtype, rule, !finding.rows]);
    const earlier = findings.get(key);
    const rows = finding.rows && [...new Set([...(earlier?.rows ?? []), ...finding.rows])];
    findings.set(key, {
      ...finding,
      rows,
      failed: rows ? rows.length > 0 : finding.failed || !!earlier?.failed,
    });
  };
  // A verdict on the whole table is that of the pass with all its rows.
  const decided = first.filter(
    ({ own, columns, rows, raised }) => own && columns.length === 0 && !rows && !raised,
  );
  for (const finding of first) {
    if (finding.own === undefined || !isAffected(finding) || decided.includes(finding)) add(finding);
    else if (finding.rows && finding.columns.length === 0)
      add({ ...finding, rows: finding.rows.filter((row) => leftOut.has(row)) });
  }
  for (const finding of second.filter(isAffected))
    if (finding.columns.length > 0 || !decided.some(({ number }) => number === finding.number)) add(finding);
  return [...findings.values()];
}
