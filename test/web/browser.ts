import { execFileSync } from 'node:child_process';
import axe from 'axe-core';
import { chromium } from 'playwright-core';

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** One Chromium for the enclosing block. A test fails if any of its pages logs an error. */
export function useBrowser() {
  let browser;
  const errors = [];
  beforeAll(async () => {
    const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath, args: QUIET });
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(errors.splice(0)).toEqual([]);
  });
  afterAll(() => browser.close());

  return {
    /** Opens `path` through the sign-in link of this client's user, if it has a token. */
    async open({ url, token }, path, options = {}) {
      const page = await browser.newPage({ reducedMotion: 'reduce', ...options });
      page.setDefaultTimeout(45_000);
      page.on('pageerror', (error) => errors.push(error.message));
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      page.on('request', (request) => {
        if (new URL(request.url()).origin !== url) errors.push(`It loaded ${request.url()}`);
      });
      await page.goto(`${url}${path}${token ? `#token=${token}` : ''}`);
      return page;
    },

    /** Browsers log every refused request, also one that a test provokes. */
    allowRefusals(status) {
      const others = errors.filter((error) => !error.includes(`a status of ${status}`));
      expect(others.length).toBeLessThan(errors.length);
      errors.splice(0, Infinity, ...others);
    },
  };
}

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });

export const link = (scope, name) => scope.getByRole('link', { name, exact: true }).first();

export const sees = (scope, text) => scope.getByText(text).first().waitFor();

/** Presses a button, fills the dialog that it opens, and confirms. */
export async function submitDialog(page, opener, fields = {}) {
  await button(page, opener).click();
  const dialog = page.getByRole('dialog');
  for (const [label, value] of Object.entries(fields)) {
    const field = dialog.getByLabel(new RegExp(`^${label}`));
    await (value === true ? field.check() : field.fill(value));
  }
  await dialog.locator('[type=submit]').click();
  return dialog;
}

export async function expectAccessible(page) {
  await page.waitForFunction(() => !document.querySelector('.loading, [aria-busy=true]'));
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  const serious = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
  expect(serious).toEqual([]);
}
