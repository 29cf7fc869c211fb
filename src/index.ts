export { StagerunError } from './errors.js';
export { generateNhsNumbers } from './uk/generate.js';
export {
  type NhsNumberOptions,
  type NhsNumberVerdict,
  normaliseNhsNumber,
  validateNhsNumber,
} from './uk/nhs-number.js';
export type { NhsRegion } from './uk/regions.js';
