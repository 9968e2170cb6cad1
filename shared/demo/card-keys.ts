import * as z from 'zod';
import { productByPrefix } from '../cards/card-file/product-by-prefix.ts';
import type { Config } from '../config/config.ts';
import type { TestChip } from '../emv/test-card.ts';
import { demoKeys, demoTerminalKey } from '../hsm/key-store/demo-keys.ts';
import type { PinSettings } from '../hsm/settings.ts';
import { parseSettings, readJsonFile } from '../platform/settings-file.ts';

const clearKey = z
  .string()
  .regex(/^(?:[0-9A-F]{16}){1,4}$/i, 'expected a key of 8, 16, 24 or 32 bytes, in hex')
  .optional();
const testKeysSchema = z.strictObject({ pin: clearKey, cvv: clearKey, cryptogram: clearKey });

/** Clear test keys, by what a sample makes with them. */
export type TestKeys = z.infer<typeof testKeysSchema>;
export type Proof = keyof TestKeys;

export const readTestKeys = (path: string): TestKeys => parseSettings(testKeysSchema, readJsonFile(path), path);

/** How a test card was personalised, and how its terminal encrypts a PIN. */
export interface CardKeys {
  /** With `injected`, the terminal first downloads a PIN key under that. */
  readonly pin: { readonly key: string; readonly format: PinSettings['format']; readonly injected?: string };
  readonly cvv: { readonly key: string; readonly offset: number };
  readonly chip: TestChip;
}

/** What is known of the host that gets a sample. */
export interface Target {
  readonly pin?: Partial<PinSettings>;
  /** Absent for a host that is known by its address alone. */
  readonly config?: Pick<Config, 'demo' | 'products'>;
}

const productOf = (pan: string, { config }: Target) => config?.products[productByPrefix(pan, config.products) ?? ''];

function chipOf(pan: string, target: Target) {
  const chip = productOf(pan, target)?.chip;
  const scheme = chip?.scheme ?? (pan.startsWith('5') ? 'mastercard' : 'visa');
  const usual = scheme === 'mastercard' ? '14' : '12';
  const cvn = chip?.cvns.includes(usual) ? usual : (chip?.cvns[0] ?? usual);
  const dki = Object.keys(chip?.keys ?? {}).sort()[0];
  return { scheme, cvn, dki, cardKeyOption: chip?.cardKeyOption, name: chip?.keys[dki ?? '']?.cryptogram };
}

/** Follows the link and the card's product, with the demo's key wherever none is given. */
export function cardKeysFor(pan: string, target: Target = {}, given: TestKeys = {}): CardKeys {
  const { scheme, key, format = 0 } = target.pin ?? {};
  const injected = given.pin ?? (key === demoTerminalKey.name ? demoTerminalKey.hex : undefined);
  const { name: _, ...chip } = chipOf(pan, target);
  return {
    pin: { key: given.pin ?? demoKeys.zonePin.hex, format, ...(scheme === 'master-session' && { injected }) },
    cvv: { key: given.cvv ?? demoKeys.cardVerification.hex, offset: productOf(pan, target)?.cvv?.trackCvvOffset ?? 0 },
    chip: { ...chip, key: given.cryptogram ?? demoKeys.cryptogram.hex },
  };
}

const titles = { pin: 'PIN block', cvv: 'CVV', cryptogram: 'cryptogram' };

const demoNames: Record<Proof, readonly (string | undefined)[]> = {
  pin: [demoKeys.zonePin.name, demoTerminalKey.name],
  cvv: [demoKeys.cardVerification.name],
  cryptogram: [demoKeys.cryptogram.name],
};

/** One for each proof that is made with a demo key, unless the host is known to check it with that key. */
export function demoKeyWarnings(proofs: readonly Proof[], pan: string, target: Target, given: TestKeys): string[] {
  const { config } = target;
  const names = { pin: target.pin?.key, cvv: productOf(pan, target)?.cvv?.key, cryptogram: chipOf(pan, target).name };
  return proofs
    .filter((proof) => given[proof] === undefined && !(config?.demo && demoNames[proof].includes(names[proof])))
    .map((proof) => {
      const checked = config && names[proof] ? `but the host has its own "${names[proof]}"` : 'which the host may lack';
      return `the ${titles[proof]} is made with the demo's key, ${checked}: give "${proof}" in a file with --keys`;
    });
}
