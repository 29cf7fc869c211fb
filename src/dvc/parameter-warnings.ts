// What goes wrong with the parameters that DVC watches, although the entry is right.

import { dateWarning, failsOnLoading } from '../config/dvc-warnings.js';
import type { Params } from '../config/params.js';
import type { Stage } from '../config/stage.js';
import type { KeyPath, Problem } from '../errors.js';
import { quoted } from '../messages.js';
import { childOf, valueAt } from '../yaml/mapping.js';
import { isMapping, toList } from '../yaml/option.js';
import { isSpeltAsCode } from '../yaml/written-value.js';
import { isUnquotedDate, readUnquoted } from '../yaml/yaml-scalar.js';
import { dvcFileOf, entriesFor } from './dvc-file.js';
import { covers, watchedBy } from './parameters.js';

/** Nothing, unless dvc.yaml holds the stage. */
export function parameterWarnings(params: Params, name: string, stages: readonly Stage[]): Problem[] {
  const dvc = dvcFileOf(params);
  const entries = entriesFor(params, dvc, name);
  const [entry] = entries.keys();
  if (entry === undefined) return [];
  const listed = [...entries.values()]
    .flat()
    .flatMap(({ fields }) => toList(fields.params).filter((key) => typeof key === 'string'));
  const used = [
    ...watchedBy(params, stages),
    ...stages.flatMap(({ dvc }) => dvc.extraFields.params ?? []),
  ].map(String);
  const unused = [...new Set(listed)].filter(
    (key) => !used.some((other) => covers(other, key) || covers(key, other)),
  );
  if (unused.length === 0) return keyWarnings(params, stages);
  const warning = dvc.yaml.locate({
    message: `DVC watches ${quoted(unused)}, but a change there no longer reaches the stage "${name}"`,
    hint: [
      'if "dvc exp run -S" has replaced the placeholders in params.yaml, restore the file before the next',
      'experiment, and write $(name), which it leaves alone; otherwise run "stagerun update-stage"',
    ].join('\n'),
    at: ['stages', entry],
  });
  return [warning, ...keyWarnings(params, stages)];
}

/** DVC sorts the keys of what it watches, and writes them as JSON. */
export function keyWarnings(params: Params, stages: readonly Stage[]): Problem[] {
  return watchedBy(params, stages).flatMap((key) => {
    const at = key.split('.');
    return [...unhashableParts(params, at, valueAt(params.yaml.value, at)), ...unwatchedCodes(params, at)];
  });
}

/** DVC compares numbers, so 250.1 and 250.10 are the same to it. One warning stands for a whole list of codes. */
function unwatchedCodes({ yaml }: Params, under: KeyPath): Problem[] {
  const [code] = yaml.unquotedValuesUnder(
    under,
    (text) => typeof readUnquoted(text) === 'number' && isSpeltAsCode(text),
  );
  if (!code) return [];
  const { at, text } = code;
  return [
    yaml.locate({
      message: `DVC reads ${text} as the number ${readUnquoted(text)}, and reruns nothing if only its spelling changes`,
      hint: `write "${text}" if it is a code, and other codes likewise`,
      at,
    }),
  ];
}

function unhashableParts(params: Params, at: KeyPath, value: unknown): Problem[] {
  const { yaml, fileName } = params;
  if (typeof value === 'string' && isUnquotedDate(value) && yaml.unquotedTextAt(at) !== undefined)
    return failsOnLoading(yaml, fileName, at) ? [] : [dateWarning(yaml, { at, text: value })];
  if (!isMapping(value) && !Array.isArray(value)) return [];
  const keys = Object.keys(value);
  const inner = keys.flatMap((key) => unhashableParts(params, [...at, key], childOf(value, key)));
  const nonText = isMapping(value) ? keys.filter((key) => yaml.hasNonTextKey([...at, key], at.length)) : [];
  const key = nonText.find(
    (each) => isUnquotedDate(each) || (keys.length > 1 && (each === 'null' || nonText.length < keys.length)),
  );
  if (key === undefined) return inner;
  const message = `DVC fails on the unquoted key ${key}${isUnquotedDate(key) ? '' : ' beside keys of another type'}`;
  return [yaml.locate({ message, hint: `write "${key}"`, at: [...at, key], mention: key }), ...inner];
}
