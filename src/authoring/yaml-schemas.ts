// The schemas that a project keeps in YAML or JSON, for `stagerun types`.
import { basename, extname, posix, resolve } from 'node:path';
import type { Params } from '../config/params.js';
import { readStages } from '../config/read-stages.js';
import type { Stage } from '../config/stage.js';
import { type KeyPath, rejectMistakes } from '../errors.js';
import type { Modules } from '../modules/modules.js';
import { isSchemaText } from '../steps/schema/document.js';
import { loadSchema } from '../steps/schema/load-schema.js';
import { inside, type Locator, Mistakes } from '../steps/schema/locator.js';
import type { DeclaredSchema } from '../steps/schema/typed/declarations.js';
import { hasId } from '../steps/step.js';
import { checks } from '../steps/validations/checks/registry.js';
import { policyOptions } from '../steps/validations/policy.js';
import { validateSchema } from '../steps/validations/schemas/validate-schema.js';
import { childOf } from '../yaml/mapping.js';

interface Mention {
  readonly source: unknown;
  readonly label: string;
  readonly locate: Locator;
}

/** Those that the stages and their functions name, and the files in `extraPaths`. Throws every mistake in them. */
export async function yamlSchemas(
  params: Params,
  modules: Modules,
  extraPaths: readonly string[],
): Promise<DeclaredSchema[]> {
  const mistakes = new Mistakes();
  const mentions: Mention[] = extraPaths.map((source) => ({
    source,
    label: source,
    locate: (problem) => problem,
  }));
  for (const name of params.stageNames) {
    const { stages, problems } = readStages(params, name);
    mistakes.problems.push(...problems);
    for (const stage of stages)
      mentions.push(...mentionsIn(stage), ...(await mentionsInFunctions(stage, modules)));
  }
  const context = {
    dependOn: (path: string) => resolve(params.folder, path),
    importExport: (reference: string) => modules.importExport(reference),
  };
  const reading = { vocabulary: { checks, policyOptions }, mistakes };
  const found = new Map<string, DeclaredSchema | undefined>();
  for (const { source, label, locate } of mentions) {
    const path = pathOf(source);
    const identity = path === undefined ? JSON.stringify([label, source]) : posix.normalize(path);
    const known = found.get(identity);
    const schema = found.has(identity) ? known?.schema : await loadSchema(source, locate, context, reading);
    const paths = [...new Set([...(known?.paths ?? []), ...(path === undefined ? [] : [identity, path])])];
    found.set(
      identity,
      schema && { schema, paths, label: path === undefined ? label : basename(path, extname(path)) },
    );
  }
  rejectMistakes(mistakes.problems);
  return [...found.values()].filter((declared) => declared !== undefined);
}

function pathOf(source: unknown): string | undefined {
  const path = childOf(source, 'from_yaml') ?? childOf(source, 'from_json') ?? source;
  return typeof path === 'string' && !isSchemaText(path) ? path : undefined;
}

function mentionsIn(stage: Stage): Mention[] {
  const mention = (source: unknown, role: string, ...at: KeyPath): Mention[] =>
    source === undefined || childOf(source, 'import_from') !== undefined
      ? []
      : [
          {
            source,
            label: `${stage.name} ${role}`,
            locate: inside((problem) => stage.locate(problem), ...at),
          },
        ];

  return [
    ...stage.loads.flatMap(({ schema, at }) => mention(schema, at.join(' '), ...at, 'schema')),
    ...stage.transformations.flatMap((step, index) =>
      ['input', 'output'].flatMap((role) =>
        mention(step?.[`${role}_schema`], role, 'transformations', index, `${role}_schema`),
      ),
    ),
    ...stage.validations.flatMap((step, index) =>
      (step && hasId(validateSchema, step.id) ? ['schema', 'from_yaml', 'from_json'] : []).flatMap((key) =>
        mention(step?.[key], '', 'validations', index, key),
      ),
    ),
  ];
}

async function mentionsInFunctions(stage: Stage, modules: Modules): Promise<Mention[]> {
  const mentions: Mention[] = [];
  for (const section of ['transformations', 'validations'] as const) {
    for (const [index, step] of stage[section].entries()) {
      const reference = step?.id === 'custom' ? step.import_from : undefined;
      if (typeof reference !== 'string') continue;
      // The types are wanted while a module is still being written. `check` reports what is wrong with it.
      const exported = await modules.importExport(reference).catch(() => undefined);
      if (typeof exported !== 'function') continue;
      const { input, output } = modules.userFunction(reference, exported).declared;
      const locate = inside((problem) => stage.locate(problem), section, index, 'import_from');
      mentions.push(
        ...[input, output].filter(pathOf).map((source) => ({ source, label: reference, locate })),
      );
    }
  }
  return mentions;
}
