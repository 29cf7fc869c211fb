// Whether the checks stopped the stage, or let it through, as a test expects.
import type { Stage, StepEntry } from '../../config/stage.js';
import type { Problem } from '../../errors.js';
import { Gate } from '../../gate/gate.js';
import { nearest, quoted } from '../../messages.js';
import { failureTable } from '../../run/report/failure-table.js';
import { hasId } from '../../steps/step.js';
import { validations } from '../../steps/validations/registry.js';
import type { CheckReport } from '../../steps/validations/report-format.js';

/** `wanted` is the test's `expect_failure`. */
export function expectChecks(
  results: readonly CheckReport[],
  wanted: string | undefined,
  stage: Stage,
): Problem | undefined {
  const failed = results.filter(({ status }) => status === 'failed');
  const labels = (checks: readonly CheckReport[]) => [
    ...new Set(checks.map(({ name, check }) => name ?? check)),
  ];
  const table = failureTable(results);
  if (wanted === undefined)
    return failed.length > 0
      ? { message: `the stage was stopped by ${quoted(labels(failed))}`, hint: table.join('\n') }
      : undefined;

  const isWanted = checksCalled(wanted, stage);
  if (failed.some(isWanted)) return undefined;
  const ran = results.filter(isWanted);
  const meant = nearest(wanted, [...labels(results), ...results.map(({ check }) => check)]);
  const others = meant
    ? `did you mean "${meant}"?`
    : results.length > 0
      ? `those that did are ${quoted(labels(results))}`
      : 'none did';
  const notes = [
    ...(ran.length === 0 ? [`no check "${wanted}" ran; ${others}`] : []),
    ...(ran.some(({ status }) => status !== 'passed')
      ? [`"${wanted}" found problems, but its "on_failure" or "max_failures" lets the stage go on`]
      : []),
  ];
  return {
    message: `"${wanted}" should stop the stage, but ${failed.length > 0 ? `${quoted(labels(failed))} did` : 'the stage passed'}`,
    hint: [...notes, ...table].join('\n') || undefined,
    at: ['expect_failure'],
  };
}

/** Results go by the function of a `custom` check, and by the rules of a `validate_schema`, rather than by those ids. */
function checksCalled(wanted: string, stage: Stage): (result: CheckReport) => boolean {
  const idOf = (written: string) => validations.find((each) => hasId(each, written))?.id ?? written;
  const entries = stage.validations.flatMap((entry) => entry ?? []);
  const reportedAs = (entry: StepEntry) => (entry.id === 'custom' ? entry.import_from : idOf(entry.id));
  const own = entries.filter(({ id }) => idOf(id) === idOf(wanted)).map(reportedAs);
  const isSchemaRule = (check: string) => !entries.some((entry) => reportedAs(entry) === check);
  return ({ check, name }) =>
    [wanted, idOf(wanted), ...own].includes(check) ||
    name === Gate.current().name(wanted) ||
    (own.includes('validate_schema') && isSchemaRule(check));
}
