import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { codeOf, configurationError, messageOf, StagerunError } from '../errors.js';
import { similarFile } from './similar-file.js';

const maxMegabytes = 2;

export interface SourceFile {
  /** With no byte order mark, and with the file's own line ends. */
  readonly text: string;
  readonly encoding: 'UTF-8' | 'UTF-16';
}

/** Reads a file that a person wrote in an editor. `name` is the path as messages show it. */
export function readTextFile(path: string, name: string): SourceFile {
  const bytes = readBytes(path, name);
  const order = utf16OrderOf(bytes);
  if (order === undefined && !isUtf8(bytes)) {
    const line = bytes.toString().split('\uFFFD', 1).join('').split('\n').length;
    throw configurationError(`${name} holds a character that is not UTF-8`, {
      position: { file: name, line },
      hint: 'save the file with the encoding UTF-8',
    });
  }
  const text = new TextDecoder(order ?? 'utf-8').decode(bytes);
  if (text.includes('\0') || (order !== undefined && bytes.length % 2 === 1)) {
    throw configurationError(`${name} is not a text file`, { hint: 'save it as plain text, in UTF-8' });
  }
  return { text, encoding: order === undefined ? 'UTF-8' : 'UTF-16' };
}

function readBytes(path: string, name: string): Buffer {
  try {
    if (statSync(path).size <= maxMegabytes * 2 ** 20) return readFileSync(path);
    throw configurationError(`${name} is larger than the limit of ${maxMegabytes} MB`, {
      hint: 'keep long lists of values in a data file',
    });
  } catch (error) {
    if (error instanceof StagerunError) throw error;
    if (codeOf(error) === 'ENOENT')
      throw configurationError(`${name} does not exist`, {
        hint: similarFile(path, name) ?? `create it, or fix the path: it leads to ${resolve(path)}`,
      });
    if (codeOf(error) === 'EISDIR')
      throw configurationError(`${name} is a folder, not a file`, { hint: 'name a file in it' });
    throw configurationError(
      `cannot read ${name}: ${codeOf(error) === 'EACCES' ? 'permission was denied' : messageOf(error)}`,
      { hint: 'check its path and its permissions' },
    );
  }
}

/** With no byte order mark, YAML tells UTF-16 by the zero byte of its first character. */
export function utf16OrderOf([first, second]: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : undefined;
}
