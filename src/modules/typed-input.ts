import { cast, column } from '../frame/expression/tree.js';
import { isTemporal } from '../frame/expression/types.js';
import type { Frame } from '../frame/frame.js';
import type { PlanContext } from '../steps/step.js';
import { prepareStaticSchema } from '../steps/validations/schemas/static-schema.js';
import type { UserFunction } from './user-function.js';

export type InputSchema = Awaited<ReturnType<typeof prepareStaticSchema>> | undefined;

export async function inputSchemaOf({ declared }: UserFunction, context: PlanContext): Promise<InputSchema> {
  return declared.input === undefined
    ? undefined
    : prepareStaticSchema(declared.input, context, { at: ['import_from'] });
}

/** A schema lets dates pass as `str`, but a function whose type says `string` must get one. */
export function asDeclared(frame: Frame, input: InputSchema): Frame {
  const dates = [...(input?.fields ?? []), ...(input?.optionalFields ?? [])].filter(
    ({ name, type }) => type === 'string' && frame.has(name) && isTemporal(frame.field(name).type),
  );
  return dates.length === 0
    ? frame
    : frame.derive(dates.map(({ name }) => [name, cast(column(name), 'string')]));
}
