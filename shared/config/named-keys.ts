import type { KeyAlgorithm, KeyUsage } from '../hsm/keys.ts';
import type { LinkKeySettings } from '../hsm/settings.ts';
import type { Config } from './config.ts';
import type { Link } from './link.ts';
import type { Product } from './product.ts';

/** A payment key that a configuration relies on. */
export interface NamedKey {
  readonly name: string;
  /** The path of the setting that names it. */
  readonly setting: string;
  /** Any of these will do. The first is the usual one. */
  readonly usages: readonly [KeyUsage, ...KeyUsage[]];
  /** Where triple DES will not do. */
  readonly algorithm?: KeyAlgorithm;
}

const named = (setting: string, name: string | undefined, ...usages: NamedKey['usages']): NamedKey[] =>
  name === undefined ? [] : [{ name, setting, usages }];

function linkKey(setting: string, settings: LinkKeySettings | undefined, zone: KeyUsage, isAes = false): NamedKey[] {
  if (!settings) return [];
  const usages = { zone, 'master-session': 'key-encryption', dukpt: 'base-derivation' } as const;
  const needsAes = isAes || (settings.scheme === 'dukpt' && settings.workingKeyType !== undefined);
  return [{ name: settings.key, setting, usages: [usages[settings.scheme]], ...(needsAes && { algorithm: 'aes' }) }];
}

const keysOfLink = (at: string, { pin, mac, keyChange, passwordKey }: Link): NamedKey[] => [
  ...linkKey(`${at}.pin.key`, pin, 'pin-encryption', pin?.format === 4),
  ...linkKey(`${at}.mac.key`, mac, 'mac'),
  ...named(`${at}.keyChange.key`, keyChange?.key, 'key-encryption', 'key-block-protection'),
  ...named(`${at}.passwordKey`, passwordKey, 'password'),
];

const keysOfProduct = (at: string, { pin, pinStorageKey, cvv, chip, issuing }: Product): NamedKey[] => [
  ...named(`${at}.pin.key`, pin?.key, 'pin-verification'),
  ...named(`${at}.pinStorageKey`, pinStorageKey, 'pin-storage'),
  ...linkKey(
    `${at}.issuing.pinBlock.key`,
    issuing?.pinBlock && { scheme: 'zone', ...issuing.pinBlock },
    'pin-encryption',
    issuing?.pinBlock?.format === 4,
  ),
  ...named(`${at}.cvv.key`, cvv?.key, 'card-verification'),
  ...Object.entries(chip?.keys ?? {}).flatMap(([index, keys]) => [
    ...named(`${at}.chip.keys.${index}.cryptogram`, keys.cryptogram, 'cryptogram'),
    ...named(`${at}.chip.keys.${index}.scriptMac`, keys.scriptMac, 'script-mac'),
    ...named(`${at}.chip.keys.${index}.scriptEncryption`, keys.scriptEncryption, 'script-encryption'),
  ]),
  ...named(`${at}.chip.magStripe.key`, chip?.magStripe?.key, 'cvc3'),
];

/** One entry for each setting, so a key that several share comes several times. */
export const namedKeys = ({ links, products }: Pick<Config, 'links' | 'products'>): NamedKey[] => [
  ...Object.entries(links).flatMap(([name, link]) => keysOfLink(`links.${name}`, link)),
  ...Object.entries(products).flatMap(([name, product]) => keysOfProduct(`products.${name}`, product)),
];
