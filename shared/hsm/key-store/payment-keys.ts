import * as z from 'zod';
import { directory } from '../../platform/table/directory.ts';
import { itemKind } from '../../platform/table/item-kind.ts';
import { keyAlgorithmSchema, keyUsageSchema } from '../keys.ts';

const storedVersionSchema = z.object({
  version: z.int(),
  algorithm: keyAlgorithmSchema,
  lengthBytes: z.int(),
  checkValue: z.string(),
  /** The key, wrapped by the KMS `payment` key. */
  wrapped: z.string(),
  createdAtMs: z.int(),
  /** Without it, a version is honoured until it is retired. */
  honouredUntilMs: z.int().optional(),
  /** Which of a link's two active keys it is. */
  index: z.int().optional(),
});
export type StoredVersion = z.infer<typeof storedVersionSchema>;

/** A key that an operator loaded counts as the first of a link's two active keys. */
export const indexOf = (version: StoredVersion | undefined): number => version?.index ?? 0;

const storedKeySchema = z.object({
  name: z.string(),
  usage: keyUsageSchema,
  /** The current one first. */
  versions: z.tuple([storedVersionSchema], storedVersionSchema),
});
export type StoredKey = z.infer<typeof storedKeySchema>;

export const paymentKeys = itemKind('payment-key', storedKeySchema);
export const paymentKeyRef = (name: string) => paymentKeys.at(`payment-key#${name}`);
export const keyDirectory = directory('keys');

export const honouredVersions = (key: StoredKey | undefined, nowMs: number): StoredVersion[] =>
  key?.versions.filter(({ honouredUntilMs }) => honouredUntilMs === undefined || nowMs < honouredUntilMs) ?? [];

/** A master/session terminal's working key, in hex, encrypted under its master key. */
const sessionKeys = itemKind(
  'session-key',
  z.object({
    cryptogram: z.string(),
    /** The name of the key that encrypts it, which may differ from the link's key. */
    key: z.string().optional(),
    /**
     * Set for a key that we generated. It records the request and what the terminal was sent. `under` is the check
     * value of the master key that encrypted it.
     */
    issued: z
      .object({
        requestId: z.string(),
        atMs: z.int(),
        cryptogram: z.string(),
        checkValue: z.string(),
        under: z.string().optional(),
      })
      .optional(),
  }),
);

export const sessionKeyRef = (link: string, purpose: 'pin' | 'mac' | 'master', terminalId = '') =>
  sessionKeys.at(`session-key#${link}#${purpose}#${terminalId.trim()}`);
