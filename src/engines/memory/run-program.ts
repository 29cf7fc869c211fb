import { argumentsOf, partsOf, type Typed } from '../../frame/expression/tree.js';
import { againIfCutOff } from '../../frame/patterns/bounded-pattern.js';
import { builderFor } from '../../frame/table/builder.js';
import { BooleanVector, NumberVector, type Vector } from '../../frame/table/vector.js';
import { fitsDoubles } from './doubles.js';
import { type Inputs, Program } from './program.js';
import type { Scalar } from './scalar.js';
import { scriptScalar } from './script-scalars.js';

/**
 * An expression's value for each row. It is first tried on doubles. An integer that they cannot hold, or an error,
 * leaves it to the scalars alone, which decide what is right.
 */
export async function runCompiled(
  root: Typed,
  vectors: ReadonlyMap<string, Vector>,
  rowCount: number,
): Promise<Vector> {
  const scripts = new Map<Typed, Scalar>();
  for (const part of partsOf(root, argumentsOf))
    if (part.kind === 'call' && part.name === 'script') scripts.set(part, await scriptScalar(part.args));
  const inputs = { root, vectors, scripts, rowCount };
  try {
    return runWithFastPaths(inputs);
  } catch {
    return againIfCutOff(() => runOnCells(inputs, false));
  }
}

export function runWithFastPaths(inputs: Inputs): Vector {
  const { root, rowCount } = inputs;
  if (!fitsDoubles(root.type)) return runOnCells(inputs, true);
  const program = new Program(inputs, true);
  if (root.type === 'boolean') {
    const flags = new Int8Array(rowCount);
    program.run(flags, () => `output[row] = (result = ${program.double(root)}) === result ? result : -1;`);
    return new BooleanVector(flags);
  }
  const values = new Float64Array(rowCount);
  program.run(values, () => `output[row] = ${program.double(root)};`);
  return new NumberVector(values);
}

export function runOnCells(inputs: Inputs, usesFastPaths: boolean): Vector {
  const program = new Program(inputs, usesFastPaths);
  const builder = builderFor(inputs.root.type, inputs.rowCount);
  program.run(builder, () => `output.push(${program.cell(inputs.root)});`);
  return builder.finish();
}
