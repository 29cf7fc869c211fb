import { either, flag, number, text } from '../../../yaml/option.js';

/** YAML reads a code such as `999` as a number. */
export const code = either(text, number(), flag);
