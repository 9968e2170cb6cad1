import * as z from 'zod';
import type { CardVerification, MacSettings, PinSettings, PinVerification } from './settings.ts';

/**
 * Payment cryptography, one business operation at a time. Keys are named, and no clear key or PIN crosses this
 * interface, but for a `ChosenPin` on its way in. Short binary values are hex.
 *
 * A returned verdict is about the message. A failure of our own rejects the promise, with `KeyError` if a key is the
 * cause and `CryptoInputError` if an argument is.
 */
export interface Hsm {
  /** One verdict for one block, however many key versions are honoured. */
  verifyPin(pin: EncryptedPin, method: PinVerification, reference: PinReference): Promise<PinVerdict>;
  /** The PVV or offset of a new PIN. Like the next two, it yields undefined for a block that cannot be read. */
  generatePinReference(
    pin: EncryptedPin | ChosenPin,
    method: PinVerification,
  ): Promise<Required<PinReference> | undefined>;
  /** The same PIN under another link's current key and format. */
  translatePin(pin: EncryptedPin, to: PinSettings & MessageKey): Promise<string | undefined>;
  /** The same PIN under a `pin-storage` key, to wait for its PIN change script. */
  storePin(pin: EncryptedPin | ChosenPin, storageKey: string): Promise<StoredPin | undefined>;

  /** For a card that is shown or made, so under the key's current version. */
  generateCvv(settings: CardVerification, card: CvvInput): Promise<string>;
  verifyCvv(settings: CardVerification, check: CvvCheck): Promise<boolean>;
  /** The first of the candidate ATCs that gives these CVC3 digits. */
  verifyCvc3(check: Cvc3Check): Promise<number | undefined>;

  /** ARQC, TC and AAC alike. */
  verifyCryptogram(cryptogram: Cryptogram): Promise<boolean>;
  /** Verifies the ARQC and answers it. A false ARQC gets undefined. */
  generateArpc(arqc: Cryptogram, response: ArpcRequest): Promise<string | undefined>;
  /** The whole APDU: header, length, data and MAC. Rejects if the ARQC is false. */
  generateScriptCommand(arqc: Cryptogram, command: ScriptCommandRequest): Promise<string>;

  verifyMac(settings: MacSettings & MessageKey, message: Uint8Array, mac: Uint8Array): Promise<MacVerdict>;
  /** Give a reply the `keyVersion` that verified its request; without one, the current version is used. */
  generateMac(settings: MacSettings & MessageKey, message: Uint8Array, keyVersion?: number): Promise<Buffer>;

  /**
   * A new working key for a master/session terminal, encrypted under its master key. By default it has that key's
   * length.
   */
  generateSessionKey(masterKey: string, lengthBytes?: number): Promise<SessionKey>;
  /** Re-encrypts a key that was just made under `masterKey`, so that it is under a master key downloaded earlier. */
  exportSessionKey(masterKey: string, sessionKey: string, to: SessionKey): Promise<string>;
  /** A triple DES DUKPT terminal's initial key, under `to.key` or under a master key that was made under that. */
  exportInitialKey(
    baseKey: string,
    ksn: string,
    to: { key: string; master?: SessionKey },
  ): Promise<{ cryptogram: string; checkValue: string }>;
}

export interface SessionKey {
  readonly sessionKey: string;
  readonly checkValue: string;
}

/** What a key scheme needs beyond the link's settings. */
export interface MessageKey {
  /** DUKPT: the key serial number. */
  readonly ksn?: string | undefined;
  /** Master/session: the working key, encrypted under the master key. */
  readonly sessionKey?: string | undefined;
  /** Zone: which of two active keys the message names. */
  readonly activeKey?: number | undefined;
}

export interface EncryptedPin extends PinSettings, MessageKey {
  readonly block: string;
  readonly pan: string;
}

/** A new PIN that the issuer's own software gave in clear. */
export interface ChosenPin {
  readonly digits: string;
  readonly pan: string;
}

/** A PVV or an IBM 3624 offset. Without `keyVersion`, every honoured version of the verification key is tried. */
interface PinReference {
  readonly value: string;
  readonly keyVersion?: number;
}

/**
 * `malformed` means that the block holds no PIN under any honoured key, because keys are out of step or it was tampered
 * with. It is not a guess, so it need not cost a PIN try. The peer should get the same answer as for `mismatch`.
 */
type PinVerdict = 'match' | 'mismatch' | 'malformed';

export const storedPinSchema = z.strictObject({ key: z.string(), keyVersion: z.int(), block: z.string() });
export type StoredPin = z.infer<typeof storedPinSchema>;

export type CvvInput = { readonly pan: string; readonly expiryYymm: string } & (
  | { readonly kind: 'cvv'; readonly serviceCode: string }
  | { readonly kind: 'icvv' | 'cvv2' }
);
export type CvvCheck = CvvInput & { readonly value: string };

export interface ChipCard {
  readonly pan: string;
  /** The PAN sequence number, as two digits. */
  readonly psn: string;
}

interface Cvc3Check extends ChipCard {
  readonly key: string;
  /** The track as personalised, in hex: track 2 packed, track 1 in ASCII. */
  readonly staticTrack: string;
  /** Eight digits. */
  readonly unpredictableNumber: string;
  readonly candidateAtcs: readonly number[];
  /** The low decimal digits of the CVC3 that the track carried. */
  readonly digits: string;
}

export interface Cryptogram extends ChipCard {
  /** The issuer master key. */
  readonly key: string;
  readonly cardKeyOption: 'A' | 'B';
  /** `none` uses the card key itself. */
  readonly sessionKey: 'none' | 'common' | 'mastercard' | 'emv2000' | 'xor';
  readonly padding: 1 | 2;
  readonly atc: string;
  readonly unpredictableNumber: string;
  /** What the card signed, unpadded. */
  readonly data: string;
  readonly value: string;
}

export interface ArpcRequest {
  readonly method: 1 | 2;
  readonly key: 'card' | 'session';
  /** Method 1: the two-byte response code. Method 2: the card status update and any proprietary data. */
  readonly data: string;
}

export type SecureMessaging = 'visa' | 'visa-22' | 'mastercard' | 'rupay' | 'interac';

export interface ScriptCommandRequest {
  readonly secureMessaging: SecureMessaging;
  readonly macKey: string;
  readonly macLengthBytes: 4 | 8;
  /** How many commands went before it in this transaction. */
  readonly index: number;
  /** CLA, INS, P1 and P2. */
  readonly header: string;
  /** Clear data, or a PIN to encrypt for the card. */
  readonly data:
    | string
    | { readonly encryptionKey: string; readonly newPin: StoredPin; readonly currentPin?: StoredPin };
}

type MacVerdict = { readonly valid: true; readonly keyVersion: number } | { readonly valid: false };
