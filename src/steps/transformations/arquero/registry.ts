import type { Transformation } from '../transformation.js';
import { assign } from './assign.js';
import { concat, union } from './concat.js';
import { dedupe } from './dedupe.js';
import { derive } from './derive.js';
import { filter } from './filter.js';
import { fold } from './fold.js';
import { groupby, ungroup } from './groupby.js';
import { impute } from './impute.js';
import { except, intersect } from './intersect.js';
import { antijoin, cross, join, joinFull, joinLeft, joinRight, semijoin } from './join.js';
import { lookup } from './lookup.js';
import { orderby, unorder } from './orderby.js';
import { pivot } from './pivot.js';
import { reify } from './reify.js';
import { relocate } from './relocate.js';
import { count, rollup } from './rollup.js';
import { sample } from './sample.js';
import { select } from './select.js';
import { slice } from './slice.js';
import { spread } from './spread.js';
import { unroll } from './unroll.js';

/** The methods of arquero's table that YAML can express. `rename` is with the pandas methods. */
export const arqueroVerbs: readonly Transformation[] = [
  filter,
  derive,
  select,
  relocate,
  orderby,
  unorder,
  groupby,
  ungroup,
  rollup,
  count,
  dedupe,
  sample,
  slice,
  impute,
  fold,
  pivot,
  spread,
  unroll,
  lookup,
  join,
  joinLeft,
  joinRight,
  joinFull,
  cross,
  semijoin,
  antijoin,
  concat,
  union,
  intersect,
  except,
  assign,
  reify,
];
