// The tables of a database that a stage writes.
import { isDeepStrictEqual } from 'node:util';
import { tableKey } from '../config/interpolation.js';
import { configurationError, type KeyPath, type Problem } from '../errors.js';
import { connectionName } from '../formats/databases/connection-option.js';
import { type Destination, faultInName, tableName } from '../formats/databases/write-options.js';
import { quoted } from '../messages.js';
import type { Plan } from './plan.js';

/** The key goes in after the name was split, so that a dot in it stays part of the name. */
export function destinationFor(key: string, written: Destination, at: KeyPath): Destination {
  const table = written.table.map((part) => part.replaceAll(tableKey.text, () => key));
  for (const part of table) {
    const fault = faultInName(part);
    if (fault)
      throw configurationError(`the name ${quoted([part])} ${fault}`, {
        hint: 'choose another',
        at: [...at, 'table'],
      });
  }
  return { ...written, table };
}

function destinationsIn(plans: readonly Plan[]) {
  return plans.flatMap(({ stage, outputs }) =>
    outputs.flatMap(({ destination, at }) => (destination ? { ...destination, stage, at } : [])),
  );
}

/** A transaction has one connection. Items may have one each, if they run one at a time. */
export function connectionClash(plans: readonly Plan[]): Problem | undefined {
  const [first, ...rest] = destinationsIn(plans);
  const other = rest.find(({ connection }) => !isDeepStrictEqual(connection, first?.connection));
  if (!first || !other) return undefined;
  const names = [first, other].map(({ connection }) => `"${connectionName(connection)}"`).join(' and ');
  return other.stage.locate({
    message: `one transaction cannot write to both ${names}`,
    hint:
      other.stage === first.stage
        ? 'write to each in a stage of its own'
        : 'run one item at a time, with --item or through DVC',
    at: [...other.at, 'connection'],
  });
}

/** Writes of one stage that would undo each other, or that one transaction cannot hold. */
export function destinationClashes(plans: readonly Plan[]): Problem[] {
  const problems = plans.flatMap((plan) => connectionClash([plan]) ?? []);
  const earlier = new Map<string, ReturnType<typeof destinationsIn>[number]>();
  for (const each of destinationsIn(plans)) {
    const name = JSON.stringify([each.connection, each.table]);
    const other = earlier.get(name);
    earlier.set(name, each);
    if (!other || (other.ifExists === 'append' && each.ifExists === 'append')) continue;
    const placeholder = other.stage === each.stage ? '${key}' : '${item}';
    problems.push(
      each.stage.locate({
        message: `table ${tableName(each)} would be written twice`,
        hint: `put ${placeholder} in its name, or set "if_exists: append"`,
        at: [...each.at, 'table'],
      }),
    );
  }
  return problems;
}
