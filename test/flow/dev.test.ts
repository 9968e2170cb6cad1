import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { ReceiveMessageCommand, SendMessageCommand } from '@aws-sdk/client-sqs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { openHost } from '../../cli/host.ts';
import { startMiniStack } from '../../infra/emulator/ministack.ts';
import { storeNames } from '../../infra/local/host-file.ts';
import { listen, probePort } from '../../infra/local/ports.ts';
import { demoConfig } from '../../shared/config/demo.ts';
import { isAlive, spawnDev, startDev, temporaryFolder } from '../support/host.ts';
import { scratchFolder } from '../support/scratch.ts';
import { canRun, hasJava, partsOn } from '../support/stores.ts';

const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 100 });
const hostOf = (dev) => openHost({ data: dev.dataDir });
const allGone = (pids) => eventually(() => expect(Object.values(pids).filter(isAlive)).toEqual([]));

const accepts = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });

async function receive(host, queue, VisibilityTimeout) {
  const QueueUrl = host.resources.queues[queue];
  const receiving = { QueueUrl, WaitTimeSeconds: 1, MaxNumberOfMessages: 10, VisibilityTimeout };
  const { Messages = [] } = await host.sqs.send(new ReceiveMessageCommand(receiving));
  return Messages.map(({ Body }) => Body);
}

const send = (host, queue, MessageBody) =>
  host.sqs.send(new SendMessageCommand({ QueueUrl: host.resources.queues[queue], MessageBody }));

/** Leaves something in the table, in a queue that nothing reads, and under a key. Returns the check that it is there. */
async function leaveState(dev, name) {
  const [host, key, context] = [hostOf(dev), { pk: 'test', sk: name }, { purpose: 'test' }];
  const wrapped = await host.kmsKey('payment').wrap(Buffer.from(name), context);
  await send(host, 'published-dead', name);
  expect(await host.table.commit([{ kind: 'put', item: { ...key, version: 1 }, expectedVersion: 0 }])).toBe(true);
  return async () => {
    // The old URLs, which name the old port.
    const later = { ...hostOf(dev), resources: host.resources };
    expect(await later.table.get([key])).toEqual([{ ...key, version: 1 }]);
    expect(await receive(later, 'published-dead', 3_600)).toContain(name);
    expect(`${await later.kmsKey('payment').unwrap(wrapped, context)}`).toBe(name);
  };
}

describe('a dev that cannot start', () => {
  async function refusal(args, env) {
    const data = join(scratchFolder(), 'data');
    const { code, stdout, stderr } = await spawnDev(['--data', data, '--port', '0', ...args], env).exited;
    expect({ code, stdout, lines: stderr.trimEnd().split('\n').length }).toEqual({ code: 1, stdout: '', lines: 1 });
    expect(['host.json', 'locks/sqs', 'locks/functions'].filter((name) => existsSync(join(data, name)))).toEqual([]);
    return stderr;
  }

  it('says to install Java when there is none', async () => {
    expect(await refusal(['--store', 'dynamodb'], { PATH: scratchFolder() })).toMatch(/needs Java.*install Java 17/);
  });

  it.each([
    ['1.8.0_392', 8],
    ['11.0.2', 11],
  ])('says that Java %s is too old', async (version, major) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'java'), `#!/bin/sh\necho 'openjdk version "${version}"' >&2\n`, { mode: 0o755 });
    expect(await refusal(['--store', 'dynamodb'], { PATH: folder })).toContain(`Java ${major} is too old`);
  });

  it('names a port that is taken', async () => {
    const server = createServer();
    const port = await listen(server, 0);
    onTestFinished(() => void server.close());
    expect(await refusal(['--port', `${port}`])).toMatch(new RegExp(`port ${port} is in use.*--port`));
  });

  it('names a bad setting', async () => {
    const file = join(scratchFolder(), 'authline.json');
    writeFileSync(file, JSON.stringify({ links: { demo: { ...demoConfig.links.demo, deadlineMs: 'soon' } } }));
    expect(await refusal(['--config', file])).toContain('links.demo.deadlineMs');
  });

  it.each([
    ['--port', '70000'],
    ['--store', 'postgres'],
    ['--endpoint', 'localhost:4566'],
  ])('refuses %s %s', async (flag, value) => {
    expect(await refusal([flag, value])).toContain(flag);
  });

  it('names an emulator that is not running', async () => {
    const endpoint = `http://127.0.0.1:${await probePort(0)}`;
    expect(await refusal(['--endpoint', endpoint])).toContain(`cannot use ${endpoint}`);
  });

  it.each([
    ['dynamodb', 'sqlite'],
    ['sqlite', 'dynamodb'],
  ])('does not start a folder of %s afresh on %s', async (made, asked) => {
    const data = scratchFolder();
    mkdirSync(join(data, made));
    expect(await refusal(['--data', data, '--store', asked])).toContain(`was made with --store ${made}`);
    expect(existsSync(join(data, asked))).toBe(false);
  });

  it('refuses SQLite beside an emulator', async () => {
    expect(await refusal(['--store', 'sqlite', '--endpoint', 'http://127.0.0.1:9'])).toContain('leave out --store');
  });

  it('names a table file that is damaged', async () => {
    const data = scratchFolder();
    mkdirSync(join(data, 'sqlite'));
    writeFileSync(join(data, 'root.key'), '00'.repeat(32));
    writeFileSync(join(data, 'sqlite/table.db'), 'not a database, but long enough to be taken for one');
    expect(await refusal(['--data', data])).toMatch(/table\.db cannot be used.*restore it/);
  });

  it.each(storeNames.filter(canRun))('makes no new root key for data stored in %s under a lost one', async (store) => {
    const data = scratchFolder();
    mkdirSync(join(data, store));
    expect(await refusal(['--data', data])).toContain('root.key is missing');
    expect(existsSync(join(data, 'root.key'))).toBe(false);
  });
});

for (const store of storeNames)
  describe.runIf(canRun(store))(`a running dev on ${store}`, () => {
    let dataDir = '';
    let dev = null;
    beforeAll(async () => {
      dataDir = temporaryFolder();
      // Made with the store and then started without the flag, as a folder of the first release is. SQLite gets no Java.
      if (store === 'dynamodb') await (await startDev({ dataDir, store })).stop();
      dev = await startDev({ dataDir, env: store === 'sqlite' ? { PATH: dataDir } : {} });
    });
    afterAll(async () => {
      await dev?.stop();
      rmSync(dataDir, { recursive: true, force: true, maxRetries: 5 });
    });

    it('says where it listens, and keeps its root key to its owner', async () => {
      expect(dev.output().stdout).toBe(`ready 127.0.0.1:${dev.port} (demo)\napi ${dev.hostFile().api.url}\n`);
      expect(await accepts(dev.port)).toBe(true);
      expect(statSync(join(dev.dataDir, 'root.key')).mode & 0o777).toBe(0o600);
    });

    it('keeps a second dev out of its folder', async () => {
      const before = dev.hostFile();
      const { code, stderr } = await spawnDev(['--data', dev.dataDir, '--port', '0']).exited;
      expect(code).toBe(1);
      expect(stderr).toMatch(/^authline: .* is in use by another `authline dev`.*\n$/);
      expect(dev.hostFile()).toEqual(before);
    });

    it('moves a message that keeps failing to the dead-letter queue, and reports it', async () => {
      const host = hostOf(dev);
      await send(host, 'decode', 'poison');
      await eventually(async () => expect(await receive(host, 'decode-dead')).toEqual(['poison']));
      expect(dev.output().stderr).toContain('functions: record-failed');
    });

    it('brings each killed part back where it was, with all that it had acknowledged', async () => {
      const expectState = await leaveState(dev, 'parts');
      const { pids, endpoints } = dev.hostFile();
      await dev.kill(Object.keys(pids));
      await eventually(() => {
        const fresh = Object.entries(dev.hostFile().pids).filter(([name, pid]) => pid !== pids[name]);
        expect(fresh.map(([name]) => name).sort()).toEqual(partsOn[store]);
      });
      expect(dev.hostFile().endpoints).toEqual(endpoints);
      expect(await accepts(dev.port)).toBe(true);
      await expectState();
      const failures = () =>
        readFileSync(join(dev.dataDir, 'logs/functions.log'), 'utf8').split('record-failed').length;
      const before = failures();
      await send(hostOf(dev), 'risk', 'is anyone polling?');
      await eventually(() => expect(failures()).toBeGreaterThan(before));
    });

    it('keeps its state, and delivers again what was in flight, when everything is killed', async () => {
      const expectState = await leaveState(dev, 'everything');
      expect(await receive(hostOf(dev), 'published-dead', 3_600)).toContain('everything');
      await dev.kill();
      await dev.restart();
      await expectState();
    });

    it.runIf(store === 'dynamodb')(
      'commits each transaction wholly or not at all when the database is killed under load',
      async () => {
        const { table } = hostOf(dev);
        const keys = Array.from({ length: 20 }, (_, index) => ({ pk: `counter#${index}`, sk: 'test' }));
        let acknowledged = 0;
        let killing = false;
        const writers = Array.from({ length: 4 }, async () => {
          while (!killing) {
            if (await table.commit(keys.map((key) => ({ kind: 'add', key, deltas: { count: 1n } })))) acknowledged += 1;
          }
        });
        const settled = Promise.allSettled(writers);
        await eventually(() => expect(acknowledged).toBeGreaterThan(20));
        killing = true;
        await dev.kill(['dynamodb']);
        await settled;
        const counts = new Set((await eventually(() => table.get(keys))).map(({ count }) => count));
        expect(counts.size).toBe(1);
        expect([...counts][0]).toBeGreaterThanOrEqual(acknowledged);
      },
    );

    it('takes its parts with it when it alone is killed', async () => {
      const pids = dev.pids();
      await dev.kill(['dev']);
      await allGone(pids);
      await dev.restart();
      expect(await accepts(dev.port)).toBe(true);
    });

    it.runIf(store === 'dynamodb' && process.platform === 'linux')(
      'ends a Java that was left behind with its watcher dead',
      async () => {
        const pids = dev.pids();
        const watcher = Number(/^PPid:\s+(\d+)/m.exec(readFileSync(`/proc/${pids.dynamodb}/status`, 'utf8'))[1]);
        process.kill(pids.dev, 'SIGSTOP');
        process.kill(watcher, 'SIGKILL');
        await dev.kill(['dev']);
        expect(isAlive(pids.dynamodb)).toBe(true);
        await dev.restart();
        await allGone(pids);
      },
    );

    it('stops cleanly when its parts are signalled too', async () => {
      const pids = dev.pids();
      for (const pid of Object.values(pids).reverse()) process.kill(pid, 'SIGINT');
      expect(await dev.stop('SIGINT')).toMatchObject({ code: 0 });
      expect(Object.values(pids).filter(isAlive)).toEqual([]);
    });
  });

describe.runIf(hasJava)('a dev that is starting', () => {
  async function startingDev(data) {
    const pidFile = join(data, 'dynamodb/java.pid');
    const run = spawnDev(['--data', data, '--port', '0', '--store', 'dynamodb']);
    onTestFinished(() => void run.child.kill());
    await eventually(() => expect(readFileSync(pidFile, 'utf8')).toMatch(/\d/));
    return { ...run, javaPid: Number(readFileSync(pidFile, 'utf8')) };
  }

  it('stops on SIGTERM and leaves nothing behind', async () => {
    const data = scratchFolder();
    const { child, exited, javaPid } = await startingDev(data);
    child.kill('SIGTERM');
    expect(await exited).toMatchObject({ code: 0 });
    await allGone([javaPid]);
    expect(existsSync(join(data, 'host.json'))).toBe(false);
  });
});

describe('a dev under npm run', () => {
  // Ctrl-C signals the whole process group.
  it.each([
    ['SIGTERM', 'npm', 1],
    ['SIGKILL', 'npm', 1],
    ['SIGINT', "npm's group", -1],
  ])('stops cleanly when %s is sent to %s', async (signal, _, sign) => {
    const data = scratchFolder();
    const args = ['run', '-s', 'cli', '--', 'dev', '--data', data, '--port', '0'];
    const env = { ...process.env, npm_config_update_notifier: 'false' };
    const npm = spawn('npm', args, { env, stdio: 'ignore', detached: true });
    const exited = once(npm, 'exit');
    const { pid, pids } = await eventually(() => JSON.parse(readFileSync(join(data, 'host.json'), 'utf8')));
    onTestFinished(() => void (isAlive(pid) && process.kill(pid)));
    process.kill(sign * npm.pid, signal);
    await exited;
    await allGone({ pid, ...pids });
    expect(existsSync(join(data, 'host.json'))).toBe(false);
  });
});

describe('a dev on an emulator', () => {
  it('needs no Java, and finds its table, queues and keys again after a kill', async () => {
    const emulator = await startMiniStack();
    onTestFinished(emulator.stop);
    const dev = await startDev({ args: ['--endpoint', emulator.endpoint], env: { PATH: scratchFolder() } });
    onTestFinished(() => dev.stop());
    const { resources, pids } = dev.hostFile();
    const expectState = await leaveState(dev, 'emulator');

    await dev.kill();
    await dev.restart();

    expect(Object.keys(pids).sort()).toEqual(['edge', 'functions']);
    expect(dev.hostFile().resources).toEqual(resources);
    await expectState();
    await send(hostOf(dev), 'decode', 'poison');
    await eventually(async () => expect(await receive(hostOf(dev), 'decode-dead')).toEqual(['poison']));
    expect(dev.logs()).not.toContain('local-poll-failed');
  });
});
