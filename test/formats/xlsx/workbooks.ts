import { zipSync } from 'fflate';

const relation = (id, kind, target) =>
  `<Relationship Id="${id}" Type="http://x/${kind}" Target="${target}"/>`;

/** Rows of cells: text, a number, null for none, or the XML of a cell's attributes and content. */
export function rowsXml(rows: unknown[][]) {
  const cellXml = (cell) => {
    if (cell === null) return '<c/>';
    if (typeof cell === 'number') return `<c><v>${cell}</v></c>`;
    return typeof cell === 'string'
      ? `<c t="inlineStr"><is><t>${cell}</t></is></c>`
      : `<c ${cell[0]}>${cell[1]}</c>`;
  };
  return `<sheetData>${rows.map((cells) => `<row>${cells.map(cellXml).join('')}</row>`).join('')}</sheetData>`;
}

/** Style 0 is general, and the others are `formats`: codes, or the numbers of built-in ones. */
export function workbook(sheets: Record<string, string>, { strings = '', formats = [], settings = '' } = {}) {
  const names = Object.keys(sheets);
  const codes = formats.map((code, i) =>
    typeof code === 'string' ? `<numFmt numFmtId="${164 + i}" formatCode='${code}'/>` : '',
  );
  const styles = [0, ...formats].map(
    (code, i) => `<xf numFmtId="${typeof code === 'string' ? 163 + i : code}"/>`,
  );
  const listed = names.map(
    (name, i) => `<sheet name="${name}" r:id="s${i}" ${name === 'hidden' ? 'state="hidden"' : ''}/>`,
  );
  const parts = {
    '_rels/.rels': `<Relationships>${relation('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook><workbookPr ${settings}/><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, i) => relation(`s${i}`, 'worksheet', `/xl/${i}.xml`)).join('')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${codes.join('')}</numFmts><cellXfs>${styles.join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(names.map((name, i) => [`xl/${i}.xml`, `<worksheet>${sheets[name]}</worksheet>`])),
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, Buffer.from(xml)]))),
  );
}
