import { randomBytes } from 'node:crypto';
import { test } from 'vitest';
import { seal, tickBody } from '../../events/envelope.ts';
import { schedules } from '../../events/topology.ts';
import { entrants } from '../conformance/entrants.ts';
import { loadKeys } from '../conformance/issuer.ts';
import { scratchFolder } from '../support/scratch.ts';
import { apiTraffic } from './api-traffic.ts';
import { booksTraffic } from './books-traffic.ts';
import { clearingTraffic } from './clearing-traffic.ts';
import { decisionTraffic } from './decision-traffic.ts';
import { dialectTraffic } from './dialect-traffic.ts';
import { saveFixture } from './fixture.ts';
import { fixtureHost } from './host.ts';
import { issuerTraffic } from './issuer-traffic.ts';
import { rulesTraffic } from './rules-traffic.ts';
import { writeSettings } from './settings.ts';
import { switchTraffic } from './switch-traffic.ts';
import { webhookTraffic } from './webhook-traffic.ts';

test('records the fixture', async () => {
  const start = { folder: scratchFolder(), testRootKey: randomBytes(32).toString('hex'), nowMs: Date.now() };
  writeSettings(start.folder);
  async function newHost(keyed, onEvent) {
    const host = await fixtureHost(start, onEvent);
    await loadKeys(host, keyed);
    return host;
  }
  const samples = new Map();
  const sample = (event) => event.type === 'tick' || samples.set(`${event.type} ${event.request?.kind}`, { event });
  const host = await newHost(entrants, sample);

  // This moves the clock on, past the time in which a terminal's sale can be repeated.
  await decisionTraffic(host);
  const probes = await dialectTraffic(host, newHost);
  const issued = await issuerTraffic(host, start.folder);
  await apiTraffic(host);
  const switched = await switchTraffic(host);
  await webhookTraffic(host);
  await rulesTraffic(host);
  await booksTraffic(host);
  const clearing = await clearingTraffic(host);
  for (const event of [...issued.toEdge, ...switched.left]) sample(event);

  const key = await host.transitKeys.current();
  const queued = [...issued.inFlight, ...switched.inFlight, ...clearing, ...samples.values()];
  saveFixture(start.folder, {
    ...start,
    nowMs: host.now(),
    items: await host.items(),
    events: [
      ...queued.map(({ event, ...expected }) => ({ body: seal(event, key), ...expected })),
      ...schedules.map(({ job }) => ({ body: tickBody(job) })),
    ],
    probes: [...probes, ...issued.probes],
  });
});
