import { type ColumnTable, escape as plainFunction } from 'arquero';
import { bandOf } from './bands.js';

export function addAgeBand(visits: ColumnTable): ColumnTable {
  return visits.derive({ age_band: plainFunction((visit: { age: number }) => bandOf(visit.age)) });
}
