import type { KeyPath, Position, Problem } from '../errors.js';
import { escapePattern } from './escape-pattern.js';
import { positionAt, type SourceText } from './source-text.js';
import { readTextFile, type SourceFile } from './text-file.js';
import type { WrittenValue } from './written-value.js';
import { isUnquotedDate } from './yaml-scalar.js';
import { type Child, parseTree, type SourceNode, writtenKey } from './yaml-tree.js';

/** An unquoted scalar, as it was written. */
export interface UnquotedValue {
  readonly at: KeyPath;
  readonly text: string;
}

/** A value, with its key if it has one. */
type Entry = Pick<Child, 'node'> & Partial<Child>;

/** A YAML or JSON file: its plain value, and where each part of it was written. */
export interface YamlFile {
  readonly name: string;
  readonly encoding: SourceFile['encoding'];
  /** Its mappings keep the order of their keys, `2024` before `2023` too. Aliases share one value. */
  readonly value: unknown;
  /** The value at `path` for `checkOptions`: keys are as written, and a number such as `08` is a `WrittenValue`. */
  writtenAt(path: KeyPath): unknown;
  /** The last key of `path`, likewise. */
  writtenKeyAt(path: KeyPath): string | WrittenValue;
  /** The position of a value, else of its nearest ancestor; with `mention`, of that name inside it. */
  positionOf(path: KeyPath, mention?: string): Position;
  /** Turns the `at` and `mention` of a problem into its position, unless it has one. */
  locate(problem: Problem): Problem;
  /** The text of the scalar at `path`, if it has no quotes. */
  unquotedTextAt(path: KeyPath): string | undefined;
  /** Whether a key of `path`, at index `from` or later, is to DVC a number, a boolean, a date or null, rather than text. */
  hasNonTextKey(path: KeyPath, from?: number): boolean;
  /** Every unquoted value under `path` that passes the test, once each. */
  unquotedValuesUnder(path: KeyPath, isWanted: (text: string) => boolean): UnquotedValue[];
  /** Warnings of codes under `path`, such as `007`, that YAML reads as numbers. */
  leadingZeroWarnings(path?: KeyPath): Problem[];
  /** The first tab that is not in quotes, a block of text or a comment, nor after a bracket or a comma. */
  firstUnquotedTab(): Position | undefined;
}

/** `name` is the path as messages show it. Throws a configuration error if the file cannot be read or parsed. */
export function readYamlFile(path: string, name = path): YamlFile {
  const { text, encoding } = readTextFile(path, name);
  return parseYaml(text, name, encoding);
}

export function parseYaml(text: string, name: string, encoding: SourceFile['encoding'] = 'UTF-8'): YamlFile {
  const source = { name, text: text.replace(/\r\n?/g, '\n') };
  const root = parseTree(source);

  function positionOf(path: KeyPath, mention?: string): Position {
    const child = descend(root, path).nearest;
    const { key, node } = child;
    const named = mention ? findMention(child, mention, source) : undefined;
    const isBlank = node.start === node.end;
    return positionAt(source, named ?? (key && (node.children || isBlank) ? key : node).start);
  }

  function locate({ at, mention, ...problem }: Problem): Problem {
    return { ...problem, position: problem.position ?? positionOf(at ?? [], mention) };
  }

  function hasNonTextKey(path: KeyPath, from = 0): boolean {
    let child: Entry | undefined = { node: root };
    return path.some((name, index) => {
      child = child && childNamed(child.node, name);
      const key = index < from ? undefined : child?.key;
      return key !== undefined && isNonTextKey(key);
    });
  }

  function unquotedValuesUnder(path: KeyPath, isWanted: (text: string) => boolean): UnquotedValue[] {
    const found: UnquotedValue[] = [];
    const seen = new Set<SourceNode>();
    const visit = (node: SourceNode, at: KeyPath): void => {
      if (seen.has(node)) return;
      seen.add(node);
      if (node.unquoted !== undefined && isWanted(node.unquoted)) found.push({ at, text: node.unquoted });
      for (const child of node.children ?? []) visit(child.node, [...at, child.name]);
    };
    const { exact } = descend(root, path);
    if (exact) visit(exact, path);
    return found;
  }

  function leadingZeroWarnings(path: KeyPath = []): Problem[] {
    const codes = unquotedValuesUnder(path, hasLeadingZero);
    return codes.slice(0, 20).map(({ at, text }) => ({
      message: `${text} is read as the number ${Number(text)}, except where it meets text`,
      hint: `write "${text}" to keep it as text, or ${Number(text)} for the number`,
      position: positionOf(at),
    }));
  }

  function firstUnquotedTab(): Position | undefined {
    if (!source.text.includes('\t')) return undefined;
    const { keys, scalars } = leavesOf(root);
    const quoted = [...keys, ...scalars].filter(({ unquoted }) => unquoted === undefined);
    const tab = [...source.text.matchAll(/(?<!\S)#.*|[[{,]\s+|\t/g)].find(
      ({ 0: found, index }) =>
        found === '\t' && !quoted.some(({ start, end }) => start <= index && index < end),
    );
    return tab && positionAt(source, tab.index);
  }

  return {
    name,
    encoding,
    value: root.value,
    writtenAt(path) {
      const { exact } = descend(root, path);
      return exact?.written ?? exact?.value;
    },
    writtenKeyAt(path) {
      const [name, { nearest, exact }] = [String(path.at(-1)), descend(root, path)];
      return exact && nearest.name === name ? writtenKey({ ...nearest, name }) : name;
    },
    positionOf,
    locate,
    unquotedTextAt: (path) => descend(root, path).exact?.unquoted,
    hasNonTextKey,
    unquotedValuesUnder,
    leadingZeroWarnings,
    firstUnquotedTab,
  };
}

function isNonTextKey({ value, unquoted }: SourceNode): boolean {
  return typeof value !== 'string' || (unquoted !== undefined && isUnquotedDate(unquoted));
}

function hasLeadingZero(text: string): boolean {
  return /^0\d{1,14}$/.test(text);
}

const indexes = new WeakMap<SourceNode, ReadonlyMap<string, Child>>();

function childNamed(parent: SourceNode, name: string | number): Child | undefined {
  const index =
    indexes.get(parent) ??
    new Map(
      parent.children?.flatMap((child) => [
        [String(writtenKey(child)), child],
        [child.name, child],
      ]),
    );
  indexes.set(parent, index);
  // A key that was written with `$(name)` is asked for with `${name}`.
  return index.get(String(name)) ?? index.get(String(name).replace(/\$\{(.*?)\}/g, '$($1)'));
}

function descend(root: SourceNode, path: KeyPath): { nearest: Entry; exact?: SourceNode } {
  let nearest: Entry = { node: root };
  for (const key of path) {
    const child = childNamed(nearest.node, key);
    if (child === undefined) return { nearest };
    nearest = child;
  }
  return { nearest, exact: nearest.node };
}

/** The most certain match comes first, since a column may be called `id` or `values`, as options are. */
function findMention({ key, node }: Entry, name: string, { text }: SourceText): number | undefined {
  const { keys, scalars } = leavesOf(node);
  const isName = (leaf: SourceNode) => String(leaf.value) === name || leaf.unquoted === name;
  const escaped = escapePattern(name);
  const search = (before: string) => {
    const pattern = new RegExp(`${before}${escaped}(?![\\p{L}\\p{N}_])`, 'u');
    for (const { start, end } of scalars) {
      const index = text.slice(start, end).search(pattern);
      if (index >= 0) return start + index;
    }
    return undefined;
  };
  if (key && isName(key)) return key.start;
  return (
    scalars.find(isName)?.start ??
    search(`(?<=\\b[a-z]\\.|\\[\\\\?["'])`) ??
    keys.find(isName)?.start ??
    search('(?<![\\p{L}\\p{N}_])')
  );
}

function leavesOf(root: SourceNode): { keys: SourceNode[]; scalars: SourceNode[] } {
  const keys: SourceNode[] = [];
  const scalars: SourceNode[] = [];
  const visit = (node: SourceNode): void => {
    if (!node.children) scalars.push(node);
    for (const child of node.children ?? []) {
      if (child.key) keys.push(child.key);
      visit(child.node);
    }
  };
  visit(root);
  return { keys, scalars };
}
