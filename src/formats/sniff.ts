// Tells what a file is from its first bytes, whatever its name says.
import { runError, type StagerunError } from '../errors.js';
import type { DataFile } from './format.js';

export interface Content {
  /** `zip` is also what a workbook is. */
  readonly kind: 'empty' | 'gzip' | 'zip' | 'parquet' | 'arrow' | 'other';
  /** Completes "the file is …". */
  readonly description: string;
  readonly hint: string;
}

type Signature = readonly [start: RegExp, kind: Content['kind'], description: string, hint: string];

const DECOMPRESS = 'decompress or extract it first; only gzip around a text format is read directly';
const EXPORT = 'export the data as CSV, Parquet or .xlsx';

/** Matched against the bytes as Latin-1, with control characters as their pictures: ␀ is 0, ␃ is 3. */
const TEXT_SIGNATURES: readonly Signature[] = [
  [/^$/, 'empty', 'empty (0 bytes)', 'check the step or the download that made it'],
  [/^version https:\/\/git-lfs/, 'other', 'a Git LFS pointer', 'run "git lfs pull" to fetch the data'],
  [
    /^outs:␍?␊- (?:md5|hash|path|etag):/,
    'other',
    'a DVC pointer',
    'load the path without ".dvc", after "dvc pull"',
  ],
  [
    /^(?:\xef\xbb\xbf)?[ ␉␊␍]*<(?:!doctype html|html[ >])/i,
    'other',
    'a web page',
    'if it is a download, fetch the raw file',
  ],
  [/^(?:\xef\xbb\xbf)?<\?xml /, 'other', 'an XML file', EXPORT],
  [/^%PDF-/, 'other', 'a PDF file', EXPORT],
  [/^BZh\d1AY&SY/, 'other', 'a bzip2 file', DECOMPRESS],
];

/** Likewise. Each of these has a byte that ASCII text does not. */
const BINARY_SIGNATURES: readonly Signature[] = [
  [/^␟\x8b/, 'gzip', 'a gzip file', DECOMPRESS],
  [/^PK␃␄.*opendocument/s, 'other', 'an OpenDocument file', EXPORT],
  [/^PK␃␄.*(?:\[Content_Types\]|_rels\/|docProps\/|xl\/)/s, 'zip', 'an Excel workbook', 'set "format: xlsx"'],
  [/^PK(?:␃␄|␅␆)/, 'zip', 'a zip archive', 'end its name with .zip, and load it in a stage'],
  [/^PAR1[␀-␈␋␌␎-␟]/, 'parquet', 'a Parquet file', 'set "format: parquet"'],
  [/^(?:ARROW1␀|\xff{4}..␀␀)/s, 'arrow', 'an Arrow (Feather) file', 'set "format: arrow"'],
  [/^FEA1␀/, 'other', 'a Feather file of version 1', 'save it again as version 2, which is the default'],
  [
    /^\xd0\xcf␑\xe0/,
    'other',
    'an old (.xls) or password-protected Excel workbook',
    'save it as .xlsx, with no password',
  ],
  [/^SQLite format 3␀/, 'other', 'an SQLite database', EXPORT],
  [/^\x80[␂-␅]/, 'other', 'a Python pickle', EXPORT],
  [/^\x89HDF/, 'other', 'an HDF5 file', EXPORT],
  [/^(?:\x89PNG|\xff\xd8\xff)/, 'other', 'an image', EXPORT],
  [/^\xfd7zXZ/, 'other', 'an xz file', DECOMPRESS],
  [/^\(\xb5\/\xfd/, 'other', 'a Zstandard file', DECOMPRESS],
  [/^7z\xbc\xaf/, 'other', 'a 7-Zip archive', DECOMPRESS],
  [/^.{257}ustar[␀ ]/s, 'other', 'a tar archive', DECOMPRESS],
];

export const HEAD_BYTES = 512;
const CONTROL_PICTURES = 0x2400;

/** Undefined for text, and for anything else with no known signature. */
export function sniff(head: Uint8Array): Content | undefined {
  const text = Buffer.from(head.subarray(0, HEAD_BYTES))
    .toString('latin1')
    .replace(/[^ -\xff]/g, (control) => String.fromCharCode(CONTROL_PICTURES + control.charCodeAt(0)));
  const fits = ([start]: Signature) => start.test(text);
  const signature =
    TEXT_SIGNATURES.find(fits) ?? (/[^ -~␉␊␍]/.test(text) ? BINARY_SIGNATURES.find(fits) : undefined);
  return signature && { kind: signature[1], description: signature[2], hint: signature[3] };
}

export function wrongContent(file: DataFile, { description, hint }: Content): StagerunError {
  return runError(`cannot read "${file.name}" as ${file.format}: it is ${description}`, { hint });
}

/** For a binary format: fails unless the file starts as that kind does. */
export function expectContent(file: DataFile, kind: Content['kind'], head: Buffer): void {
  const content = sniff(head) ?? contentWithoutSignature(head);
  if (content.kind !== kind) throw wrongContent(file, content);
}

function contentWithoutSignature(head: Buffer): Content {
  if (head.includes(0)) return { kind: 'other', description: 'binary data of another kind', hint: EXPORT };
  const isJson = /^\s*[[{]/.test(head.toString());
  return {
    kind: 'other',
    description: 'text',
    hint: `if it is ${isJson ? 'JSON, set "format: json"' : 'CSV, set "format: csv"'}`,
  };
}
