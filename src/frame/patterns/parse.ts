import { createRequire } from 'node:module';
import type * as Regexpp from '@eslint-community/regexpp';

export function parsePattern({ source, unicode }: RegExp): Regexpp.AST.Pattern {
  // Loaded only now, as most runs translate no pattern.
  const { RegExpParser }: typeof Regexpp = createRequire(import.meta.url)('@eslint-community/regexpp');
  return new RegExpParser().parsePattern(source, 0, undefined, { unicode });
}
