import { SaxesParser } from 'saxes';
import { runError } from '../../errors.js';
import type { BinaryFile } from '../binary-file.js';
import { Damage } from '../damage.js';
import { checkMemory, MAX_FIELD_BYTES, MAX_NESTING, megabytes } from '../limits.js';
import { byteOrderMark } from '../text/decode.js';
import { unzip, type ZipMember } from '../zip/zip.js';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names come without their prefixes. */
export interface XmlHandler {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** Parses a part of a workbook, and pauses after each chunk with the share that is done. */
export async function* parseXml(
  input: BinaryFile,
  member: ZipMember,
  handler: XmlHandler,
): AsyncGenerator<number> {
  const parser = new SaxesParser({ position: false, xmlns: false });
  let depth = 0;
  let sinceTag = 0;
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_NESTING) throw new Damage('its XML is nested too deeply');
    sinceTag = 0;
    handler.open(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    handler.close?.(localName(name));
  });
  parser.on('error', () => {
    throw new Damage('its XML is invalid');
  });
  parser.on('text', (text) => handler.text?.(text));
  parser.on('cdata', (text) => handler.text?.(text));
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let done = 0;
  for await (const chunk of unzip(input, member)) {
    decoder ??= new TextDecoder(byteOrderMark(chunk)?.encoding, { fatal: true });
    sinceTag += chunk.length;
    if (sinceTag > MAX_FIELD_BYTES) {
      throw runError(
        `"${input.name}" has a cell of more than ${megabytes(MAX_FIELD_BYTES)}, which is the limit`,
        {
          hint: 'Excel writes no such cell; check where the file came from',
        },
      );
    }
    parser.write(decoder.decode(chunk, { stream: true }));
    checkMemory(input.name);
    done += chunk.length;
    yield done / member.size;
  }
  parser.close();
}

export async function parseAll(
  input: BinaryFile,
  member: ZipMember | undefined,
  handler: XmlHandler,
): Promise<void> {
  if (member) for await (const _ of parseXml(input, member, handler));
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** A workbook spells a character that XML cannot hold as `_x0001_`. */
export function unescapeText(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
};

export function escapeText(text: string): string {
  return text.replace(
    /[&<>"]|_(?=x[\da-fA-F]{4})|[^\t\n -\ufffd]/g,
    (unit) => ENTITIES[unit] ?? `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
}
