import { z } from 'zod';
import { inventoryOptionsSchema } from '../../formats/read-options.js';

export const CHANGES_SHOWN = 1_000;

export const importQuerySchema = z.strictObject({
  dryRun: z.stringbool().default(false).describe('Shows what would change, and changes nothing.'),
  prune: z.stringbool().default(false).describe('Removes what the file no longer lists.'),
  ...inventoryOptionsSchema.shape,
});

export const exportQuerySchema = z.strictObject({
  format: z.enum(['json', 'csv']).optional().describe('By default JSON, unless CSV is accepted.'),
});

const fieldsSchema = z.record(z.string(), z.unknown());

const changeSchema = z.object({
  kind: z.enum(['server', 'site']),
  name: z.string(),
  action: z.enum(['removed', 'moved', 'updated', 'added']),
  before: fieldsSchema.describe('The fields that differ. An absent one is null.'),
  after: fieldsSchema,
});

const counts = { added: z.int(), updated: z.int(), removed: z.int(), unchanged: z.int() };

export const importResultSchema = z
  .object({
    dryRun: z.boolean(),
    servers: z.object(counts),
    sites: z.object({ ...counts, moved: z.int().describe('Found on another server.') }),
    changes: z
      .array(changeSchema)
      .describe(`The first ${CHANGES_SHOWN}: removals, then moves, updates and additions.`),
    warnings: z.array(z.string()),
  })
  .meta({ id: 'ImportResult' });

export const ACTIONS = changeSchema.shape.action.options;

export type ImportQuery = z.output<typeof importQuerySchema>;
export type ExportQuery = z.output<typeof exportQuerySchema>;
export type Change = z.infer<typeof changeSchema>;
export type ImportResult = z.infer<typeof importResultSchema>;
