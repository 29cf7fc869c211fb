// Finds the parts of a workbook, and reads the small ones.

import { posix } from 'node:path';
import { runError } from '../../errors.js';
import type { Log } from '../../log.js';
import { quoted, suggest } from '../../messages.js';
import type { BinaryFile } from '../binary-file.js';
import { Damage } from '../damage.js';
import { type ZipMember, zipMembers } from '../zip/zip.js';
import { type NumberFormat, numberFormat } from './number-formats.js';
import { localName, parseAll, unescapeText } from './xml.js';

export interface Sheet {
  readonly name: string;
  readonly isVisible: boolean;
  readonly member: ZipMember;
}

export interface Workbook {
  /** Without those that hold only a chart. */
  readonly sheets: readonly Sheet[];
  readonly sharedStrings: ZipMember | undefined;
  /** By the style number of a cell. */
  readonly formats: readonly NumberFormat[];
  readonly countsFrom1904: boolean;
}

interface Relation {
  readonly id: string | undefined;
  readonly kind: string;
  readonly path: string;
}

export async function openWorkbook(input: BinaryFile): Promise<Workbook> {
  const members = await zipMembers(input);
  const main = (await relationsOf(input, members, '')).find(({ kind }) => kind === 'officeDocument');
  const path = main?.path ?? 'xl/workbook.xml';
  const relations = await relationsOf(input, members, path);
  const memberOf = (relation: Relation | undefined) => relation && members.get(relation.path);
  const partOf = (kind: string) =>
    memberOf(relations.find((relation) => relation.kind === kind)) ??
    members.get(`xl/${kind.toLowerCase()}.xml`);
  const sheets: Sheet[] = [];
  let countsFrom1904 = false;
  await parseAll(input, path.endsWith('.xml') ? members.get(path) : undefined, {
    open(element, attributes) {
      if (element === 'workbookPr') countsFrom1904 ||= isTrue(attributes.date1904);
      if (element !== 'sheet') return;
      const id = Object.entries(attributes).find(([name]) => localName(name) === 'id')?.[1];
      const relation = relations.find((candidate) => candidate.id === id);
      if (relation && relation.kind !== 'worksheet') return;
      const member = memberOf(relation);
      if (!member) throw new Damage('a sheet is missing');
      const { name = '', state = 'visible' } = attributes;
      sheets.push({ name: unescapeText(name), isVisible: state === 'visible', member });
    },
  });
  if (sheets.length === 0) {
    const isBinary = path.endsWith('.bin');
    throw runError(
      `cannot read "${input.name}" as xlsx: it is ${isBinary ? 'a binary (.xlsb) workbook' : 'a zip archive with no sheet in it'}`,
      {
        hint: isBinary ? 'save it as .xlsx' : 'if the data is inside, extract it first',
      },
    );
  }
  return {
    sheets,
    countsFrom1904,
    sharedStrings: partOf('sharedStrings'),
    formats: await readFormats(input, partOf('styles')),
  };
}

async function relationsOf(
  input: BinaryFile,
  members: Map<string, ZipMember>,
  path: string,
): Promise<Relation[]> {
  const folder = posix.dirname(path);
  const relations: Relation[] = [];
  await parseAll(input, members.get(posix.join(folder, '_rels', `${posix.basename(path)}.rels`)), {
    open(_, { Id: id, Type: type = '', Target: target }) {
      if (target === undefined) return;
      const resolved = posix.resolve('/', folder, target.replaceAll('\\', '/'));
      relations.push({ id, kind: posix.basename(type), path: resolved.slice(1).toLowerCase() });
    },
  });
  return relations;
}

async function readFormats(input: BinaryFile, styles: ZipMember | undefined): Promise<NumberFormat[]> {
  const codes = new Map<number, string | undefined>();
  const formats: NumberFormat[] = [];
  let section = '';
  await parseAll(input, styles, {
    open(element, { numFmtId = '0', formatCode, quotePrefix }) {
      const id = Number(numFmtId);
      if (element === 'numFmts' || element === 'cellXfs') section = element;
      else if (section === 'numFmts' && element === 'numFmt') codes.set(id, formatCode);
      else if (section === 'cellXfs' && element === 'xf') {
        formats.push(isTrue(quotePrefix) && id === 0 ? { shows: 'text' } : numberFormat(id, codes.get(id)));
      }
    },
    close(element) {
      if (element === section) section = '';
    },
  });
  return formats;
}

function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

export function chooseSheet(
  { sheets }: Workbook,
  wanted: string | number | undefined,
  fileName: string,
  log: Log,
): Sheet {
  const names = sheets.map(({ name }) => name);
  const visible = sheets.filter(({ isVisible }) => isVisible);
  const [first = sheets[0]] = visible;
  if (wanted === undefined && first) {
    if (visible.length > 1) {
      log.warn({
        message: `"${fileName}" has several sheets, and only "${first.name}" is read`,
        hint: `choose with "sheet_name" among ${quoted(names)}`,
      });
    }
    return first;
  }
  // YAML reads the name of a sheet such as 2024 as a number.
  const sheet =
    (typeof wanted === 'number' ? sheets[wanted] : undefined) ?? sheets[names.indexOf(String(wanted))];
  if (sheet) return sheet;
  throw runError(`"${fileName}" has no sheet ${JSON.stringify(wanted)}`, {
    hint:
      typeof wanted === 'string'
        ? suggest(wanted, names, 'sheets')
        : `counted from 0, the sheets are ${quoted(names)}`,
    at: ['sheet_name'],
  });
}
