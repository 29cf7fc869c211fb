// Questions about a parsed pattern.
import type { AST } from '@eslint-community/regexpp';
import type { Atom } from './character-sets.js';

type Part = AST.Pattern | AST.Alternative | AST.Element;

/** It matches one character. */
export function isAtom(node: AST.Element): node is Atom {
  return node.type.includes('Character');
}

export function mayBeEmpty(node: Part): boolean {
  if (node.type === 'Alternative') return node.elements.every(mayBeEmpty);
  if (node.type === 'Quantifier') return node.min === 0 || mayBeEmpty(node.element);
  if (node.type === 'Assertion' || node.type === 'Backreference') return true;
  return 'alternatives' in node && node.alternatives.some(mayBeEmpty);
}

/** It starts with `^`. */
export function isAnchored(node: Part): boolean {
  if (node.type === 'Alternative') return node.elements.slice(0, 1).some(isAnchored);
  if (node.type === 'Assertion') return node.kind === 'start';
  return 'alternatives' in node && node.alternatives.every(isAnchored);
}

export function ancestorsOf({ parent }: AST.Node): AST.Node[] {
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

/** A match may do without it. */
export function isOptional(node: AST.Node): boolean {
  return ancestorsOf(node).some((outer) =>
    outer.type === 'Quantifier' ? outer.min === 0 : 'alternatives' in outer && outer.alternatives.length > 1,
  );
}
