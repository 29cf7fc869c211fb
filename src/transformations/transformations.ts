import type { Transformation } from './transformation.js';

/** Every transformation but `custom`. A built-in comes before an arquero method of the same name. */
export const transformations: readonly Transformation[] = [];
