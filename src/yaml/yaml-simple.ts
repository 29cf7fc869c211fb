// Reads the YAML that most files keep to, about ten times as fast as the yaml package, which property tests hold it
// equal to. It gives up at anything else: a value of several lines, a tag, a tab, a rare escape or a syntax error.
import type { SourceText } from './source-text.js';
import { type Pair, pairOf, type SourceNode, type SourceTree, scalarNode, TreeBuilder } from './yaml-tree.js';

const MAX_DEPTH = 50;
/** YAML allows 1024 characters. */
const MAX_KEY_LENGTH = 1000;
const END = -1;

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for.
const ODD = /[^\S \n]|[\0-\x08\x0e-\x1f\x7f-\x9f]|^\.\.\.|\n---/m;
const OPENING = /(?:---(?=\n))?(?: *(?:#.*)?\n)* */y;
const LINE_END = /(?: +#.*| *)(?:\n *(?:#.*)?)*/y;
const DASH = /-(?: +|(?=\n))/y;
const COLON = /:(?: +|(?=\n|$))/y;
const ANCHOR = /&[\w-]+(?: +|(?=\n))/y;
const ALIAS = /\*[\w-]+(?=[ \n,\]}]|$)/y;
const SINGLE_QUOTED = /'[^'\n]*(?:''[^'\n]*)*'/y;
const DOUBLE_QUOTED = /"[^"\\\n]*(?:\\["\\nt][^"\\\n]*)*"/y;
const UNQUOTED = /(?:[^\s\-?:,[\]{}#&*!|>'"%@`]|-[\w.])(?: *(?:[^\s:#]|:(?=\S))#*)*/y;
const UNQUOTED_IN_BRACKETS = /(?:[^\s\-?:,[\]{}#&*!|>'"%@`]|-[\w.])(?: *(?:[^\s:#,[\]{}]|:(?=\w)))*/y;

class NotSimple extends Error {}

/** Undefined if the file needs the yaml package. */
export function readSimple(source: SourceText): SourceTree | undefined {
  if (ODD.test(source.text)) return undefined;
  try {
    return new SimpleReader(source.text, new TreeBuilder(source)).document();
  } catch {
    // The yaml package words every mistake, so that a syntax error further on still comes first.
    return undefined;
  }
}

class SimpleReader {
  private at = 0;
  /** The column of the key or the dash that comes next. */
  private column = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly tree: TreeBuilder,
  ) {}

  document(): SourceTree {
    this.skip(OPENING);
    if (this.columnOf(this.at) !== 0) throw new NotSimple();
    const root = this.block();
    if (this.column !== END) throw new NotSimple();
    return this.tree.finished(root);
  }

  private block(firstKey?: SourceNode): SourceNode {
    if (++this.depth > MAX_DEPTH) throw new NotSimple();
    const { column } = this;
    const node = !firstKey && this.seesDash() ? this.list(column) : this.mapping(column, firstKey);
    if (this.column > column) throw new NotSimple();
    this.depth--;
    return node;
  }

  private list(column: number): SourceNode {
    const start = this.at;
    const nodes: SourceNode[] = [];
    while (this.column === column && this.skip(DASH)) nodes.push(this.value(column, true));
    return this.tree.list(nodes, start);
  }

  private mapping(column: number, firstKey?: SourceNode): SourceNode {
    const pairs: Pair[] = [];
    const start = firstKey?.start ?? this.at;
    for (let key = firstKey; this.column === column; key = undefined) {
      key = this.asKey(key ?? this.scalar(UNQUOTED));
      pairs.push(pairOf(key, this.value(column, false)));
    }
    return this.tree.mapping(pairs, start);
  }

  private asKey(key: SourceNode): SourceNode {
    if (key.end - key.start > MAX_KEY_LENGTH || !this.skip(COLON)) throw new NotSimple();
    return key;
  }

  /** What follows the dash or the colon of a block in `column`. */
  private value(column: number, isItem: boolean): SourceNode {
    const start = this.at;
    const anchor = this.text[start] === '&' && this.skip(ANCHOR) ? this.since(start + 1).trim() : undefined;
    const first = this.text[this.at];
    if (first === '\n' || first === '#' || first === undefined)
      return this.tree.anchored(anchor, this.valueBelow(column, isItem));
    if (first === '*' && anchor) throw new NotSimple();
    const node = this.inline(UNQUOTED, column);
    if (isItem && !anchor && node.start === start && !node.children && this.text[this.at] === ':') {
      this.column = this.columnOf(start);
      return this.block(node);
    }
    this.nextLine();
    return this.tree.anchored(anchor, node);
  }

  private valueBelow(column: number, isItem: boolean): SourceNode {
    const start = this.at;
    if (this.text[start] === '#') this.at--;
    this.nextLine();
    if (this.column > column || (this.column === column && !isItem && this.seesDash())) return this.block();
    return this.tree.unquoted('', start, start);
  }

  private inline(unquoted: RegExp, column: number): SourceNode {
    const start = this.at;
    const first = this.text[start];
    if (first === '[' || first === '{') return this.bracketed(first === '[' ? ']' : '}', column);
    if (first === '*' && this.skip(ALIAS)) return this.tree.alias(this.since(start + 1), start);
    return this.scalar(unquoted);
  }

  private bracketed(closing: string, column: number): SourceNode {
    if (++this.depth > MAX_DEPTH) throw new NotSimple();
    const start = this.at++;
    const nodes: SourceNode[] = [];
    const pairs: Pair[] = [];
    while (this.nextInBrackets(column) !== closing) {
      const key = closing === '}' ? this.asKey(this.scalar(UNQUOTED_IN_BRACKETS)) : undefined;
      const node = this.inline(UNQUOTED_IN_BRACKETS, column);
      if (key) pairs.push(pairOf(key, node));
      else nodes.push(node);
      const next = this.nextInBrackets(column);
      if (next === ',') this.at++;
      else if (next !== closing) throw new NotSimple();
    }
    this.at++;
    this.depth--;
    return this.tree.bracketed(
      closing === '}' ? this.tree.mapping(pairs, start) : this.tree.list(nodes, start),
    );
  }

  private nextInBrackets(column: number): string | undefined {
    while (this.text[this.at] === ' ') this.at++;
    if (this.text[this.at] === '\n') {
      while (this.text[this.at] === '\n' || this.text[this.at] === ' ') this.at++;
      if (this.columnOf(this.at) <= column) throw new NotSimple();
    }
    return this.text[this.at];
  }

  private scalar(unquoted: RegExp): SourceNode {
    const start = this.at;
    const first = this.text[start];
    if (!this.skip(first === '"' ? DOUBLE_QUOTED : first === "'" ? SINGLE_QUOTED : unquoted))
      throw new NotSimple();
    const text = this.text.slice(start, this.at);
    if (first === '"') return scalarNode(JSON.parse(text), start, this.at);
    if (first === "'") return scalarNode(text.slice(1, -1).replaceAll("''", "'"), start, this.at);
    return this.tree.unquoted(text, start, this.at);
  }

  /** Moves to the next line that holds more than a comment. Nothing else may be left on this one. */
  private nextLine(): void {
    const start = this.at;
    this.skip(LINE_END);
    this.column = this.at === this.text.length ? END : this.columnOf(this.at);
    if (this.column !== END && this.at - this.column <= start) throw new NotSimple();
  }

  private columnOf(offset: number): number {
    return offset === 0 ? 0 : offset - this.text.lastIndexOf('\n', offset - 1) - 1;
  }

  private since(start: number): string {
    return this.text.slice(start, this.at);
  }

  private seesDash(): boolean {
    const next = this.text[this.at + 1];
    return this.text[this.at] === '-' && (next === ' ' || next === '\n');
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }
}
