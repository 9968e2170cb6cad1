import { expect, it } from 'vitest';
import { createClient } from '../../api/client.ts';
import { act, button, expectAccessible, host, openPage, sees } from '../support/console.ts';
import { loopbackServer } from '../support/loopback-server.ts';

async function takeSecret(page) {
  const secret = await page
    .getByRole('dialog', { name: /^Copy the/ })
    .locator('code')
    .textContent();
  await button(page, 'I have stored it').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  expect(await page.content()).not.toContain(secret);
  return secret;
}

export default function settings() {
  it('shows a new API key once, revokes it, and has both in the audit log', async () => {
    const page = await openPage('/settings/api-keys');
    await act(page, 'Create a key', { Name: 'Mobile app', Role: 'support' });
    const client = createClient({ url: host.url, key: await takeSecret(page) });
    expect((await client.GET('/v1/me')).data).toMatchObject({ role: 'support', reveal: false });

    const row = page.getByRole('row', { name: /Mobile app/ });
    await button(row, 'Revoke').click();
    await page.getByRole('dialog').locator('[type=submit]').click();
    await sees(row, /^Revoked$/);
    expect((await client.GET('/v1/me')).response.status).toBe(401);

    await page.getByRole('link', { name: 'Audit log' }).click();
    await sees(page, 'api-keys create');
    await sees(page, 'api-keys revoke');
    await expectAccessible(page);
  });

  it('adds a webhook, and resends its failed delivery from the work queue', async () => {
    let status = 410;
    const endpoint = await loopbackServer((response) => response.writeHead(status).end());
    const page = await openPage('/settings/webhooks');
    await act(page, 'Add a webhook', { URL: endpoint.url, Description: 'Ledger sync', Events: 'rules.*' });
    expect(await takeSecret(page)).toMatch(/^whsec_/);
    await page.getByRole('link', { name: /Ledger sync/ }).click();
    await button(page, 'Send a test').click();
    await sees(page, 'Its endpoint answered 410');

    status = 204;
    await button(page, 'Enable').click();
    await sees(page, 'The webhook is enabled');
    await page.goto('/queues/webhooks');
    await button(page.getByRole('row', { name: /HTTP 410/ }), 'Resend').click();

    await expect.poll(() => endpoint.heard.length, { timeout: 60_000 }).toBe(2);
    await page.getByRole('link', { name: 'Open the webhook' }).click();
    await act(page, 'Delete');
    await sees(page, 'This host has no webhook');
  });
}
