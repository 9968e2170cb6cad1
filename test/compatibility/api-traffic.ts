import { expect } from 'vitest';
import { shareHashKey } from '../../shared/cards/hashing-vault.ts';
import { compileLink } from '../../shared/dialects/compile-link.ts';
import { apiOf } from '../support/api.ts';

/** Leaves an API key, a session, the copy of the hash key, the record of an idempotent request, and a simulation. */
export async function apiTraffic(host) {
  await shareHashKey(host.table, host.panKms);
  const link = 'iso87-ascii';
  const dialect = compileLink(host.ports.config.links[link]);
  async function send(request) {
    const [{ frame }] = await host.run(host.arrival(link, dialect.codec.pack(request)));
    return dialect.codec.unpack(Buffer.from(frame, 'base64'));
  }
  const peer = { dialect, send, stamp: () => ({ stan: '858001', nowMs: host.now() }) };
  const dialEdge = async () => ({ link, peer, close() {} });
  const api = await apiOf(host, { dialEdge, config: { ...host.ports.config, demo: true } });

  expect((await api.post('/v1/session', { key: api.key }, { 'x-authline-console': '1' })).status).toBe(200);
  const sale = { pan: '4000008583999987', amountMinor: '100' };
  expect((await api.post('/v1/simulate/hold', sale, { 'idempotency-key': 'first' })).status).toBe(201);
}
