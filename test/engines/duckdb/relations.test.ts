import { test } from 'vitest';
import { duckDb } from '../../support/duckdb.js';
import { expectRandomRelationsToAgree } from '../random-relations.js';
import { runs } from './agreement.js';

test('random relations give the same rows on both engines', () =>
  expectRandomRelationsToAgree(duckDb, runs(60)));
