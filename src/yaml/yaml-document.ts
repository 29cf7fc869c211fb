// Reads any YAML, with the yaml package.
import { isAlias, isMap, isSeq, type ParsedNode, type Scalar, type YAMLMap, type YAMLSeq } from 'yaml';
import type { SourceText } from './source-text.js';
import { parseSyntax } from './yaml-syntax.js';
import { pairOf, type SourceNode, type SourceTree, scalarNode, TreeBuilder } from './yaml-tree.js';

const maxDepth = 100;

export function readDocument(source: SourceText): SourceTree {
  const tree = new TreeBuilder(source);

  function build(node: ParsedNode | null, offset: number, depth: number): SourceNode {
    if (node === null) return scalarNode(null, offset, offset);
    const [start] = node.range;
    if (depth > maxDepth) tree.refuse(start, `the values are nested more than ${maxDepth} deep`);
    if (isAlias(node)) return tree.alias(node.source, start);
    if (!isMap(node) && !isSeq(node)) return tree.anchored(node.anchor, buildScalar(node, tree));
    const built = isMap(node) ? buildMapping(node, depth + 1) : buildList(node, depth + 1);
    return tree.anchored(node.anchor, node.flow ? tree.bracketed(built) : built);
  }

  function buildList({ items, range: [start] }: YAMLSeq.Parsed, depth: number): SourceNode {
    const nodes = items.map((item) => build(item, start, depth));
    return tree.list(nodes, start);
  }

  function buildMapping({ items, range: [start] }: YAMLMap.Parsed, depth: number): SourceNode {
    const pairs = items.map((pair) => {
      const key = build(pair.key, start, depth);
      return pairOf(key, build(pair.value, key.end, depth));
    });
    return tree.mapping(pairs, start);
  }

  return tree.finished(build(parseSyntax(source).contents, 0, 0));
}

function buildScalar(
  { type, tag, source, value, range: [start, end] }: Scalar.Parsed,
  tree: TreeBuilder,
): SourceNode {
  const isUnquoted = type === 'PLAIN' && (tag === undefined || typeof value === 'number');
  if (isUnquoted) return tree.unquoted(source, start, end);
  return scalarNode(typeof value === 'object' && value !== null ? source : value, start, end);
}
