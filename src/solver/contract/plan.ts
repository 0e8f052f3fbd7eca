import { z } from 'zod';
import { algorithmSchema } from './request.js';

export const moveSchema = z.object({
  site: z.string(),
  from: z.string(),
  to: z.string(),
  cost: z.number(),
  wave: z.int().describe('Counted from 1. The moves of one wave may run at the same time.'),
  reason: z.string().describe('Why this site moves, as a sentence.'),
});

export const waveSchema = z.object({
  number: z.int(),
  moveCount: z.int(),
  cost: z.number(),
  peakAfter: z.number(),
});

export const serverChangeSchema = z.object({
  name: z.string(),
  before: z.number().describe('Utilisation in the busiest slot, before the plan.'),
  after: z.number(),
});

export const bottleneckSchema = z
  .object({
    kind: z.enum([
      'budget',
      'maxMoves',
      'target',
      'site',
      'pins',
      'limit',
      'rules',
      'capacity',
      'search',
    ]),
    message: z.string(),
    server: z.string().optional(),
    site: z.string().optional(),
    nextHottest: z
      .array(serverChangeSchema)
      .optional()
      .describe('The next hottest servers, when the hottest cannot be helped.'),
  })
  .describe('What holds the peak up.');

export const planSchema = z.object({
  algorithm: algorithmSchema,
  peakBefore: z.number(),
  peakAfter: z.number(),
  lowerBound: z.number().describe('Proven: no plan within the budget and rules has a lower peak.'),
  gap: z.number().describe('peakAfter / lowerBound - 1'),
  cost: z.number(),
  costLowerBound: z
    .number()
    .optional()
    .describe('With targetPeak. Proven: no plan reaches the target for less.'),
  solveSeconds: z.number(),
  timeLimitHit: z.boolean(),
  bottleneck: bottleneckSchema,
  warnings: z.array(z.string()),
  moves: z.array(moveSchema).describe('In the order of their waves.'),
  waves: z.array(waveSchema),
  servers: z.array(serverChangeSchema).describe('Hottest first, as before the plan.'),
});

export const curveSchema = z.object({
  peakBefore: z.number(),
  points: z.array(
    z.object({
      budget: z.number(),
      peakAfter: z.number(),
      lowerBound: z.number(),
      cost: z.number(),
      moveCount: z.int(),
      knee: z.boolean().describe('Past this point, more budget buys little.'),
    }),
  ),
  solveSeconds: z.number(),
  timeLimitHit: z.boolean(),
  warnings: z.array(z.string()),
});

export type Move = z.infer<typeof moveSchema>;
export type Wave = z.infer<typeof waveSchema>;
export type ServerChange = z.infer<typeof serverChangeSchema>;
export type Bottleneck = z.infer<typeof bottleneckSchema>;
export type Plan = z.infer<typeof planSchema>;
export type Curve = z.infer<typeof curveSchema>;

/** A move before it has a wave and a reason. */
export type BareMove = Pick<Move, 'site' | 'from' | 'to' | 'cost'>;

export interface SolveOptions {
  /** Called now and then with the share of the work that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}
