import type { z } from 'zod';
import { InputError } from '../solver/contract/errors.js';
import { parseInput } from '../solver/contract/parse.js';

/** The server or site that results from laying `fields` over `base`. Null removes a field. */
export function editEntry<Schema extends z.ZodType>(
  schema: Schema,
  name: string,
  base: object,
  fields: { name?: string | null },
): z.output<Schema> {
  if (fields.name !== undefined && fields.name !== name) {
    throw new InputError([{ path: 'name', message: `must be ${name}, as in the URL` }]);
  }
  const entries = Object.entries<unknown>({ ...base, ...fields, name });
  return parseInput(schema, Object.fromEntries(entries.filter(([, value]) => value !== null)));
}
