// One wrong name at a time, wherever the examples name a column.
import { cpSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { parseDocument, visit } from 'yaml';
import { folderWith, writeFiles } from '../support/folder.js';
import { lines } from '../support/problems.js';
import { projectIn } from '../support/project.js';

const examples = resolve(import.meta.dirname, '../../examples');
const text = readFileSync(join(examples, 'params.yaml'), 'utf8');

const takesColumns = /^(columns?|\w+_col(umn)?|subset|on|parse_dates)$/;
/** These stages name their columns after a function that declares no output schema. */
const unknowable = (stage, path) =>
  stage === 'demo_pipeline' || (stage === 'foreach_pipeline' && path.includes('validations'));

/** Each mention is the end of a name: the value of an option, a key of a schema's `columns`, or `d.name`. */
function mentionsOfNames() {
  const mentions = [];
  visit(parseDocument(text), {
    Scalar(role, { source, range: [start, end] }, ancestors) {
      const path = ancestors.flatMap(({ key }) => key?.value ?? []);
      const isName = takesColumns.test(path.at(role === 'key' ? -2 : -1) ?? '');
      const pattern = isName ? new RegExp(`()(${source})`, 'g') : /(\bd\.)(\w+)/g;
      for (const match of text.slice(start, end).matchAll(pattern)) {
        const offset = start + match.index + match[0].length;
        const line = text.slice(0, offset).split('\n').length;
        mentions.push({
          name: match[2],
          offset,
          line,
          stage: path[0],
          isKnowable: !unknowable(path[0], path),
        });
      }
    },
  });
  return mentions;
}

function examplesProject() {
  const folder = folderWith();
  for (const name of ['data', 'src', 'dvc.yaml', 'params.yaml'])
    cpSync(join(examples, name), join(folder, name), { recursive: true });
  return projectIn(folder);
}

test('nothing is reported on the examples as they are', async () => {
  const { errors, warnings } = await examplesProject().check();
  expect(lines([...errors, ...warnings])).toEqual([]);
});

test('each mistyped name is found at its line, unless the columns there cannot be known', async () => {
  const project = examplesProject();
  const mentions = mentionsOfNames();
  const found = [];
  for (const { name, offset, line, stage } of mentions) {
    writeFiles(project.folder, { 'params.yaml': `${text.slice(0, offset)}q${text.slice(offset)}` });
    const { errors } = await project.check(...(stage === 'features' ? [] : [stage]));
    const isReported = errors.some(
      ({ message, position }) => position?.line === line && message.includes(`"${name}q"`),
    );
    found.push(`${line} ${name}: ${isReported ? 'found' : lines(errors).join('; ')}`);
  }
  expect(mentions.filter(({ isKnowable }) => isKnowable).length).toBeGreaterThan(25);
  expect(found).toEqual(
    mentions.map(({ line, name, isKnowable }) => `${line} ${name}: ${isKnowable ? 'found' : ''}`),
  );
});
