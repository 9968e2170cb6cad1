import { createApi } from '../../../api/app.ts';
import { routes } from '../../../api/routes.ts';
import { openPanVault } from '../../../shared/cards/pan-vault.ts';
import { openKeyStore } from '../../../shared/hsm/key-store/key-store.ts';
import { createApiKey } from '../../../shared/operations/api-keys/api-keys.ts';
import { withTurns } from '../../../shared/platform/ports.ts';
import { sleep } from '../scheduler.ts';
import { faultyKms } from './kms.ts';
import { startProcess } from './process.ts';
import { faultyTable } from './table.ts';

export const apiFaultKinds = ['api-died-before-commit', 'api-died-in-commit'];
const chanceOfEach = 0.12;

function startInstance(world, random, onDeath) {
  const process = startProcess(world, { crashFault: 'function-crashed', onDeath });
  const [faulty, kms] = [faultyTable(world, process), faultyKms(world, process)];
  function mayDie(kind) {
    if (!process.isAlive || !random.chance(chanceOfEach)) return;
    world.count(kind);
    process.kill();
  }
  // Few calls are made, so a crash is aimed where it matters. A commit that is on its way still lands.
  function commit(writes) {
    mayDie('api-died-before-commit');
    const committing = faulty.commit(writes);
    mayDie('api-died-in-commit');
    return committing;
  }
  const [table, { nowMs: now, log }] = [{ ...faulty, commit }, process];
  const keys = openKeyStore({ table, now, kms, demo: true, sleep: (delayMs) => sleep(process, delayMs) });
  const ports = {
    ...withTurns({ config: world.config, table, vault: () => openPanVault(table, kms), now, log }),
    keys,
  };
  return createApi({ routes, ports, cardDataPorts: ports });
}

/** The API in two processes. A call to one that dies is never answered. */
export async function startApi(world, random) {
  const instances = [];
  function replace(slot) {
    instances[slot] = startInstance(world, random, () => replace(slot));
  }
  [0, 1].forEach(replace);
  const input = { name: 'app', role: 'admin', reveal: true };
  const { value } = await createApiKey({ table: world.table, now: world.clock.nowMs }, { name: 'ann' }, input);

  return async ({ method, path, body, key }) => {
    const headers = { authorization: `Bearer ${value.key}`, 'idempotency-key': key };
    const request = new Request(`http://api/v1/${path}`, { method, headers, body: JSON.stringify(body) });
    const response = await random.pick(instances)(request, '192.0.2.1');
    return { status: response.status, body: await response.json() };
  };
}
