import { loadDemoKeys } from '../../cli/demo/keys.ts';
import { addVersion } from '../../shared/hsm/key-store/versions.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { desKey, fullProduct, privateFields, pvvOf, testKeys } from './cardholder.ts';
import { newPan } from './messages.ts';
import { memoryPipeline } from './pipeline.ts';

/** `memoryPipeline` with the demo's keys and the tests' own. `product` and `link` are laid over settings that check everything. */
export async function keyedPipeline({ link, product, products, ...rest } = {}) {
  const host = memoryPipeline({
    link: { settings: privateFields, ...link },
    products: { full: { ...fullProduct, ...product }, ...products },
    ...rest,
  });
  const { table, keys, ports, clock } = host;
  const addKey = (name, usage, hex, graceMs) => {
    const by = { actor: 'test', action: 'keys import', atMs: clock.nowMs };
    return transact(table, (unit) => addVersion(unit, keys, { name, usage, key: desKey(hex), graceMs }, by));
  };
  for (const [name, [usage, hex]] of Object.entries(testKeys)) await addKey(name, usage, hex);
  await loadDemoKeys({ table, kmsKey: () => keys.kms, config: ports.config }, clock.nowMs - 1_000);
  return {
    ...host,
    addKey,
    /** A card with 100.00 and a PIN. */
    issue: ({ pan = newPan(), ...row } = {}) =>
      host.addCard(10_000, { pan, product: 'full', pinValue: pvvOf(pan), ...row }),
    async codes(...messages) {
      const codes = [];
      for (const each of messages) codes.push(await host.code(each));
      return codes.join(' ');
    },
  };
}
