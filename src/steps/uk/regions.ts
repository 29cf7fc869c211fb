import { configurationError } from '../../errors.js';
import { call, type Expression, firstOf } from '../../frame/expression/tree.js';
import { suggest } from '../../messages.js';

export type Range = readonly [first: number, last: number];

const REGIONS = [
  'scotland',
  'northern_ireland',
  'england_wales_iom',
  'reserved',
  'eire',
  'synthetic',
  'unallocated',
] as const;

export const REGION_NAMES = [...REGIONS, 'england', 'wales', 'isle_of_man'] as const;

/** Who issues an NHS number. */
export type NhsRegion = (typeof REGIONS)[number];

/** A region, or one of the three nations that share `england_wales_iom`. */
export type NhsRegionName = (typeof REGION_NAMES)[number];

const RANGES: Readonly<Record<NhsRegion, readonly Range[]>> = {
  scotland: [[100_000_000, 3_112_999_999]],
  northern_ireland: [[3_200_000_000, 3_999_999_999]],
  england_wales_iom: [
    [4_000_000_000, 4_999_999_999],
    [6_000_000_000, 7_999_999_999],
  ],
  reserved: [[5_000_000_000, 5_999_999_999]],
  eire: [[8_000_000_000, 8_599_999_999]],
  synthetic: [[9_000_000_000, 9_999_999_999]],
  unallocated: [
    [0, 99_999_999],
    [3_113_000_000, 3_199_999_999],
    [8_600_000_000, 8_999_999_999],
  ],
};

export function regionNamed(name: string): NhsRegion {
  const known = REGION_NAMES.find((candidate) => candidate === name);
  if (known === undefined) {
    throw configurationError(`there is no region "${name}"`, {
      hint: suggest(name, REGION_NAMES, 'regions'),
    });
  }
  return REGIONS.find((region) => region === known) ?? 'england_wales_iom';
}

export function rangesOf(region: NhsRegionName): readonly Range[] {
  return RANGES[regionNamed(region)];
}

export function isFrom(number: Expression, regions: readonly NhsRegionName[]): Expression {
  const within = ([first, last]: Range): Expression =>
    call('and', call('less_or_equal', number, last), call('greater_or_equal', number, first));
  return call('or', ...regions.flatMap(rangesOf).map(within));
}

export function regionOf(number: Expression): Expression {
  return firstOf(REGIONS.map((region) => [isFrom(number, [region]), region]));
}
