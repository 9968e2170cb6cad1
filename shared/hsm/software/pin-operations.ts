import { CryptoInputError, digits, fromHex, isHex, sameSecret, toHex } from '../algorithms/bytes.ts';
import type { Cipher } from '../algorithms/cipher.ts';
import { decryptPin, encryptPin, suitsPinFormat } from '../algorithms/pin-block.ts';
import { pinReference } from '../algorithms/pin-verification.ts';
import type { ChosenPin, EncryptedPin, Hsm, StoredPin } from '../hsm.ts';
import type { PinVerification } from '../settings.ts';
import { exactVersion, type KeyRing } from './key-ring.ts';
import { sendingKeys, workingKeys } from './working-keys.ts';

type PinOperations = Pick<Hsm, 'verifyPin' | 'generatePinReference' | 'translatePin' | 'storePin'>;

/** Both formats bind the PAN and add random fill, so equal PINs do not look equal at rest. */
const storageFormat = (key: Cipher) => (key.algorithm === 'aes' ? 4 : 3);
const storageKeys = (ring: KeyRing, name: string) => ring(name, 'pin-storage', (key) => key.algorithm !== 'des');

export function pinOperations(ring: KeyRing): PinOperations {
  /**
   * Decrypts the block under every honoured key. It must not stop at the first well-formed result: about one format 1
   * block in 600 is well formed under the wrong key, and a correct PIN would then count as wrong.
   */
  async function readings(pin: EncryptedPin): Promise<string[]> {
    const keys = await workingKeys(ring, pin, 'pin', (key) => suitsPinFormat(pin.format, key));
    if (!keys || !isHex(pin.block)) return [];
    const block = Buffer.from(pin.block, 'hex');
    return [...new Set(keys.flatMap(({ cipher }) => decryptPin(cipher, pin.format, block, pin.pan) ?? []))];
  }

  /**
   * There is no reference to check against here, so a block that decrypts to two different PINs counts as unreadable.
   */
  async function onlyReading(pin: EncryptedPin | ChosenPin): Promise<string | undefined> {
    if ('digits' in pin) return pin.digits;
    const pins = await readings(pin);
    return pins.length === 1 ? pins[0] : undefined;
  }

  const verificationKeys = ({ key, method }: PinVerification) =>
    ring(key, 'pin-verification', ({ algorithm }) => algorithm === 'tdes' || (algorithm === 'des' && method !== 'pvv'));

  return {
    async verifyPin(pin, method, { value, keyVersion }) {
      digits(value, "the card's PVV or offset", 4, method.method === 'pvv' ? 4 : 12);
      const honoured = await verificationKeys(method);
      const keys =
        keyVersion === undefined ? honoured : [exactVersion(method.key, 'pin-verification', honoured, keyVersion)];
      const pins = await readings(pin);
      if (pins.length === 0) return 'malformed';
      const matches = pins.flatMap((clear) =>
        keys.map(({ cipher }) => sameSecret(pinReference(cipher, method, clear, pin.pan), value)),
      );
      return matches.includes(true) ? 'match' : 'mismatch';
    },

    async generatePinReference(pin, method) {
      const [{ cipher, version }] = await verificationKeys(method);
      const clear = await onlyReading(pin);
      return clear === undefined
        ? undefined
        : { value: pinReference(cipher, method, clear, pin.pan), keyVersion: version };
    },

    async translatePin(pin, to) {
      if (to.format === 1 && pin.format !== 1) {
        throw new CryptoInputError(
          'a PIN block that is bound to its PAN may not be translated to format 1 (ISO 9564-1)',
        );
      }
      const [{ cipher }] = await sendingKeys(ring, to, 'pin', (key) => suitsPinFormat(to.format, key));
      const clear = await onlyReading(pin);
      return clear === undefined ? undefined : toHex(encryptPin(cipher, to.format, clear, pin.pan));
    },

    async storePin(pin, key) {
      const [{ cipher, version }] = await storageKeys(ring, key);
      const clear = await onlyReading(pin);
      if (clear === undefined) return undefined;
      return { key, keyVersion: version, block: toHex(encryptPin(cipher, storageFormat(cipher), clear, pin.pan)) };
    },
  };
}

export async function readStoredPin(
  ring: KeyRing,
  { key, keyVersion, block }: StoredPin,
  pan: string,
): Promise<string> {
  const { cipher } = exactVersion(key, 'pin-storage', await storageKeys(ring, key), keyVersion);
  const pin = decryptPin(cipher, storageFormat(cipher), fromHex(block, 'the stored PIN'), pan);
  if (pin === undefined) throw new CryptoInputError('the stored PIN is damaged or belongs to another card');
  return pin;
}
