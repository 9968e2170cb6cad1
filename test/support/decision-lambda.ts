import { execFileSync } from 'node:child_process';
import { CreateFunctionCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { CreateSecretCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { localClients } from '../../infra/local/environment.ts';
import { newSigningSecret } from '../../shared/platform/http/signature.ts';

const code = `exports.handler = async ({ data }) =>
  data.amount.minor === '666' ? { decision: 'decline', result: 'insufficient-funds' } : { decision: 'approve' };`;

const zip = `import io, sys, zipfile
packed = io.BytesIO()
with zipfile.ZipFile(packed, 'w') as archive: archive.writestr('index.js', sys.stdin.read())
sys.stdout.buffer.write(packed.getvalue())`;

/** Puts a decision service that declines 6.66, and a secret, into an emulator. Gives a product's `decision`. */
export async function createDecisionLambda(endpoint, name) {
  const options = localClients(endpoint);
  const { FunctionArn } = await new LambdaClient(options).send(
    new CreateFunctionCommand({
      FunctionName: name,
      Runtime: 'nodejs22.x',
      Handler: 'index.handler',
      Role: 'arn:aws:iam::000000000000:role/issuer',
      Timeout: 10,
      Code: { ZipFile: execFileSync('python3', ['-c', zip], { input: code }) },
    }),
  );
  const secret = new CreateSecretCommand({ Name: name, SecretString: newSigningSecret() });
  const { ARN } = await new SecretsManagerClient(options).send(secret);
  return { lambda: FunctionArn, secret: { arn: ARN }, timeoutMs: 10_000 };
}
