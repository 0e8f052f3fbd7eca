import { z } from 'zod';

/** The stated limits of a fleet. Each is far above real use. */
export const FLEET_LIMITS = {
  servers: 100_000,
  sites: 2_000_000,
  slots: 288,
  /** Sites times slots: a plain load counts in every slot. */
  siteSlots: 50_000_000,
  nameLength: 253,
  /** Entries in one `limits`, `uses`, `labels`, `requires`, `apart` or `aliases`. */
  entries: 1_000,
  amount: 1e15,
  smallestCapacity: 1e-9,
} as const;

const printable = /^[^\p{Cc}\p{Cs}]*$/u;

export const nameSchema = z
  .string()
  .min(1, 'must not be empty')
  .max(FLEET_LIMITS.nameLength)
  .refine((name) => printable.test(name), 'must not hold control characters')
  .refine((name) => name === name.trim(), 'must not start or end with a space')
  // The dots cannot be addressed in a URL, and JavaScript objects cannot hold the other as a key.
  .refine((name) => name !== '.' && name !== '..' && name !== '__proto__', 'is a reserved word');

/** A load, a cost or a quantity of a resource. */
export const amountSchema = z.number().min(0).max(FLEET_LIMITS.amount);

function byName<Value extends z.ZodType>(value: Value, most: number = FLEET_LIMITS.entries) {
  return z
    .record(nameSchema, value)
    .refine((entries) => Object.keys(entries).length <= most, `may have at most ${most} entries`);
}

export const amountsSchema = byName(amountSchema);

const labelsSchema = byName(
  z
    .string()
    .max(FLEET_LIMITS.nameLength)
    .refine((value) => printable.test(value), 'must not hold control characters'),
);

export const serverStateSchema = z.enum(['active', 'cordoned', 'draining']);

export const serverSchema = z.strictObject({
  name: nameSchema,
  capacity: z
    .number()
    .min(FLEET_LIMITS.smallestCapacity, 'must be above zero (at least 1e-9)')
    .max(FLEET_LIMITS.amount)
    .optional()
    .describe('In the unit of load. Default 1.'),
  state: serverStateSchema
    .optional()
    .describe('A cordoned server receives nothing. A draining one must end empty. Default active.'),
  limits: amountsSchema.optional().describe('Hard limits on named resources, such as disk.'),
  labels: labelsSchema.optional(),
});

export const siteSchema = z.strictObject({
  name: nameSchema,
  server: nameSchema,
  load: z
    .union([amountSchema, z.array(amountSchema).min(1).max(FLEET_LIMITS.slots)], {
      error: `must be a number from 0 to 1e15, or a list of up to ${FLEET_LIMITS.slots} of them`,
    })
    .optional()
    .describe("A number, or one per time slot. Without it the site counts at the fleet's median."),
  cost: amountSchema.optional().describe('What moving the site costs. Default 1.'),
  costTo: byName(amountSchema, FLEET_LIMITS.servers)
    .optional()
    .describe('The cost per destination, where it differs from `cost`.'),
  uses: amountsSchema.optional().describe("What the site takes of its server's `limits`."),
  requires: labelsSchema.optional().describe('Labels that a destination must have.'),
  pinned: z.boolean().optional().describe('A pinned site never moves.'),
  allowedServers: z
    .array(nameSchema)
    .max(FLEET_LIMITS.servers)
    .optional()
    .describe('The only destinations. Staying is always allowed.'),
  apart: z
    .array(nameSchema)
    .max(FLEET_LIMITS.entries)
    .optional()
    .describe("Groups whose sites don't share a server."),
  together: nameSchema.optional().describe('A group whose sites share a server and move as one.'),
  aliases: z
    .array(nameSchema)
    .max(FLEET_LIMITS.entries)
    .optional()
    .describe('Other host names whose traffic counts for this site.'),
});

/** The fleet file. It holds no defaults, so that a parsed file writes back as it was read. */
export const fleetSchema = z.strictObject({
  servers: z.array(serverSchema).max(FLEET_LIMITS.servers),
  sites: z.array(siteSchema).max(FLEET_LIMITS.sites),
});

export type ServerState = z.infer<typeof serverStateSchema>;
export type Server = z.infer<typeof serverSchema>;
export type Site = z.infer<typeof siteSchema>;
export type Fleet = z.infer<typeof fleetSchema>;
