import { describe, expect, it } from 'vitest';
import { updateCardFile } from '../../../../functions/network/update-card-file.ts';
import { closeCard, setCardStatus } from '../../../../shared/operations/cards/card-status.ts';
import { updateCardDetails } from '../../../../shared/operations/cards/update-card.ts';
import { resendEvents } from '../../../../shared/operations/queues/events.ts';
import { clearRules, setRules } from '../../../../shared/operations/rules/rules.ts';
import { promoteRules, shadowRules } from '../../../../shared/operations/rules/shadow.ts';
import { changeEventTypes } from '../../../../shared/webhooks/change-events.ts';
import { apiOf } from '../../../support/api.ts';
import { pages } from '../../../support/docs.ts';
import { newPan } from '../../../support/messages.ts';
import { operatorOf } from '../../../support/operations.ts';
import { webhookHost } from '../../../support/webhooks.ts';

async function watched(config = {}) {
  const host = webhookHost(config);
  const pan = await host.addCard(0);
  await host.pass(1);
  host.published.length = 0;
  await host.subscribe('app', { eventTypes: ['card.*', 'rules.*'] });
  async function typesAfter(change) {
    await change;
    await host.pass(2_000);
    return host.posts.splice(0).map(({ event }) => event.type);
  }
  return { host, pan, cardId: host.vault.cardId(pan), typesAfter };
}

describe('a change becomes an event', () => {
  it('when an operator makes it', async () => {
    const { host, pan: card, typesAfter } = await watched();
    for (const [operation, input, ...types] of [
      [setCardStatus, { card, status: 'blocked' }, 'card.frozen'],
      [setCardStatus, { card, status: 'blocked' }],
      [setCardStatus, { card, status: 'active' }, 'card.unfrozen'],
      [setCardStatus, { card, status: 'stolen' }, 'card.reported'],
      [setRules, { card, ruleSet: { rules: [] } }, 'rules.set'],
      [clearRules, { product: 'visa-debit' }, 'rules.cleared'],
      [shadowRules, { card, ruleSet: { rules: [{ id: 'small', maxAmount: '1.00' }] } }, 'rules.draft-started'],
      [promoteRules, { card }, 'rules.set'],
      [updateCardDetails, { card, memo: 'spare' }, 'card.updated'],
      [closeCard, { card }, 'card.closed'],
    ]) {
      expect(await typesAfter(host.perform(operation, input))).toEqual(types);
    }
  });

  it('when it is a step in the life of an issued card', async () => {
    const { host, typesAfter } = await watched();
    const api = await apiOf(host);
    const account = (await api.post('/v1/accounts', { currency: 'USD' })).body;
    const issuing = api.post('/v1/cards', { product: 'visa-debit', accountId: account.id, type: 'physical' });
    const types = await typesAfter(issuing);
    for (const step of ['freeze', 'unfreeze', 'activate', 'renew', 'replace']) {
      types.push(...(await typesAfter(api.post(`/v1/cards/${(await issuing).body.id}/${step}`))).sort());
    }

    const expected = ['issued', 'frozen', 'unfrozen', 'activated', 'renewed', 'issued', 'replaced'];
    expect(types).toEqual(expected.map((type) => `card.${type}`));
  });

  it("when a peer's file update makes it", async () => {
    const { host, pan, typesAfter } = await watched();
    for (const [at, [request, type]] of [
      [{ status: 'blocked' }, 'card.frozen'],
      [{ status: 'active' }, 'card.unfrozen'],
      [{ resetsPinTries: true }, 'card.pin-unblocked'],
      [{ record: { expiry: '4812' } }, 'card.updated'],
      [{ pan: newPan(), record: { expiry: '4812', currency: '840' } }, 'card.issued'],
    ].entries()) {
      const update = { kind: 'file-update', identity: `${at}`, trace: { mti: '0302' }, pan, ...request };
      expect(await typesAfter(updateCardFile(host.ports, update, 'demo'))).toEqual([type]);
    }
  });

  it.each([false, true])('on the published queue only if publishChanges is set: %s', async (publishChanges) => {
    const { host, pan, cardId } = await watched(publishChanges ? { events: { publishChanges } } : {});
    await host.perform(setCardStatus, { card: pan, status: 'blocked' });
    await host.pass();

    const { data } = host.posts[0].event;
    expect(data).toMatchObject({ version: 1, event: 'card.frozen', balanceChanges: [], cardId, actor: 'ann' });
    expect(host.posts[0].body).not.toContain(pan);
    expect(host.published).toEqual(publishChanges ? [data] : []);

    const resent = [];
    const events = { publishChange: async (event) => resent.push(event) };
    await operatorOf(host, { events }).perform(resendEvents, { since: data.at });
    expect(resent).toEqual(host.published);
  });

  it('whose type is in the manual', () => {
    const { text } = pages.find(({ path }) => path === 'docs/events.md');

    expect(Object.keys(changeEventTypes).filter((type) => !text.includes(`\`${type}\``))).toEqual([]);
  });
});
