const WARNINGS_PER_KIND = 20;
const NAMES_PER_WARNING = 20;

export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, NAMES_PER_WARNING).join(', ');
  const hidden = names.length - NAMES_PER_WARNING;
  return hidden > 0 ? `${shown} and ${hidden} more` : shown;
}

/** One warning per case for the first few, then one that counts the rest. */
export function warnOfEach<Case>(
  cases: readonly Case[],
  describe: (found: Case) => string,
  kind: string,
): string[] {
  const warnings = cases.slice(0, WARNINGS_PER_KIND).map(describe);
  const hidden = cases.length - warnings.length;
  return hidden > 0 ? [...warnings, `And ${hidden} more ${kind}.`] : warnings;
}
