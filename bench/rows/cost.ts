import { sampleCards, samplePin, testCardOf } from '../../cli/demo/cards.ts';
import type { PipelineEvent } from '../../events/events.ts';
import type { Stage } from '../../events/stage.ts';
import { allStages, fuse } from '../../functions/pipeline.ts';
import { localClients } from '../../infra/local/environment.ts';
import { openPanVault } from '../../shared/cards/pan-vault.ts';
import { functionSettingsSchema } from '../../shared/config/deployment.ts';
import { authorization } from '../../shared/demo/sale.ts';
import { testChipRequest } from '../../shared/emv/test-card.ts';
import { demoKeys } from '../../shared/hsm/key-store/demo-keys.ts';
import { openKeyStore } from '../../shared/hsm/key-store/key-store.ts';
import { dynamoClient, kmsClient } from '../../shared/platform/aws/clients.ts';
import { kmsKey } from '../../shared/platform/kms/kms.ts';
import { withTurns } from '../../shared/platform/ports.ts';
import { dynamoTable } from '../../shared/platform/table/dynamo-table.ts';
import type { Key, Table } from '../../shared/platform/table/table.ts';
import { switchPorts } from '../../shared/switch/ports.ts';
import { type BenchHost, withHost } from '../host.ts';
import { atMost, type Row } from '../measure.ts';

/** List prices of us-east-1 in dollars per million: on-demand DynamoDB, standard queues, and Lambda on arm64. */
const prices = { writeUnit: 0.625, readUnit: 0.125, sqsRequest: 0.4, invocation: 0.2, gbSecond: 13.3334 };

/** Not measured: how long a batch of ten keeps a function busy. */
const assumedBatchSeconds = { ledger: 0.05, other: 0.02 };

const functionGb = functionSettingsSchema.parse({}).memoryMb / 1_024;

const samples = 50;
const noKeys = (): Key[] => [];

/** As DynamoDB's developer guide reckons it. */
function bytesOf(value: unknown): number {
  if (typeof value === 'string') return Buffer.byteLength(value);
  if (typeof value === 'number' || typeof value === 'bigint') return Math.ceil(`${value}`.length / 2) + 1;
  if (Array.isArray(value)) return value.reduce((sum: number, each) => sum + 1 + bytesOf(each), 3);
  if (typeof value !== 'object' || value === null) return 1;
  return Object.entries(value).reduce((sum, [name, each]) => sum + name.length + 1 + bytesOf(each), 3);
}

/** An SDK middleware that counts the calls that go through it. */
const totalsEntry =
  (count: () => void) =>
  <Args, Reply>(next: (args: Args) => Reply) =>
  (args: Args) => {
    count();
    return next(args);
  };

/** The production stages on real SDK clients, with a count of their calls and of the items that those touch. */
async function meteredPipeline({ host, file }: BenchHost) {
  const used = { dynamodb: 0, kms: 0, stages: 0, indexed: 0, read: noKeys(), written: noKeys() };
  const [dynamodb, kms] = [
    dynamoClient(localClients(file.endpoints.dynamodb ?? file.endpoints.sqs)),
    kmsClient(localClients(file.endpoints.kms)),
  ];
  dynamodb.middlewareStack.add(
    totalsEntry(() => used.dynamodb++),
    { step: 'initialize' },
  );
  kms.middlewareStack.add(
    totalsEntry(() => used.kms++),
    { step: 'initialize' },
  );
  const inner = dynamoTable(dynamodb, file.resources.table);
  const table: Table = {
    ...inner,
    get(keys) {
      used.read.push(...keys);
      return inner.get(keys);
    },
    commit(writes) {
      used.written.push(...writes.map((write) => (write.kind === 'put' ? write.item : write.key)));
      // A purchase moves no item within the index, so only the new ones write to it.
      used.indexed += writes.filter(
        (each) => each.kind === 'put' && each.expectedVersion === 0 && each.item.dueList,
      ).length;
      return inner.commit(writes);
    },
  };
  const vault = await openPanVault(table, kmsKey(kms, file.resources.kmsKeys.pan));
  const ports = switchPorts(
    withTurns({
      config: host.config,
      table,
      vault: async () => vault,
      now: Date.now,
      log: { event() {}, count() {}, time() {} },
    }),
  );
  const keys = openKeyStore({ table, now: Date.now, kms: kmsKey(kms, file.resources.kmsKeys.payment), demo: true });
  const hop = (stage: Stage) => (event: PipelineEvent) => {
    used.stages += 1;
    return stage(event);
  };
  return {
    used,
    run: fuse(Object.fromEntries(Object.entries(allStages(ports, keys)).map(([name, stage]) => [name, hop(stage)]))),
  };
}

async function row(bench: BenchHost, title: string, withChip: boolean): Promise<Row> {
  const { used, run } = await meteredPipeline(bench);
  const { terminal, host } = bench;
  const sale = { card: testCardOf(sampleCards.visa), amount: { minor: 100n, currency: '840' }, mcc: '5411' };
  for (let atc = 0; atc <= samples; atc += 1) {
    const { chip } = testChipRequest(
      sale.card,
      { scheme: 'visa', cvn: '12', key: demoKeys.cryptogram.hex },
      { amountMinor: 100n, currency: '840', atc: atc + 1 },
    );
    const outgoing = withChip
      ? authorization({ ...sale, pin: samplePin }, { entryMode: 'chip', credentials: { chip } })
      : authorization(sale);
    const attempt = {
      id: `${title}${atc}`.padStart(22).slice(-22),
      link: 'demo',
      replyQueueUrl: '',
      receivedAtMs: Date.now(),
      deadlineAtMs: Date.now() + 60_000,
    };
    const { fields, ...message } = terminal.compose(outgoing);
    const withRrn = { ...message, fields: { ...fields, 37: `${atc + 1}`.padStart(12, '0') } };
    const [reply] = await run({
      type: 'frame',
      attempt,
      frame: terminal.dialect.codec.pack(withRrn).toString('base64'),
    });
    const frame = Buffer.from((reply?.type === 'reply' && reply.frame) || '', 'base64');
    if (terminal.dialect.codec.unpack(frame).fields[39] !== '00') throw new Error('the purchase was not approved');
    // The first one fills the caches.
    if (atc === 0) Object.assign(used, { dynamodb: 0, kms: 0, stages: 0, indexed: 0, read: [], written: [] });
  }

  const units = async (keys: Key[], unitBytes: number) =>
    (await host.table.get(keys)).reduce((sum, item) => sum + Math.ceil(bytesOf(item ?? '0') / unitBytes), 0) / samples;
  // A transaction costs twice the units, and each hop a send, a receive and a delete. Publishing adds a send and a function.
  const [readUnits, writeUnits, stages] = [
    await units(used.read, 4_096),
    2 * (await units(used.written, 1_024)) + used.indexed / samples,
    used.stages / samples,
  ];
  const sqsRequests = (3 * (stages + 1) + 1) / 10;
  const lambda =
    ((stages + 1) * prices.invocation +
      (assumedBatchSeconds.ledger + stages * assumedBatchSeconds.other) * functionGb * prices.gbSecond) /
    10;
  const dollars =
    readUnits * prices.readUnit + writeUnits * prices.writeUnit + sqsRequests * prices.sqsRequest + lambda;
  const each = {
    'DynamoDB round trips': used.dynamodb / samples,
    'KMS calls': used.kms / samples,
    'read units': readUnits,
    'write units, with those of the index': writeUnits,
    'SQS requests, in full batches': sqsRequests,
  };
  return {
    title,
    figures: [
      ...Object.entries(each).map(([name, value]) => ({ name, unit: 'each', value })),
      { name: 'list price', unit: '$ a million', value: dollars },
    ],
    checks: [
      atMost('DynamoDB round trips', each['DynamoDB round trips'], 3),
      atMost('KMS calls', each['KMS calls'], 0),
      ...(withChip ? [] : [atMost('write units', writeUnits, 10)]),
      atMost('$ a million', dollars, 7),
    ],
  };
}

export const measure = (): Promise<Row[]> =>
  withHost('fused', async (bench) => [
    await row(bench, 'AWS calls of a keyed purchase, staged', false),
    await row(bench, 'AWS calls of a chip purchase with PIN, staged', true),
  ]);
