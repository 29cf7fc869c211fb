// How far Java's matcher may backtrack. No timeout can stop it on a cluster, so that is worked out from the pattern.
import type { AST } from '@eslint-community/regexpp';
import { areDisjoint, type CharacterSet, charactersOf, LAST_CODE_POINT, union } from './character-sets.js';
import { isAnchored, isAtom, mayBeEmpty } from './shape.js';

/** What is left of a pattern at some point in it. */
interface Rest {
  /** Unless it `accepts`, it fails at once where the next character is not one of these. */
  readonly first: CharacterSet;
  /** Whether it matches, whatever follows. */
  readonly accepts: boolean;
  /** Its time grows as the length of the text to this power, times `ways`. */
  readonly degree: number;
  /** 1 if the next character settles each choice, so that nothing is ever tried twice. */
  readonly ways: number;
}

/** A search for `\s+$` has this degree, as have most patterns for an e-mail address. */
const MAX_DEGREE = 2;
const MAX_WAYS = 10_000;

const END_OF_TEXT: CharacterSet = [[-1, -1]];
const UNKNOWN: Rest = { first: [[-1, LAST_CODE_POINT]], accepts: false, degree: 0, ways: 1 };
const MATCHED: Rest = { first: [], accepts: true, degree: 0, ways: 1 };

/**
 * Whether the time is bounded, and each group that repeats without limit need never give anything back. Such a group is
 * then written as possessive, since Java's stack would grow with each repeat.
 */
export function isBounded(pattern: AST.Pattern, expression: RegExp): boolean {
  function alternatives(node: { alternatives: readonly AST.Alternative[] }, rest: Rest): Rest {
    const options = node.alternatives.map(({ elements }) =>
      elements.reduceRight((after, part) => before(part, after), rest),
    );
    return either(options, node.alternatives.slice(0, -1).some(mayBeEmpty));
  }

  function before(node: AST.Element, rest: Rest): Rest {
    if (isAtom(node)) return { ...rest, first: charactersOf(node, expression), accepts: false };
    if (node.type === 'Assertion') return asserted(node, rest);
    if (node.type === 'Backreference') return { ...rest, ways: Infinity };
    if (node.type !== 'Quantifier') return alternatives(node, rest);
    const repeated =
      isAtom(node.element) || node.max === Infinity ? looped(node, rest) : unrolled(node, rest);
    return node.greedy ? repeated : { ...repeated, ways: repeated.ways + 1 };
  }

  function asserted(node: AST.Assertion, rest: Rest): Rest {
    if (node.kind === 'end' && !expression.multiline)
      return { ...rest, first: END_OF_TEXT, accepts: false, degree: 0 };
    const { first } = rest.accepts ? UNKNOWN : rest;
    if (!('alternatives' in node)) return { ...rest, first, accepts: false };
    const inner = alternatives(node, UNKNOWN);
    const isQuick = inner.degree === 0;
    return {
      first: node.kind === 'lookahead' && !node.negate ? inner.first : isQuick ? first : UNKNOWN.first,
      accepts: false,
      degree: Math.max(inner.degree, rest.degree),
      ways: isQuick ? Math.max(inner.ways, rest.ways) : inner.ways + rest.ways,
    };
  }

  function unrolled({ element, min, max }: AST.Quantifier, rest: Rest): Rest {
    let after = rest;
    for (let count = max; count > 0; count--)
      after = count > min ? either([before(element, after), rest], false) : before(element, after);
    return after;
  }

  function looped({ element, min, max }: AST.Quantifier, rest: Rest): Rest {
    const { first } = before(element, UNKNOWN);
    const next = union([first, rest.first]);
    const start = { first: min > 0 ? first : next, accepts: min === 0 && rest.accepts };
    const givesBack = min < max && !rest.accepts && !areDisjoint([first, rest.first]);
    if (!isAtom(element) && (givesBack || before(element, { ...UNKNOWN, first: next }).ways > 1))
      return { ...rest, ways: Infinity };
    if (max < Infinity) return { ...rest, ...start, ways: rest.ways * (givesBack ? max - min + 1 : 1) };
    if (givesBack) return { ...start, degree: rest.degree + 1, ways: rest.ways + 1 };
    // A group may read far, and then fail.
    const scans = !rest.accepts || !isAtom(element);
    return { ...rest, ...start, degree: Math.max(rest.degree, Number(scans)) };
  }

  return pattern.alternatives.every((alternative) => {
    const { degree, ways } = alternatives({ alternatives: [alternative] }, MATCHED);
    return (
      degree + Number(expression.multiline || !isAnchored(alternative)) <= MAX_DEGREE && ways <= MAX_WAYS
    );
  });
}

/** `skips` says that an option which takes no character comes before another, and so is tried for any. */
function either(options: readonly Rest[], skips: boolean): Rest {
  const firsts = options.map(({ first }) => first);
  const ways = options.map((option) => option.ways);
  return {
    first: union(firsts),
    accepts: options.some(({ accepts }) => accepts),
    degree: Math.max(...options.map(({ degree }) => degree)),
    ways: !skips && areDisjoint(firsts) ? Math.max(...ways) : ways.reduce((a, b) => a + b),
  };
}
