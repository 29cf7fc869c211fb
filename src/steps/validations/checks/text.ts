import { call } from '../../../frame/expression/tree.js';
import { oneOrMany, required, text, toList } from '../../../yaml/option.js';
import { fromPython } from '../../schema/python-pattern.js';
import { declareCheck } from '../declare-check.js';
import { countLimits, rangeOf } from '../limits.js';
import { requires } from '../rule.js';
import { type CheckBody, eachColumn } from '../subject.js';

const properties = { dimension: 'validity', columns: 'required' } as const;

const withPattern = {
  ...properties,
  shorthand: 'pattern',
  options: { pattern: required(text, 'A regular expression, as Python or JavaScript spells it.') },
};

const withString = {
  ...properties,
  shorthand: 'string',
  options: { string: required(oneOrMany(text), 'The text, or a list of which any will do.') },
};

function matching(pattern: string, anchor: 'start' | 'anywhere', verb: string): CheckBody {
  const { source, flags } = fromPython(pattern, anchor);
  return eachColumn(({ value }) =>
    requires(call('matches', value, source, flags), `must ${verb} /${pattern}/`),
  );
}

function affixed(end: 'start' | 'end', affixes: readonly string[]): CheckBody {
  const reason = `must ${end} with ${affixes.map((affix) => JSON.stringify(affix)).join(' or ')}`;
  return eachColumn(({ value }) =>
    requires(call('or', false, ...affixes.map((affix) => call(`${end}s_with`, value, affix))), reason),
  );
}

export const strMatches = declareCheck({
  ...withPattern,
  id: 'str_matches',
  summary: 'Each value matches a pattern from its start. End the pattern with $ to match all of it.',
  example: { column: 'ward', pattern: '[A-Z]$' },
  prepare: ({ pattern }) => matching(pattern, 'start', 'match'),
});

export const strContains = declareCheck({
  ...withPattern,
  id: 'str_contains',
  summary: 'Each value matches a pattern somewhere.',
  example: { column: 'postcode', pattern: ' \\d' },
  prepare: ({ pattern }) => matching(pattern, 'anywhere', 'contain'),
});

export const strStartswith = declareCheck({
  ...withString,
  id: 'str_startswith',
  summary: 'Each value starts with some text.',
  example: { column: 'nhs_number', string: '999' },
  prepare: ({ string }) => affixed('start', toList(string)),
});

export const strEndswith = declareCheck({
  ...withString,
  id: 'str_endswith',
  summary: 'Each value ends with some text.',
  example: { column: 'ward', string: ['A', 'B'] },
  prepare: ({ string }) => affixed('end', toList(string)),
});

export const strLength = declareCheck({
  ...properties,
  id: 'str_length',
  summary: 'Each value has so many characters.',
  shorthand: 'exact_value',
  options: countLimits('number of characters'),
  example: { column: 'postcode', min_value: 5, max_value: 8 },
  prepare(limits) {
    const { min, max, words } = rangeOf(limits);
    return eachColumn(({ value }) => {
      const length = call('length', value);
      const fails = call('or', call('less', length, min), max !== Infinity && call('greater', length, max));
      return { fails, reason: `its length must be ${words}` };
    });
  },
});
