// Top-level keys belong to the user, so these mistakes would otherwise pass unseen.
import { isDeepStrictEqual } from 'node:util';
import type { Problem } from '../errors.js';
import { nearest } from '../messages.js';
import { childOf } from '../yaml/mapping.js';
import { isMapping } from '../yaml/option.js';
import type { YamlFile } from '../yaml/yaml-file.js';

/** `load: true` and `load: 0.8` are settings of the user's own. */
export function isStage(value: unknown): boolean {
  return !['undefined', 'boolean', 'number'].includes(typeof childOf(value, 'load'));
}

/** The problem with a top-level mapping that was meant to be a stage, or to hold some. */
export function malformedStage(yaml: YamlFile, name: string): Problem | undefined {
  const value = childOf(yaml.value, name);
  if (!isMapping(value)) return undefined;
  const keys = Object.keys(value);
  const message = `"${name}" is not a stage, because it has no "load"`;
  if (isStage(value.do)) {
    const hint = 'remove "do:", and line up its keys with "foreach"';
    return yaml.locate({ message, hint, at: [name, 'do'], mention: 'do' });
  }
  const [nested] = name === 'stages' ? keys.filter((key) => isStage(value[key])) : [];
  if (nested !== undefined) return notAtTopLevel(yaml, nested);
  const hasSteps = ['transformations', 'validations', 'write'].some((key) => keys.includes(key));
  const typo = keys.find((key) => {
    const isLike = nearest(key, ['load', 'loads', 'read', 'input']) !== undefined;
    return isLike && childOf(value[key], 'path') !== undefined && (hasSteps || nearest(key, ['load']));
  });
  if (typo === undefined) return undefined;
  return yaml.locate({ message, hint: 'did you mean "load"?', at: [name, typo], mention: typo });
}

export function notAtTopLevel(yaml: YamlFile, name: string): Problem {
  return yaml.locate({
    message: `"${name}" is not at the top level of the file`,
    hint: 'remove "stages:", and start the line with the name of the stage',
    at: ['stages', name],
  });
}

/** The warning for a part of a stage that lost its indent, unless a stage uses it by an alias or a placeholder. */
export function unindentedPart(yaml: YamlFile, name: string): Problem | undefined {
  const value = childOf(yaml.value, name);
  const isPart =
    name === 'transformations' || name === 'validations'
      ? Array.isArray(value) && childOf(value[0], 'id') !== undefined
      : (name === 'write' || name === 'load') && childOf(value, 'path') !== undefined;
  if (!isPart) return undefined;
  const isUsed = (part: unknown): boolean =>
    (typeof part === 'string' && part.includes(`\${${name}`)) ||
    (Array.isArray(value) ? isDeepStrictEqual(part, value[0]) : isMergedInto(part, value)) ||
    (typeof part === 'object' && part !== null && Object.values(part).some(isUsed));
  if (isMapping(yaml.value) && Object.values(yaml.value).filter(isStage).some(isUsed)) return undefined;
  return yaml.locate({
    message: `"${name}" belongs to no stage, and has no effect`,
    hint: 'indent it below the name of its stage',
    at: [name],
    mention: name,
  });
}

function isMergedInto(part: unknown, value: unknown): boolean {
  return isMapping(value) && isDeepStrictEqual(childOf(part, 'path'), value.path);
}
