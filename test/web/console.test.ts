import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { Api } from '../support/api.js';
import { describeWith } from '../support/processes.js';
import { useStack } from '../support/stack.js';
import { button, expectAccessible, link, sees, submitDialog, useBrowser } from './browser.js';

const stack = useStack({ env: { EVENKEEL_WEBHOOKS_ALLOW_PRIVATE: 'true' } });

const MARKUP = '<img src=x onerror=alert(1)>';
const PHONE = { viewport: { width: 375, height: 740 }, isMobile: true, colorScheme: 'dark' };
const SLOW = 180_000;

const SHEET = `site,server,capacity,load,cost
shop.example,web-01,100,40,50
news.example,web-01,100,30,10
${MARKUP},web-01,100,20,5
blog.example,web-02,100,10,50
wiki.example,web-03,100,15,50
`;

const csv = (text) => ({ name: 'sites.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
const headline = (page, name) => page.getByRole('heading', { level: 1, name }).waitFor();
const pageOf = (fleetPath) => fleetPath.replace('/v1', '');

describe('serving the console', () => {
  const get = (path, headers) => new Api(stack.admin.url).call('GET', path, undefined, headers);

  test('its own addresses give the page, under a strict policy', async () => {
    for (const path of ['/', '/plans/any', '/fleets/a.b/sites', '/settings/users', '/new-fleet']) {
      const { status, headers, body } = await get(path);
      expect([status, headers.get('cache-control')]).toEqual([200, 'no-cache']);
      expect(body).toContain('<div id="root">');
      expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'/);
      expect(headers.get('content-security-policy')).not.toMatch(/unsafe|\*|:/);
    }
  });

  test('assets are compressed and cached for good', async () => {
    const [script] = /\/assets\/[^"]+\.js/.exec((await get('/')).body);
    const { headers } = await get(script, { 'accept-encoding': 'gzip' });
    expect(headers.get('cache-control')).toContain('immutable');
    expect(headers.get('content-encoding')).toBe('gzip');
    expect(headers.get('content-type')).toContain('javascript');
  });

  test('other addresses stay with the API', async () => {
    for (const path of ['/v1/nothing', '/v2/fleets', '/assets/gone.js', '/assets/']) {
      const { status, body } = await get(path);
      expect([path, status, body.status]).toEqual([path, 404, 404]);
    }
    const docs = await get('/docs');
    expect(docs.body).toContain('swagger-ui');
    expect(docs.headers.has('content-security-policy')).toBe(false);
  });
});

describeWith('chromium')('the console in Chromium', () => {
  const browser = useBrowser();

  test(
    'a fleet is imported, planned, approved by a colleague, moved and rolled back',
    async () => {
      const { admin } = stack;
      const page = await browser.open(admin, '/new-fleet');
      await page.getByLabel('Name').fill('eu/west 1');
      expect(page.url()).not.toContain(admin.token);
      await page.getByLabel('Unit of cost').fill('minutes');
      await button(page, 'Create fleet').click();
      const fleet = '/v1/fleets/eu%2Fwest%201';

      await page.getByLabel('Drop a file').setInputFiles(csv(SHEET.replace(',30,', ',lots,')));
      await sees(page.getByRole('alert'), /row 3, column load/);
      browser.allowRefusals(400);
      await page.getByLabel('choose another').setInputFiles(csv(SHEET));
      await sees(page, 'Servers: 3 added. Sites: 5 added.');
      expect(await admin.placement(fleet)).toEqual({});
      await expectAccessible(page);
      await button(page, 'Confirm import').click();
      await link(page, 'Make a plan').click();
      const before = await admin.placement(fleet);

      await page.getByRole('radio', { name: '0 minutes', exact: true }).check();
      expect(await page.getByLabel('Budget (minutes)').inputValue()).toBe('0');
      await expectAccessible(page);
      await page.getByLabel('Budget (minutes)').fill('15');
      await button(page, 'Request plan').click();
      await headline(page, 'Moving 2 sites for 15 minutes lowers the peak from 90% to 40%.');
      expect(await button(page, 'Approve').isDisabled()).toBe(true);
      await sees(page, 'someone else must approve it');
      await sees(page, MARKUP);
      await expectAccessible(page);

      const approver = await admin.createUser('approver');
      const phone = await browser.open(approver, new URL(page.url()).pathname, PHONE);
      await sees(phone, 'Still applies');
      expect(await phone.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
      await expectAccessible(phone);
      await button(phone, 'Approve').press('Enter');
      await phone.getByLabel('Comment').fill(`Fine ${MARKUP}`);
      await expectAccessible(phone);
      await button(phone.getByRole('dialog'), 'Approve').press('Enter');

      await sees(page.getByRole('region', { name: 'Timeline' }), `Fine ${MARKUP}`);
      expect(await page.locator('main img').count()).toBe(0);
      const [runbook] = await Promise.all([
        page.waitForEvent('download'),
        button(page, 'Runbook').click(),
      ]);
      expect(await readFile(await runbook.path(), 'utf8')).toContain('news.example');
      await button(page, 'Start news.example').click();
      await submitDialog(page, 'Mark failed news.example', {
        'What went wrong': 'The copy timed out',
      });
      await sees(page, '0 of 2 moves done, 1 failed');
      expect(await button(page, 'Mark all done').isDisabled()).toBe(true);
      await expectAccessible(page);
      await button(page, 'Retry news.example').click();
      await button(page, 'Mark done news.example').click();
      await sees(page, '1 of 2 moves done');
      await button(page, `Mark done ${MARKUP}`).click();
      await sees(page, 'Completed on');
      expect((await admin.placement(fleet))['news.example']).not.toBe('web-01');

      await submitDialog(page, 'Roll back', { Reason: 'Checkout is slow' });
      await headline(page, 'Moving 2 sites back for 15 minutes raises the peak from 40% to 90%.');
      await phone.goto(page.url());
      await submitDialog(phone, 'Approve');
      await submitDialog(page, 'Mark all done');
      await sees(page, 'Completed on');
      expect(await admin.placement(fleet)).toEqual(before);

      await link(page, 'Plans').click();
      await sees(page.getByRole('row', { name: /lowers the peak/ }), 'Rolled back');
      await expectAccessible(page);
    },
    SLOW,
  );

  test(
    'an edit to the fleet shows on a plan that it makes stale',
    async () => {
      const { admin } = stack;
      const fleet = await admin.createFleet(SHEET);
      const at = new Date(Date.now() - 3_600_000).toISOString();
      await admin.post(`${fleet}/loads`, { samples: [{ site: 'shop.example', at, load: 45 }] });
      await admin.plan(fleet, { budget: 15 });

      const page = await browser.open(await admin.createUser('approver'), pageOf(fleet));
      await sees(page.getByRole('row', { name: /web-01/ }), '95.0%');
      await sees(page, 'Fleet mean');
      await sees(page, 'No samples in this window for 4 sites');
      await expectAccessible(page);
      await submitDialog(page, 'Edit web-03', { Cordoned: true });
      await sees(page.getByRole('row', { name: /web-03/ }), 'Cordoned');

      await link(page, 'Sites').click();
      await page.getByLabel('Search sites').fill('NEWS');
      await button(page, 'Pin shop.example').waitFor({ state: 'detached' });
      await submitDialog(page, 'Edit news.example', { Cost: '12.5' });
      await button(page, 'Pin news.example').click();
      await button(page, 'Unpin news.example').waitFor();
      expect(await admin.get(`${fleet}/sites/news.example`)).toMatchObject({
        cost: 12.5,
        load: 30,
        pinned: true,
      });
      await link(page, 'Audit log').click();
      await sees(page, 'cost 10 → 12.5');

      await link(page, 'New plan').click();
      await page.getByText('What if…').click();
      await page.getByLabel('Loads, as a share').fill('200');
      await page.getByLabel('Most moves').fill('1');
      await button(page, 'Request what-if plan').click();
      await headline(page, /^Moving 1 site .* from 190% to/);
      await sees(page, 'A what-if plan cannot be approved');

      await link(page, 'Overview').click();
      await link(page, 'Review').click();
      await sees(page, 'This plan no longer applies');
      await sees(page, /news\.example.* pinned/);
      expect(await button(page, 'Approve').isDisabled()).toBe(true);
      await submitDialog(page, 'Reject', { Comment: 'Out of date' });
      await sees(page.getByRole('region', { name: 'Next step' }), 'Out of date');
    },
    SLOW,
  );

  test(
    'an admin sets up a schedule, a webhook and a user',
    async () => {
      const { admin } = stack;
      const fleet = await admin.createFleet(SHEET);
      const page = await browser.open(admin, `${pageOf(fleet)}/settings`, { colorScheme: 'dark' });
      await submitDialog(page, 'Edit approvals and waves', { 'Approvals per plan': '2' });
      await sees(page, '2 approvals');

      await link(page, 'Schedules').click();
      await submitDialog(page, 'New schedule', { Budget: '15', 'Peak below': '95' });
      await button(page, 'Pause nightly').click();
      await button(page, 'Resume nightly').waitFor();
      expect(await admin.get(`${fleet}/schedules/nightly`)).toMatchObject({
        paused: true,
        request: { budget: 15 },
        policy: { minPeak: 0.95, minGain: 0.05 },
      });
      await expectAccessible(page);

      await link(page, 'Source').click();
      await sees(page, 'No source is connected');
      browser.allowRefusals(404);

      const receiver = createServer((_request, response) => response.end()).listen(0, '127.0.0.1');
      await once(receiver.unref(), 'listening');
      await link(page, 'Webhooks').click();
      const URL = `http://127.0.0.1:${receiver.address().port}/hook`;
      await sees(await submitDialog(page, 'New webhook', { Name: 'chat', URL }), 'whsec_');
      await page.keyboard.press('Escape');
      await button(page, 'Send a test to chat').click();
      await sees(page, 'Delivered');
      receiver.close();

      await link(page, 'Users').click();
      const dialog = await submitDialog(page, 'New user', { Name: 'kim', Operator: true });
      const token = await dialog.locator('pre').first().textContent();
      expect(await new Api(admin.url, token).get('/v1/me')).toEqual({
        name: 'kim',
        role: 'operator',
      });
    },
    SLOW,
  );

  test(
    'a viewer signs in by hand, is told what they cannot do, and is signed out on revocation',
    async () => {
      const { admin } = stack;
      const [fleet, viewer] = [await admin.createFleet(SHEET), await admin.createUser('viewer')];
      const page = await browser.open(new Api(admin.url), `${pageOf(fleet)}/sites`);
      await page.getByLabel('Token').fill('wrong');
      await page.keyboard.press('Enter');
      await sees(page, 'The token is unknown or revoked.');
      await expectAccessible(page);
      await page.getByLabel('Token').fill(viewer.token);
      await page.keyboard.press('Enter');

      const pin = button(page, 'Pin shop.example');
      expect(await pin.isDisabled()).toBe(true);
      await pin.focus();
      await sees(page.getByRole('tooltip'), 'This needs the role operator. Yours is viewer.');
      await button(page, 'Switch to dark').click();
      await expectAccessible(page);

      await admin.ok('DELETE', `/v1/users/${viewer.name}`);
      await link(page, 'Plans').click();
      await headline(page, 'Sign in to Evenkeel');
      browser.allowRefusals(401);
    },
    SLOW,
  );
});
