// Changes a YAML file as little as a person would: lines whose values stay are not touched, and no comment is lost.
import { isDeepStrictEqual } from 'node:util';
import {
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type ParsedNode,
  parseDocument,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { childOf, type Mapping } from '../yaml/mapping.js';
import { isMapping } from '../yaml/option.js';
import { parseYaml } from '../yaml/yaml-file.js';
import { yamlText } from './yaml-text.js';

/** Whole lines of the text, and what takes their place. */
interface Edit {
  readonly start: number;
  readonly end: number;
  readonly lines: string;
}

/** `text`, which has `\n` for line ends, edited so that it reads as `wanted`. */
export function patchYaml(text: string, wanted: Mapping): string {
  const source = text === '' || text.endsWith('\n') ? text : `${text}\n`;
  const current = parseYaml(source, '').value;
  const root = parseDocument(source, { schema: 'core' }).contents;
  // DVC writes a list's dashes straight under its key. Most people indent them.
  const indentsLists = !/^( *)\w+:\n\1- /m.test(source);

  const lineStart = (offset: number) => (offset === 0 ? 0 : source.lastIndexOf('\n', offset - 1) + 1);
  const lineEnd = (offset: number) => source.indexOf('\n', Math.max(0, offset - 1)) + 1;
  const columnOf = (offset: number) => offset - lineStart(offset);
  const render = (value: unknown, column: number) =>
    yamlText(value, indentsLists).replace(/^(?=.)/gm, ' '.repeat(column));

  function replace(start: number, end: number, column: number, value?: unknown): Edit {
    const comments = [...new Lexer().lex(source.slice(start, end))].filter((token) => token.startsWith('#'));
    const kept = comments.map((comment) => `${' '.repeat(column)}${comment}\n`).join('');
    return { start, end, lines: kept + (value === undefined ? '' : render(value, column)) };
  }

  /** Undefined if the node must be written anew. */
  function patch(node: ParsedNode | null, from: unknown, to: unknown): Edit[] | undefined {
    if (isDeepStrictEqual(from, to)) return [];
    if (isMap(node) && !node.flow && isMapping(to) && Object.keys(to).length > 0)
      return patchMapping(node, from, to);
    if (isSeq(node) && !node.flow && Array.isArray(to) && to.length > 0) return patchList(node, from, to);
    return undefined;
  }

  function patchMapping(node: YAMLMap.Parsed, from: unknown, to: Mapping): Edit[] | undefined {
    const [first] = node.range;
    const column = columnOf(first);
    if (source.slice(lineStart(first), first).trim() !== '') return undefined;
    const edits: Edit[] = [];
    const ends = new Map<string, number>();
    for (const { key, value } of node.items) {
      const name = isScalar(key) ? String(key.value) : '<<';
      const [start, end] = [lineStart(key.range[0]), lineEnd(Math.max(key.range[1], endOf(value)))];
      ends.set(name, end);
      if (name === '<<') continue;
      const child = childOf(to, name);
      const rewritten = () => [
        replace(start, end, column, child === undefined ? undefined : { [name]: child }),
      ];
      edits.push(...(patch(value, childOf(from, name), child) ?? rewritten()));
    }
    // A new key follows the one before it in `to`.
    let offset = ends.get('<<') ?? lineStart(first);
    for (const [name, child] of Object.entries(to)) {
      offset = ends.get(name) ?? offset;
      const isNew = !ends.has(name) && !isDeepStrictEqual(childOf(from, name), child);
      if (isNew) edits.push(replace(offset, offset, column, { [name]: child }));
    }
    return edits;
  }

  function patchList(node: YAMLSeq.Parsed, from: unknown, to: readonly unknown[]): Edit[] | undefined {
    const column = columnOf(node.range[0]);
    const edits: Edit[] = [];
    let next = 0;
    let end = 0;
    for (const [index, item] of node.items.entries()) {
      const start = lineStart(item.range[0]);
      if (source[start + column] !== '-') return undefined;
      end = lineEnd(endOf(item));
      const kept = to.findIndex((value, at) => at >= next && isDeepStrictEqual(value, childOf(from, index)));
      if (kept < 0) edits.push(replace(start, end, column));
      else if (kept > next) edits.push(replace(start, start, column, to.slice(next, kept)));
      next = Math.max(next, kept + 1);
    }
    return next < to.length ? [...edits, replace(end, end, column, to.slice(next))] : edits;
  }

  const isEmpty = root === null || current === null;
  const whole = isEmpty
    ? replace(source.length, source.length, 0, wanted)
    : replace(0, source.length, 0, wanted);
  const edits = (patch(root, current, wanted) ?? [whole]).sort((a, b) => a.start - b.start || a.end - b.end);
  const pieces = edits.map(
    ({ start, lines }, index) => source.slice(edits[index - 1]?.end ?? 0, start) + lines,
  );
  return pieces.join('') + source.slice(edits.at(-1)?.end ?? 0);
}

/** The end of the last value. A block's own range also takes in the comments below it. */
function endOf(node: ParsedNode | null): number {
  if (isSeq(node) && !node.flow) return endOf(node.items.at(-1) ?? null);
  const last = isMap(node) && !node.flow ? node.items.at(-1) : undefined;
  return last ? Math.max(endOf(last.key), endOf(last.value)) : (node?.range[1] ?? 0);
}
