import { readParams } from '../config/params.js';
import { otherToolOutputs } from '../dvc/other-tool-outputs.js';
import { jsonText } from '../frame/expression/cast.js';
import { Gate } from '../gate/gate.js';
import { Planner, type PlannerOptions } from '../plan/planner.js';

export function openPlanner(
  paramsFile: string | undefined,
  loadLibrary: PlannerOptions['loadLibrary'],
): Planner {
  const params = readParams(paramsFile);
  Gate.current().exceptNamesIn(jsonText(params.yaml.value));
  return new Planner(params, { loadLibrary, otherToolOutputs: () => otherToolOutputs(params) });
}
