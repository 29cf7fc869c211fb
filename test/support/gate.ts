import { Gate } from '../../src/gate/gate.js';
import { Sensitivity } from '../../src/gate/sensitivity.js';

/** A gate for which these columns are declared sensitive. */
export function gateMasking(...columns: string[]) {
  const gate = new Gate();
  const sensitivityOf = (name) => columns.includes(name) || undefined;
  gate.enter(new Sensitivity([{ sensitivityOf, masksSomething: columns.length > 0 }]));
  return gate;
}
