import type { KeyPath, Problem } from '../errors.js';
import { counted } from '../messages.js';
import type { UnquotedValue, YamlFile } from '../yaml/yaml-file.js';
import { isUnquotedDate } from '../yaml/yaml-scalar.js';

const shown = 5;

/** YAML's value and merge keys, which DVC's reader cannot make a value of. */
const isYamlIndicator = (text: string) => text === '=' || text === '<<';

/** What stagerun reads but DVC does not. Any of it, anywhere in params.yaml, stops every DVC command. */
export function dvcWarnings(yaml: YamlFile, fileName: string): Problem[] {
  if (yaml.encoding !== 'UTF-8') {
    return [{ message: `DVC cannot read ${yaml.name}, which is ${yaml.encoding}`, hint: 'save it as UTF-8' }];
  }
  const unreadable = yaml.unquotedValuesUnder([], (text) => isUnquotedDate(text) || isYamlIndicator(text));
  const dates = unreadable.filter(
    ({ text, at }) => !isYamlIndicator(text) && failsOnLoading(yaml, fileName, at),
  );
  const later = dates.length > shown ? `, and on ${counted(dates.length - shown, 'later one')}` : '';
  const tab = fileName.endsWith('.json') ? undefined : yaml.firstUnquotedTab();
  return [
    ...dates.slice(0, shown).map((date, index) => dateWarning(yaml, date, index === shown - 1 ? later : '')),
    ...unreadable
      .filter(({ text }) => isYamlIndicator(text))
      .map(({ at, text }) =>
        yaml.locate({ message: `DVC fails on an unquoted ${text}`, hint: `write "${text}"`, at }),
      ),
    ...(tab
      ? [{ message: 'DVC fails on a tab outside quotes', hint: 'type a space in its place', position: tab }]
      : []),
  ];
}

/** DVC loads the values for `${…}` only from params.yaml, and only under keys that are text. */
export function failsOnLoading(yaml: YamlFile, fileName: string, dateAt: KeyPath): boolean {
  return fileName === 'params.yaml' && !yaml.hasNonTextKey(dateAt);
}

export function dateWarning(yaml: YamlFile, { at, text }: UnquotedValue, more = ''): Problem {
  return yaml.locate({
    message: `DVC fails on the unquoted date ${text}${more}`,
    hint: `write "${text}"`,
    at,
  });
}
