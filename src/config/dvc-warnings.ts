import type { Problem } from '../errors.js';
import { counted } from '../phrases.js';
import type { YamlFile } from '../source/yaml-file.js';
import { isUnquotedDate } from '../source/yaml-scalar.js';

const shown = 5;

/** What stagerun reads but DVC does not. Any of it, anywhere in params.yaml, stops every DVC command. */
export function dvcWarnings(yaml: YamlFile, fileName: string): Problem[] {
  if (yaml.encoding !== 'UTF-8') {
    return [{ message: `DVC cannot read ${yaml.name}, which is ${yaml.encoding}`, hint: 'save it as UTF-8' }];
  }
  // DVC fails where it loads values for `${…}`: only from params.yaml, and only under keys that are text.
  const dates =
    fileName === 'params.yaml'
      ? yaml.spellingsUnder([], isUnquotedDate).filter(({ at }) => !yaml.hasNonTextKey(at))
      : [];
  return dates.slice(0, shown).map(({ at, text }, index) => ({
    message: `DVC fails on the unquoted date ${text}${index === shown - 1 && dates.length > shown ? `, and on ${counted(dates.length - shown, 'later one')}` : ''}`,
    hint: `write "${text}"`,
    position: yaml.positionOf(at),
  }));
}
