// Makes the checks that look at another table hold for the rows that are kept, and not only for those that came.
import { StagerunError } from '../../errors.js';
import { call } from '../../frame/expression/tree.js';
import type { Frame } from '../../frame/frame.js';
import { counted } from '../../messages.js';
import type { RunContext, Tables } from '../step.js';
import { RowVerdicts } from './boolean-results.js';
import { type Finding, findAll, type RowFinding } from './count-failures.js';
import { inOneType } from './key-match.js';
import { DROPPED, type Fates, findOrphans, KEPT, type Link, QUARANTINED, removedRows } from './orphans.js';
import type { Policy } from './policy.js';
import { countFailing, fatesUnder, withoutFailing } from './removal.js';
import { type ParentKey, passesEveryRow, type RowRule } from './rule.js';
import { exceededLimits, statusOf } from './status.js';
import type { Task } from './validation.js';
import { showing, View } from './view.js';

/** What the checks of a round found in one table. */
export interface Inspected {
  readonly view: View;
  readonly rows: number;
  readonly findings: readonly Finding[];
}

/** A check for parents from an earlier round. It holds no frame, which would keep that round's rows in memory. */
interface EarlierCheck {
  readonly table: string;
  readonly task: Pick<Task, 'check' | 'name' | 'columns' | 'dimension' | 'policy' | 'when'>;
  readonly rule: Pick<RowRule, 'columns' | 'counterparts'> & { readonly parent: ParentKey };
}

const earlierChecks = new WeakMap<object, readonly EarlierCheck[]>();

/** A table that the round does not check is in the result only if an earlier check now fails in it. */
export async function holdAcrossTables(
  tables: Tables,
  given: ReadonlyMap<string, Inspected>,
  context: RunContext,
): Promise<Map<string, Inspected>> {
  const earlier = earlierChecks.get(context.stage) ?? [];
  const looksAcross = [...given.values()].some(({ findings }) => findings.some(({ task }) => task.across));
  if (!looksAcross && earlier.length === 0) return new Map(given);
  const inspected = await withOrphans(tables, given, earlier, context);
  const remembered: EarlierCheck[] = [];
  for (const [key, table] of inspected) {
    remembered.push(...(await checksToRemember(key, table)));
    inspected.set(key, { ...table, findings: await judgedAgain(key, inspected, context) });
  }
  const isRepeated = ({ table, rule }: EarlierCheck) =>
    remembered.some((other) => other.table === table && other.rule.parent === rule.parent);
  earlierChecks.set(context.stage, [...earlier.filter((check) => !isRepeated(check)), ...remembered]);
  return inspected;
}

function failingRows(findings: readonly Finding[]): RowFinding[] {
  return findings.filter((finding) => 'rule' in finding).filter(({ failed }) => failed > 0);
}

/** The findings whose rows are taken out. */
async function removing({ view, findings }: Inspected): Promise<RowFinding[]> {
  const failing = failingRows(findings);
  const exceeded = await exceededLimits(view, findings, failing);
  return failing.filter((finding) => ['dropped', 'quarantined'].includes(statusOf(finding, exceeded)));
}

async function withOrphans(
  tables: Tables,
  given: ReadonlyMap<string, Inspected>,
  earlier: readonly EarlierCheck[],
  context: RunContext,
): Promise<Map<string, Inspected>> {
  const removers = new Map<string, RowFinding[]>();
  for (const [key, table] of given) removers.set(key, await removing(table));
  const losesRows = (key: string) => Boolean(removers.get(key)?.length);
  if (![...given.keys()].some(losesRows)) return new Map(given);

  const all = new Map<string, Inspected>();
  for (const [key, frame] of tables) all.set(key, given.get(key) ?? (await unchecked(frame.named(key))));
  const resumed = new Set<Finding>();
  for (const check of earlier) {
    const table = all.get(check.table);
    const finding = table && (await resume(check, table, tables.get(check.rule.parent.table)));
    if (finding) {
      resumed.add(finding);
      all.set(check.table, { ...table, findings: [...table.findings, finding] });
    } else if (losesRows(check.rule.parent.table)) warnOfLost(check, context);
  }

  const links = new Map<Finding, Link>();
  for (const [key, { findings }] of all) {
    for (const finding of findings) {
      if (!('rule' in finding) || !finding.rule.parent) continue;
      const link = linkOf(finding.task, finding.rule.parent, context.table(finding.rule.parent.table));
      // Past its max_failures, a check removes nothing.
      const keepsRows = finding.failed > 0 && !removers.get(key)?.includes(finding);
      links.set(finding, keepsRows ? { ...link, fate: KEPT } : link);
    }
  }
  if (![...links.values()].some(({ parent }) => losesRows(parent.key))) return new Map(given);
  let found = await followLinks(all, links, removers);
  const stopped = await pastLimits(found);
  if (stopped.size > 0) {
    // Orphans may have pushed checks past their max_failures. Those remove nothing, so their rows' children stay.
    const stops = (key: string, { task }: Finding) => stopped.get(key)?.has(task.policy.maxFailures);
    const again = await followLinks(
      all,
      new Map(
        [...links].map(([one, link]) => [one, stops(link.child.key, one) ? { ...link, fate: KEPT } : link]),
      ),
      new Map([...removers].map(([key, own]) => [key, own.filter((one) => !stops(key, one))])),
    );
    // In a cycle it is the children that pass the limit, and that must still fail the stage.
    if ((await pastLimits(again)).size === 0)
      for (const [key, table] of found) if (stopped.has(key)) again.set(key, table);
    found = again;
  }
  for (const [key, table] of found) {
    const findings = table.findings.filter((finding) => !resumed.has(finding));
    if (findings.length > 0 || given.has(key)) found.set(key, { ...table, findings });
    else found.delete(key);
  }
  return found;
}

/** The limits that are exceeded, for each table that has any. */
async function pastLimits(tables: ReadonlyMap<string, Inspected>) {
  const past = new Map<string, ReadonlyMap<Policy['maxFailures'], string>>();
  for (const [key, { view, findings }] of tables) {
    const exceeded = await exceededLimits(view, findings, failingRows(findings));
    if (exceeded.size > 0) past.set(key, exceeded);
  }
  return past;
}

/** The tables, with each link's orphans among the failures of its check. */
async function followLinks(
  all: ReadonlyMap<string, Inspected>,
  links: ReadonlyMap<Finding, Link>,
  removers: ReadonlyMap<string, RowFinding[]>,
): Promise<Map<string, Inspected>> {
  const linked = [...links.values()];
  const fates = new Map<string, Fates>();
  for (const [key, { view, rows }] of all)
    if (linked.some(({ child, parent }) => child.key === key || parent.key === key))
      fates.set(key, await fatesUnder(view, rows, removers.get(key) ?? []));
  const causes = await findOrphans(linked, fates);

  const found = new Map<string, Inspected>();
  for (const [key, table] of all) {
    const findings = table.findings.map((finding) => {
      const link = links.get(finding);
      const cause = link && causes.get(link);
      if (link && cause?.some(Boolean) && 'rule' in finding)
        return failingToo(finding, cause, link.parent.key);
      return finding;
    });
    found.set(key, { ...table, findings });
  }
  return found;
}

async function unchecked(frame: Frame): Promise<Inspected> {
  return { view: View.of(frame), rows: await frame.count(), findings: [] };
}

function linkOf({ frame, when, policy }: Task, key: ParentKey, table: Frame): Link {
  const parent = table.named(key.table).groupBy([]);
  return {
    child: frame,
    parent,
    on: key.columns.map(([ours, theirs]) => inOneType(frame.field(ours), parent.field(theirs))),
    when,
    fate: { error: KEPT, warn: KEPT, drop: DROPPED, quarantine: QUARANTINED }[policy.action],
  };
}

function failingToo(finding: RowFinding, causes: Fates, parent: string): RowFinding {
  const [orphans, verdicts] = [removedRows(causes), new RowVerdicts()];
  for (const row of orphans)
    verdicts.fail(
      row,
      `its row in table "${parent}" was ${causes[row] === DROPPED ? 'dropped' : 'quarantined'}`,
    );
  const { frame = finding.frame, fails, detail = null } = verdicts.ruleFor(finding.frame, '');
  return {
    ...finding,
    frame,
    fails: call('or', finding.fails, fails),
    failed: finding.failed + orphans.length,
    rule: { ...finding.rule, reason: call('coalesce', detail, finding.rule.reason) },
  };
}

async function checksToRemember(table: string, { view, findings }: Inspected): Promise<EarlierCheck[]> {
  const ofRows = findings.filter((finding) => 'rule' in finding);
  const policies = new Map<Policy['maxFailures'], Policy['maxFailures']>();
  const checks: EarlierCheck[] = [];
  for (const { task, rule } of ofRows) {
    const { parent, columns, counterparts } = rule;
    if (!parent) continue;
    const limit = task.policy.maxFailures;
    if (limit && !policies.has(limit)) {
      const sharing = ofRows.filter((other) => other.task.policy.maxFailures === limit);
      const used = await countFailing(
        view,
        sharing.filter(({ failed }) => failed > 0),
      );
      const left = limit.rowsOf(Math.max(...sharing.map(({ rows }) => rows))) - used;
      const written =
        used > 0 ? `${limit.written}, less ${counted(used, 'row')} that failed earlier` : limit.written;
      policies.set(limit, { written, rowsOf: () => left });
    }
    const { check, name, dimension, when } = task;
    const policy = { ...task.policy, maxFailures: policies.get(limit) };
    checks.push({
      table,
      task: { check, name, columns: task.columns, dimension, when, policy },
      rule: { parent, columns, counterparts },
    });
  }
  return checks;
}

/** The check, with no failure yet, on the tables as they are now. There is none if steps have changed them too much. */
async function resume(
  check: EarlierCheck,
  { view, rows }: Inspected,
  parent: Frame | undefined,
): Promise<RowFinding | undefined> {
  if (!parent) return undefined;
  const frame = view.rows;
  const task: Task = { ...check.task, frame, locate: (problem) => problem, rules: () => [] };
  try {
    const link = linkOf(task, check.rule.parent, parent);
    frame.join(link.parent, { type: 'semi', on: link.on });
    return {
      task,
      frame,
      columns: check.rule.columns ?? task.columns,
      rows: task.when ? await frame.filter(task.when).count() : rows,
      rule: { ...passesEveryRow, ...check.rule },
      fails: passesEveryRow.fails,
      failed: 0,
    };
  } catch (error) {
    if (error instanceof StagerunError) return undefined;
    throw error;
  }
}

function warnOfLost({ table, task, rule }: EarlierCheck, { log }: RunContext): void {
  log.warn({
    message: `rows of table "${rule.parent.table}" are removed after the ${task.check} check of "${table}", whose table or columns have changed since`,
    hint: 'repeat that check in "validations", so that it holds for what is written',
  });
}

/** A verdict on two whole tables, such as that of `split_ratio`, is given anew if either loses rows. */
async function judgedAgain(
  key: string,
  inspected: ReadonlyMap<string, Inspected>,
  context: RunContext,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const finding of inspected.get(key)?.findings ?? []) {
    const { task } = finding;
    const across = 'verdict' in finding && !finding.isMistake ? task.across : undefined;
    const removers = new Map<string, RowFinding[]>();
    for (const [name, table] of inspected)
      if (across && [key, ...across.tables].includes(name)) removers.set(name, await removing(table));
    if (!across || [...removers.values()].flat().length === 0) {
      findings.push(finding);
      continue;
    }
    const kept = (name: string, frame: Frame) =>
      showing(withoutFailing(View.of(frame), removers.get(name) ?? []), frame.names);
    const rows = kept(key, task.frame);
    const again = across.on(rows, (name) => kept(name, context.table(name).groupBy([])));
    findings.push(...(await findAll(rows, [{ ...task, ...again }], context)).findings);
  }
  return findings;
}
