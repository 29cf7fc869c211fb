// The codes that a `lookup` accepts from its file: all of them, or some terms of a hierarchy and all below those.
import { configurationError } from '../../../errors.js';
import { call, column } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import { columnOf, tableOf, vectorNamed } from '../../../frame/table/table.js';
import { quoted } from '../../../messages.js';
import { type DataValue, toList } from '../../../yaml/option.js';

export interface CodeFileOptions {
  readonly lookup_column?: string | number;
  readonly parent_column?: string | number;
  readonly under?: DataValue | readonly DataValue[];
}

type Children = ReadonlyMap<string, ReadonlySet<string>>;

/** A frame with one column, `code`, for the column `checked`. `file` is all text, and its key is its path. */
export async function acceptedCodes(
  file: Frame,
  checked: string,
  { lookup_column, parent_column, under }: CodeFileOptions,
  isSensitive = false,
): Promise<Frame> {
  const name = String(lookup_column ?? (file.has(checked) ? checked : file.names[0]));
  const code = ['code', call('trim', column(name))] as const;
  if (parent_column === undefined) return file.select([code]);
  if (String(parent_column) === name)
    throw configurationError(`column "${name}" of ${file.key} would hold both the codes and their parents`, {
      hint: 'name the column of codes in "lookup_column"',
    });
  const children = await childrenIn(
    file.select([code, ['parent', call('trim', column(String(parent_column)))]]),
  );
  const cycle = cycleIn(children);
  if (cycle) {
    const terms = isSensitive ? '' : `: each of ${quoted(cycle)} is below itself`;
    throw configurationError(`the hierarchy in ${file.key} has a cycle${terms}`, {
      hint: `fix column "${parent_column}", and leave it empty for a term at the top`,
    });
  }
  const terms = new Set(toList(under).map((term) => String(term).trim()));
  const unknown = [...terms].filter((term) => !children.has(term));
  if (unknown.length > 0)
    throw configurationError(`"under" names ${quoted(unknown)}, which ${file.key} does not have`, {
      hint: `write a term as column "${name}" or "${parent_column}" has it`,
    });
  for (const term of terms) for (const child of children.get(term) ?? []) terms.add(child);
  return file.from(tableOf([columnOf({ name: 'code', type: 'string' }, [...terms])]));
}

/** Every term is a key, even one that is only named as a parent. */
async function childrenIn(pairs: Frame): Promise<Children> {
  const children = new Map<string, Set<string>>();
  const entryOf = (term: string) => {
    const entry = children.get(term) ?? new Set<string>();
    children.set(term, entry);
    return entry;
  };
  for await (const batch of pairs.batches()) {
    const [codes, parents] = [vectorNamed(batch, 'code'), vectorNamed(batch, 'parent')];
    for (let row = 0; row < batch.rowCount; row++) {
      const [code, parent] = [codes.get(row), parents.get(row)];
      if (!code) continue;
      entryOf(String(code));
      if (parent) entryOf(String(parent)).add(String(code));
    }
  }
  return children;
}

/** The terms of one cycle. It keeps its own stack, since a hierarchy may be deeper than JavaScript's. */
function cycleIn(children: Children): string[] | undefined {
  const isOnPath = new Map<string, boolean>();
  const path: { readonly term: string; readonly rest: Iterator<string> }[] = [];
  const enter = (term: string) => {
    isOnPath.set(term, true);
    path.push({ term, rest: (children.get(term) ?? []).values() });
  };
  for (const start of children.keys()) {
    if (!isOnPath.has(start)) enter(start);
    for (let last = path.at(-1); last; last = path.at(-1)) {
      const next = last.rest.next();
      if (next.done) {
        isOnPath.set(last.term, false);
        path.pop();
      } else if (isOnPath.get(next.value)) {
        const terms = path.map(({ term }) => term);
        return terms.slice(terms.indexOf(next.value));
      } else if (!isOnPath.has(next.value)) enter(next.value);
    }
  }
  return undefined;
}
