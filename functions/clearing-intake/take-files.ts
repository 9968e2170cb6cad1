import type { S3Client } from '@aws-sdk/client-s3';
import { maskPans } from '../../shared/cards/card-file/pan.ts';
import { exceptionRef } from '../../shared/ledger/exception-items.ts';
import { importClearingFile } from '../../shared/operations/clearing/import-file.ts';
import type { ClearingPorts } from '../../shared/operations/ports.ts';
import type { Refusal } from '../../shared/platform/refusal.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { type DroppedFile, filesIn, isGone } from './dropped-files.ts';

const actor = { name: 'clearing bucket' };

/** No one is there to read the refusal, so it becomes an exception item and an alarm. */
async function keepRefusal(ports: ClearingPorts, file: DroppedFile, folder: string, { message }: Refusal) {
  const id = (await ports.vault()).digest('refused-clearing-file', file.key, await file.stamp());
  const [link, name] = [maskPans(folder), maskPans(file.key)];
  const cause = folder ? message.replaceAll(folder, link) : message;
  await transact(ports.table, async (unit) => {
    await unit.read(exceptionRef(id));
    const about = { topic: 'refused-clearing-file', detail: `${name}: ${cause}`, message: { mti: '1644', fields: {} } };
    unit.put(exceptionRef(id), { id, link, atMs: ports.now(), ...about });
  });
  ports.log.event('clearing-file-refused', { link, file: name, cause });
}

/** A file's folder names its link. Once it is in the table, or has been refused, it is removed, since it holds PANs. */
async function take(ports: ClearingPorts, file: DroppedFile): Promise<void> {
  const link = /^([^/]+)\//.exec(file.key)?.[1];
  const result = await importClearingFile(ports, actor, { link, name: file.key, source: file });
  if (!result.ok) await keepRefusal(ports, file, link ?? '', result.refusal);
  await file.remove();
}

/** Acts on one notification of the bucket. It may be given the same one again. */
export async function takeFiles(ports: ClearingPorts, s3: S3Client, notification: string): Promise<void> {
  for (const file of filesIn(s3, notification).filter(({ key }) => !key.endsWith('/'))) {
    await take(ports, file).catch((error: unknown) => {
      if (!isGone(error)) throw error;
    });
  }
}
