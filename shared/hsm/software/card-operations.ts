import { CryptoInputError, fromHex, sameSecret, toHex } from '../algorithms/bytes.ts';
import { cvc3, cvvOfKind } from '../algorithms/card-verification.ts';
import { isDoubleLengthDes } from '../algorithms/cipher.ts';
import { type ComputedCryptogram, computeArpc, computeCryptogram } from '../algorithms/cryptogram.ts';
import { cardKey } from '../algorithms/emv-keys.ts';
import { encryptNewPin, macCommand } from '../algorithms/secure-messaging.ts';
import type { Cryptogram, Hsm } from '../hsm.ts';
import type { KeyUsage } from '../keys.ts';
import type { KeyRing } from './key-ring.ts';
import { readStoredPin } from './pin-operations.ts';

type CardOperations = Pick<
  Hsm,
  'generateCvv' | 'verifyCvv' | 'verifyCvc3' | 'verifyCryptogram' | 'generateArpc' | 'generateScriptCommand'
>;

export function cardOperations(ring: KeyRing): CardOperations {
  const issuerKeys = (name: string, usage: KeyUsage) => ring(name, usage, isDoubleLengthDes);

  async function verified(cryptogram: Cryptogram): Promise<ComputedCryptogram | undefined> {
    const value = fromHex(cryptogram.value, 'the cryptogram', 8);
    for (const { cipher } of await issuerKeys(cryptogram.key, 'cryptogram')) {
      const computed = computeCryptogram(cipher, cryptogram);
      if (sameSecret(computed.value, value)) return computed;
    }
    return undefined;
  }

  /** A transaction does not say which key version a card's script keys came from, so the current one is used. */
  async function scriptCardKey(arqc: Cryptogram, name: string, usage: KeyUsage) {
    const [{ cipher }] = await issuerKeys(name, usage);
    return cardKey(cipher, arqc, arqc.cardKeyOption);
  }

  return {
    async generateCvv({ key, cvv2DateOrder }, card) {
      const [{ cipher }] = await issuerKeys(key, 'card-verification');
      return cvvOfKind(cipher, card, cvv2DateOrder);
    },

    async verifyCvv({ key, cvv2DateOrder }, check) {
      const keys = await issuerKeys(key, 'card-verification');
      return keys.some(({ cipher }) => sameSecret(cvvOfKind(cipher, check, cvv2DateOrder), check.value));
    },

    async verifyCvc3(check) {
      if (check.digits.length < 3) throw new CryptoInputError('a CVC3 needs at least 3 digits');
      const track = fromHex(check.staticTrack, 'the static track');
      for (const { cipher } of await issuerKeys(check.key, 'cvc3')) {
        const cvc3At = cvc3(cardKey(cipher, check, 'A'), track, check.unpredictableNumber);
        const atc = check.candidateAtcs.find((each) =>
          sameSecret(cvc3At(each).slice(-check.digits.length), check.digits),
        );
        if (atc !== undefined) return atc;
      }
      return undefined;
    },

    async verifyCryptogram(cryptogram) {
      return (await verified(cryptogram)) !== undefined;
    },

    async generateArpc(arqc, response) {
      const computed = await verified(arqc);
      return computed && toHex(computeArpc(computed, response));
    },

    async generateScriptCommand(arqc, { secureMessaging, index, macKey, macLengthBytes, header, data }) {
      const computed = await verified(arqc);
      if (!computed) throw new CryptoInputError('a script needs a genuine ARQC');
      const session = { secureMessaging, index, atc: fromHex(arqc.atc, 'the ATC', 2), arqc: computed.value };
      const body =
        typeof data === 'string'
          ? fromHex(data, 'the command data')
          : encryptNewPin(
              {
                encryption: await scriptCardKey(arqc, data.encryptionKey, 'script-encryption'),
                cryptogram: computed.card,
              },
              session,
              await readStoredPin(ring, data.newPin, arqc.pan),
              data.currentPin && (await readStoredPin(ring, data.currentPin, arqc.pan)),
            );
      const key = await scriptCardKey(arqc, macKey, 'script-mac');
      return toHex(macCommand(key, session, fromHex(header, 'the command header', 4), body, macLengthBytes));
    },
  };
}
