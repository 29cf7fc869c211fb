// Turns the yaml package's nodes into plain values that remember where they were written.

import { isAlias, isMap, isSeq, type ParsedNode, type Scalar, type YAMLMap, type YAMLSeq } from 'yaml';
import { configurationError, type Problem, rejectMistakes } from '../errors.js';
import { counted, suggest } from '../messages.js';
import { binaryText } from './binary-text.js';
import { orderedMapping, writtenMapping } from './mapping.js';
import { positionAt, type SourceText } from './source-text.js';
import { WrittenValue } from './written-value.js';
import { readUnquoted } from './yaml-scalar.js';
import { parseSyntax } from './yaml-syntax.js';

const maxDepth = 100;
const maxValues = 1_000_000;
const maxProblems = 20;

/** An alias shares the node of its anchor. */
export interface SourceNode {
  readonly value: unknown;
  /** The value with its keys and numbers as written, if that differs. */
  readonly written?: unknown;
  readonly start: number;
  /** Where a scalar ends. For a list or a mapping it is `start`. */
  readonly end: number;
  /** The text of a scalar with no quotes. */
  readonly unquoted?: string;
  /** Of a list or a mapping. Merges have been made, and no key is there twice. */
  readonly children?: readonly Child[];
  /** How many values it holds once its aliases are expanded. */
  readonly size: number;
}

export interface Child {
  /** The key, or the index, as text. */
  readonly name: string;
  readonly key?: SourceNode;
  readonly node: SourceNode;
}

/** Throws the file's first syntax error, or else its other mistakes. */
export function parseTree(source: SourceText): SourceNode {
  const builder = new TreeBuilder(source);
  const root = builder.build(parseSyntax(source).contents, 0, 0);
  rejectMistakes(builder.problems);
  return root;
}

function scalarNode({ type, tag, source, value, range: [start, end] }: Scalar.Parsed): SourceNode {
  const isUnquoted = type === 'PLAIN' && (tag === undefined || typeof value === 'number');
  if (isUnquoted) {
    const read = readUnquoted(source);
    return { value: read, written: writtenValue(read, source), start, end, unquoted: source, size: 1 };
  }
  if (value instanceof Uint8Array) return { value: binaryText(Buffer.from(value)), start, end, size: 1 };
  return { value: typeof value === 'object' && value !== null ? source : value, start, end, size: 1 };
}

/** Missing values, `.nan` and `.inf` are never text. A long integer is marked, to tell it from one in quotes. */
function writtenValue(value: ReturnType<typeof readUnquoted>, text: string): WrittenValue | undefined {
  if (value === null || /^[-+]?\.[a-z]/i.test(text)) return undefined;
  const isLong = typeof value === 'string' && /^-?\d+$/.test(value);
  return isLong || String(value) !== text ? new WrittenValue(value, text) : undefined;
}

/** A key is text to a step, so `NULL` is a name like any other. */
export function writtenKey({ name, key }: Child): string | WrittenValue {
  const isText = key?.unquoted === name && typeof key.value === 'string' && key.written === undefined;
  return key?.unquoted && !isText ? new WrittenValue(name, key.unquoted) : name;
}

function writtenCollection(value: unknown, children: readonly Child[]): unknown {
  if (children.every((child) => child.node.written === undefined && writtenKey(child) === child.name))
    return undefined;
  const entries = children.map(
    (child) => [writtenKey(child), child.node.written ?? child.node.value] as const,
  );
  return Array.isArray(value) ? entries.map(([, item]) => item) : writtenMapping(entries);
}

class TreeBuilder {
  readonly problems: Problem[] = [];
  private readonly anchors = new Map<string, SourceNode>();
  private mergedKeys = 0;

  constructor(private readonly source: SourceText) {}

  /** `offset` is the position of a value that was left out. */
  build(node: ParsedNode | null, offset: number, depth: number): SourceNode {
    if (node === null) return { value: null, start: offset, end: offset, size: 1 };
    const [start] = node.range;
    if (depth > maxDepth) this.fail(start, `the values are nested more than ${maxDepth} deep`);
    if (isAlias(node)) return this.alias(node.source, start);
    let built: SourceNode;
    if (isMap(node)) built = this.mapping(node, depth + 1);
    else if (isSeq(node)) built = this.list(node, depth + 1);
    else built = scalarNode(node);
    if ('flow' in node && node.flow) this.findCutExpressions(built);
    if (node.anchor) this.anchors.set(node.anchor, built);
    return built;
  }

  private list({ items, range: [start] }: YAMLSeq.Parsed, depth: number): SourceNode {
    const children = items.map((item, index) => ({
      name: String(index),
      node: this.build(item, start, depth),
    }));
    const values = children.map(({ node }) => node.value);
    return this.collection(values, children, start);
  }

  private mapping({ items, range: [start] }: YAMLMap.Parsed, depth: number): SourceNode {
    const own = new Map<string, Child>();
    const merged = new Map<string, Child>();
    for (const pair of items) {
      const key = this.build(pair.key, start, depth);
      const node = this.build(pair.value, key.end, depth);
      const name = key.children ? '' : String(key.value);
      const earlier = own.get(name)?.key;
      if (key.children) this.addProblem(key.start, 'a key cannot be a list or a mapping', 'put it in quotes');
      else if (key.unquoted?.startsWith('\u00A0'))
        this.addProblem(key.start, 'a no-break space is used to indent', 'type ordinary spaces in its place');
      else if (key.unquoted === '<<') this.merge(node, key, merged);
      else if (earlier === undefined) own.set(name, { name, key, node });
      else if (this.problems.length < maxProblems) {
        const areCodes = earlier.unquoted && key.unquoted && earlier.unquoted !== key.unquoted;
        const fix = areCodes
          ? `write "${earlier.unquoted}" and "${key.unquoted}" in quotes`
          : 'remove or rename one';
        const hint = `${fix}: the first is on line ${positionAt(this.source, earlier.start).line}`;
        this.addProblem(key.start, `the key ${JSON.stringify(name)} is given twice`, hint);
      }
    }
    const children = [...new Map([...merged, ...own]).values()];
    return this.collection(
      orderedMapping(children.map(({ name, node }) => [name, node.value])),
      children,
      start,
    );
  }

  /** For a list or a mapping in `[ ]` or `{ }`, where a comma ends an unquoted value. */
  private findCutExpressions({ children = [] }: SourceNode): void {
    for (const { node } of children) {
      const { unquoted = '', start, end } = node;
      const isCut = unquoted.includes('=>') && unquoted.split('(').length > unquoted.split(')').length;
      if (isCut && this.source.text[end] === ',')
        this.addProblem(start, 'YAML ends this expression at its comma', 'put it in quotes');
    }
  }

  private alias(name: string, start: number): SourceNode {
    const node = this.anchors.get(name);
    if (node) return node;
    const hint = /^[\w-]+$/.test(name)
      ? suggest(name, [...this.anchors.keys()], 'anchors')
      : `put it in quotes: "*${name}"`;
    this.addProblem(start, `"*${name}" is read as an alias, but no anchor "&${name}" ends before it`, hint);
    return this.collection({}, [], start);
  }

  private fail(offset: number, message: string): never {
    throw configurationError(message, { position: positionAt(this.source, offset) });
  }

  private addProblem(offset: number, message: string, hint: string): void {
    if (this.problems.length < maxProblems)
      this.problems.push({ message, hint, position: positionAt(this.source, offset) });
  }

  private collection(value: unknown, children: readonly Child[], start: number): SourceNode {
    const size = children.reduce((sum, { node }) => sum + node.size, 1);
    if (size > maxValues) this.fail(start, `the aliases expand to more than ${counted(maxValues, 'value')}`);
    return { value, written: writtenCollection(value, children), start, end: start, children, size };
  }

  private merge(from: SourceNode, key: SourceNode, into: Map<string, Child>): void {
    const parents = Array.isArray(from.value) ? (from.children ?? []) : [{ node: from }];
    // The first parent wins.
    for (const { node } of parents.toReversed()) {
      if (!node.children || Array.isArray(node.value)) {
        this.addProblem(
          key.start,
          '"<<" merges only mappings',
          'write <<: *name, where &name marks a mapping',
        );
      }
      this.mergedKeys += node.children?.length ?? 0;
      if (this.mergedKeys > maxValues)
        this.fail(key.start, `the merges copy more than ${counted(maxValues, 'key')}`);
      for (const child of node.children ?? []) into.set(child.name, child);
    }
  }
}
