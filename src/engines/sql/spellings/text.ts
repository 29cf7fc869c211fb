import { createHash } from 'node:crypto';
import { constantAt } from '../../memory/scalar.js';
import { MAX_PADDED_LENGTH, paddedTooFar } from '../../memory/text-scalars.js';
import type { CallSite, SqlFunction } from '../dialect.js';
import { plain, wherePresent } from './standard.js';

/** What JavaScript calls white space. */
export const SPACES =
  '\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff';

/** Beyond this, a database refuses a position in text, which counts from 1. No text is so long. */
const MAX_LENGTH = 2 ** 31 - 2;

/** An argument that is a position or a length. */
export function clamped({ args, named }: CallSite, index: number, sql: string): string {
  if (args[index]?.kind === 'literal' && Number(constantAt(args, index)) <= MAX_LENGTH) return sql;
  const value = named(sql);
  return `CASE WHEN ${value} > ${MAX_LENGTH} THEN ${MAX_LENGTH} ELSE ${value} END`;
}

function padding(name: string): SqlFunction {
  return ({ named, raise }, ...args) => {
    const values = args.map(named);
    const [value, length, fill] = values;
    const padded = `${name}(${value}, ${length}::INTEGER, ${fill})`;
    return wherePresent(
      values,
      `CASE WHEN ${length} > ${MAX_PADDED_LENGTH} THEN ${raise(paddedTooFar())} WHEN length(${value}) >= ${length} OR ${fill} = '' THEN ${value} ELSE ${padded} END`,
    );
  };
}

/** The two padded keys of RFC 2104, for a call of `hmac_sha256`. */
export function hmacKeys({ args, redact }: CallSite): { outer: string; inner: string } {
  const given = Buffer.from(String(constantAt(args, 1)));
  const key = Buffer.alloc(64);
  (given.length > key.length ? createHash('sha256').update(given).digest() : given).copy(key);
  const padded = (pad: number): string =>
    redact(`unhex('${Buffer.from(key.map((byte) => byte ^ pad)).toString('hex')}')`);
  return { outer: padded(0x5c), inner: padded(0x36) };
}

export const standardTextFunctions = {
  concat: (_, ...texts) => `(${texts.join(' || ')})`,
  pad_start: padding('lpad'),
  pad_end: padding('rpad'),
  replace_all: plain('replace'),
} satisfies Record<string, SqlFunction>;
