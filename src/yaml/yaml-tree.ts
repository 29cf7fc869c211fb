// Builds plain values that remember where they were written, from the leaves up.
import { configurationError, type Problem, rejectMistakes } from '../errors.js';
import { counted, suggest } from '../messages.js';
import { orderedMapping } from './mapping.js';
import type { Scalar } from './option.js';
import { positionAt, type SourceText } from './source-text.js';
import { isUnquotedDate, readUnquoted } from './yaml-scalar.js';

const maxValues = 1_000_000;
const maxProblems = 20;

/** An alias shares the node of its anchor. */
export interface SourceNode {
  readonly value: unknown;
  readonly start: number;
  /** Where a scalar ends. For a list or a mapping it is `start`. */
  readonly end: number;
  /** How a scalar with no quotes was spelt. */
  readonly unquoted: string | undefined;
  /** Of a list or a mapping. Merges have been made, and no key is there twice. */
  readonly children: readonly Child[] | undefined;
  /** How many values it holds once its aliases are expanded. */
  readonly size: number;
}

export interface Child {
  /** The key, or the index, as text. */
  readonly name: string;
  readonly key: SourceNode | undefined;
  readonly node: SourceNode;
}

export function pairOf(key: SourceNode, node: SourceNode): Pair {
  return { name: String(key.children ? '' : key.value), key, node };
}

export type Pair = Child & { readonly key: SourceNode };

export function scalarNode(value: unknown, start: number, end: number, unquoted?: string): SourceNode {
  return { value, start, end, unquoted, children: undefined, size: 1 };
}

/** A whole file, with what spares a walk through it in search of something rare. */
export interface SourceTree {
  readonly root: SourceNode;
  /** Of every unquoted scalar, keys too. */
  readonly spellings: readonly string[];
  readonly hasNonTextKeys: boolean;
}

/** Whether DVC takes a key for a number, a boolean, a date or null. */
export function isNonTextKey({ value, unquoted }: SourceNode): boolean {
  return typeof value !== 'string' || (unquoted !== undefined && isUnquotedDate(unquoted));
}

function startsWithLetter(name: string): boolean {
  const lower = name.charCodeAt(0) | 0x20;
  return lower >= 0x61 && lower <= 0x7a;
}

export class TreeBuilder {
  private readonly anchors = new Map<string, SourceNode>();
  private readonly problems: Problem[] = [];
  private readonly spellings = new Map<string, Scalar>();
  private hasNonTextKeys = false;
  private mergedKeys = 0;

  constructor(private readonly source: SourceText) {}

  unquoted(text: string, start: number, end: number): SourceNode {
    let value = this.spellings.get(text);
    if (value === undefined) {
      value = readUnquoted(text);
      this.spellings.set(text, value);
    }
    return scalarNode(value, start, end, text);
  }

  list(nodes: readonly SourceNode[], start: number): SourceNode {
    const children = nodes.map((node, index) => ({ name: String(index), key: undefined, node }));
    return this.collection(
      nodes.map(({ value }) => value),
      children,
      start,
    );
  }

  mapping(pairs: readonly Pair[], start: number): SourceNode {
    const value: Record<string, unknown> = {};
    for (const { name, key, node } of pairs) {
      // `in` also finds `__proto__`, which cannot be assigned.
      if (typeof key.value !== 'string' || name in value || !startsWithLetter(name))
        return this.oddMapping(pairs, start);
      value[name] = node.value;
    }
    return this.collection(value, pairs, start);
  }

  private oddMapping(pairs: readonly Pair[], start: number): SourceNode {
    const own = new Map<string, Child>();
    let merged: Map<string, Child> | undefined;
    for (const pair of pairs) {
      const { name, key, node } = pair;
      const earlier = own.get(name)?.key;
      this.hasNonTextKeys ||= isNonTextKey(key);
      if (key.children) this.complain(key.start, 'a key cannot be a list or a mapping', 'put it in quotes');
      else if (key.unquoted?.startsWith('\u00A0'))
        this.complain(key.start, 'a no-break space is used to indent', 'type ordinary spaces in its place');
      else if (key.unquoted === '<<') merged = this.merge(node, key, merged ?? new Map());
      else if (earlier === undefined) own.set(name, pair);
      else if (this.problems.length < maxProblems) {
        const hint = `remove or rename one: the first is on line ${positionAt(this.source, earlier.start).line}`;
        this.complain(key.start, `the key ${JSON.stringify(name)} is given twice`, hint);
      }
    }
    const children = [...(merged ? new Map([...merged, ...own]) : own).values()];
    return this.collection(
      orderedMapping(children.map(({ name, node }) => [name, node.value])),
      children,
      start,
    );
  }

  /** For a list or a mapping in `[ ]` or `{ }`, where a comma ends an unquoted value. */
  bracketed(collection: SourceNode): SourceNode {
    collection.children?.forEach(({ node: { unquoted = '', start, end } }) => {
      const isCut = unquoted.includes('=>') && unquoted.split('(').length > unquoted.split(')').length;
      if (isCut && this.source.text[end] === ',')
        this.complain(start, 'YAML ends this expression at its comma', 'put it in quotes');
    });
    return collection;
  }

  anchored(name: string | undefined, node: SourceNode): SourceNode {
    if (name) this.anchors.set(name, node);
    return node;
  }

  alias(name: string, start: number): SourceNode {
    const node = this.anchors.get(name);
    if (node) return node;
    const hint = /^[\w-]+$/.test(name)
      ? suggest(name, [...this.anchors.keys()], 'anchors')
      : `put it in quotes: "*${name}"`;
    this.complain(start, `"*${name}" is read as an alias, but no anchor "&${name}" ends before it`, hint);
    return this.mapping([], start);
  }

  /** Throws the mistakes that were met on the way to the root. */
  finished(root: SourceNode): SourceTree {
    rejectMistakes(this.problems);
    return { root, spellings: [...this.spellings.keys()], hasNonTextKeys: this.hasNonTextKeys };
  }

  refuse(offset: number, message: string): never {
    throw configurationError(message, { position: positionAt(this.source, offset) });
  }

  private complain(offset: number, message: string, hint: string): void {
    if (this.problems.length < maxProblems)
      this.problems.push({ message, hint, position: positionAt(this.source, offset) });
  }

  private collection(value: unknown, children: readonly Child[], start: number): SourceNode {
    const size = children.reduce((sum, { node }) => sum + node.size, 1);
    if (size > maxValues)
      this.refuse(start, `the aliases expand to more than ${counted(maxValues, 'value')}`);
    return { value, start, end: start, unquoted: undefined, children, size };
  }

  private merge(from: SourceNode, key: SourceNode, into: Map<string, Child>): Map<string, Child> {
    const parents = Array.isArray(from.value) ? (from.children ?? []) : [{ node: from }];
    // The first parent wins.
    for (const { node } of parents.toReversed()) {
      if (!node.children || Array.isArray(node.value)) {
        this.complain(key.start, '"<<" merges only mappings', 'write <<: *name, where &name marks a mapping');
      }
      this.mergedKeys += node.children?.length ?? 0;
      if (this.mergedKeys > maxValues)
        this.refuse(key.start, `the merges copy more than ${counted(maxValues, 'key')}`);
      for (const child of node.children ?? []) into.set(child.name, child);
    }
    return into;
  }
}
