import { test } from 'vitest';
import { runs } from '../engines/duckdb/agreement.js';
import { expectRandomRelationsToAgree } from '../engines/random-relations.js';
import { scatteredExecutor } from './scattered.js';

const { executor } = await scatteredExecutor();

test("random relations over scattered rows give the default engine's rows", () =>
  expectRandomRelationsToAgree(executor, { ...runs(12), endOnFailure: true }));
