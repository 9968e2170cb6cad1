import { expect } from 'vitest';
import { listAuditRecords } from '../../shared/platform/audit-records.ts';
import { memoryKms } from './memory-kms.ts';

/** Performs operations on an in-memory host, as the operator `ann`. `more` adds ports or replaces them. */
export function operatorOf(host, more = {}) {
  const ports = {
    ...host.ports,
    paymentKms: memoryKms(),
    webhookKms: memoryKms(),
    reach: 'public',
    sleep: async () => {},
    promptForwarder: async () => {},
    promptJobs: async () => {},
    ...more,
  };
  const attempt = (operation, input = {}) => operation(ports, { name: 'ann' }, input);

  async function perform(operation, input) {
    const { refusal, value } = await attempt(operation, input);
    expect(refusal).toBeUndefined();
    return value;
  }

  /** The items of each page of a list. */
  async function pages(operation, input) {
    const all = [];
    let cursor;
    do {
      const page = await perform(operation, { ...input, cursor });
      all.push(page.data);
      cursor = page.nextCursor;
    } while (cursor !== null);
    return all;
  }

  return { attempt, perform, pages, records: () => listAuditRecords(host.table, { limit: 1_000 }) };
}
