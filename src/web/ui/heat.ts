export const WARM = 0.75;
export const HOT = 0.9;
/** Past this, capacities are evidently not in the unit of load. */
const PLAUSIBLE_PEAK = 3;

/** How a fleet's utilisations are drawn: one scale and one set of colours for bars and maps. */
export function heatScale(peak: number) {
  const full = Math.max(1, peak);
  const capacity = peak > PLAUSIBLE_PEAK ? peak : 1;
  return {
    capacity,
    /** Of a bar. */
    width: (utilisation: number) => `${(100 * utilisation) / full}%`,
    colour: (utilisation: number) => {
      if (utilisation >= HOT * capacity) return 'var(--hot)';
      return utilisation >= WARM * capacity ? 'var(--warm)' : 'var(--cool)';
    },
  };
}

export type HeatScale = ReturnType<typeof heatScale>;
