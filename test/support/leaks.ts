import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { ListQueuesCommand } from '@aws-sdk/client-sqs';
import { dataFolder } from '../../infra/local/data-folder.ts';
import { openDatabase } from '../../infra/local/sqlite/database.ts';
import { drain } from '../../shared/platform/queue/drain.ts';
import { encodingsOf } from './encodings.ts';

export async function bodiesIn(sqs, url) {
  const bodies = [];
  await drain(sqs, url, 1_000, async ({ body }) => bodies.push(body) && 'keep');
  return bodies;
}

export const placesOf = (contents) =>
  Object.entries(contents).map(([place, each]) => ({ place, bytes: Buffer.from(each) }));

/** All that a `startDev` host holds, by place. Its queues' files also have the messages that have passed through. */
export async function everythingIn({ dataDir, logs }, sqs) {
  const { QueueUrls } = await sqs.send(new ListQueuesCommand({}));
  const queues = await Promise.all(
    QueueUrls.map(async (url) => [`queue ${url}`, (await bodiesIn(sqs, url)).join('\n')]),
  );
  const items = openDatabase(dataFolder(dataDir).table).prepare('SELECT * FROM items').all();
  const files = readdirSync(dataDir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !/-journal$|\.new$/.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name))
    .map((path) => [`file ${relative(dataDir, path)}`, readFileSync(path)]);
  return placesOf(Object.fromEntries([...queues, ['table', JSON.stringify(items)], ['logs', logs()], ...files]));
}

/** The places that hold a secret, in any usual encoding. */
export function holding(places, secret) {
  const needles = encodingsOf(secret);
  return places.filter(({ bytes }) => needles.some((needle) => bytes.includes(needle))).map(({ place }) => place);
}
