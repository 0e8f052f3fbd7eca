import { z } from 'zod';

export const outcomeSchema = z.object({ measuredPeak: z.number() });

export type Outcome = z.infer<typeof outcomeSchema>;
