import { isDeepStrictEqual } from 'node:util';

type Fields = Record<string, unknown>;

/** The fields that differ, for an event's data. A field that is absent on one side is null there. */
export function difference(
  before: Fields,
  after: Fields,
): { before: Fields; after: Fields } | undefined {
  const changed = Object.keys({ ...before, ...after }).filter(
    (field) => !isDeepStrictEqual(before[field], after[field]),
  );
  const pick = (side: Fields) => Object.fromEntries(changed.map((key) => [key, side[key] ?? null]));
  return changed.length > 0 ? { before: pick(before), after: pick(after) } : undefined;
}
