// The JSON Schema that editors use for params.yaml, made from the declarations that check it.

import { catalogLoad, databaseLoad } from '../src/config/sources.js';
import {
  builtInLoadKeys,
  loadKeys,
  settingsOption,
  stageKeys,
  stepOption,
  writeKeys,
} from '../src/config/stage-options.js';
import { tableWriteOption } from '../src/config/write-entries.js';
import { formats } from '../src/formats/formats.js';
import { Modules } from '../src/modules/modules.js';
import { catalogueWith } from '../src/plan/catalogue.js';
import { contractOptions, optionsOfEveryStep, type StepDeclaration } from '../src/steps/step.js';
import { GROUP_METHODS, PANDAS_PREFIX, pandasMethods } from '../src/steps/transformations/pandas/methods.js';
import { type JsonSchema, type Options, object, openObject } from '../src/yaml/option.js';

const placeholder = { $ref: '#/definitions/placeholder' };

export function paramsSchema() {
  const { transformations, validations } = catalogueWith(new Modules('.', async () => ({})));
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'params.yaml for stagerun',
    description: 'A top-level mapping with "load" is a stage. Other top-level keys are yours.',
    type: ['object', 'null'],
    properties: { stagerun: allowPlaceholder(settingsOption.schema) },
    additionalProperties: when(
      { type: 'object', required: ['load'], properties: { load: { not: { type: ['boolean', 'number'] } } } },
      { $ref: '#/definitions/stage' },
    ),
    definitions: {
      placeholder: { type: 'string', pattern: '\\$[{(].+[})]' },
      stage: stageSchema(),
      load: {
        ...when(
          { required: ['connection'], not: { required: ['import_from'] } },
          allowPlaceholdersInside(databaseLoad.schema),
        ),
        else: {
          ...when(
            { required: ['table'], not: { required: ['path'] } },
            allowPlaceholdersInside(catalogLoad.schema),
          ),
          else: fileSchema(
            loadKeys,
            formats.map(({ readOptions }) => ({ ...readOptions, ...builtInLoadKeys })),
          ),
        },
      },
      write: {
        ...when(
          { required: ['connection'], not: { required: ['import_from'] } },
          allowPlaceholdersInside(tableWriteOption.schema),
        ),
        else: fileSchema(
          writeKeys,
          formats.map(({ writeOptions }) => writeOptions),
        ),
      },
      transformation: stepSchema(transformations, [...pandasMethods.transformations, ...GROUP_METHODS], {
        ...optionsOfEveryStep,
        ...contractOptions,
      }),
      validation: stepSchema(validations, pandasMethods.validations, optionsOfEveryStep),
    },
  };
}

function stageSchema() {
  const shapes: Record<string, object> = {
    load: oneOrList('load'),
    write: oneOrList('write'),
    transformations: { type: 'array', items: { $ref: '#/definitions/transformation' } },
    validations: { type: 'array', items: { $ref: '#/definitions/validation' } },
  };
  const properties = Object.entries(stageKeys).map(([key, { schema }]) => {
    const blank = key === 'load' ? [] : [{ type: 'null' }];
    return [
      key,
      {
        description: schema.description,
        anyOf: [shapes[key] ?? allowPlaceholdersInside(schema), placeholder, ...blank],
      },
    ];
  });
  return { ...object(stageKeys).schema, properties: Object.fromEntries(properties) };
}

function oneOrList(definition: string) {
  const entry = { $ref: `#/definitions/${definition}` };
  return { anyOf: [entry, { type: 'array', minItems: 1, items: { anyOf: [entry, placeholder] } }] };
}

/** The extension may tell the format, so the options of every format are allowed. */
function fileSchema(own: Options, ofFormats: readonly Options[]) {
  const names = [...new Set(ofFormats.flatMap((options) => Object.keys(options)))];
  const options = names.map((name) => {
    const choices = [...new Set(ofFormats.flatMap((each) => each[name]?.schema ?? []))];
    return [
      name,
      allowPlaceholder(
        choices.length === 1 ? { ...choices[0] } : { description: choices[0]?.description, anyOf: choices },
      ),
    ];
  });
  const formatNames = [...formats.flatMap(({ name, aliases = [] }) => [name, ...aliases]), 'custom'];
  const format = {
    schema: { description: own.format?.schema.description, enum: formatNames },
    optional: true,
  };
  const allowed = Object.keys(own).map((name) => [name, true]);
  const builtIn = { properties: Object.fromEntries([...options, ...allowed]), additionalProperties: false };
  return {
    ...allowPlaceholdersInside(openObject({ ...own, format }).schema),
    ...when({ not: { required: ['import_from'] } }, builtIn),
  };
}

function stepSchema(steps: readonly StepDeclaration[], methods: readonly string[], sharedOptions: Options) {
  const idsOf = ({ id, aliases = [] }: StepDeclaration) => [id, ...aliases];
  const shared = Object.fromEntries(['id', ...Object.keys(sharedOptions)].map((name) => [name, true]));
  const ids = steps.flatMap((step) => idsOf(step).map((id) => ({ const: id, description: step.summary })));
  const inPython = {
    description: "A method of pandas' DataFrame, which runs in Python.",
    pattern: `^(${PANDAS_PREFIX.replace('.', '\\.')})?(${methods.join('|')})$`,
  };
  const base = allowPlaceholdersInside(openObject(sharedOptions).schema);
  const shape = {
    ...base,
    required: ['id'],
    properties: {
      id: {
        ...stepOption.schema.properties?.id,
        anyOf: [...ids, { type: 'string', ...inPython }, placeholder],
      },
      ...base.properties,
    },
    allOf: steps.map((step) => {
      const own = allowPlaceholdersInside(
        (step.takesOtherOptions ? openObject : object)(step.options).schema,
      );
      const hasId = { required: ['id'], properties: { id: { enum: idsOf(step) } } };
      return when(hasId, { ...own, properties: { ...shared, ...own.properties } });
    }),
  };
  return when({ not: placeholder }, shape);
}

function when(condition: object, consequence: object) {
  // biome-ignore lint/suspicious/noThenProperty: the keyword is JSON Schema's.
  return { if: condition, then: consequence };
}

/** A placeholder may stand for any value. */
function allowPlaceholder(schema: JsonSchema): object {
  const { description, anyOf, ...rest } = allowPlaceholdersInside(schema);
  const choices = anyOf ?? [rest];
  const takesText = (schema.anyOf ?? [schema]).some((choice) => isAnyText(choice));
  return takesText ? allowPlaceholdersInside(schema) : { description, anyOf: [...choices, placeholder] };
}

function allowPlaceholdersInside(
  schema: JsonSchema,
): Record<string, unknown> & { anyOf?: object[]; properties?: object } {
  const { anyOf, items, properties, additionalProperties, required, ...rest } = schema;
  return {
    ...rest,
    anyOf: anyOf?.map(allowPlaceholdersInside),
    items: items && allowPlaceholder(items),
    properties:
      properties &&
      Object.fromEntries(Object.entries(properties).map(([name, each]) => [name, allowPlaceholder(each)])),
    required: required?.length ? required : undefined,
    additionalProperties:
      typeof additionalProperties === 'object'
        ? allowPlaceholder(additionalProperties)
        : additionalProperties,
  };
}

function isAnyText({ type, enum: choices, anyOf, maxLength }: JsonSchema): boolean {
  return !choices && !anyOf && maxLength === undefined && (type === undefined || type.includes('string'));
}
