// Builds plain values that remember where they were written, from the leaves up.
import { configurationError, type Problem, rejectMistakes } from '../errors.js';
import { counted, suggest } from '../phrases.js';
import { orderedMapping } from './mapping.js';
import { positionAt, type SourceText } from './source-text.js';
import { readUnquoted } from './yaml-scalar.js';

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
  /** By key, or by index as text. */
  readonly children: ReadonlyMap<string, Child> | undefined;
  /** How many values it holds once its aliases are expanded. */
  readonly size: number;
}

export interface Child {
  readonly key?: SourceNode;
  readonly node: SourceNode;
}

export function scalarNode(value: unknown, start: number, end: number, unquoted?: string): SourceNode {
  return { value, start, end, unquoted, children: undefined, size: 1 };
}

export function unquotedNode(text: string, start: number, end: number): SourceNode {
  return scalarNode(readUnquoted(text), start, end, text);
}

export class TreeBuilder {
  private readonly anchors = new Map<string, SourceNode>();
  private readonly problems: Problem[] = [];
  private mergedKeys = 0;

  constructor(private readonly source: SourceText) {}

  list(nodes: readonly SourceNode[], start: number): SourceNode {
    const children = new Map<string, Child>();
    const values = nodes.map((node, index) => {
      children.set(String(index), { node });
      return node.value;
    });
    return this.collection(values, children, start);
  }

  mapping(pairs: readonly Required<Child>[], start: number): SourceNode {
    const own = new Map<string, Child>();
    let merged: Map<string, Child> | undefined;
    for (const pair of pairs) {
      const { key, node } = pair;
      const name = String(key.children ? '' : key.value);
      const earlier = own.get(name)?.key;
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
    const children = merged ? new Map([...merged, ...own]) : own;
    const entries: [string, unknown][] = [];
    children.forEach(({ node }, name) => void entries.push([name, node.value]));
    return this.collection(orderedMapping(entries), children, start);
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
  finished(root: SourceNode): SourceNode {
    rejectMistakes(this.problems);
    return root;
  }

  refuse(offset: number, message: string): never {
    throw configurationError(message, { position: positionAt(this.source, offset) });
  }

  private complain(offset: number, message: string, hint: string): void {
    if (this.problems.length < maxProblems)
      this.problems.push({ message, hint, position: positionAt(this.source, offset) });
  }

  private collection(value: unknown, children: ReadonlyMap<string, Child>, start: number): SourceNode {
    let size = 1;
    children.forEach(({ node }) => {
      size += node.size;
    });
    if (size > maxValues)
      this.refuse(start, `the aliases expand to more than ${counted(maxValues, 'value')}`);
    return { value, start, end: start, unquoted: undefined, children, size };
  }

  private merge(from: SourceNode, key: SourceNode, into: Map<string, Child>): Map<string, Child> {
    const parents = Array.isArray(from.value) ? [...(from.children?.values() ?? [])] : [{ node: from }];
    // The first parent wins.
    for (const { node } of parents.reverse()) {
      if (!node.children || Array.isArray(node.value)) {
        this.complain(key.start, '"<<" merges only mappings', 'write <<: *name, where &name marks a mapping');
      }
      this.mergedKeys += node.children?.size ?? 0;
      if (this.mergedKeys > maxValues)
        this.refuse(key.start, `the merges copy more than ${counted(maxValues, 'key')}`);
      for (const [name, child] of node.children ?? []) into.set(name, child);
    }
    return into;
  }
}
