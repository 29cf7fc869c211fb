// What `stagerun steps` shows of the op functions.
import {
  EXAMPLE_ROWS,
  type FunctionEntry,
  functionReference,
} from '../frame/expression/reference/reference.js';
import { unknownOperation } from '../frame/expression/syntax/operations.js';
import { textTable } from './text-table.js';

const COLUMNS = textTable(
  Object.entries(EXAMPLE_ROWS).map(([name, values]) => ['', `d.${name}`, values.map(String).join(', ')]),
);

export function functionNames(): string {
  const topics = functionReference().map(({ title, entries }) => {
    const names = entries.map(({ name }) => name).join(' ');
    return `  ${title}:\n${names.replace(/(.{1,76})(?: |$)/g, '    $1\n')}`;
  });
  return `functions in expressions ("stagerun steps op" describes them):\n${topics.join('')}`;
}

export function allFunctions(): string {
  const sections = functionReference().map(
    ({ title, note, entries }) => `${title}: ${note}\n\n${entries.map(described).join('')}`,
  );
  return [...sections, `The columns in the examples:\n${COLUMNS}`].join('\n');
}

export function oneFunction(name: string): string {
  for (const { title, note, entries } of functionReference()) {
    const entry = entries.find((each) => each.name === name);
    if (!entry) continue;
    const columns = /\bd\./.test(entry.example) ? `\nThe columns in the example:\n${COLUMNS}` : '';
    return `${described(entry)}${columns}\n${title}: ${note}\n`;
  }
  throw unknownOperation(name);
}

function described({ usage, summary, example, result }: FunctionEntry): string {
  return `${usage}\n    ${summary}\n    ${example} gives ${result}\n`;
}
