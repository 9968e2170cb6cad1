import { expect, it } from 'vitest';
import * as z from 'zod';
import { missingKeys } from '../../../cli/missing-keys.ts';
import { configSchema } from '../../../shared/config/config.ts';
import { namedKeys } from '../../../shared/config/named-keys.ts';
import { keyNameSchema } from '../../../shared/hsm/keys.ts';
import { demoPeer } from '../../support/demo-peer.ts';

const link = {
  dialect: 'fis',
  pin: { key: 'pin', format: 4 },
  mac: { key: 'bdk', scheme: 'dukpt', algorithm: 'iso9797-3' },
  keyChange: { key: 'kek' },
  passwordKey: 'password',
};
const own = {
  pin: { method: 'pvv', key: 'pvk' },
  pinStorageKey: 'storage',
  issuing: { pinBlock: { key: 'app' } },
  cvv: { key: 'cvk' },
  chip: {
    scheme: 'mastercard',
    cvns: ['10'],
    keys: { '01': { cryptogram: 'ac', scriptMac: 'smi', scriptEncryption: 'smc' } },
    magStripe: { key: 'cvc3', track2: { cvc3: '0700', unAndAtc: '00FE', atcDigits: 3 } },
  },
};

it.each(['iso87-ascii', 'hypercom'])('finds none missing in the demo in %s', async (dialect) => {
  expect(await missingKeys((await demoPeer(dialect)).host)).toEqual([]);
});

it('gives the command that makes each missing key, once', async () => {
  const { host } = await demoPeer('fis', { link, products: { own, twin: own } });

  const [warning] = await missingKeys(host, ' --data here');

  expect(warning).toContain('lacks 12 keys');
  expect([...warning.matchAll(/authline keys (.*) --data here/g)].map(([, words]) => words)).toEqual([
    'generate pin --usage pin-encryption --algorithm aes',
    'generate bdk --usage base-derivation',
    'generate kek --usage key-encryption',
    'set-password password',
    'generate pvk --usage pin-verification',
    'generate storage --usage pin-storage',
    'generate app --usage pin-encryption',
    'generate cvk --usage card-verification',
    'generate ac --usage cryptogram',
    'generate smi --usage script-mac',
    'generate smc --usage script-encryption',
    'generate cvc3 --usage cvc3',
  ]);
});

it('names a key that is there for another usage', async () => {
  const { host } = await demoPeer('iso87-ascii', { link: { pin: { key: 'demo/cvk' } } });

  expect(await missingKeys(host)).toEqual([
    'links.demo.pin.key needs a key for pin-encryption, and "demo/cvk" is for card-verification: name another',
  ]);
});

it('knows every setting that names a key', async () => {
  const { host } = await demoPeer('fis', { link, products: { own } });
  const pattern = JSON.stringify(z.toJSONSchema(keyNameSchema).pattern);
  const inSchema = JSON.stringify(z.toJSONSchema(configSchema, { io: 'input' })).split(pattern).length - 1;

  // The schema has a product's PIN key twice, once for each method.
  expect(namedKeys({ links: host.config.links, products: { own: host.config.products.own } })).toHaveLength(
    inSchema - 1,
  );
});
