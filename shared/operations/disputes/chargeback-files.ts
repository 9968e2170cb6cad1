import * as z from 'zod';
import { chargebackRecord } from '../../clearing/chargeback-record.ts';
import { ipmFileId, type OutgoingRecord, writeIpm } from '../../clearing/ipm/write-ipm.ts';
import {
  chargebackFileRef,
  chargebackFiles,
  chargebackFilesPartition,
  closeOpenFile,
  maxChargebacksPerFile,
  readOpenFile,
} from '../../disputes/chargeback-files.ts';
import { disputeLists, listed, readDisputes } from '../../disputes/dispute-items.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { inGroups } from '../../platform/in-groups.ts';
import { notFound } from '../../platform/refusal.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { recordStart } from '../audit-records/record-start.ts';
import { findLink } from '../links/find-link.ts';
import { operation } from '../operation.ts';
import { pageInput, paging } from '../paging.ts';

/** In a file's id, this type is a member's own clearing file. */
const memberFile = '002';

const closeSchema = z.strictObject({
  link: z.string(),
  /** The issuer's number with the network, which is part of the file's id. */
  processorId: z.string().regex(/^\d{1,11}$/, 'expected up to 11 digits'),
});

/** Puts the link's waiting chargebacks into a file of their own. They can no longer be withdrawn. */
export const closeChargebackFile = operation(closeSchema, async ({ table, config }, by, { link, processorId }) => {
  findLink(config, link);
  const date = new Date(by.atMs).toISOString().slice(0, 10);
  return transact(table, async (unit) => {
    const file = await closeOpenFile(unit, link, (number) => ({
      closedAtMs: by.atMs,
      networkFileId: ipmFileId(memberFile, date, processorId, ((number - 1) % 99_999) + 1),
      isTest: config.demo,
    }));
    const detail = { number: file.number, chargebacks: file.chargebacks };
    writeAuditRecord(unit, { ...by, action: 'disputes files close', subject: link, detail });
    return file;
  });
});

/** The closed files, newest first. `waiting` is how many chargebacks the next one has so far. */
export const listChargebackFiles = operation(
  z.strictObject({ ...pageInput, link: z.string() }),
  async ({ table, config }, _by, { link, ...request }) => {
    findLink(config, link);
    const partition = chargebackFilesPartition(link);
    const { after, pageOf } = paging(partition, request);
    const found = [];
    const pageSize = Math.min(request.limit + 1, 1_000);
    for await (const item of table.query(partition, { after, descending: true, pageSize })) {
      if (found.push(item) > request.limit) break;
    }
    const { data, nextCursor } = pageOf(found, ({ sk }) => sk);
    const { chargebacks: waiting } = await readOpenFile(new UnitOfWork(table), link);
    return { data: data.map(chargebackFiles.parse), nextCursor, waiting };
  },
);

const exportSchema = z.strictObject({
  link: z.string(),
  number: z.int().min(1),
  encoding: z.enum(['ascii', 'ebcdic']).default('ebcdic'),
  blocked: z.boolean().default(true),
});

/** Writes out a closed file, the same each time. It holds card numbers, so each time leaves an audit record. */
export const exportChargebackFile = operation(exportSchema, async (ports, by, { link, number, ...layout }) => {
  const { table } = ports;
  const [unit, vault] = [new UnitOfWork(table), await ports.vault()];
  const file = await unit.read(chargebackFileRef(link, number));
  if (!file) throw notFound('chargeback-file-not-found', 'the link has no closed file with that number');
  const ids = (await listed(table, disputeLists.file(link, number), maxChargebacksPerFile)).map(({ id }) => id);
  if (ids.length !== file.chargebacks) throw new Error(`chargeback file ${number} of ${link} has lost a chargeback`);
  const records: OutgoingRecord[] = [];
  for await (const group of inGroups(ids, 50)) {
    const disputes = await readDisputes(unit, group);
    records.push(...(await Promise.all(disputes.map((each) => chargebackRecord(table, unit, vault, each)))));
  }
  const bytes = Buffer.concat(await Array.fromAsync(writeIpm(file, records, layout)));
  await recordStart(table, { ...by, action: 'disputes files export', subject: link, detail: { number } });
  return { ...file, base64: bytes.toString('base64') };
});
