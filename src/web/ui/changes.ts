const fieldsOf = (side: unknown) =>
  new Map<string, unknown>(typeof side === 'object' && side ? Object.entries(side) : []);

function show(value: unknown): string {
  if (value === undefined || value === null) return 'none';
  if (Array.isArray(value)) return value.map(show).join(', ');
  if (typeof value !== 'object') return typeof value === 'string' ? value : JSON.stringify(value);
  return [...fieldsOf(value)].map(([name, inner]) => `${name}=${show(inner)}`).join(', ');
}

/** Each field that an edit or an import changes, as "cost 5 → 12", or "cost 12" if it is new. */
export function changesOf({ before, after }: { before?: unknown; after?: unknown }): string[] {
  const [old, next] = [fieldsOf(before), fieldsOf(after)];
  return [...new Set([...old.keys(), ...next.keys()])]
    .filter((field) => field !== 'name')
    .map((field) => {
      const was = (old.get(field) ?? null) === null ? '' : `${show(old.get(field))} → `;
      return `${field} ${was}${show(next.get(field))}`;
    });
}
