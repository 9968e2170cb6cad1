import { App } from 'aws-cdk-lib';
import { expect, it } from 'vitest';
import { addStacks, parseConfig } from '../../../exports/cdk.ts';

const link = (port, more) => ({ dialect: 'iso87-ascii', listen: { port }, ...more });
const allowFrom = { pos: ['10.0.0.0/8'] };
const edge = (settings) => ({ deployment: { edge: { allowFrom, ...settings } } });
const deployment = (settings) => ({ deployment: { edge: { allowFrom }, ...settings } });
const subnet = (zone, more) => ({ id: 'subnet-0123abcd', zone: `eu-west-1${zone}`, ...more });
const existingVpc = { id: 'vpc-0123abcd', subnets: [subnet('a'), subnet('b')], endpoints: false };
const tls = (key) => ({ links: { pos: link(8583, { tls: { certificate: { env: 'CERT' }, key } }) } });
const dial = { addresses: [{ host: 'issuer.example.com', port: 7_001 }], tls: { ca: { file: 'ca.pem' } } };
const asking = (changes) => ({
  products: { debit: { decision: { url: 'https://issuer.invalid', secret: { env: 'SECRET' }, ...changes } } },
});
const six = Object.fromEntries([1, 2, 3, 4, 5, 6].map((port) => [`pos${port}`, link(8580 + port)]));

it.each([
  ['deployment.edge.allowFrom.pos: list the address ranges', { deployment: undefined }],
  ['deployment.edge.allowFrom.atm: no such link', edge({ allowFrom: { ...allowFrom, atm: ['10.0.0.0/8'] } })],
  ['deployment.edge.allowFrom.pos: expected an address range', edge({ allowFrom: { pos: [] } })],
  ['deployment.edge.allowFrom.pos[0]: expected an IPv4 range', edge({ allowFrom: { pos: ['10.0.0.1'] } })],
  ['deployment.edge.allowFrom.pos[0]: has bits set beyond', edge({ allowFrom: { pos: ['10.0.0.1/8'] } })],
  ['only a link with tls.clientCa may be open to every address', edge({ allowFrom: { pos: ['0.0.0.0/0'] } })],
  ['links.pos.tls: a link behind a public balancer needs TLS', edge({ public: true })],
  ['links.pos.tls.key: no file goes into the image', tls({ file: 'key.pem' })],
  ['links.up.dial.tls.ca: no file goes into the image', { links: { up: { dialect: 'iso87-ascii', dial } } }],
  ['links.pos.tls.key: deployment.edge.secrets has no KEY', tls({ env: 'KEY' })],
  ["deployment.edge.secrets.KEY: expected a secret's complete ARN", edge({ secrets: { KEY: 'my-secret' } })],
  ['links.pos.listen.port: a deployment needs a fixed port', { links: { pos: link(0) } }],
  ['links.atm.listen.port: 8583 is also the port of pos', { links: { pos: link(8583), atm: link(8583) } }],
  ['links: 6 listen, and ECS allows a service 5', { links: six }],
  ['deployment.edge.tasks.min: Too small', edge({ tasks: { min: 1 } })],
  ['deployment.edge.tasks.max: is less than min', edge({ tasks: { min: 4, max: 3 } })],
  ['deployment.edge.vpc.zones: Too small', edge({ vpc: { zones: ['eu-west-1a'] } })],
  ['deployment.edge.vpc.cidr: expected a range from /16 to /23', edge({ vpc: { cidr: '10.0.0.0/26' } })],
  ['deployment.edge.vpc: describes a new VPC', edge({ vpc: {}, existingVpc })],
  ['expected one subnet in each zone', edge({ existingVpc: { ...existingVpc, subnets: [subnet('a'), subnet('a')] } })],
  ['each needs its routeTableId', edge({ existingVpc: { ...existingVpc, endpoints: true } })],
  ['balancerSubnets: a public balancer needs public subnets', edge({ existingVpc, public: true })],
  ['deployment.functions.fused: no such function in staged mode', deployment({ functions: { fused: {} } })],
  ['deployment.functions.risk.memoryMb: Too big', deployment({ functions: { risk: { memoryMb: 20_000 } } })],
  ['deployment.provisionedPollers.published: no such queue', deployment({ provisionedPollers: { published: {} } })],
  ['deployment.provisionedPollers.risk.min: Too small', deployment({ provisionedPollers: { risk: { min: 1 } } })],
  [
    'products.debit.decision.url: on a deployment, it must start with https://',
    asking({ url: 'http://127.0.0.1:4000' }),
  ],
  [
    'products.debit.decision.url: on a deployment, the address is not a public one',
    asking({ url: 'https://10.0.0.1' }),
  ],
  ['products.debit.decision.secret.arn: a deployment reads the secret from Secrets Manager', asking({})],
  ['deployment.name: expected up to 24', deployment({ name: 'My_Host' })],
  ['deployment.alarms.emails[0]: expected an e-mail address', deployment({ alarms: { emails: ['nobody'] } })],
  ['deployment.logRetentionDays: Invalid option', deployment({ logRetentionDays: 10 })],
  ['deployment.region: unknown setting', deployment({ region: 'eu-west-1' })],
])('refuses to synthesize, saying "%s"', (fault, changes) => {
  const settings = { links: { pos: link(8583) }, ...edge({}), ...changes };

  expect(() => addStacks(new App(), parseConfig(settings, 'authline.json'))).toThrow(fault);
});
