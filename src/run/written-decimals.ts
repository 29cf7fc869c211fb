// CSV, JSON and Excel have no decimal type.
import type { DataFile } from '../formats/format.js';
import { findFormat } from '../formats/formats.js';
import { isLongDecimal, mayBeLong } from '../frame/expression/too-many-digits.js';
import { byType, call, cast, column, type Expression, summary } from '../frame/expression/tree.js';
import { digitsOf, type Field, isDecimal } from '../frame/expression/types.js';
import type { Frame } from '../frame/frame.js';
import type { Relation } from '../frame/relation.js';

/**
 * The rows for a file. Where it has no decimals, they are the floats that print as them. A column in which a value has
 * no such float is text with all its places, so that no reader rounds it.
 */
export async function relationFor(
  frame: Frame,
  file: Pick<DataFile, 'format' | 'options'>,
): Promise<Relation> {
  const decimals = frame.fields.filter(({ type }) => isDecimal(type));
  if (decimals.length === 0 || /^(?:parquet|arrow)$/.test(findFormat(file.format)?.name ?? ''))
    return frame.visible;
  const wide = decimals.filter(({ type }) => mayBeLong(type));
  const hasLong = await frame.summarise(
    wide.map(({ name }) => summary('max', byType([column(name)], isLongDecimal))),
  );
  const { decimal: mark } = file.options;
  const written = (field: Field): Expression => {
    if (!hasLong[wide.indexOf(field)]) return cast(column(field.name), 'float');
    const text = call('decimal_text', column(field.name), digitsOf(field.type).scale);
    return typeof mark === 'string' ? call('replace_all', text, '.', mark) : text;
  };
  return frame.derive(decimals.map((field) => [field.name, written(field)])).visible;
}
