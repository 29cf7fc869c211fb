import { posix } from 'node:path';
import type { Plan } from '../plan/plan.js';
import type { StageFiles } from './stage-files.js';

export function stageFilesOf({ stage, inputs, dependencies, outputs, products }: Plan): StageFiles {
  return {
    stage,
    inputs: inputs.map(({ name, keys: [key], glob }) => ({
      path: name,
      key,
      glob:
        glob === undefined
          ? undefined
          : { pattern: glob, folder: posix.dirname(`${glob.split(/[*?[{]/)[0]}x`) },
    })),
    dependencies: dependencies.map(({ name }) => name),
    outputs: [
      ...outputs.map(({ name, key }) => ({ path: name, key })),
      ...products.map(({ name }) => ({ path: name })),
    ],
  };
}
