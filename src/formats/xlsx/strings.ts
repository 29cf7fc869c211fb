import { TextBuilder } from '../../frame/table/builder.js';
import type { BinaryFile } from '../binary-file.js';
import { Damage } from '../damage.js';
import { MAX_FIELD_BYTES } from '../limits.js';
import type { ZipMember } from '../zip/zip.js';
import { parseXml, unescapeText } from './xml.js';

/** Gathers a cell or a shared string: its value (`v`), and its runs of text (`t`) but for the phonetic ones (`rPh`). */
export class RichText {
  private gathered = { v: '', t: '' };
  private inside: 'v' | 't' | undefined;
  private isPhonetic = false;

  open(name: string): void {
    if (name === 'rPh') this.isPhonetic = true;
    this.inside = name === 'v' || (name === 't' && !this.isPhonetic) ? name : undefined;
  }

  text(text: string): void {
    if (!this.inside) return;
    this.gathered[this.inside] += text;
    if (this.gathered[this.inside].length > MAX_FIELD_BYTES) throw new Damage('a cell is too long');
  }

  close(name: string): void {
    if (name === 'rPh') this.isPhonetic = false;
    this.inside = undefined;
  }

  /** Some programs write both, and the cell's type says which counts. */
  take(preferred: 'v' | 't'): string {
    const text = this.gathered[preferred] || this.gathered.v || this.gathered.t;
    this.gathered = { v: '', t: '' };
    return text.includes('_x') ? unescapeText(text) : text;
  }
}

/** Read only as far as the cells so far need, so that the header of a large sheet is quick to find. */
export class SharedStrings {
  private readonly builder = new TextBuilder();
  private strings = this.builder.finish();
  private readonly parsing: AsyncGenerator<number> | undefined;

  constructor(input: BinaryFile, member: ZipMember | undefined) {
    const content = new RichText();
    this.parsing =
      member &&
      parseXml(input, member, {
        open: (name) => content.open(name),
        text: (text) => content.text(text),
        close: (name) => (name === 'si' ? this.builder.push(content.take('t')) : content.close(name)),
      });
  }

  async readUpTo(index: number): Promise<void> {
    while (this.parsing && this.builder.length <= index && !(await this.parsing.next()).done);
    this.strings = this.builder.finish();
  }

  get(index: number): string {
    const text = this.strings.get(index);
    if (text === null) throw new Damage('the text of a cell is missing');
    return text;
  }

  async close(): Promise<void> {
    await this.parsing?.return(undefined);
  }
}
