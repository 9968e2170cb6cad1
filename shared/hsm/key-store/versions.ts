import { type AuditRecord, writeAuditRecord } from '../../platform/audit-records.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import type { Cipher } from '../algorithms/cipher.ts';
import { checkValue } from '../algorithms/key-transport.ts';
import {
  honouredVersions,
  indexOf,
  keyDirectory,
  paymentKeyRef,
  type StoredKey,
  type StoredVersion,
} from './payment-keys.ts';
import { type KeyLabel, KeyRefusal, type Wrapping, wrapKey } from './wrapping.ts';

/** Each honoured version is tried on a message, so each gives an attacker one more chance to guess. */
const maxVersions = 8;

type Author = Pick<AuditRecord, 'actor' | 'action' | 'atMs'>;

interface NewVersion extends KeyLabel {
  readonly key: Cipher;
  /** How long the version that it replaces is still honoured. Without it, until that one is retired. */
  readonly graceMs?: number;
  /** Where two keys are active, it replaces only the one with this index. */
  readonly index?: number;
}

/** Makes a key the current version of its name. If it already is, nothing changes. */
export async function addVersion(
  unit: UnitOfWork,
  wrapping: Wrapping,
  { name, usage, key, graceMs, index }: NewVersion,
  by: Author,
): Promise<StoredKey> {
  const before = await unit.read(paymentKeyRef(name));
  if (before && before.usage !== usage)
    throw new KeyRefusal(`the key "${name}" is for ${before.usage}, not ${usage}`, 'conflict', 'key-usage-differs');
  const [current, ...older] = honouredVersions(before, by.atMs);
  const described = { algorithm: key.algorithm, lengthBytes: key.key.length, checkValue: checkValue(key) };
  const isReplaced = (each: StoredVersion) =>
    index === undefined ? each === current : indexOf(each) === index && each.honouredUntilMs === undefined;
  if (before && current?.checkValue === described.checkValue && isReplaced(current)) return before;

  const honouredUntilMs = graceMs === undefined ? undefined : by.atMs + graceMs;
  const kept = current
    ? [current, ...older].map((each) => (isReplaced(each) ? { ...each, honouredUntilMs } : each))
    : [];
  if (kept.splice(maxVersions - 1).some((dropped) => dropped.honouredUntilMs === undefined)) {
    throw new KeyRefusal(
      `the key "${name}" has ${maxVersions} versions: retire one first`,
      'conflict',
      'too-many-versions',
    );
  }
  const version = (current?.version ?? 0) + 1;
  const wrapped = await wrapKey(wrapping, { name, usage }, version, key);
  const after: StoredKey = {
    name,
    usage,
    versions: [{ version, ...described, wrapped, createdAtMs: by.atMs, index }, ...kept],
  };
  unit.put(paymentKeyRef(name), after);
  if (!before) unit.put(keyDirectory.entryRef(name), {});
  writeAuditRecord(unit, { ...by, subject: name, detail: { usage, version, checkValue: described.checkValue } });
  return after;
}

export async function findKey(unit: UnitOfWork, name: string): Promise<StoredKey> {
  const key = await unit.read(paymentKeyRef(name));
  if (!key) throw new KeyRefusal(`there is no key named "${name}"`, 'not-found', 'key-not-found');
  return key;
}

/** Erases an older version. */
export async function retireVersion(unit: UnitOfWork, name: string, version: number, by: Author): Promise<StoredKey> {
  const before = await findKey(unit, name);
  const [current, ...older] = before.versions;
  if (version === current.version)
    throw new KeyRefusal(`version ${version} is the current one: replace it first`, 'conflict', 'version-is-current');
  const retired = older.find((each) => each.version === version);
  if (!retired) throw new KeyRefusal(`the key "${name}" has no version ${version}`, 'not-found', 'version-not-found');
  const after: StoredKey = { ...before, versions: [current, ...older.filter((each) => each !== retired)] };
  unit.put(paymentKeyRef(name), after);
  writeAuditRecord(unit, { ...by, subject: name, detail: { version, checkValue: retired.checkValue } });
  return after;
}
