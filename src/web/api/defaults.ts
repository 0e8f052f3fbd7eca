/** What the service takes for a field that is left out. Forms show it, and a test compares the two. */
export const DEFAULTS = {
  request: { timeLimit: 60, window: '7d', statistic: 'p95' },
  policy: { minPeak: 0, minGain: 0.05, minCoverage: 0.5, maxSampleAge: '2d', cooldown: '7d' },
  source: { siteLabel: 'site', stepSeconds: 3_600, intervalSeconds: 900 },
} as const;
