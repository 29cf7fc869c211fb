// Regular expressions as Python's `re` reads them, rewritten for JavaScript. JavaScript's own spellings pass through.

import { configurationError, messageOf } from '../../errors.js';
import { noteSpelling } from '../../frame/patterns/bounded-pattern.js';
import {
  BOUNDARY,
  END,
  LINE_END,
  LINE_START,
  NO_BOUNDARY,
  WORD,
} from '../../frame/patterns/python-assertions.js';
import { uncapitalised } from '../../messages.js';

export interface Pattern {
  readonly source: string;
  readonly flags: string;
}

interface Modes {
  readonly ascii: boolean;
  readonly multiline: boolean;
  readonly dotAll: boolean;
  readonly verbose: boolean;
}

const ESCAPE = String.raw`\\(?:[pPN]\{[^}]*\}|u\{[^}]*\}|k<[^>]*>|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|0[0-7]{0,2}|[0-3][0-7]{2}|.)`;
const CLASS = String.raw`\[\^?\]?(?:\\.|[^\]\\])*\]`;
const GROUP = String.raw`\(\?(?:#[^)]*\)|P=\w+\)|P?<\w+>|<?[=!]|[a-zA-Z-]*[:)]|.)`;
const QUANTIFIER = String.raw`(?:[*+?]|\{(?:\d+|\d*,\d*)\})[?+]?`;

/**
 * For a test from the start of the text or anywhere in it, or for replacing what matches. Throws, with the name of the
 * construct, for what cannot be said in JavaScript.
 */
export function fromPython(pattern: string, use: 'start' | 'anywhere' | 'replace'): Pattern {
  const [prefix = ''] = /^(?:\(\?[a-zA-Z]+\))*/.exec(pattern) ?? [];
  const letters = prefix.replace(/[(?)]/g, '');
  const has = (letter: string) => letters.includes(letter);
  const modes = { ascii: has('a'), multiline: has('m'), dotAll: has('s'), verbose: has('x') };
  const flags = `${has('i') ? 'i' : ''}u`;
  try {
    const [unknown] = /[^aimsxu]/.exec(letters) ?? [];
    if (unknown) refuse(`the flag (?${unknown})`);
    const comment = modes.verbose ? String.raw`#[^\n]*|` : '';
    const tokens = new RegExp(`${comment}${ESCAPE}|${CLASS}|${GROUP}|${QUANTIFIER}|.`, 'gsu');
    const body = pattern
      .slice(prefix.length)
      .replace(tokens, (token, at: number, whole: string) =>
        translateToken(
          token,
          use !== 'replace' && /^\)*(?:\||$)/.test(whole.slice(at + token.length)),
          modes,
        ),
      );
    // Checked before it is put in brackets, which would hide an unbalanced one.
    RegExp(body, flags);
    const source = use === 'start' ? `^(?:${body})` : body;
    noteSpelling(source, pattern);
    return { source, flags };
  } catch (error) {
    const cause = messageOf(error).replace(/^Invalid regular expression: .*: /s, '');
    throw configurationError(`cannot use the pattern /${pattern}/: ${uncapitalised(cause)}`, {
      mention: pattern,
    });
  }
}

function refuse(construct: string): never {
  throw new Error(`${construct} is not supported`);
}

function translateToken(token: string, mayTakeMore: boolean, modes: Modes): string {
  if (modes.verbose && /^[ \t\n\r\f\v#]/.test(token)) return '';
  if (token.startsWith('\\')) return translateEscape(token, modes);
  if (token.startsWith('(?')) return translateGroup(token);
  if (token.length > 1 && token.startsWith('[')) return translateClass(token, modes);
  if (token.length > 1 && /^[*+?{]/.test(token)) {
    if (token.endsWith('+')) refuse(`the possessive quantifier ${token}`);
    return token.replace('{,', '{0,');
  }
  if (token === '.') return modes.dotAll ? String.raw`[\s\S]` : String.raw`[^\n]`;
  if (token === '^') return modes.multiline ? LINE_START : '^';
  if (token === '$' && modes.multiline) return LINE_END;
  // Python's $ also matches before a last line break. SQL has no lookahead, so a mere test takes that in.
  if (token === '$') return mayTakeMore ? String.raw`\n?$` : END;
  return /^[{}\]]$/.test(token) ? `\\${token}` : token;
}

function translateGroup(token: string): string {
  if (token.startsWith('(?#')) return '';
  if (token.startsWith('(?P=')) return `\\k<${token.slice(4, -1)}>`;
  if (token === '(?>') refuse('the atomic group (?>…)');
  if (token === '(?(') refuse('the conditional group (?(…)…)');
  if (/^\(\?[a-zA-Z-]+:$/.test(token)) refuse(`the flag for one group ${token}…)`);
  if (/^\(\?[a-zA-Z-]+\)$/.test(token)) refuse(`the flag ${token} after the start`);
  return token.replace('(?P<', '(?<');
}

function translateEscape(token: string, modes: Modes): string {
  if (token === '\\A') return '^';
  if (token === '\\Z' || token === '\\z') return '$';
  if (modes.ascii || !/^\\[wWbB]$/.test(token)) return translateCharacter(token);
  if (token === '\\b') return BOUNDARY;
  if (token === '\\B') return NO_BOUNDARY;
  return token === '\\w' ? `[${WORD}]` : `[^${WORD}]`;
}

/** An escape that means the same inside a class and outside one. */
function translateCharacter(token: string): string {
  const name = token.slice(1);
  if (name.startsWith('N')) refuse(`the named character ${token}`);
  if (name === 'a') return codePoint(7);
  if (/^U./.test(name)) return codePoint(Number.parseInt(name.slice(1), 16));
  if (/^(?:0|\d{3})/.test(name)) return codePoint(Number.parseInt(name, 8));
  // JavaScript lets only its own punctuation be escaped.
  return /^[a-zA-Z\d\\^$.*+?()[\]{}|/]/.test(name) ? token : codePoint(name.codePointAt(0) ?? 0);
}

function codePoint(code: number): string {
  return code < 256 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u{${code.toString(16)}}`;
}

function translateClass(token: string, modes: Modes): string {
  const [posix] = /\[:\w+:\]/.exec(token.slice(1)) ?? [];
  if (posix) refuse(`the POSIX class ${posix}`);
  const isNegated = token.startsWith('[^');
  const parts = [...token.slice(isNegated ? 2 : 1, -1).matchAll(new RegExp(`${ESCAPE}|.`, 'gsu'))].map(
    ([part]) => part,
  );
  const isSet = (part = '') => /^\\[dDsSwWpP]/.test(part);
  const hasNonWord = !modes.ascii && parts.includes('\\W');
  const members = parts
    .map((part, index) => {
      if (!modes.ascii && /^\\[wW]$/.test(part)) return part === '\\w' ? WORD : '';
      if (part.startsWith('\\')) return translateCharacter(part);
      if (part === '-') return isSet(parts[index - 1]) || isSet(parts[index + 1]) ? '\\-' : part;
      return /^[[\]^]$/.test(part) ? `\\${part}` : part;
    })
    .join('');
  if (!hasNonWord) return `[${isNegated ? '^' : ''}${members}]`;
  return isNegated ? `(?:(?![${members}])[${WORD}])` : `(?:[^${WORD}]|[${members}])`;
}
