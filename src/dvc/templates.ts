// A plan holds filled paths. Putting their placeholders back lets `dvc exp run -S` change them.
import { basename } from 'node:path';
import { tableKey } from '../config/interpolation.js';
import { normalise } from '../config/paths.js';
import { escapePlaceholders, type Segment, textOf } from '../config/placeholder.js';
import { outputPath } from '../config/stage.js';
import { isUrl } from '../config/urls.js';
import { withoutGlob } from '../plan/plan.js';
import { trackedUrl } from '../plan/url-tracking.js';
import type { StageFiles } from './stage-files.js';

export type Template = readonly Segment[];

/** Finds how a string of the stage, or a path that the plan made of one, was written. */
export function templateFinder({ stage, inputs, outputs }: StageFiles): (text: string) => Template {
  const known = new Map<string, Template>();
  const find = (text: string) => known.get(normalise(text)) ?? [{ text }];
  const add = (template: Template) => known.set(normalise(textOf(template)), template);
  stage.dvc.templates.forEach(add);

  const keys = new Map<string, Template>();
  for (const { path, key, glob } of inputs) {
    if (glob === undefined) {
      const start = textOf(find(path)).length - basename(path).length;
      const isStem = key !== undefined && basename(path).startsWith(`${key}.`);
      if (isStem) keys.set(key, slice(find(path), start, start + key.length));
      continue;
    }
    const pattern = find(glob.pattern);
    const start = textOf(pattern).indexOf(glob.folder);
    if (glob.folder === '.' || start < 0) continue;
    const folder = slice(pattern, start, start + glob.folder.length);
    add(folder);
    if (path.startsWith(`${glob.folder}/`)) add([...folder, { text: path.slice(glob.folder.length) }]);
  }
  for (const { path, key = '' } of outputs) {
    const write = stage.writes.find((each) => normalise(outputPath(each, key)) === normalise(path));
    if (write)
      add(write.path.flatMap((segment) => (segment === tableKey ? (keys.get(key) ?? find(key)) : [segment])));
  }
  // DVC spells the start of a URL otherwise.
  const read = stage.loads.flatMap(({ source }) => (source?.kind === 'url' ? source.urls : []));
  for (const written of [...read, ...outputs.map(({ path }) => path).filter(isUrl)]) {
    const url = read.includes(written) ? withoutGlob(written) : written;
    const [tracked, template] = [trackedUrl(url, stage), find(written)];
    if (tracked === undefined || !textOf(template).startsWith(url)) continue;
    const start = url.endsWith(tracked) ? '' : tracked.slice(0, tracked.indexOf(':'));
    const rest = slice(template, url.length - tracked.length + start.length, url.length);
    add(start ? [{ text: start }, ...rest] : rest);
  }
  return find;
}

/** For dvc.yaml, with the placeholders that `keeps` accepts. */
export function render(template: Template, keeps: (expression: string) => boolean): string {
  const pieces = [''];
  for (const { text, expression } of template) {
    if (expression !== undefined && keeps(expression)) pieces.push(`\${${expression}}`, '');
    else pieces.push(`${pieces.pop()}${text}`);
  }
  return pieces.map((piece, index) => (index % 2 === 0 ? escapePlaceholders(piece) : piece)).join('');
}

/** A placeholder that is cut becomes plain text. */
function slice(template: Template, start: number, end: number): Template {
  let offset = 0;
  return template.flatMap((segment) => {
    const text = segment.text.slice(Math.max(0, start - offset), Math.max(0, end - offset));
    offset += segment.text.length;
    if (text === '') return [];
    return [text === segment.text ? segment : { text }];
  });
}
