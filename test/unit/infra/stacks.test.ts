import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { Stack } from 'aws-cdk-lib';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { apiFunctions } from '../../../api/functions.ts';
import { routes } from '../../../api/routes.ts';
import { signInEndpoints } from '../../../api/sign-in/endpoints.ts';
import { tickBody } from '../../../events/envelope.ts';
import {
  clearingIntake,
  deadLetterName,
  functionsOf,
  maxReceiveCount,
  queues,
  schedules,
} from '../../../events/topology.ts';
import { addStacks, Data, Edge, parseConfig } from '../../../exports/cdk.ts';
import { checkedApp } from '../../../infra/app.ts';
import { entryPath } from '../../../infra/local/entry-path.ts';
import { pythonWith } from '../../../infra/tools/python.ts';
import { queueUrl } from '../../../shared/platform/aws/resources.ts';
import { temporaryFolder } from '../../support/host.ts';
import { allows, policiesOf, resourcesOf, templatesIn } from '../../support/iam.ts';

const run = promisify(execFile);
const folder = temporaryFolder();
const name = 'authline-demo';
const secret = (id) => `arn:aws:secretsmanager:eu-west-1:111122223333:secret:${id}-AbCdEf`;
const decider = 'arn:aws:lambda:eu-west-1:111122223333:function:decide:live';
const subnet = (zone) => ({ id: `subnet-0123abc${zone}`, zone: `eu-west-1${zone}`, routeTableId: 'rtb-0123abcd' });

/** Everything that the sample leaves off, on the sample's name. */
const exposedSettings = {
  products: { debit: { decision: { lambda: decider, secret: { env: 'DECISION_SECRET', arn: secret('decision') } } } },
  mode: 'fused',
  api: {
    allowFrom: ['192.0.2.0/24'],
    throttle: { perSecond: 7, burst: 9 },
    oidc: {
      issuer: 'https://id.example.com',
      clientId: 'console',
      clientSecret: { arn: secret('oidc') },
      roles: { admin: ['ops'] },
    },
  },
  links: {
    upstream: {
      dialect: 'iso87-ascii',
      dial: {
        addresses: [{ host: 'issuer.example.com', port: 7_001 }],
        tls: { ca: { env: 'CA' }, serverName: 'issuer' },
      },
    },
    pos: {
      dialect: 'iso87-ascii',
      listen: { port: 443 },
      tls: { certificate: { env: 'CERT' }, key: { env: 'KEY' }, clientCa: { env: 'CA' } },
    },
    atm: { dialect: 'iso87-ascii', listen: { port: 8080 }, tls: { certificate: { env: 'CERT' }, key: { env: 'KEY' } } },
  },
  deployment: {
    name,
    functions: { fused: { memoryMb: 2_048, provisionedConcurrency: 3 } },
    clearingBucket: true,
    provisionedPollers: { decode: { min: 4, max: 40 } },
    alarms: { emails: ['on-call@example.com'] },
    edge: {
      public: true,
      allowFrom: { pos: ['0.0.0.0/0'], atm: ['192.0.2.0/24'] },
      secrets: { CERT: secret('cert'), KEY: secret('key'), CA: secret('ca') },
      vpc: { zones: ['eu-west-1a', 'eu-west-1b', 'eu-west-1c'] },
    },
  },
};

const embeddedSettings = {
  links: { pos: { dialect: 'iso87-ascii', listen: { port: 8583 } } },
  deployment: {
    edge: {
      allowFrom: { pos: ['10.0.0.0/8'] },
      existingVpc: { id: 'vpc-0123abcd', subnets: [subnet('a'), subnet('b')] },
    },
  },
};

const assemblies = {};
const templatesOf = (assembly) => templatesIn(join(folder, assembly));
const all = (assembly, type) =>
  Object.values(assemblies[assembly]).flatMap((each) => resourcesOf(each, `AWS::${type}`));
const propertiesOf = (assembly, type) => all(assembly, type).map(({ Properties }) => Properties);
const isStage = ({ FunctionName }) => !/-(check-names|api|card-data|clearing-intake)$/.test(FunctionName);
const stagesOf = (assembly) => propertiesOf(assembly, 'Lambda::Function').filter(isStage);
const containerOf = (assembly) => propertiesOf(assembly, 'ECS::TaskDefinition')[0].ContainerDefinitions[0];
const openings = (assembly) =>
  propertiesOf(assembly, 'EC2::SecurityGroup')
    .flatMap(({ SecurityGroupIngress = [] }) => SecurityGroupIngress)
    .map(({ CidrIp, FromPort, ToPort }) => `${CidrIp} ${FromPort}-${ToPort}`);

function synthesize(assembly, fill) {
  const app = checkedApp({ outdir: join(folder, assembly) });
  fill(app);
  app.synth();
}

// Each synthesis runs cdk-nag, and fails on a finding.
beforeAll(async () => {
  const bare = Object.entries(process.env).filter(([variable]) => !/ACCESS_KEY/.test(variable));
  const nowhere = join(folder, 'nowhere');
  const env = {
    ...Object.fromEntries(bare),
    AWS_CONFIG_FILE: nowhere,
    AWS_SHARED_CREDENTIALS_FILE: nowhere,
    CDK_DOCKER: nowhere,
    CDK_HOME: folder,
  };
  const args = [entryPath('node_modules/aws-cdk/bin/cdk'), 'synth', '--no-notices', '-o', join(folder, 'sample')];
  await run(process.execPath, args, { env, cwd: entryPath('.') });

  synthesize('exposed', (app) => addStacks(app, parseConfig(exposedSettings, 'exposed')));
  synthesize('embedded', (app) => {
    const [stack, config] = [new Stack(app, 'Own'), parseConfig(embeddedSettings, 'embedded')];
    new Edge(stack, 'Edge', { config, data: new Data(stack, 'Data', { config }) });
  });
  for (const assembly of ['sample', 'exposed', 'embedded']) assemblies[assembly] = templatesOf(assembly);
}, 600_000);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

it('makes four stacks of the sample, without credentials or Docker', () => {
  expect(Object.keys(assemblies.sample)).toEqual(
    ['data', 'edge', 'monitoring', 'pipeline'].map((part) => `${name}-${part}`),
  );
});

it('warns of a product that has not chosen its checks', () => {
  const warns = (assembly) =>
    readdirSync(join(folder, assembly))
      .filter((file) => /(manifest|metadata)\.json$/.test(file))
      .some((file) => readFileSync(join(folder, assembly, file), 'utf8').includes('the product debit has no'));
  expect([warns('exposed'), warns('embedded')]).toEqual([true, false]);
});

it('fails synthesis on a finding of cdk-nag', () => {
  const app = checkedApp({ outdir: join(folder, 'careless') });
  new Queue(new Stack(app, 'Careless'), 'Queue');

  expect(() => app.synth()).toThrow(/AwsSolutions-SQS4/);
});

it('passes cfn-lint', { timeout: 600_000 }, async () => {
  const python = await pythonWith(['cfn-lint==1.58.0']);
  const files = Object.entries(assemblies).flatMap(([assembly, templates]) =>
    Object.keys(templates).map((stack) => join(folder, assembly, `${stack}.template.json`)),
  );
  const ignored = {
    W3005: 'CDK writes DependsOn beside references that already imply it',
    W3010: 'The zones are written out only where the configuration names them',
  };

  const args = ['--format', 'parseable', '--ignore-checks', ...Object.keys(ignored), '--', ...files];
  const { stdout, stderr, code = 0 } = await run(join(dirname(python), 'cfn-lint'), args).catch((error) => error);

  expect({ stdout: stdout.trim(), stderr, code }).toEqual({ stdout: '', stderr: '', code: 0 });
});

describe('the data', () => {
  const dataOf = (assembly) => assemblies[assembly][`${name}-data`];
  const stateful = () =>
    ['DynamoDB::Table', 'KMS::Key', 'SQS::Queue', 'S3::Bucket', 'Logs::LogGroup'].flatMap((type) =>
      resourcesOf(dataOf('sample'), `AWS::${type}`),
    );

  // This list may grow. To change an id in it is to replace a resource that holds money or keys.
  it('keeps its logical ids', () => {
    expect(stateful().map(({ id }) => id)).toEqual(
      expect.arrayContaining([
        'DataTableFDBAD0F2',
        'DataTransitKey94DF9CEA',
        'DataPanKey62951D82',
        'DataPaymentKey9B9A623F',
        'DataQueuesdecodedead200E89F0',
        'DataQueuesdecode5A2220A4',
        'DataQueuescryptodead9B09EBFF',
        'DataQueuescrypto343FFA0E',
        'DataQueuesriskdead556DEE7C',
        'DataQueuesrisk4B0F4F64',
        'DataQueuesreversaldead0A2D2034',
        'DataQueuesreversal08BE2569',
        'DataQueuesadvicedead5B8DCED1',
        'DataQueuesadvice6AD88200',
        'DataQueuesreconciledeadDC91A00B',
        'DataQueuesreconcileD68F5E82',
        'DataQueuesnetworkdead0F7E0664',
        'DataQueuesnetwork4884ACA0',
        'DataQueuesforwarddead261CC59C',
        'DataQueuesforward959DB97B',
        'DataQueuesadviceretrydead06F3D0FF',
        'DataQueuesadviceretry36D753F0',
        'DataQueueskeysdead47B3C46E',
        'DataQueueskeysF0EFEA1A',
        'DataQueuesterminaldead011E962E',
        'DataQueuesterminalD8F43E67',
        'DataQueuesbankingdead9B1CFAE4',
        'DataQueuesbankingE52F11AF',
        'DataQueuesresponddeadD3F64B53',
        'DataQueuesrespondB64DBC4E',
        'DataQueueswebhooksdead173D44BF',
        'DataQueueswebhooks0193A09F',
        'DataQueuesjobsdead36B8C1F7',
        'DataQueuesjobs15591381',
        'DataQueuesclearingdeadAFA4634C',
        'DataQueuesclearingB2082152',
        'DataQueuespublisheddead6048CF43',
        'DataQueuespublished3E1C1B3C',
        'DataLogs88291148',
        'DataFailedRecords553CA70E',
      ]),
    );
  });

  it('has the same resources and exports whatever the mode and links, so no import can block a change', () => {
    const shape = ({ Resources: { CDKMetadata, ...resources }, Outputs }) => ({
      Outputs,
      resources: new Map(Object.entries(resources).map(([id, { Metadata, ...resource }]) => [id, resource])),
    });
    const exporters = Object.entries(assemblies.exposed).filter(([, { Outputs = {} }]) =>
      Object.values(Outputs).some(({ Export }) => Export),
    );

    expect(shape(dataOf('exposed'))).toEqual(shape(dataOf('sample')));
    expect(exporters.map(([stack]) => stack)).toEqual([`${name}-data`]);
  });

  it('is retained, recoverable and under rotating keys', () => {
    for (const resource of stateful()) {
      expect(resource).toMatchObject({
        DeletionPolicy: expect.stringMatching(/^Retain/),
        UpdateReplacePolicy: 'Retain',
      });
    }
    expect(propertiesOf('sample', 'DynamoDB::Table')).toMatchObject([
      { DeletionProtectionEnabled: true, PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true } },
    ]);
    expect(propertiesOf('sample', 'KMS::Key').map((key) => key.EnableKeyRotation)).toEqual([true, true, true]);
  });

  it.each(Object.entries(queues))('encrypts %s and gives it a dead-letter queue', (queue, { retentionSeconds }) => {
    const [live, dead] = [queue, deadLetterName(queue)].map((each) =>
      all('sample', 'SQS::Queue').find(({ Properties }) => Properties.QueueName === `${name}-${each}`),
    );
    const kept = { SqsManagedSseEnabled: true, MessageRetentionPeriod: retentionSeconds };
    const RedrivePolicy = { deadLetterTargetArn: { 'Fn::GetAtt': [dead.id, 'Arn'] }, maxReceiveCount };

    expect([live.Properties, dead.Properties]).toMatchObject([{ ...kept, RedrivePolicy }, kept]);
    for (const { Timeout } of stagesOf('sample')) {
      expect(live.Properties.VisibilityTimeout).toBeGreaterThan(Timeout);
    }
  });

  it("fits Lambda's 4 KB of environment under the longest name", () => {
    const longest = 'x'.repeat(24);
    const url = (queue) => `"${queue}":"https://sqs.ap-southeast-2.amazonaws.com/111122223333/${longest}-${queue}",`;
    const roomForTheRest = 1_000;
    const given = JSON.stringify(stagesOf('sample')[0].Environment.Variables.AUTHLINE_RESOURCES);
    const names = Object.keys(queues).flatMap((queue) => [queue, deadLetterName(queue)]);
    const listed = names.filter((queue) => given.includes(`\\"${queue}\\":`));
    const urls = listed.map(url);

    expect(listed).toEqual(Object.keys(queues));
    expect(queueUrl({ queues: { risk: url('risk') } }, deadLetterName('risk'))).toBe(`${url('risk')}-dead`);
    expect(urls.join('').length + roomForTheRest).toBeLessThan(4_096);
  });
});

describe.each([
  ['staged', 'sample'],
  ['fused', 'exposed'],
])('the pipeline in %s mode', (mode, assembly) => {
  const specs = functionsOf(mode);

  it('has the functions of the topology, on Node 24 and arm64', () => {
    expect(stagesOf(assembly)).toMatchObject(
      specs.map((spec) => ({ FunctionName: `${name}-${spec.name}`, Runtime: 'nodejs24.x', Architectures: ['arm64'] })),
    );
  });

  it('changes no function before the names have been checked, by a role that can use no key', () => {
    const [check] = resourcesOf(assemblies[assembly][`${name}-pipeline`], 'Custom::AuthlineNames');
    const stages = all(assembly, 'Lambda::Function').filter(({ Properties }) => isStage(Properties));
    const actions = policiesOf(assemblies[assembly])[`${name}-check-names`].flatMap((each) => each.actions);

    expect(check.Properties.Names).toContain(mode === 'fused' ? 'links.pos' : 'products.visa-debit');
    expect(stages.map(({ DependsOn }) => DependsOn.includes(check.id))).toEqual(specs.map(() => true));
    expect(new Set(actions.map((action) => action.split(':')[0]))).toEqual(new Set(['dynamodb', 'logs']));
  });

  it('reads every input without a batch window, and reports failures singly', () => {
    const sources = all(assembly, 'Lambda::EventSourceMapping').flatMap(({ id, Properties }) =>
      id.includes('ClearingBucket') ? [] : Properties,
    );

    expect(sources).toHaveLength(specs.flatMap(({ inputs }) => inputs).length);
    for (const source of sources) {
      expect(source.MaximumBatchingWindowInSeconds).toBeUndefined();
      expect(source.FunctionResponseTypes).toEqual(['ReportBatchItemFailures']);
    }
  });

  it('filters the stream, and keeps the records that it gives up on', () => {
    const sources = propertiesOf(assembly, 'Lambda::EventSourceMapping').filter((each) => each.StartingPosition);

    expect(sources.map(({ FilterCriteria }) => JSON.parse(FilterCriteria.Filters[0].Pattern))).toEqual(
      specs
        .filter(({ streamKinds }) => streamKinds)
        .map(({ streamKinds }) => ({ eventName: ['INSERT'], dynamodb: { NewImage: { kind: { S: streamKinds } } } })),
    );
    for (const source of sources) expect(JSON.stringify(source.DestinationConfig)).toContain('FailedRecords');
  });

  it.each(['transit', 'pan', 'payment'])('lets only the functions that the topology names use the %s key', (key) => {
    const { Export } = Object.values(assemblies[assembly][`${name}-data`].Outputs).find(({ Value }) =>
      Value['Fn::GetAtt']?.[0].toLowerCase().startsWith(`data${key}key`),
    );
    const holders = (action) =>
      Object.entries(policiesOf(assemblies[assembly]))
        .filter(([, statements]) => allows(statements, { action, resource: Export.Name }))
        .map(([part]) => part.replace(`${name}-`, ''));
    const named = (uses) => [
      ...(key === 'transit' ? ['edge'] : []),
      ...[...specs, ...(assembly === 'exposed' ? [...Object.values(apiFunctions), clearingIntake] : [])]
        .filter(({ keys }) => uses.includes(keys[key]))
        .map((spec) => spec.name),
    ];

    expect(holders('kms:Decrypt')).toEqual(named(['unwrap', 'wrap']));
    const webhooks = policiesOf(assemblies[assembly])[`${name}-webhooks`];
    const opens = (purpose) => allows(webhooks, { action: 'kms:Decrypt', resource: Export.Name, purpose });
    expect([opens('authline-webhook'), opens('authline-pan')]).toEqual([key === 'pan', false]);
    expect(holders('kms:Encrypt')).toEqual(named(['wrap']));
    for (const { KeyPolicy } of propertiesOf(assembly, 'KMS::Key')) expect(KeyPolicy.Statement).toHaveLength(1);
  });

  it('lets only `api` take dead letters, and only `jobs` and the check of names read the whole table', () => {
    const policies = Object.entries(policiesOf(assemblies[assembly]));
    const granted = (action) =>
      policies.flatMap(([part, statements]) =>
        statements
          .filter(({ actions }) => actions.includes(action))
          .flatMap(({ resources }) => resources.map((resource) => [part.replace(`${name}-`, ''), resource])),
      );
    const isDead = ([, resource]) => /dead/i.test(resource);
    const partsIn = (grants) => [...new Set(grants.map(([part]) => part))].sort();
    const takes = granted('sqs:ReceiveMessage');

    expect(partsIn(takes.filter(isDead))).toEqual(assembly === 'exposed' ? ['api'] : []);
    expect(partsIn(takes.filter((grant) => !isDead(grant)))).not.toContain('api');
    expect(partsIn(granted('dynamodb:Scan'))).toEqual(['check-names', 'jobs']);
  });

  it('lifts recursion detection from the function that ticks itself, and from no stage that only passes on', () => {
    const loopOf = (part) =>
      propertiesOf(assembly, 'Lambda::Function').find(({ FunctionName }) => FunctionName === `${name}-${part}`)
        .RecursiveLoop;

    expect([loopOf(mode === 'fused' ? 'fused' : 'reversal'), loopOf('publish')]).toEqual(['Allow', 'Terminate']);
  });

  it('ticks each schedule', () => {
    expect(propertiesOf(assembly, 'Scheduler::Schedule').map(({ Target }) => Target.Input)).toEqual(
      schedules.map(({ job }) => tickBody(job)),
    );
  });
});

it('provisions concurrency and pollers only where asked, and feeds the warm alias', () => {
  const [alias, ...others] = all('exposed', 'Lambda::Alias');
  const pollers = (assembly) =>
    propertiesOf(assembly, 'Lambda::EventSourceMapping').filter((each) => each.ProvisionedPollerConfig);

  expect([...others, ...all('sample', 'Lambda::Alias'), ...pollers('sample')]).toEqual([]);
  expect(alias.Properties.ProvisionedConcurrencyConfig).toEqual({ ProvisionedConcurrentExecutions: 3 });
  expect(pollers('exposed')).toMatchObject([{ ProvisionedPollerConfig: { MinimumPollers: 4, MaximumPollers: 40 } }]);
  expect(JSON.stringify(pollers('exposed')[0].FunctionName)).toContain(alias.id);
});

it('lets only the function that decides reach a decision service, and has an alarm for its fallback', () => {
  const grantsIn = (assembly) =>
    propertiesOf(assembly, 'IAM::Policy').flatMap(({ PolicyDocument, Roles }) =>
      PolicyDocument.Statement.filter(({ Resource }) => [decider, secret('decision')].includes(Resource)).map(
        ({ Action, Resource }) => [/fused/.test(Roles[0].Ref), Action, Resource],
      ),
    );
  const hasAlarm = (assembly) =>
    propertiesOf(assembly, 'CloudWatch::Alarm').some(({ AlarmName }) => AlarmName === `${name}-decision-fallback`);

  expect(grantsIn('exposed')).toEqual([
    [true, 'lambda:InvokeFunction', decider],
    [true, 'secretsmanager:GetSecretValue', secret('decision')],
  ]);
  expect([hasAlarm('exposed'), hasAlarm('sample')]).toEqual([true, false]);
});

it('bundles the clients of a decision service only where a product has one', () => {
  const hasClient = (assembly, part) =>
    readFileSync(join(folder, assembly, 'bundles', `${name}-${part}`, 'index.mjs'), 'utf8').includes('GetSecretValue');

  expect([hasClient('exposed', 'fused'), hasClient('sample', 'risk')]).toEqual([true, false]);
});

describe('the API', () => {
  const exportOf = (id) =>
    Object.values(assemblies.exposed[`${name}-data`].Outputs).find(
      ({ Value }) => Value['Fn::GetAtt']?.[0].startsWith(id) && Value['Fn::GetAtt'][1] === 'Arn',
    ).Export.Name;
  const may = (part, action, id, context) =>
    allows(policiesOf(assemblies.exposed)[`${name}-${part}`], { action, resource: exportOf(id), ...context });

  it('is there only if the configuration has it', () => {
    expect(JSON.stringify(assemblies.sample)).not.toMatch(/ApiGateway|execute-api|card-data|ApiUrl/);
    expect(assemblies.exposed[`${name}-pipeline`].Outputs).toHaveProperty('ApiUrl');
  });

  it('is throttled, and logs no path, query or header', () => {
    const [stage] = propertiesOf('exposed', 'ApiGatewayV2::Stage');

    expect(stage.DefaultRouteSettings).toEqual({ ThrottlingRateLimit: 7, ThrottlingBurstLimit: 9 });
    expect(stage.AccessLogSettings.Format).toContain('$context.requestId');
    expect(stage.AccessLogSettings.Format).not.toMatch(/path|query|header|authoriz/i);
  });

  it('sends the routes that need card data to that function, and all else to the other', () => {
    const { Resources } = assemblies.exposed[`${name}-pipeline`];
    const served = propertiesOf('exposed', 'ApiGatewayV2::Route').map(({ RouteKey, Target }) => {
      const { IntegrationUri } = Resources[Target['Fn::Join'][1][1].Ref].Properties;
      return [RouteKey, Resources[IntegrationUri['Fn::GetAtt'][0]].Properties.FunctionName];
    });
    const marked = [...routes, ...signInEndpoints].filter(({ cardData }) => cardData);

    expect(served).toEqual([
      ['$default', `${name}-api`],
      ...marked.map(({ method, path }) => [`${method.toUpperCase()} ${path}`, `${name}-card-data`]),
    ]);
  });

  it("lets `card-data` alone read the secret of the provider's client", () => {
    const reads = ([, policy]) => allows(policy, { action: 'secretsmanager:GetSecretValue', resource: secret('oidc') });

    expect(
      Object.entries(policiesOf(assemblies.exposed))
        .filter(reads)
        .map(([part]) => part),
    ).toEqual([`${name}-card-data`]);
  });

  it('lets `api` unwrap the hash key, and nothing that decrypts a card number or holds a payment key', () => {
    const unwraps = (part, key, purpose) => may(part, 'kms:Decrypt', key, { purpose });
    const ofKms = policiesOf(assemblies.exposed)[`${name}-api`].filter(({ actions }) => /kms|^\*/.test(`${actions}`));

    expect(ofKms).toMatchObject([{ actions: ['kms:Decrypt'], resources: [exportOf('DataPanKey')] }]);
    expect(unwraps('api', 'DataPanKey', 'authline-pan-hash')).toBe(true);
    expect(unwraps('api', 'DataPanKey', 'authline-pan')).toBe(false);
    expect(unwraps('api', 'DataPanKey', 'authline-webhook')).toBe(false);
    expect(unwraps('card-data', 'DataPanKey', 'authline-pan')).toBe(true);
  });

  it.each(['PutItem', 'UpdateItem', 'DeleteItem'])('denies `api` a %s on API keys and on the vault', (action) => {
    const writes = (part) => (key) => may(part, `dynamodb:${action}`, 'DataTable', { partition: key });

    expect(['card#1', 'api-keys', 'sessions', 'pan-key', 'pan-hash-key'].filter(writes('api'))).toEqual(['card#1']);
    expect(writes('card-data')('api-keys')).toBe(true);
  });
});

describe('the clearing bucket', () => {
  it('is there only if the configuration asks for it', () => {
    expect(JSON.stringify(assemblies.sample)).not.toMatch(/ClearingBucket|clearing-intake/);
  });

  it('is encrypted under a key of its own, and tells the queue of its function of each file', () => {
    const isOwn = ({ id }) => id.includes('ClearingBucket');
    const [bucket, key, source] = ['S3::Bucket', 'KMS::Key', 'Lambda::EventSourceMapping'].map((type) =>
      all('exposed', type).find(isOwn),
    );
    const statements = policiesOf(assemblies.exposed)[`${name}-clearing-intake`];
    const file = `arn:aws:s3:::${name}-clearing-000000000000-us-east-1/demo/file`;

    expect(JSON.stringify(bucket.Properties.BucketEncryption)).toContain(key.id);
    expect(bucket.Properties.NotificationConfiguration.QueueConfigurations).toEqual([
      { Event: 's3:ObjectCreated:*', Queue: source.Properties.EventSourceArn },
    ]);
    const mayDo = (action) => allows(statements, { action: `s3:${action}Object`, resource: file });
    expect(['Get', 'Put', 'Delete'].filter(mayDo)).toEqual(['Get', 'Delete']);
    expect(propertiesOf('exposed', 'CloudWatch::Alarm').map(({ AlarmName }) => AlarmName)).toEqual(
      expect.arrayContaining([`${name}-clearing-file-refused`, `${name}-clearing-intake-dead-letters`]),
    );
  });
});

it('bounds the concurrency of the clearing function', () => {
  const source = all('sample', 'Lambda::EventSourceMapping').find(({ id }) => id.startsWith('Pipelineclearing'));

  expect(source.Properties).toMatchObject({ BatchSize: 1, ScalingConfig: { MaximumConcurrency: 8 } });
});

describe('the edge', () => {
  it('is internal by default, in two zones, with no way to the internet', () => {
    expect(propertiesOf('sample', 'ElasticLoadBalancingV2::LoadBalancer')).toMatchObject([
      { Type: 'network', Scheme: 'internal', Subnets: { length: 2 } },
    ]);
    expect([...all('sample', 'EC2::InternetGateway'), ...all('sample', 'EC2::NatGateway')]).toEqual([]);
    expect(propertiesOf('sample', 'ApplicationAutoScaling::ScalableTarget')).toMatchObject([{ MinCapacity: 2 }]);
  });

  it("opens each link's port to that link's ranges and to nothing else", () => {
    expect(openings('sample')).toEqual(['10.85.0.0/20 8583-8583']);
    expect(openings('exposed')).toEqual(['0.0.0.0/0 443-443', '192.0.2.0/24 8080-8080']);
    for (const rule of propertiesOf('exposed', 'EC2::SecurityGroupIngress')) expect(rule.CidrIp).toBeUndefined();
  });

  it('has an endpoint for each service that a task needs', () => {
    const services = (assembly) =>
      propertiesOf(assembly, 'EC2::VPCEndpoint')
        .map(({ ServiceName }) => ServiceName['Fn::Join'][1].at(-1).slice(1))
        .sort();
    const always = ['dynamodb', 'ecr.api', 'ecr.dkr', 'kms', 'logs', 's3', 'sqs'];

    expect([services('sample'), services('embedded')]).toEqual([always, always]);
    expect(services('exposed')).toEqual([...always, 'secretsmanager'].sort());
  });

  it('makes no network where it is given one', () => {
    expect([...all('embedded', 'EC2::VPC'), ...all('embedded', 'EC2::Subnet')]).toEqual([]);
    expect(propertiesOf('embedded', 'ECS::Service')[0].NetworkConfiguration.AwsvpcConfiguration).toMatchObject({
      AssignPublicIp: 'DISABLED',
      Subnets: ['subnet-0123abca', 'subnet-0123abcb'],
    });
  });

  it('may connect out to the AWS services and to the ports that it dials', () => {
    const ports = (assembly) =>
      all(assembly, 'EC2::SecurityGroup')
        .find(({ id }) => id.includes('TasksGroup'))
        .Properties.SecurityGroupEgress.map(({ ToPort }) => ToPort);

    expect([ports('sample'), ports('exposed')]).toEqual([[443], [443, 7_001]]);
  });

  it('gets lasting source addresses when a link dials, and moves no subnet for them', () => {
    const ranges = (assembly) =>
      all(assembly, 'EC2::Subnet').map(({ id, Properties }) => `${id} ${Properties.CidrBlock}`);

    expect(all('exposed', 'EC2::EIP').map((address) => address.UpdateReplacePolicy)).toEqual(Array(3).fill('Retain'));
    expect(assemblies.exposed[`${name}-edge`].Outputs).toHaveProperty('SourceAddresses');
    expect(ranges('exposed')).toEqual(expect.arrayContaining(ranges('sample')));
  });

  it('takes TLS material from Secrets Manager, and keeps its health check off the links', () => {
    const { Secrets, HealthCheck, SystemControls } = containerOf('exposed');

    expect(Secrets).toContainEqual({ Name: 'KEY', ValueFrom: secret('key') });
    expect(HealthCheck.Command.at(-1)).toBe('http://127.0.0.1:8081/');
    expect(SystemControls).toEqual([{ Namespace: 'net.ipv4.ip_unprivileged_port_start', Value: '0' }]);
  });

  it("drains within Fargate's stop time-out", () => {
    const { Environment, StopTimeout } = containerOf('sample');

    expect(StopTimeout).toBeLessThanOrEqual(120);
    expect(Number(Environment.find(({ Name }) => Name === 'AUTHLINE_DRAIN_MS').Value)).toBeLessThan(
      StopTimeout * 1_000,
    );
  });

  it('builds its image from the bundle and the configuration alone, and not as root', () => {
    const image = join(folder, 'sample', 'bundles', `${name}-edge`);

    expect(readdirSync(image).sort()).toEqual(['Dockerfile', 'authline.json', 'index.mjs']);
    expect(readFileSync(join(image, 'Dockerfile'), 'utf8')).toMatch(/^USER node$/m);
  });
});

it('alarms on dead letters, queue age, the advice backlog, links and balances, each to the topic', () => {
  const alarms = propertiesOf('sample', 'CloudWatch::Alarm');
  const perQueue = Object.keys(queues).flatMap((queue) => [`${queue}-dead-letters`, `${queue}-queue-age`]);
  const wanted = [...perQueue, 'stream-dead-letters', 'advice-backlog', 'advice-parked', 'link-down', 'out-of-balance'];

  expect(alarms.map(({ AlarmName }) => AlarmName)).toEqual(
    expect.arrayContaining(wanted.map((each) => `${name}-${each}`)),
  );
  for (const { AlarmActions } of alarms) expect(AlarmActions).toEqual([{ Ref: all('sample', 'SNS::Topic')[0].id }]);
});

it('watches the namespace that the functions and the edge write to', () => {
  const { Metrics } = propertiesOf('sample', 'CloudWatch::Alarm').find(({ AlarmName }) =>
    AlarmName.endsWith('out-of-balance'),
  );
  const namespaces = [
    ...propertiesOf('sample', 'Lambda::Function').map(
      (each) => each.Environment.Variables.POWERTOOLS_METRICS_NAMESPACE,
    ),
    containerOf('sample').Environment.find(({ Name }) => Name === 'POWERTOOLS_METRICS_NAMESPACE').Value,
  ];

  expect(new Set(namespaces)).toEqual(new Set([`authline/${name}`]));
  expect(Metrics).toMatchObject([
    { Expression: `SELECT SUM("out-of-balance") FROM SCHEMA("authline/${name}", service)`, Period: 60 },
  ]);
});
