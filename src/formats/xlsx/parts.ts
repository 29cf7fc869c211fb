// The parts of a workbook, other than its cells.
import { TEXT_FORMAT_ID } from './number-formats.js';
import { escapeText } from './xml.js';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const FIRST_OWN_FORMAT_ID = 164;
const OWN_FORMATS = ['yyyy\\-mm\\-dd', 'yyyy\\-mm\\-dd\\ hh:mm:ss'];

export const SHEET_END = '</sheetData></worksheet>';

/** The indexes of the styles in `styles`. `integer` shows every digit, where the general format shows 9.99E+11. */
export const Style = { general: 0, text: 1, header: 2, integer: 3, date: 4, datetime: 5 } as const;

export function sheetStart(widths: readonly number[]): string {
  const columns = widths.map(
    (width, i) => `<col min="${i + 1}" max="${i + 1}" width="${width}" customWidth="1"/>`,
  );
  return `${DECLARATION}<worksheet xmlns="${MAIN}">${widths.length > 0 ? `<cols>${columns.join('')}</cols>` : ''}<sheetData>`;
}

export function sheetPath(index: number): string {
  return `xl/worksheets/sheet${index + 1}.xml`;
}

export function smallParts(sheetNames: readonly string[]): [path: string, xml: string][] {
  const sheets = sheetNames.map(
    (name, i) => `<sheet name="${escapeText(name)}" sheetId="${i + 1}" r:id="rId${i + 1}"/>`,
  );
  const paths = sheetNames.map((_, index) => sheetPath(index));
  const parts = {
    '[Content_Types].xml': contentTypes(paths),
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONSHIPS}"><sheets>${sheets.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships([
      ...paths.map((path) => ['worksheet', path.slice('xl/'.length)] as const),
      ['styles', 'styles.xml'],
    ]),
    'xl/styles.xml': styles(),
  };
  return Object.entries(parts).map(([path, xml]) => [path, DECLARATION + xml]);
}

function contentTypes(sheetPaths: readonly string[]): string {
  const overrides = [
    ['xl/workbook.xml', 'sheet.main'],
    ...sheetPaths.map((path) => [path, 'worksheet']),
    ['xl/styles.xml', 'styles'],
  ];
  return [
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    ...overrides.map(
      ([path, kind]) =>
        `<Override PartName="/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml"/>`,
    ),
    '</Types>',
  ].join('');
}

function relationships(targets: readonly (readonly [kind: string, path: string])[]): string {
  const items = targets.map(
    ([kind, target], i) =>
      `<Relationship Id="rId${i + 1}" Type="${RELATIONSHIPS}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;
}

function styles(): string {
  const section = (name: string, items: string[]) =>
    `<${name} count="${items.length}">${items.join('')}</${name}>`;
  const style = (format: number, font = 0) =>
    `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
  const ownStyles = OWN_FORMATS.map((_, i) => style(FIRST_OWN_FORMAT_ID + i));
  return [
    `<styleSheet xmlns="${MAIN}">`,
    section(
      'numFmts',
      OWN_FORMATS.map((code, i) => `<numFmt numFmtId="${FIRST_OWN_FORMAT_ID + i}" formatCode="${code}"/>`),
    ),
    section(
      'fonts',
      ['', '<b/>'].map((weight) => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`),
    ),
    section(
      'fills',
      ['none', 'gray125'].map((pattern) => `<fill><patternFill patternType="${pattern}"/></fill>`),
    ),
    section('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
    section('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    section('cellXfs', [style(0), style(TEXT_FORMAT_ID), style(TEXT_FORMAT_ID, 1), style(1), ...ownStyles]),
    section('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    '</styleSheet>',
  ].join('');
}
