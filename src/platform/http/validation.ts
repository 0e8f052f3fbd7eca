import type { ArgumentMetadata, PipeTransform } from '@nestjs/common';
import { z } from 'zod';
import { InputError } from '../../solver/contract/errors.js';
import { toInputIssues } from '../../solver/contract/parse.js';
import { listed } from '../../solver/support/words.js';

/** A script that has guessed a field's name learns the right one. */
function listFields(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys' || !(issue.inst instanceof z.ZodObject)) return undefined;
  const unknown = listed(issue.keys.map((key) => `"${key.slice(0, 100)}"`));
  return `does not take ${unknown}. Its fields are: ${Object.keys(issue.inst.shape).join(', ')}`;
}

/** Checks each parameter that declares a schema. */
export class ValidationPipe implements PipeTransform {
  transform(value: unknown, { schema, type, data }: ArgumentMetadata): unknown {
    if (!(schema instanceof z.ZodType)) return value;
    const result = schema.safeParse(type === 'body' && value === undefined ? {} : value, {
      error: listFields,
    });
    if (result.success) return result.data;
    throw new InputError(
      toInputIssues(result.error).map((issue) => ({ ...issue, path: issue.path || data || type })),
    );
  }
}
