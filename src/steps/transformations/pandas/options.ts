// Options that several pandas methods share.
import { configurationError, type StagerunError } from '../../../errors.js';
import type { Frame } from '../../../frame/frame.js';
import { flag, oneOf, optional } from '../../../yaml/option.js';

export const inplace = optional(flag, 'No effect: the result always takes the place of the table.');
export const copy = optional(flag, 'No effect.');
export const ignore_index = optional(flag, 'As a reset_index step afterwards, which changes no values.');

export function ignoringIndex(frame: Frame, ignores: boolean | undefined): Frame {
  return ignores ? frame.withIndex([]) : frame;
}

export const axis = oneOf(0, 1, 'index', 'rows', 'columns');
export const rowAxis = optional(oneOf(0, 'index', 'rows'), 'Only down the rows, which is the default.');

export function isColumnAxis(given: string | number | undefined): boolean {
  return given === 1 || given === 'columns';
}

export function noRowLabels(option: string, hint: string): StagerunError {
  return configurationError(`"${option}" names rows by their labels here, but a table has no index`, {
    hint,
    at: [option],
  });
}
