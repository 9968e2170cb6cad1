import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openHost } from '../../cli/host.ts';
import { startMiniStack } from '../../infra/emulator/ministack.ts';
import { startRecorder } from './aws-recorder.ts';
import { authline } from './cli.ts';
import { temporaryFolder } from './host.ts';
import { policiesOf, templatesIn } from './iam.ts';
import { startLocalstack } from './localstack.ts';

/** A LocalStack to use in place of MiniStack. Its functions run in Docker, where their calls are not recorded. */
export const givenEndpoint = process.env.AUTHLINE_TEST_ENDPOINT;

/** An emulator, and the means to deploy one host to it again and again. */
export async function openDeployment() {
  const recorder = await startRecorder();
  const miniStack = givenEndpoint
    ? undefined
    : await startMiniStack({ env: { ...recorder.env, AWS_ENDPOINT_URL: recorder.endpoint } });
  recorder.target = givenEndpoint ?? miniStack.endpoint;
  const folder = temporaryFolder();
  const [data, configFile] = [join(folder, 'data'), join(folder, 'authline.json')];
  const outputsFile = join(data, 'localstack', 'outputs.json');
  const flags = { deployment: outputsFile, config: configFile, endpoint: recorder.endpoint };
  const name = `flow-${randomBytes(4).toString('hex')}`;
  let running = null;

  return {
    name,
    folder,
    endpoint: recorder.endpoint,
    /** The AWS calls of the functions and the edge since the last `deploy`. */
    calls: recorder.calls,

    /** Runs `cdk bootstrap` and `cdk deploy`, and starts the edge from the image's folder. */
    async deploy(config) {
      await running?.stop();
      writeFileSync(configFile, JSON.stringify({ ...config, deployment: { name } }));
      recorder.calls.length = 0;
      running = await startLocalstack(data, ['--config', configFile, '--endpoint', recorder.endpoint], recorder.env);
      return running;
    },

    /** Runs a command as an operator of a deployment would, and throws if it fails. */
    async cli(command, options) {
      const args = Object.entries(flags).flatMap(([flag, value]) => [`--${flag}`, value]);
      const { code, stdout, stderr } = await authline([...command, ...args], options);
      if (code !== 0) throw new Error(`authline ${command.join(' ')} failed:\n${stdout}${stderr}`);
      return stdout;
    },

    /** The table, queues and keys, as the CLI reaches them. */
    stores: () => openHost(flags),

    policies: () =>
      policiesOf(templatesIn(join(data, 'localstack', 'cdk.out')), JSON.parse(readFileSync(outputsFile, 'utf8'))),

    async close() {
      await running?.stop();
      await miniStack?.stop();
      recorder.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
