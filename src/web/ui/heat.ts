import { withoutNoise } from './words';

export const WARM = 0.75;
export const HOT = 0.9;
/** Past this, capacities are evidently not in the unit of load. */
const PLAUSIBLE_PEAK = 3;

/** How a fleet's utilisations are drawn: one scale and one set of colours for bars and maps. */
export function heatScale(peak: number) {
  const full = Math.max(1, peak);
  const isPlausible = peak <= PLAUSIBLE_PEAK;
  const capacity = isPlausible ? 1 : peak;
  const isOverCapacity = (utilisation: number) => isPlausible && withoutNoise(utilisation) > 1;
  return {
    capacity,
    isOverCapacity,
    /** Whether bars run past 100%, which then needs a mark. */
    marksCapacity: isOverCapacity(peak),
    /** Of a bar. */
    width: (utilisation: number) => `${(100 * utilisation) / full}%`,
    colour: (utilisation: number) => {
      if (utilisation >= HOT * capacity) return 'var(--hot)';
      return utilisation >= WARM * capacity ? 'var(--warm)' : 'var(--cool)';
    },
  };
}

export type HeatScale = ReturnType<typeof heatScale>;
