import { readFileSync } from 'node:fs';

const sample = (name) => readFileSync(new URL(`../../docs/sample/${name}.csv`, import.meta.url), 'utf8');

/** The tables that each step's `example` is written for. It applies to `visits`. */
export const exampleTables = { visits: sample('visits'), wards: sample('wards') };
