import { checks } from './checks/registry.js';
import { validateSchema } from './schemas/validate-schema.js';
import type { Validation } from './validation.js';

export const validations: readonly Validation[] = [validateSchema, ...checks];
