import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { holdsKnownPan } from '../cards/card-lookup.ts';
import type { PanVault } from '../cards/pan-vault.ts';
import type { HostPorts } from '../cards/ports.ts';
import { Calendar } from '../ledger/totals/calendar.ts';
import { type AuditStamp, writeAuditRecord } from '../platform/audit-records.ts';
import { inGroups } from '../platform/in-groups.ts';
import { conflict, forbidden } from '../platform/refusal.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import { transact, UnitOfWork } from '../platform/table/unit-of-work.ts';
import { type Summary, summarize } from './check-file.ts';
import { badFile, type ClearingFile } from './clearing-file.ts';
import { fileListingRef, fileRef, type StoredFile, unfinishedRef } from './files.ts';
import { partWriter, type Upload } from './parts.ts';

/** Marks a file's id and contents on the whole host, so that naming another link cannot post it again. */
const marks = itemKind('clearing-mark', z.object({ link: z.string() }));
const markRef = (digest: string) => marks.at(`clearing-mark#${digest}`);

interface Logical extends Upload {
  readonly link: string;
  readonly summary: Summary;
  readonly digest: string;
}

const digestOf = (vault: PanVault, { networkFileId, contents }: Summary): string =>
  vault.digest('clearing-contents', networkFileId, contents.toString(16));

const otherContents = ({ summary }: Logical) =>
  conflict(
    'file-id-used',
    `file ${summary.networkFileId} has come before with other contents; nothing was posted. A new file needs an id of its own`,
  );

/** The stored file, if this one has come before. */
async function readEarlier(unit: UnitOfWork, logical: Logical): Promise<StoredFile | undefined> {
  const [stored, mark] = await Promise.all([unit.read(fileRef(logical.id)), unit.read(markRef(logical.digest))]);
  if (stored && stored.digest !== logical.digest) throw otherContents(logical);
  // The two are not read at one moment, so a mark of this very link may come without its file.
  if (!stored && mark && mark.link !== logical.link && logical.summary.records > 0) {
    const message = `file ${logical.summary.networkFileId} has been imported on link ${mark.link}; nothing was posted`;
    throw conflict('file-on-other-link', message, { property: 'link' });
  }
  return stored;
}

async function check(ports: HostPorts, vault: PanVault, link: string, file: ClearingFile): Promise<Logical[]> {
  const found = new Map<string, Logical>();
  for (const summary of await summarize(file)) {
    if (await holdsKnownPan(new UnitOfWork(ports.table), vault, summary.networkFileId)) {
      throw badFile("the file's id holds the number of a card, which would be stored in clear");
    }
    if (summary.isTest && !ports.config.demo) {
      throw forbidden('test-file', `file ${summary.networkFileId} is a test file, and this is a live host`);
    }
    const id = vault.digest('clearing-file', link, summary.networkFileId);
    const logical = {
      id,
      uploadId: randomBytes(12).toString('base64url'),
      link,
      summary,
      digest: digestOf(vault, summary),
    };
    if ((found.get(id) ?? logical).digest !== logical.digest) throw otherContents(logical);
    found.set(id, logical);
  }
  return [...found.values()];
}

/** Reads the file a second time, and copies the records of these logical files into the table. */
async function upload(ports: HostPorts, vault: PanVault, file: ClearingFile, wanted: readonly Logical[]) {
  const left = new Map(wanted.map((each) => [each.summary.networkFileId, each]));
  let current: Summary | undefined;
  let writer: ReturnType<typeof partWriter> | undefined;
  async function startOn(summary: Summary): Promise<void> {
    await writer?.close();
    const logical = left.get(summary.networkFileId);
    left.delete(summary.networkFileId);
    [current, writer] = [summary, logical && partWriter(ports, vault, logical)];
  }
  const summaries = await summarize(file, async (record, position, summary) => {
    if (summary !== current) await startOn(summary);
    await writer?.add(record, position);
  });
  await writer?.close();
  const again = (id: string) => summaries.find(({ networkFileId }) => networkFileId === id)?.contents;
  if (wanted.some(({ summary }) => again(summary.networkFileId) !== summary.contents)) {
    throw badFile('the file changed while it was being read');
  }
}

/** Each takes five of a commit's 100 writes. */
const filesPerCommit = 19;

export interface Accepted {
  readonly file: StoredFile;
  /** False if it had come before. */
  readonly isNew: boolean;
}

/**
 * Checks a whole file, and stores it for the clearing function to post. Until the commit at the end it has no effect,
 * and that commit is made once for each file id.
 */
export async function acceptFile(
  ports: HostPorts,
  by: AuditStamp,
  { link, name, file }: { link: string; name: string; file: ClearingFile },
): Promise<Accepted[]> {
  const vault = await ports.vault();
  const logicals = await check(ports, vault, link, file);
  const reader = new UnitOfWork(ports.table);
  const earlier = await Promise.all(logicals.map((each) => readEarlier(reader, each)));
  const wanted = logicals.filter((_, index) => !earlier[index]);
  if (wanted.length > 0) await upload(ports, vault, file, wanted);
  const { day, shards } = await new Calendar(ports).readOpenDay(new UnitOfWork(ports.table), link);

  async function accept(unit: UnitOfWork, logical: Logical): Promise<Accepted> {
    const { id, uploadId, digest, summary } = logical;
    const [stored] = await Promise.all([readEarlier(unit, logical), unit.read(unfinishedRef(id))]);
    // This also has the next tick take up a file whose work has stopped.
    if (stored?.status !== 'done') unit.put(unfinishedRef(id), { fileId: id });
    if (stored) return { file: stored, isNew: false };
    const { contents: _, ...figures } = summary;
    const about = { id, link, day, shards, name, fileFormat: file.format, digest, uploadId, receivedAtMs: ports.now() };
    const accepted: StoredFile = { ...about, ...figures, status: 'matching' };
    unit.put(fileRef(id), accepted);
    unit.put(fileListingRef(accepted), { fileId: id, link });
    unit.put(markRef(digest), { link });
    writeAuditRecord(unit, {
      ...by,
      action: 'clearing import',
      subject: id,
      detail: { link, name, records: summary.records },
    });
    return { file: accepted, isNew: true };
  }

  const all: Accepted[] = [];
  for await (const some of inGroups(logicals, filesPerCommit)) {
    all.push(...(await transact(ports.table, (unit) => Promise.all(some.map((each) => accept(unit, each))))));
  }
  return all;
}
