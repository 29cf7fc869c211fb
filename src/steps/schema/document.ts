// Where a schema comes from: written in place, a file, or a module.
import { dirname, isAbsolute, join } from 'node:path';
import { configurationError, messageOf, StagerunError } from '../../errors.js';
import { copyOfMapping, type Mapping } from '../../yaml/mapping.js';
import { anything, either, isMapping, mapping, text } from '../../yaml/option.js';
import { parseYaml, readYamlFile } from '../../yaml/yaml-file.js';
import type { PlanContext } from '../step.js';
import { inside, type Locator } from './locator.js';
import { PythonObject } from './python-object.js';

/** A schema, the path of one, or a mapping with one of `from_yaml`, `from_json` and `import_from`. */
export const schemaSource = either(text, mapping(anything));

export const SOURCE_KEYS = ['from_yaml', 'from_json', 'import_from'] as const;

export interface SchemaDocument {
  readonly value: unknown;
  readonly locate: Locator;
  /** The folder that its paths are relative to, itself relative to the params file. */
  readonly folder: string;
  /** The same for the same schema, however it was reached. */
  readonly identity: unknown;
}

export type SchemaContext = Pick<PlanContext, 'dependOn' | 'importExport'>;

export async function openDocument(
  source: unknown,
  { locate, folder }: Pick<SchemaDocument, 'locate' | 'folder'>,
  context: SchemaContext,
): Promise<SchemaDocument> {
  if (typeof source === 'string') return openFile(source, folder, context);
  const key = SOURCE_KEYS.find((candidate) => isMapping(source) && candidate in source);
  if (key === undefined || !isMapping(source)) return { value: source, locate, folder, identity: source };
  const [extra] = Object.keys(source).filter((other) => other !== key);
  if (extra !== undefined) {
    const hint = `to add to that schema, write extends: {${key}: …} beside "${extra}"`;
    throw configurationError(`"${key}" cannot be given with "${extra}"`, {
      hint,
      at: [extra],
      mention: extra,
    });
  }
  const reference = source[key];
  if (typeof reference !== 'string') throw configurationError(`"${key}" must be text`, { at: [key] });
  if (key !== 'import_from') return openFile(reference, folder, context);
  const value = await context.importExport(reference);
  if (value instanceof PythonObject) {
    throw configurationError(`${reference} is in Python, but this needs a schema that stagerun can read`, {
      hint: "save it to a file, as pandera's to_yaml does, and name that",
      at: [key],
    });
  }
  return { value, locate: locatorInModule(reference, inside(locate, key)), folder: '.', identity: value };
}

/** What a document holds, once a function in it has been called with `options`. */
export async function contentOf({ value }: SchemaDocument, options: Mapping = {}): Promise<unknown> {
  if (typeof value !== 'function') return value;
  try {
    return await value(copyOfMapping(options));
  } catch (error) {
    if (error instanceof StagerunError) throw error;
    throw configurationError(`the function that makes the schema failed: ${messageOf(error)}`);
  }
}

/** As in pandera, the text of a schema may stand in place of its path. */
export function isSchemaText(written: string): boolean {
  return /\n|^\s*\{/.test(written);
}

function openFile(written: string, folder: string, context: SchemaContext): SchemaDocument {
  if (isSchemaText(written)) {
    const file = parseYaml(written, 'the schema');
    return { value: file.writtenAt([]), locate: file.locate, folder, identity: written };
  }
  const name = folder === '.' || isAbsolute(written) ? written : join(folder, written).replaceAll('\\', '/');
  const path = context.dependOn(name);
  const file = readYamlFile(path, name);
  return {
    value: file.writtenAt([]),
    locate: file.locate,
    folder: dirname(name.replaceAll('\\', '/')),
    identity: path,
  };
}

/** An object has no lines, so its keys go in the message. */
function locatorInModule(reference: string, locate: Locator): Locator {
  return ({ at = [], mention: _, ...problem }) =>
    locate({
      ...problem,
      message: `${problem.message} (in ${reference}${at.length > 0 ? `, at ${at.join('.')}` : ''})`,
    });
}
