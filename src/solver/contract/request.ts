import { z } from 'zod';
import { amountSchema, FLEET_LIMITS, nameSchema, serverSchema } from './fleet.js';

export const algorithmSchema = z.enum([
  'auto',
  'greedy',
  'partition',
  'ptas',
  'lp-rounding',
  'exact',
]);

/** Changes that are tried on a copy of the fleet. A plan that has any cannot be approved. */
export const whatIfSchema = z.strictObject({
  addServers: z.array(serverSchema).max(1_000).optional().describe('What-if: new, empty servers.'),
  drainServers: z
    .array(nameSchema)
    .max(FLEET_LIMITS.servers)
    .optional()
    .describe('What-if: servers that must end empty.'),
  scaleLoads: z.number().positive().max(1_000).optional().describe('What-if: a factor on loads.'),
});

const searchSchema = z.strictObject({
  maxMoves: z.int().min(0).max(1e9).optional().describe('The most sites that may move.'),
  timeLimit: z
    .number()
    .positive()
    .max(3_600)
    .default(60)
    .describe('A cap in seconds. The result says when it was hit.'),
  effort: z
    .number()
    .min(0.01)
    .max(1_000)
    .default(1)
    .describe('A factor on the work that `auto` may do.'),
  seed: z.int().min(0).max(0xffffffff).default(1),
});

/** The fields of a plan request, for schemas that extend it. Refine those with `hasGoal`. */
export const planRequestFields = z.strictObject({
  budget: amountSchema.optional().describe('The most that all moves together may cost.'),
  targetPeak: amountSchema
    .optional()
    .describe('Asks for the cheapest plan that reaches this peak.'),
  algorithm: algorithmSchema.default('auto'),
  epsilon: z.number().min(0.001).max(1).optional().describe('The precision of an approximation.'),
  tolerance: z
    .number()
    .min(0)
    .max(1)
    .default(0.005)
    .describe('Prefer the cheapest plan whose peak is within this fraction of the best found.'),
  ...searchSchema.shape,
  maxConcurrentMoves: z.int().min(1).max(1e6).default(10).describe('The most moves in one wave.'),
  maxConcurrentPerServer: z
    .int()
    .min(1)
    .max(1e6)
    .default(2)
    .describe('The most moves of one wave that leave or reach one server.'),
  ...whatIfSchema.shape,
});

export type PlanRequest = z.output<typeof planRequestFields>;
export type PlanRequestInput = z.input<typeof planRequestFields>;

export const GOAL_NEEDED = 'needs a budget, maxMoves or targetPeak';

export function hasGoal(request: Pick<PlanRequest, 'budget' | 'maxMoves' | 'targetPeak'>): boolean {
  return (request.budget ?? request.maxMoves ?? request.targetPeak) !== undefined;
}

export const planRequestSchema = planRequestFields.refine(hasGoal, GOAL_NEEDED);

export const curveRequestSchema = z.strictObject({
  maxBudget: amountSchema
    .optional()
    .describe('The last budget of the curve. By default, where more stops helping.'),
  points: z.int().min(2).max(50).default(12),
  ...searchSchema.shape,
  ...whatIfSchema.shape,
});

export type Algorithm = z.infer<typeof algorithmSchema>;
export type WhatIf = z.infer<typeof whatIfSchema>;
export type CurveRequest = z.output<typeof curveRequestSchema>;
export type CurveRequestInput = z.input<typeof curveRequestSchema>;

export function isWhatIf({ addServers = [], drainServers = [], scaleLoads = 1 }: WhatIf): boolean {
  return addServers.length > 0 || drainServers.length > 0 || scaleLoads !== 1;
}
