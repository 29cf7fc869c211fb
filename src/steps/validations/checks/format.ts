import { call, cast, type Expression, isPresent } from '../../../frame/expression/tree.js';
import { oneOf, required } from '../../../yaml/option.js';
import { declareCheck } from '../declare-check.js';
import { requires } from '../rule.js';
import { eachColumn } from '../subject.js';

const DATE = String.raw`\d{4}-\d\d-\d\d`;
const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?`;
const LABEL = '[a-zA-Z0-9](?:[a-zA-Z0-9-]{0,61}[a-zA-Z0-9])?';

const format = oneOf('email', 'uri', 'url', 'uuid', 'hostname', 'ipv4', 'ipv6', 'date', 'time', 'date-time');

/** The patterns of JSON Schema's formats where SQL can run them, and otherwise our own. */
async function testFor(name: NonNullable<typeof format.value>): Promise<(value: Expression) => Expression> {
  const { fullFormats } = await import('ajv-formats/dist/formats.js');
  const whole = (value: Expression, pattern: string) => call('matches', value, `^(?:${pattern})$`, '');
  const standard = (value: Expression, known: keyof typeof fullFormats) => {
    const pattern = fullFormats[known];
    if (!(pattern instanceof RegExp)) throw new Error(`the format "${known}" has no pattern`);
    return call('matches', value, pattern.source, pattern.flags);
  };
  const startsWithDay = (value: Expression) => isPresent(cast(call('substring', value, 0, 10), 'date'));
  return (value) => {
    switch (name) {
      case 'uri':
        return call('and', whole(value, '[a-zA-Z][a-zA-Z0-9+.-]*:[^"]*'), standard(value, 'uri-reference'));
      case 'url':
        return call('and', whole(value, '(?:https?|ftp)://[^/?#"][^"]*'), standard(value, 'uri-reference'));
      case 'hostname':
        return call(
          'and',
          call('less_or_equal', call('length', value), 253),
          whole(value, `${LABEL}(?:\\.${LABEL})*\\.?`),
        );
      case 'time':
        return whole(value, TIME);
      case 'date':
      case 'date-time':
        return call('and', whole(value, name === 'date' ? DATE : `${DATE}[T ]${TIME}`), startsWithDay(value));
      default:
        return standard(value, name);
    }
  };
}

export const hasFormat = declareCheck({
  id: 'format',
  summary: 'Each value is an email address, a URI, a UUID, an ISO date, or of another well-known format.',
  dimension: 'validity',
  columns: 'required',
  shorthand: 'format',
  options: { format: required(format, 'The format.') },
  example: { column: 'admitted', format: 'date' },
  async prepare(options) {
    const test = await testFor(options.format);
    return eachColumn(({ value }) =>
      requires(call('or', call('is_missing', value), test(value)), `is not a valid ${options.format}`),
    );
  },
});
