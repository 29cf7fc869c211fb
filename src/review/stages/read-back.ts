import { findFormat } from '../../formats/formats.js';
import type { Output } from '../../plan/plan.js';
import type { Mapping } from '../../yaml/mapping.js';

/** The options of `load` that read an output as it was written. Nothing that the stage decided is detected again. */
export function readBackOptions({ format, options }: Output): Mapping {
  if (!findFormat(format)) return {};
  const { header, na_rep = '', sep, decimal, date_format, orient, lines } = options;
  const cells = {
    header: header === false ? null : 0,
    keep_default_na: false,
    na_values: na_rep === '' ? undefined : [na_rep],
  };
  const text = {
    ...cells,
    decimal: decimal ?? '.',
    thousands: '',
    date_format,
    skipinitialspace: false,
  };
  const byFormat: Readonly<Record<string, Mapping>> = {
    csv: { ...text, sep: sep ?? ',' },
    tsv: { ...text, sep: sep ?? '\t' },
    json: { orient, lines },
    jsonl: { orient, lines },
    xlsx: cells,
  };
  return Object.fromEntries(
    Object.entries({ format, ...byFormat[format] }).filter(([, value]) => value !== undefined),
  );
}
