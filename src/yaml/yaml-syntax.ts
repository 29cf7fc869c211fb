import { type Document, parseDocument, type YAMLError } from 'yaml';
import { type Position, type Problem, rejectMistakes } from '../errors.js';
import { uncapitalised } from '../messages.js';
import { positionAt, type SourceText } from './source-text.js';

/** Parses YAML or JSON, or throws its first syntax error: those after it mostly follow from it. */
export function parseSyntax(source: SourceText): Document.Parsed {
  // The parser's own search for duplicate keys takes quadratic time.
  const document = parseDocument(source.text, { schema: 'core', uniqueKeys: false, prettyErrors: false });
  const unknownTags = document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED');
  const errors = [...document.errors, ...unknownTags].sort((a, b) => a.pos[0] - b.pos[0]);
  rejectMistakes(errors.slice(0, 1).map((error) => explain(error, source)));
  return document;
}

function explain(error: YAMLError, source: SourceText): Problem {
  const { text } = source;
  const [offset] = error.pos;
  const position = positionAt(source, offset);
  const line = position.sourceLine ?? '';
  const at = (index: number) => positionAt(source, index);

  const conflict = text.search(/^<{7} /m);
  if (conflict >= 0) {
    const hint = 'keep one side, and remove the <<<<<<<, ======= and >>>>>>> lines';
    return { message: 'the file holds an unresolved merge conflict', hint, position: at(conflict) };
  }
  const tab = /^ *\t/.test(line) ? position : tabOnNextLine(source, offset);
  if (tab) return { message: 'a tab is used to indent', hint: 'YAML is indented with spaces', position: tab };
  if (/^(Missing closing|Unexpected scalar at node end)/.test(error.message)) {
    const unclosed = text.slice(0, offset + 1).search(/(?<=[:-] )(?:"[^"\n]*|'[^'\n]*)$/m);
    if (unclosed >= 0)
      return { message: 'this quote is never closed', hint: 'add the closing quote', position: at(unclosed) };
  }
  if (error.code === 'BAD_DQ_ESCAPE') {
    const hint = "use 'single quotes', in which a backslash is an ordinary character";
    return {
      message: `"${text.slice(offset, offset + 2)}" has no meaning inside double quotes`,
      hint,
      position,
    };
  }
  if (/[[{,] *(?:[\w]+: +)?[^\s"',[\]{}]*\$\{/.test(line.replace(/"[^"]*"|'[^']*'/g, '""'))) {
    return {
      message: 'a placeholder inside [ ] or { } needs quotes',
      hint: 'write it as "${name}"',
      position,
    };
  }
  if (error.code === 'BLOCK_IN_FLOW') {
    return { message: 'YAML reads ": " in this value as its own', hint: 'put the value in quotes', position };
  }
  const needsQuotes = /^[\s-]*[\w.]+: +([^\s"'[{#].*: .*|[^\s"'].*=>.*)$/.exec(line)?.[1];
  if (needsQuotes !== undefined && (error.code === 'BLOCK_AS_IMPLICIT_KEY' || /^[[{]/.test(needsQuotes))) {
    const hint = /^[[{]/.test(needsQuotes)
      ? 'put each expression in quotes'
      : `put it in quotes: '${needsQuotes.replaceAll("'", "''")}'`;
    return { message: 'YAML reads punctuation in this value as its own', hint, position };
  }
  return {
    ...reword(error),
    position: isAboutNextLine(error, line) ? at(nextLineAfter(text, offset)) : position,
  };
}

function reword({ code, message }: YAMLError): Problem {
  if (message.startsWith('Flow ')) {
    return { message: 'a [ or { before this point is never closed', hint: 'add the closing ] or }' };
  }
  if (code === 'MULTIPLE_DOCS')
    return { message: 'the file holds a second YAML document', hint: 'remove the "---"' };
  if (code === 'RESOURCE_EXHAUSTION') return { message: 'the values are nested too deeply' };
  if (code === 'TAG_RESOLVE_FAILED') {
    return {
      message: 'YAML reads "!" as the start of a tag',
      hint: 'put the value in quotes, or remove the tag',
    };
  }
  if (code === 'BAD_SCALAR_START') {
    return {
      message: 'a value that starts with this character needs quotes',
      hint: 'put the value in quotes',
    };
  }
  if (
    code === 'BAD_INDENT' ||
    code === 'BLOCK_AS_IMPLICIT_KEY' ||
    /^(A block sequence|Sequence item without)/.test(message)
  ) {
    return {
      message: 'this line is not indented like those around it',
      hint: 'line up the keys of a mapping, and the dashes of a list',
    };
  }
  if (message.startsWith('Implicit ')) {
    return {
      message: 'this line is not a "key: value" pair',
      hint: 'check its indent, its colon, and the space after the colon',
    };
  }
  return { message: `this is not valid YAML: ${uncapitalised(message)}` };
}

/** A key that is indented too far reads as more of the value above it, and the parser blames that value. */
function isAboutNextLine({ code }: YAMLError, line: string): boolean {
  return code === 'BLOCK_AS_IMPLICIT_KEY' && /: /.test(line) && !/:\s*$/.test(line);
}

function nextLineAfter(text: string, offset: number): number {
  const gap = /\n\s*/.exec(text.slice(offset));
  return gap ? offset + gap.index + gap[0].length : offset;
}

function tabOnNextLine(source: SourceText, offset: number): Position | undefined {
  const position = positionAt(source, nextLineAfter(source.text, offset));
  return /^ *\t/.test(position.sourceLine ?? '') ? position : undefined;
}
