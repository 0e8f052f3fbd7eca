import { z } from 'zod';

export const runbookQuerySchema = z.strictObject({
  format: z.enum(['markdown', 'csv']).default('markdown'),
});

export type RunbookQuery = z.output<typeof runbookQuerySchema>;
