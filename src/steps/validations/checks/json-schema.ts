import type { Ajv, ErrorObject, ValidateFunction } from 'ajv';
import { messageOf, StagerunError } from '../../../errors.js';
import { likelyTypos, unknownColumn } from '../../../frame/column-errors.js';
import { againIfCutOff, BoundedPattern } from '../../../frame/patterns/bounded-pattern.js';
import type { Mapping } from '../../../yaml/mapping.js';
import { isMapping, required, toList } from '../../../yaml/option.js';
import { contentOf, openDocument, schemaSource } from '../../schema/document.js';
import { inside, type Locator, Mistakes } from '../../schema/locator.js';
import type { PlanContext } from '../../step.js';
import { RowVerdicts } from '../boolean-results.js';
import { declareCheck } from '../declare-check.js';
import { unmetVerdict } from '../rule.js';
import { exactKeywords, roundedRow, roundedSchema } from './json-keywords.js';
import { jsonRows } from './json-rows.js';

export const jsonSchema = declareCheck({
  id: 'validate_json_schema',
  summary: 'Each row, as an object, meets a JSON Schema of draft-07 or 2020-12.',
  dimension: 'validity',
  columns: 'none',
  options: {
    schema: required(
      schemaSource,
      'The JSON Schema: inline, a path, or one of from_yaml, from_json and import_from.',
    ),
  },
  example: {
    schema: { type: 'object', required: ['id'], properties: { age: { type: 'integer', minimum: 0 } } },
  },
  async prepare(options, context) {
    const { schema, validate, patterns, locate } = await readSchema(options.schema, context);
    const needed = toList(schema.required).map(String);
    const described = isMapping(schema.properties) ? Object.keys(schema.properties) : [];
    return {
      readsEveryColumn: true,
      // A misspelt property that is not required would silently go unchecked.
      warnings: (names, table) =>
        likelyTypos([...new Set([...needed, ...described])], names)
          .filter(({ name }) => !needed.includes(name))
          .map(({ name, hint }) =>
            locate({ ...unknownColumn(name, table, names), hint, at: ['properties'] }),
          ),
      rules: ({ frame, names }) =>
        needed
          .filter((name) => !names.includes(name))
          .map((name) =>
            unmetVerdict(locate({ ...unknownColumn(name, frame.key, names), at: ['required'] })),
          ),
      async rulesFromRows({ frame, names }) {
        const verdicts = new RowVerdicts();
        let row = 0;
        for await (const batch of jsonRows(frame.select(names), schema.properties)) {
          const failures = new Map<number, string | undefined>();
          const judge = (index: number) => {
            if (!validate(roundedRow(batch[index] ?? {})))
              failures.set(row + index, validate.errors?.map(describe).join(', '));
          };
          againIfCutOff(() => BoundedPattern.watch(patterns, batch.length, judge));
          for (const [failed, reason] of failures) verdicts.fail(failed, reason);
          row += batch.length;
        }
        return verdicts.ruleFor(frame, 'does not meet the JSON Schema');
      },
    };
  },
});

async function readSchema(
  source: unknown,
  context: PlanContext,
): Promise<{ schema: Mapping; validate: ValidateFunction; patterns: BoundedPattern[]; locate: Locator }> {
  const mistakes = new Mistakes();
  let locate = inside((problem) => problem, 'schema');
  try {
    const document = await openDocument(source, { locate, folder: '.' }, context);
    locate = document.locate;
    const schema = await contentOf(document);
    if (!isMapping(schema) || schema.$async) throw new Error('it must be a mapping, with no "$async"');
    const patterns: BoundedPattern[] = [];
    return { schema, validate: await compile(schema, patterns), patterns, locate };
  } catch (error) {
    if (error instanceof StagerunError) mistakes.catch(locate, error);
    else
      mistakes.add(locate, {
        message: `cannot use this JSON Schema: ${messageOf(error).replace('strict mode: ', '')}`,
      });
    throw new StagerunError('configuration', mistakes.problems);
  }
}

/** With no `$schema` it is 2020-12, unless only draft-07 can read it. Its patterns are added to `patterns`. */
async function compile(
  { $schema: draft, ...schema }: Mapping,
  patterns: BoundedPattern[],
): Promise<ValidateFunction> {
  const [{ Ajv: Ajv07 }, { Ajv2020 }, { fullFormats }] = await Promise.all([
    import('ajv'),
    import('ajv/dist/2020.js'),
    import('ajv-formats/dist/formats.js'),
  ]);
  const bounded = (expression: RegExp, written?: string) => {
    const pattern = BoundedPattern.of(expression, written);
    patterns.push(pattern);
    return pattern;
  };
  // Ajv uses `code` only to write a validator out as source.
  const regExp = Object.assign(
    (source: string, flags: string) => bounded(new RegExp(source, flags), source),
    { code: '' },
  );
  const formats = Object.entries(fullFormats).map(([name, format]) => {
    const pattern = format instanceof RegExp && bounded(format, `format: ${name}`);
    return [name, pattern ? (text: string) => pattern.test(text) : format];
  });
  const settings = {
    code: { regExp },
    allErrors: true,
    ownProperties: true,
    strictTypes: false,
    strictTuples: false,
    strictNumbers: false,
    allowMatchingProperties: true,
    formats: Object.fromEntries(formats),
  };
  const compileWith = (ajv: Ajv) => {
    for (const definition of exactKeywords) ajv.removeKeyword(definition.keyword).addKeyword(definition);
    return ajv.compile(roundedSchema(schema));
  };
  if (String(draft).includes('draft-07')) return compileWith(new Ajv07(settings));
  if (draft !== undefined && !String(draft).includes('2020-12'))
    throw new Error('"$schema" must name draft-07 or 2020-12');
  try {
    return compileWith(new Ajv2020(settings));
  } catch (error) {
    if (draft !== undefined) throw error;
    return compileWith(new Ajv07(settings));
  }
}

function describe({ instancePath, message, params }: ErrorObject): string {
  const path = instancePath.slice(1).replaceAll('/', '.').replaceAll('~1', '/').replaceAll('~0', '~');
  const extra = params.additionalProperty ?? params.unevaluatedProperty;
  return [path, message, extra === undefined ? '' : `(${extra})`].filter(Boolean).join(' ');
}
