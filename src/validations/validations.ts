import { checks } from './checks.js';
import type { Validation } from './validation.js';

export const validations: readonly Validation[] = [...checks];
