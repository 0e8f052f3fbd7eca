import { randomBytes } from 'node:crypto';
import { eventually } from './processes.js';

/** A client for one user. Calls give `{ status, headers, body }`; `ok` insists on success. */
export class Api {
  constructor(
    readonly url,
    readonly token,
    readonly name = 'admin',
  ) {}

  /** A string or bytes are sent as they are. */
  async call(method, path, body, headers = {}) {
    const isRaw = typeof body === 'string' || ArrayBuffer.isView(body);
    const response = await fetch(this.url + path, {
      method,
      body: isRaw ? body : JSON.stringify(body),
      headers: {
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...(body !== undefined && !isRaw && { 'content-type': 'application/json' }),
        ...headers,
      },
    });
    const text = await response.text();
    const isJson = /json/.test(response.headers.get('content-type') ?? '');
    return {
      status: response.status,
      headers: response.headers,
      body: isJson ? JSON.parse(text) : text,
    };
  }

  async ok(method, path, body, headers) {
    const answer = await this.call(method, path, body, headers);
    if (answer.status < 300) return answer.body;
    throw new Error(`${method} ${path} gave ${answer.status}: ${JSON.stringify(answer.body)}`);
  }

  get(path) {
    return this.ok('GET', path);
  }

  post(path, body, headers) {
    return this.ok('POST', path, body, headers);
  }

  /** Every item of a paged list. */
  async all(path) {
    const items = [];
    const first = `${path}${path.includes('?') ? '&' : '?'}limit=1000`;
    for (let next = first; next;) {
      const page = await this.get(next);
      items.push(...page.items);
      next = page.nextCursor && `${first}&cursor=${page.nextCursor}`;
    }
    return items;
  }

  async createUser(role, name = uniqueName(role)) {
    return new Api(this.url, (await this.post('/v1/users', { name, role })).token, name);
  }

  /** Creates a fleet from a fleet file, and returns its path. */
  async createFleet(file, settings = {}) {
    const { name } = await this.post('/v1/fleets', { name: uniqueName('fleet'), ...settings });
    const path = `/v1/fleets/${encodeURIComponent(name)}`;
    if (file) await this.post(`${path}/import`, file);
    return path;
  }

  /** Waits for a plan's solve to end, and returns the plan with its `path`. */
  solved(id) {
    const path = `/v1/plans/${id}`;
    return eventually(async () => {
      const plan = await this.get(path);
      return !['queued', 'solving'].includes(plan.status) && { ...plan, path };
    }, `plan ${id} to be solved`);
  }

  async plan(fleetPath, request) {
    return this.solved((await this.post(`${fleetPath}/plans`, request)).id);
  }

  /** The server of each site. */
  async placement(fleetPath) {
    const { sites } = await this.get(`${fleetPath}/export`);
    return Object.fromEntries(sites.map((site) => [site.name, site.server]));
  }
}

export const uniqueName = (prefix) => `${prefix}-${randomBytes(4).toString('hex')}`;
