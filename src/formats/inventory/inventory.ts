import type { Server, Site } from '../../solver/contract/fleet.js';

export type MapField = 'limits' | 'labels' | 'uses' | 'requires' | 'costTo';

/** What a file says about one server or site. What it leaves out stays as it is. */
export interface Entry<Item> {
  name: string;
  /** Where the file says it, such as `row 7` or `sites[3]`. */
  place: string;
  /** Fields to replace. Null goes back to the default. */
  fields: { [Field in keyof Item]?: Item[Field] | null };
  /** Single keys of fields such as `uses` to replace, or to remove when null. */
  keys?: Partial<Record<MapField, Record<string, number | string | null>>>;
  /** Fields that apply only when the item is new. */
  initial?: Partial<Item>;
  /** People type sheets: there, `Web-01` is `web-01`, and naming a server is enough to add it. */
  lenient?: boolean;
}

export interface Inventory {
  servers: Entry<Server>[];
  sites: Entry<Site>[];
  /** Whether the file lists servers in their own right, and not just as the homes of sites. */
  listsServers: boolean;
  /** Whose sites the file lists: the whole fleet's, or just those of the named servers. */
  listsSitesOf: 'fleet' | string[];
  /** The headers of sheets of sites that have no rows, as a failed export leaves them. */
  bareHeaders?: string[];
  warnings: string[];
}

export function combine(parts: Inventory[]): Inventory {
  const scopes = parts.map((part) => part.listsSitesOf);
  return {
    servers: parts.flatMap((part) => part.servers),
    sites: parts.flatMap((part) => part.sites),
    listsServers: parts.some((part) => part.listsServers),
    listsSitesOf: scopes.includes('fleet') ? 'fleet' : scopes.flat(),
    bareHeaders: parts.flatMap((part) => part.bareHeaders ?? []),
    warnings: parts.flatMap((part) => part.warnings),
  };
}
