import type { AddCommand } from './command.js';
import { addCheck } from './commands/check.js';
import { addDiff } from './commands/diff.js';
import { addExplain } from './commands/explain.js';
import { addGetConfig } from './commands/get-config.js';
import { addImportDqmarc } from './commands/import-dqmarc.js';
import { addInferSchema } from './commands/infer-schema.js';
import { addInit } from './commands/init.js';
import { addList } from './commands/list.js';
import { addNhs } from './commands/nhs.js';
import { addPreview } from './commands/preview.js';
import { addProfile } from './commands/profile.js';
import { addRun } from './commands/run.js';
import { addSteps } from './commands/steps.js';
import { addSynthesize } from './commands/synthesize.js';
import { addTest } from './commands/test.js';
import { addTypes } from './commands/types.js';
import { addUpdate } from './commands/update.js';
import { addValidate } from './commands/validate.js';

/** In the order of `--help`. */
export const commands: readonly AddCommand[] = [
  addInit,
  addRun,
  addCheck,
  addTest,
  addList,
  addGetConfig,
  addUpdate,
  addPreview,
  addExplain,
  addTypes,
  // Commands that need no params file.
  addDiff,
  addProfile,
  addInferSchema,
  addValidate,
  addSynthesize,
  addSteps,
  addNhs,
  addImportDqmarc,
];
