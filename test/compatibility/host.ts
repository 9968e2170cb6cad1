import { randomBytes, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { adviceRetryStage } from '../../functions/advice-retry/stage.ts';
import { clearingStage } from '../../functions/clearing/stage.ts';
import { allStages, fuse } from '../../functions/pipeline.ts';
import { openPanVault } from '../../shared/cards/pan-vault.ts';
import { postingPorts } from '../../shared/clearing/ports.ts';
import { readConfigFile } from '../../shared/config/read-config.ts';
import { openKeyStore } from '../../shared/hsm/key-store/key-store.ts';
import { decrypt, encrypt } from '../../shared/platform/kms/gcm.ts';
import { transitKeys } from '../../shared/platform/kms/transit-keys.ts';
import { withTurns } from '../../shared/platform/ports.ts';
import { fromAttributes, toAttributes } from '../../shared/platform/table/attributes.ts';
import { keyText } from '../../shared/platform/table/table.ts';
import { switchPorts } from '../../shared/switch/ports.ts';
import { memoryTable } from '../support/memory-table.ts';
import { fixtureJobsStage } from './rules-traffic.ts';
import { webhooksStage } from './webhook-traffic.ts';

/** Like KMS, it opens a value only for the same key and context. Every fixture depends on it as it is. */
function kmsKey(testRootKey, name) {
  const root = Buffer.from(testRootKey, 'hex');
  const boundTo = (context) => JSON.stringify([name, Object.entries(context).sort()]);
  const wrap = async (clear, context) => encrypt(root, clear, boundTo(context));
  return {
    wrap,
    unwrap: async (wrapped, context) => decrypt(root, wrapped, boundTo(context)),
    async generateDataKey(context) {
      const clear = randomBytes(32);
      return { clear, wrapped: await wrap(clear, context) };
    },
  };
}

/** The production stages on a fixture's configuration and items, at its time. `onEvent` sees what a stage is given. */
export async function fixtureHost({ folder, testRootKey, nowMs, items = [] }, onEvent = () => {}) {
  const memory = memoryTable();
  const written = new Map();
  function commit(writes) {
    for (const { pk, sk } of writes.map((write) => write.item ?? write.key))
      written.set(keyText({ pk, sk }), { pk, sk });
    return memory.commit(writes);
  }
  const table = { ...memory, commit };
  for (const item of items) await commit([{ kind: 'put', item: fromAttributes(item), expectedVersion: 0 }]);

  const config = readConfigFile(join(folder, 'authline.json'));
  const [clock, logged] = [{ nowMs }, []];
  const now = () => clock.nowMs;
  const log = { event: (id) => logged.push(id), count() {}, time() {} };
  const vault = await openPanVault(table, kmsKey(testRootKey, 'pan'));
  const ports = switchPorts(withTurns({ config, table, vault: async () => vault, now, log }));
  const kms = kmsKey(testRootKey, 'payment');
  const keys = openKeyStore({ table, now, kms, demo: config.demo });
  const webhookKms = kmsKey(testRootKey, 'pan');
  const stages = {
    ...allStages(ports, keys),
    'advice-retry': adviceRetryStage(ports),
    clearing: clearingStage(postingPorts(ports)),
    webhooks: webhooksStage(ports, webhookKms),
    jobs: fixtureJobsStage(ports),
  };
  const tapped = (stage) => (event) => {
    onEvent(event);
    return stage(event);
  };
  const run = fuse(Object.fromEntries(Object.entries(stages).map(([name, stage]) => [name, tapped(stage)])));

  function newAttempt(link) {
    clock.nowMs += 1;
    return { id: randomUUID(), link, replyQueueUrl: 'edge', receivedAtMs: now(), deadlineAtMs: now() + 60_000 };
  }
  return {
    ...{ table, vault, kms, webhookKms, now, ports, keys, stages, run, clock, logged, newAttempt },
    panKms: kmsKey(testRootKey, 'pan'),
    transitKeys: transitKeys(kmsKey(testRootKey, 'transit')),
    arrival: (link, bytes) => ({ type: 'frame', attempt: newAttempt(link), frame: bytes.toString('base64') }),
    /** Every item, in DynamoDB's own JSON. */
    async items() {
      const stored = await table.get([...written.keys()].sort().map((text) => written.get(text)));
      return stored.filter(Boolean).map(toAttributes);
    },
  };
}
