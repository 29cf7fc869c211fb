// What is wrong with the URLs and the Spark tables of a stage. Nothing here connects.
import { LOCAL_ONLY } from '../config/paths.js';
import { areNestedUrls, splitUrl } from '../config/urls.js';
import type { EngineName } from '../engines/engines.js';
import type { Problem } from '../errors.js';
import { type Plan, type PlannedFile, urlsRead, urlsWritten } from './plan.js';

/** `chosen` is the engine that the command names, in place of the stage's. */
export function engineMistakes(plan: Plan, chosen?: EngineName): Problem[] {
  const { stage, sources } = plan;
  if ((chosen ?? stage.engine) === 'spark') return [];
  const fix = chosen ? 'use --engine spark' : 'set "engine: spark"';
  const ofUrl = (verb: string) => (url: PlannedFile) => ({
    message: `only the Spark engine can ${verb} "${url.name}"`,
    hint: `${fix}; on other engines, ${LOCAL_ONLY}`,
    at: url.at,
  });
  const tables = sources
    .filter(({ source }) => source.kind === 'catalog')
    .map(({ name, load }) => ({
      message: `with no "connection", "${name}" is a table of Spark's, which only the Spark engine can read`,
      hint: `${fix}, or add the "connection" of its database`,
      at: [...load.at, 'table'],
    }));
  return [...urlsRead(stage).map(ofUrl('read')), ...tables, ...urlsWritten(plan).map(ofUrl('write'))].map(
    stage.locate,
  );
}

/** As `clashesIn`. Each URL is a folder that is replaced as a whole. */
export function urlClashes(plans: readonly Plan[]): Problem[] {
  const read = plans.flatMap(({ stage }) => urlsRead(stage));
  const written: PlannedFile[] = [];
  function mistakeIn({ name }: PlannedFile): Problem | undefined {
    const [input, other] = [read, written].map((urls) => urls.find((each) => areNestedUrls(each.name, name)));
    if (/^\/?$/.test(splitUrl(name)[1]))
      return {
        message: `an output cannot replace all of "${name}"`,
        hint: 'end the path with a folder of its own',
      };
    if (other?.name === name)
      return {
        message: `two outputs would be written to "${name}"`,
        hint: 'give each its own path, as with ${item}',
      };
    if (other)
      return {
        message: `the outputs "${other.name}" and "${name}" overlap`,
        hint: 'keep the one out of the other',
      };
    return (
      input && {
        message: `the output "${name}" and the input "${input.name}" overlap`,
        hint: 'write to another path; a rerun must find its inputs unchanged',
      }
    );
  }
  return plans.flatMap((plan) =>
    urlsWritten(plan).flatMap((url) => {
      const mistake = mistakeIn(url);
      written.push(url);
      return mistake ? plan.stage.locate({ ...mistake, at: url.at }) : [];
    }),
  );
}
