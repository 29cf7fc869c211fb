// Turns parsed YAML into plain values that remember where they were written.
import { isAlias, isMap, isSeq, type ParsedNode, type Scalar, type YAMLMap, type YAMLSeq } from 'yaml';
import { configurationError, type Problem, rejectMistakes } from '../errors.js';
import { counted, suggest } from '../phrases.js';
import { orderedMapping } from './mapping.js';
import { readUnquoted } from './yaml-scalar.js';
import { positionAt, type SourceText } from './yaml-syntax.js';

const maxValues = 1_000_000;
const maxDepth = 100;

/** An alias shares the node of its anchor. */
export interface SourceNode {
  readonly value: unknown;
  readonly start: number;
  readonly end: number;
  /** How a scalar with no quotes was spelt. */
  readonly unquoted?: string;
  /** By key, or by index as text. */
  readonly children?: ReadonlyMap<string, Child>;
  /** How many values it holds once its aliases are expanded. */
  readonly size: number;
}

export interface Child {
  readonly key?: SourceNode;
  readonly node: SourceNode;
}

export function buildTree(root: ParsedNode | null, source: SourceText): SourceNode {
  const anchors = new Map<string, SourceNode>();
  const problems: Problem[] = [];

  function complain(offset: number, message: string, hint: string): void {
    if (problems.length < 20) problems.push({ message, hint, position: positionAt(source, offset) });
  }

  function refuse(offset: number, message: string): never {
    throw configurationError(message, { position: positionAt(source, offset) });
  }

  function build(node: ParsedNode | null, offset: number, depth: number): SourceNode {
    if (node === null) return { value: null, start: offset, end: offset, size: 1 };
    const [start] = node.range;
    if (depth > maxDepth) refuse(start, `the values are nested more than ${maxDepth} deep`);
    if (isAlias(node)) return anchors.get(node.source) ?? unknownAnchor(node.source, start);
    const built = isMap(node)
      ? buildMapping(node, depth)
      : isSeq(node)
        ? buildList(node, depth)
        : buildScalar(node);
    if (built.size > maxValues)
      refuse(start, `the aliases expand to more than ${counted(maxValues, 'value')}`);
    if ((isMap(node) || isSeq(node)) && node.flow) findCutExpressions(built);
    if (node.anchor) anchors.set(node.anchor, built);
    return built;
  }

  function findCutExpressions({ children }: SourceNode): void {
    for (const { node } of children?.values() ?? []) {
      const { unquoted = '', start, end } = node;
      const isCut = unquoted.includes('=>') && unquoted.split('(').length > unquoted.split(')').length;
      if (isCut && source.text[end] === ',')
        complain(start, 'YAML ends this expression at its comma', 'put it in quotes');
    }
  }

  function unknownAnchor(name: string, start: number): SourceNode {
    const hint = /^[\w-]+$/.test(name)
      ? suggest(name, [...anchors.keys()], 'anchors')
      : `put it in quotes: "*${name}"`;
    complain(start, `"*${name}" is read as an alias, but no anchor "&${name}" ends before it`, hint);
    return { value: {}, children: new Map(), start, end: start, size: 1 };
  }

  function buildList({ items, range: [start, end] }: YAMLSeq.Parsed, depth: number): SourceNode {
    const nodes = items.map((item) => build(item, start, depth + 1));
    const children = new Map(nodes.map((node, index) => [String(index), { node }]));
    return { value: nodes.map(({ value }) => value), start, end, children, size: sizeOf(children) };
  }

  function buildMapping({ items, range: [start, end] }: YAMLMap.Parsed, depth: number): SourceNode {
    const own = new Map<string, Child>();
    const merged = new Map<string, Child>();
    for (const pair of items) {
      const key = build(pair.key, start, depth + 1);
      const node = build(pair.value, key.end, depth + 1);
      const name = String(key.children ? '' : key.value);
      const earlier = own.get(name)?.key;
      if (key.children) complain(key.start, 'a key cannot be a list or a mapping', 'put it in quotes');
      else if (key.unquoted?.startsWith('\u00A0'))
        complain(key.start, 'a no-break space is used to indent', 'type ordinary spaces in its place');
      else if (key.unquoted === '<<') merge(node, key, merged);
      else if (earlier === undefined) own.set(name, { key, node });
      else if (problems.length < 20) {
        const hint = `remove or rename one: the first is on line ${positionAt(source, earlier.start).line}`;
        complain(key.start, `the key ${JSON.stringify(name)} is given twice`, hint);
      }
    }
    const children = merged.size === 0 ? own : new Map([...merged, ...own]);
    const value = orderedMapping([...children].map(([name, { node }]) => [name, node.value]));
    return { value, start, end, children, size: sizeOf(children) };
  }

  let mergedKeys = 0;
  function merge(from: SourceNode, key: SourceNode, into: Map<string, Child>): void {
    const parents = Array.isArray(from.value) ? [...(from.children?.values() ?? [])] : [{ node: from }];
    // The first parent wins.
    for (const { node } of parents.reverse()) {
      if (!node.children || Array.isArray(node.value)) {
        complain(key.start, '"<<" merges only mappings', 'write <<: *name, where &name marks a mapping');
      }
      mergedKeys += node.children?.size ?? 0;
      if (mergedKeys > maxValues) refuse(key.start, `the merges copy more than ${counted(maxValues, 'key')}`);
      for (const [name, child] of node.children ?? []) into.set(name, child);
    }
  }

  const tree = build(root, 0, 0);
  rejectMistakes(problems);
  return tree;
}

function buildScalar({ type, tag, source, value, range: [start, end] }: Scalar.Parsed): SourceNode {
  const isUnquoted = type === 'PLAIN' && (tag === undefined || typeof value === 'number');
  if (isUnquoted) return { value: readUnquoted(source), unquoted: source, start, end, size: 1 };
  return { value: typeof value === 'object' && value !== null ? source : value, start, end, size: 1 };
}

function sizeOf(children: ReadonlyMap<string, Child>): number {
  let size = 1;
  for (const { node } of children.values()) size += node.size;
  return size;
}
