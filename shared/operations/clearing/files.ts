import * as z from 'zod';
import { fileListings, fileListPartition, fileRef, type StoredFile } from '../../clearing/files.ts';
import { progressOf } from '../../clearing/lanes.ts';
import { resultRef, results } from '../../clearing/results.ts';
import { notFound } from '../../platform/refusal.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { findLink } from '../links/find-link.ts';
import { operation } from '../operation.ts';
import { pageInput, paging } from '../paging.ts';

export async function withProgress(unit: UnitOfWork, file: StoredFile) {
  const { digest, uploadId, shards, ...shown } = file;
  return { ...shown, ...(await progressOf(unit, file)) };
}
export type ShownFile = Awaited<ReturnType<typeof withProgress>>;

async function findFile(unit: UnitOfWork, id: string): Promise<StoredFile> {
  const file = await unit.read(fileRef(id));
  if (!file) throw notFound('clearing-file-not-found', 'there is no clearing file with that id');
  return file;
}

export const showClearingFile = operation(z.strictObject({ id: z.string() }), async ({ table }, _by, { id }) => {
  const unit = new UnitOfWork(table);
  return withProgress(unit, await findFile(unit, id));
});

/** By business day, and then by time, newest first. */
export const listClearingFiles = operation(
  z.strictObject({ ...pageInput, link: z.string().optional(), day: z.iso.date().optional() }),
  async ({ table, config }, _by, { link, day, ...request }) => {
    if (link !== undefined) findLink(config, link);
    const prefix = day && `${day}#`;
    const { after, pageOf } = paging(`clearing-files#${link}#${day}`, request, new RegExp(`^${prefix ?? ''}`));
    const found: { fileId: string; position: string }[] = [];
    for await (const item of table.query(fileListPartition, { prefix, after, descending: true, pageSize: 1_000 })) {
      const listing = fileListings.parse(item);
      if ((link ?? listing.link) === listing.link) found.push({ fileId: listing.fileId, position: item.sk });
      if (found.length > request.limit) break;
    }
    const [page, unit] = [pageOf(found, ({ position }) => position), new UnitOfWork(table)];
    const files = page.data.map(async ({ fileId }) => withProgress(unit, await findFile(unit, fileId)));
    return { ...page, data: await Promise.all(files) };
  },
);

const mostPerPage = 1_000;

/** In the order of the file. A record that has not been posted yet is left out of its page. */
export const listClearingRecords = operation(
  z.strictObject({ ...pageInput, id: z.string() }),
  async ({ table }, _by, { id, limit: wanted, cursor }) => {
    const file = await findFile(new UnitOfWork(table), id);
    const limit = Math.min(wanted, mostPerPage);
    const { after = '0', pageOf } = paging(`clearing-records#${id}`, { limit, cursor }, /^\d{1,15}$/);
    const length = Math.min(limit + 1, file.records - Number(after));
    const page = pageOf(
      Array.from({ length }, (_, index) => Number(after) + index + 1),
      String,
    );
    const items = await table.get(page.data.map((position) => resultRef(id, position).key));
    const found = items.flatMap((item) => (item ? results.parse(item) : []));
    return { ...page, data: found.map(({ sealed, recordKind, ...result }) => ({ kind: recordKind, ...result })) };
  },
);
