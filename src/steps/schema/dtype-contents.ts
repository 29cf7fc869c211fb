import { type Mapping, orderedMapping } from '../../yaml/mapping.js';

/** What a dtype such as `List(Int64)`, `Struct({'a': String})` or `Enum(categories=['x'])` says, as a column's keys. */
export function contentsOf(spelling: string): Mapping {
  const [, kind = '', inner = ''] =
    /^(?:\w+\.)?(\w+)[[(<](.*)[\])>](?:\[pyarrow\])?$/s.exec(
      spelling.replace(/(?:(?<=>)\[\d+\])?\[pyarrow\]$/, ''),
    ) ?? [];
  const part = (dtype: string) => ({ dtype: dtype.trim(), nullable: true });
  switch (kind.toLowerCase()) {
    case 'list':
    case 'large_list':
    case 'fixed_size_list':
    case 'array': {
      const [item = '', shape = ''] = splitAtCommas(inner);
      // polars names the innermost type, whatever the number of dimensions.
      const [, ...deeper] = shape.match(/\d+/g) ?? [];
      const dtype = deeper.reduce((inside) => `List(${inside})`, item.replace(/^(?:item|element): /, ''));
      return { items: part(dtype) };
    }
    case 'struct': {
      const members = splitAtCommas(inner.replace(/^\{(.*)\}$/s, '$1')).map((member) => {
        const [, , quoted, bare, dtype = ''] = /^\s*(?:(['"])(.*?)\1|([^:]*)):(.*)$/s.exec(member) ?? [];
        return [quoted ?? bare ?? member, part(dtype)] as const;
      });
      return { fields: orderedMapping(members) };
    }
    case 'enum': {
      const categories = splitAtCommas(inner.replace(/^(?:categories=)?\[(.*)\]$/s, '$1'));
      return { isin: categories.map((category) => category.trim().slice(1, -1).replace(/\\(.)/g, '$1')) };
    }
    default:
      return {};
  }
}

/** Commas inside brackets or quotes do not count. */
function splitAtCommas(text: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|./gs)) {
    if (/^[[({<]$/.test(token)) depth++;
    if (/^[\])}>]$/.test(token)) depth--;
    if (token === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts.filter((part) => part.trim() !== '');
}
