import { z } from 'zod';

/** The fields of a request that say how samples become loads. */
export const loadChoiceSchema = z.strictObject({ statistic: z.string().optional() });

export const coverageSchema = z.object({ measuredSites: z.int() });

export type LoadChoice = z.output<typeof loadChoiceSchema>;
export type Coverage = z.infer<typeof coverageSchema>;
