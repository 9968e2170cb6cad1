import { expect, it } from 'vitest';
import { act, button, expectAccessible, host, keyFor, openPage, sees, succeeded } from '../support/console.ts';
import { newCard } from '../support/console-cards.ts';

const polls = (page) => page.requests.filter((request) => request.url().includes('/v1/transactions')).length;

export default function frame() {
  it('signs in with a key, stays at the view that was asked for, and is out once the key is revoked', async () => {
    const { id, key } = await keyFor('viewer');
    const page = await openPage('/accounts', { key: null });
    await page.getByLabel('API key').fill('no-such-key');
    await page.keyboard.press('Enter');
    await sees(page, 'The API key is unknown or revoked.');
    await expectAccessible(page);

    await page.getByLabel('API key').fill(key);
    await page.keyboard.press('Enter');
    await page.getByRole('table', { name: 'Accounts' }).waitFor();
    expect(await page.evaluate(() => [document.cookie, localStorage.length, sessionStorage.length])).toEqual([
      '',
      0,
      0,
    ]);

    await succeeded(host.client.POST('/v1/api-keys/{id}/revoke', { params: { path: { id } } }));
    await page.getByRole('link', { name: 'Transactions' }).click();
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
  });

  it('signs in once by the link that the command prints, with a first load under 250 KB', async () => {
    const [link] = /\/#link=\S+/.exec((await host.dev.cli(['console'])).stdout);
    const page = await openPage(link, { key: null });
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
    await page.waitForFunction(() => !document.querySelector('.loading'));
    const sizes = await Promise.all(page.requests.map((request) => request.sizes()));

    expect(page.url()).not.toContain('#');
    expect(page.requests.filter((request) => request.resourceType() === 'script').length).toBeGreaterThan(1);
    expect(sizes.reduce((sum, { responseBodySize }) => sum + responseBodySize, 0)).toBeLessThan(250_000);

    await button(page, 'Sign out').click();
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
    await page.goto(link);
    await sees(page, 'The link has been used');
  });

  it('acts once on a double click, and once when a reply is lost and the form is sent again', async () => {
    const card = await newCard();
    const page = await openPage(`/cards/${card.id}`);
    const posts = (name) => page.requests.filter((request) => request.url().endsWith(name));
    // The second click comes when the host has answered, and the button has become its opposite.
    await button(page, 'Freeze').click();
    await button(page, 'Unfreeze').hover();
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });

    await page.route('**/credits', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    const dialog = await act(page, 'Add funds', { 'Amount in USD': '25.50' });
    await sees(dialog, 'it will not act twice');
    await button(dialog, 'Add funds').dblclick();
    await sees(page, 'Your earlier try had worked');

    const account = await succeeded(host.client.GET('/v1/accounts/{id}', { params: { path: { id: card.accountId } } }));
    expect(account.ledgerMinor).toBe('12550');
    expect(['/freeze', '/unfreeze', '/credits'].map((name) => posts(name).length)).toEqual([1, 0, 2]);
  });

  it('shows a lost connection and recovers, and polls only while the tab is visible', async () => {
    const page = await openPage('/licenses.txt');
    await page.clock.install();
    await page.goto('/transactions');
    await page.waitForFunction(() => document.querySelector('h1') && !document.querySelector('.loading'));
    const passes = (until) => expect.poll(() => page.clock.runFor(5_000).then(until), { timeout: 60_000 }).toBe(true);
    const banner = page.getByText('The host cannot be reached');

    await page.context().setOffline(true);
    await passes(() => banner.isVisible());
    await page.context().setOffline(false);
    await passes(() => banner.isHidden());

    await page.evaluate(() =>
      Object.defineProperty(document, 'visibilityState', { value: 'hidden', configurable: true }),
    );
    await page.clock.runFor(10_000);
    const before = polls(page);
    await page.clock.runFor(120_000);
    expect(polls(page)).toBe(before);
    await page.evaluate(() => delete document.visibilityState && dispatchEvent(new Event('visibilitychange')));
    await passes(() => polls(page) > before);
  });
}
