import { applyDecorators } from '@nestjs/common';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import { z } from 'zod';

/** Tells OpenAPI what an upload route takes: JSON of this shape, or a file of another type. */
export function Takes(json: z.ZodType, otherTypes: string[] = []) {
  const shape = z.toJSONSchema(json, { target: 'openapi-3.0', io: 'input' }) as object;
  const file = { type: 'string', format: 'binary' };
  return applyDecorators(
    ApiConsumes('application/json', ...otherTypes),
    ApiBody({ schema: otherTypes.length > 0 ? { oneOf: [shape, file] } : shape }),
  );
}
