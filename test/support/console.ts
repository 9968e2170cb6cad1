import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { createClient } from '../../api/client.ts';
import { demoConfig } from '../../shared/config/demo.ts';
import { launchBrowser } from './chromium.ts';
import { root } from './docs.ts';
import { startDev } from './host.ts';
import { connectTerminal } from './terminal.ts';

/** Builds from the source as it is now, and for production, which Vitest's own NODE_ENV would prevent. */
async function buildConsole() {
  const vite = join(root, 'node_modules/vite/bin/vite.js');
  const env = { ...process.env, NODE_ENV: 'production' };
  await promisify(execFile)(process.execPath, [vite, 'build', 'console'], { cwd: root, env });
}

/** The body of a reply that must succeed. */
export async function succeeded(call) {
  const { data, error } = await call;
  expect(error).toBeUndefined();
  return data;
}

async function start() {
  const [dev, browser] = await Promise.all([startDev({ args: ['--api-port', '0'] }), launchBrowser(), buildConsole()]);
  const { url } = dev.hostFile().api;
  const made = await dev.cli(['api-keys', 'create', '--name', 'Support desk', '--role', 'admin', '--reveal', '--json']);
  const { key } = JSON.parse(made.stdout);
  const terminal = await connectTerminal(dev.port, demoConfig.links.demo);
  return { dev, browser, url, key, terminal, client: createClient({ url, key }) };
}

/** One demo host and one browser for all of the console's tests. It is filled in before they run. */
export const host = {};

export const startConsole = async () => void Object.assign(host, await start());

export async function stopConsole() {
  host.terminal?.close();
  await Promise.all([host.browser?.close(), host.dev?.stop()]);
}

export const keyFor = (role) => succeeded(host.client.POST('/v1/api-keys', { body: { name: role, role } }));

/**
 * A new tab at `path`, signed in with `key`: by default an admin's that may reveal, and nobody's if it is null.
 * The test fails if the page throws, breaks its content security policy, or asks another origin for anything.
 * `page.requests` has all that it asked for.
 */
export async function openPage(path, { key = host.key, ...options } = {}) {
  const settings = { baseURL: host.url, timezoneId: 'America/New_York', reducedMotion: 'reduce', ...options };
  const context = await host.browser.newContext(settings);
  context.setDefaultTimeout(60_000);
  if (key) await context.request.post('/v1/session', { data: { key }, headers: { 'x-authline-console': '1' } });
  const page = Object.assign(await context.newPage(), { requests: [] });
  const faults = [];
  page.on('request', (request) => page.requests.push(request));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => /Content Security Policy/i.test(line.text()) && faults.push(line.text()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
    const isOwn = (url) => new URL(url).origin === new URL(host.url).origin;
    expect(page.requests.map((request) => request.url()).filter((url) => !isOwn(url))).toEqual([]);
  });
  await page.goto(path);
  return page;
}

export const button = (within, name) => within.getByRole('button', { name, exact: true });

/** Waits for it to show. */
export const sees = (within, text) => within.getByText(text).filter({ visible: true }).first().waitFor();

/** Opens a dialog by its button, fills its fields by their labels, and sends it. */
export async function act(page, name, fields = {}) {
  await button(page, name).click();
  const dialog = page.getByRole('dialog');
  for (const [label, value] of Object.entries(fields)) {
    const field = dialog.getByLabel(label, { exact: true });
    await ((await field.evaluate(({ tagName }) => tagName)) === 'SELECT'
      ? field.selectOption(value)
      : field.fill(value));
  }
  await dialog.locator('[type=submit]').click();
  return dialog;
}

/** Once the view has loaded: axe finds no serious fault in light or in dark, and nothing is wider than a phone. */
export async function expectAccessible(page) {
  const { AxeBuilder } = await import('@axe-core/playwright');
  await page.getByRole('heading', { level: 1 }).waitFor();
  await page.waitForFunction(() => !document.querySelector('.loading'));
  const size = page.viewportSize();
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
    // The legacy mode saves opening a blank page, and only colours differ between the themes.
    const axe = new AxeBuilder({ page }).setLegacyMode();
    const { violations } = await (colorScheme === 'dark' ? axe.withRules('color-contrast') : axe).analyze();
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.map(({ id, nodes }) => `${colorScheme} ${id}: ${nodes.map(({ html }) => html)}`)).toEqual([]);
  }
  await page.setViewportSize({ width: 375, height: 720 });
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth), { timeout: 30_000 }).toBe(375);
  await page.setViewportSize(size);
}
