import { domainToASCII } from 'node:url';

/** One spelling for names that differ in case, accents' encoding, trailing dot or punycode. */
export function foldName(name: string): string {
  const lower = name.toLowerCase().replace(/\.$/, '');
  return /\P{ASCII}/u.test(lower)
    ? domainToASCII(lower).replace(/\.$/, '') || lower.normalize('NFKC')
    : lower;
}

function withoutPort(host: string): string {
  return /^(\[.*\]|[^:]*):\d{1,5}$/.exec(host)?.[1] ?? host;
}

export interface NamedSite {
  name: string;
  aliases?: readonly string[];
}

/**
 * Finds the site that a host name stands for. A site's name wins over another's alias, and an
 * exact spelling over a folded one. A host that two sites claim equally matches neither.
 */
export function hostMatcher<Site extends NamedSite>(
  sites: readonly Site[],
): (host: string) => Site | undefined {
  const exact = new Map(sites.map((site) => [site.name, site]));
  let folded: Map<string, Site | undefined>[] | undefined;

  function indexBy(namesOf: (site: Site) => readonly string[]): Map<string, Site | undefined> {
    const index = new Map<string, Site | undefined>();
    for (const site of sites) {
      for (const key of namesOf(site).map(foldName)) {
        index.set(key, index.has(key) && index.get(key) !== site ? undefined : site);
      }
    }
    return index;
  }

  return (host) => {
    const site = exact.get(host);
    if (site) return site;
    folded ??= [indexBy(({ name }) => [name]), indexBy(({ aliases = [] }) => aliases)];
    for (const key of [foldName(host), foldName(withoutPort(host))]) {
      const index = folded.find((candidates) => candidates.has(key));
      if (index) return index.get(key);
    }
    return undefined;
  };
}
